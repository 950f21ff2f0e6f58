"""Turns a class's visits into routing, and back."""

import math
from uuid import uuid4

from qnet_core import Model, ModelError
from qnet_core.model.paths import routes_for
from qnet_core.model.routing import SINK, SOURCE, reference_stops
from qnet_core.plots import units
from qnet_ui.canvas import gaps
from qnet_ui.canvas.sketch import Patch, Sketch, name_of, patched, records, route_records, stops_in_use


def converted(sketch: Sketch, owner: str) -> tuple[Patch, str]:
    """The change that gives the class the other form, and what the user should know about it."""
    routed = sketch[owner].get("routed")
    if not stops_in_use(sketch, owner):
        return {owner: {"routed": not routed, "routing_slope": None}}, ""
    if "routing_slope" in sketch[owner]:
        return {}, "Routing that depends on the queues has no fixed visits. Clear its slope first."
    alone, lacking = gaps.checked(patched(sketch, {k: None for k in records(sketch, "class") if k != owner}))
    if alone is None:
        return {}, f"Finish this class first. {lacking[0].text}"
    try:
        return (_to_visits if routed else _to_routing)(sketch, owner, alone)
    except ModelError as error:
        return {}, str(error)


def _to_visits(sketch: Sketch, owner: str, alone: Model) -> tuple[Patch, str]:
    stops = alone.stops[name_of(sketch, owner)]
    visits = {stop.name: _rounded(stop.visits) for stop in stops}
    used = stops_in_use(sketch, owner)
    patch: Patch = {owner: {"routed": False}}
    for key in (*records(sketch, "route", owner), *records(sketch, "stop", owner)):
        patch[key] = {"visits": visits[name_of(sketch, key)]} if key in used else None
    note = "Each station now shows the visits that the arrows gave it."
    if any(each.can_refuse for each in alone.stations) or any(stop.scv != 1 for stop in stops):
        note += (
            " With limited room or variability, the order of visits matters too, so the results may change."
        )
    return patch, note


def _to_routing(sketch: Sketch, owner: str, alone: Model) -> tuple[Patch, str]:
    [job_class], note = alone.classes, "These arrows give the same visits. Other routes would too."
    ids = {name_of(sketch, key): key for key in records(sketch, "stop", owner)}
    stops = alone.stops[job_class.name]
    patch: Patch = {key: {"visits": None} for key in ids.values()}
    patch[owner] = {"routed": True}
    if not job_class.is_open:
        counted = reference_stops(job_class, {each.name for each in alone.stations})
        per_job = math.fsum(stop.visits for stop in stops if stop.name in counted)
        queues = [stop for stop in stops if not alone.station(stop.station).is_delay]
        once = [stop.name for stop in queues if stop.visits == 1]
        if math.isclose(per_job, 1):
            pass
        elif once and any(stop.name in counted for stop in queues):  # no think time is at stake
            patch[owner] = {"routed": True, "reference": ids[once[0]]}
            note = f"{note} Jobs are now counted at '{once[0]}', which each visits once."
        elif not per_job:
            raise ModelError(
                f"Jobs never visit '{job_class.reference}'. Count them at another station first."
            )
        else:
            note = (
                f"Each visit to '{job_class.reference}' now counts as a job, so the class's throughput is "
                f"{units.number(per_job)} times what it was, and its response time is divided by that. "
                "The stations' numbers stay."
            )
    routing = {
        start: {to: _rounded(chance) for to, chance in row.items()}
        for start, row in routes_for(alone, job_class.name).items()
    }
    last = max(record["order"] for record in sketch.values())
    for order, route in enumerate(
        route_records(routing, ids | {SOURCE: SOURCE, SINK: SINK}, owner), last + 1
    ):
        patch[uuid4().hex] = {"type": "route", "order": order, **route}
    return patch, note


def _rounded(value: float) -> float:
    """Without the last digits, which hold only the rounding of the traffic equations."""
    return float(f"{value:.13g}")
