"""What a sketch lacks before it is a model: all of it at once, each gap at its station."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from qnet_core import Model, ModelError
from qnet_core.model.routing import SINK, SOURCE, reachable, split_stop
from qnet_ui.canvas.sketch import Sketch, model_of, name_of, records, reference_of, stops_in_use


class Gap(NamedTuple):
    text: str
    mark: str = ""  # a few words, to fit on the station
    node: str | None = None  # a station's id, the source or the sink
    owner: str | None = None  # a class's id


def checked(sketch: Sketch) -> tuple[Model | None, list[Gap]]:
    """The model, or else the reasons why there is none."""
    if gaps := list(_gaps(sketch)):
        return None, gaps
    try:
        return model_of(sketch), []
    except ModelError as error:
        return None, [_placed(sketch, error)]


def _gaps(sketch: Sketch) -> Iterator[Gap]:
    stations, classes = records(sketch, "station"), records(sketch, "class")
    if not stations:
        yield Gap("Add a queue or a delay.")
    elif not classes:
        yield Gap("Draw an arrow: drag a station's round handle to the station where its jobs go next.")
    for owner in classes if stations else ():
        yield from _class_gaps(sketch, owner, {each["name"] for each in stations.values()})


def _class_gaps(sketch: Sketch, owner: str, stations: set[str]) -> Iterator[Gap]:
    job_class, stops, name = sketch[owner], stops_in_use(sketch, owner), name_of(sketch, owner)
    if job_class.get("routed"):
        yield from _route_gaps(sketch, owner, stops)
    elif not stops:
        yield Gap(f"'{name}' visits no station. Click one, and give it a time.", owner=owner)
    for key, stop in stops.items():
        place, station = name_of(sketch, key), stop["station"]
        if "service" not in stop:
            yield Gap(f"Give '{name}' a time per visit at '{place}'.", "needs a time", station, owner)
        if split_stop(place, stations) != (name_of(sketch, station), stop.get("stage", "")):
            yield Gap(
                f"The stage '{place}' reads as another station. Rename one.", "name clash", station, owner
            )


def _route_gaps(sketch: Sketch, owner: str, stops: Sketch) -> Iterator[Gap]:
    name, is_open = name_of(sketch, owner), bool(sketch[owner].get("open"))
    rows: dict[str, list[float]] = {key: [] for key in [SOURCE] * is_open + [*stops]}
    before: dict[str, list[str]] = {}
    for route in records(sketch, "route", owner).values():
        rows.setdefault(route["from"], []).append(route["chance"])
        before.setdefault(route["to"], []).extend([route["from"]] * (route["chance"] > 0))
    if not rows:
        yield Gap(f"'{name}' has no route yet. Drag a station's round handle to the next one.", owner=owner)
    for key, chances in rows.items():
        place, node = ("arrive", key) if key == SOURCE else (name_of(sketch, key), sketch[key]["station"])
        total = math.fsum(chances)
        if not chances:
            mark = "start here" if key == SOURCE else "needs an arrow out"
            yield Gap(f"Draw an arrow out of '{place}' for '{name}'.", mark, node, owner)
        elif abs(total - 1) > 1e-6 and "routing_slope" not in sketch[owner]:
            text = f"The probabilities of '{name}' out of '{place}' add to {total:.7g}, not 1."
            yield Gap(text, f"adds to {total:.4g}", node, owner)
    if is_open and SINK not in before:
        yield Gap(f"Draw an arrow to 'leave' from the station where '{name}' ends.", "end here", SINK, owner)
    elif rows and all(rows.values()):
        goal = SINK if is_open else str(reference_of(sketch, owner))
        free = reachable(before, [goal, *(key for key, stop in stops.items() if stop["station"] == goal)])
        never = "never leave" if is_open else f"never return to '{name_of(sketch, goal)}'"
        for key in (key for key in stops if key not in free):
            text = f"Jobs of '{name}' at '{name_of(sketch, key)}' {never}. Draw a way there."
            yield Gap(text, "no way out" if is_open else "no way back", stops[key]["station"], owner)


def _placed(sketch: Sketch, error: ModelError) -> Gap:
    match error.path:
        case ("stations", int(position), *_):
            return Gap(str(error), "check this", [*records(sketch, "station")][position])
        case ("classes", int(position), *inside):
            owner = [*records(sketch, "class")][position]
            stops = stops_in_use(sketch, owner)
            named = [stop["station"] for key, stop in stops.items() if name_of(sketch, key) in inside[1:2]]
            return Gap(str(error), "check this", next(iter(named), None), owner)
    return Gap(str(error))
