"""The path of one job, also for a class that is given only by visits."""

import math

from qnet_core.model.routing import SINK, SOURCE, Routes, reference_stops, routes_of
from qnet_core.model.schema import Model

_ROUNDING = 1e-9


def routes_for(model: Model, name: str) -> Routes:
    """A class's own routing, or one that keeps its visits. A closed class's has no source or sink.

    A closed class counts a job at its reference, so visits there other than 1 rescale its throughput.
    """
    job_class = model.job_class(name)
    if job_class.routing is not None:
        return routes_of(job_class)
    routes = job_path(model, name)
    if job_class.is_open:
        return routes
    starts = _scaled({stop: chance for stop, chance in routes.pop(SOURCE).items() if stop != SINK})
    for row in routes.values():
        if ends := row.pop(SINK, 0.0):
            row.update({stop: row.get(stop, 0.0) + ends * chance for stop, chance in starts.items()})
    return routes


def job_path(model: Model, name: str) -> Routes:
    """Routes from `source` to `sink` that give one job the class's mean visits.

    A closed job first thinks, if it visits a reference delay once. If one stop has a visit for every visit
    to the others and one more, it is the hub of a star. Otherwise the job goes through the stops in the
    order of the stations, skipping some and repeating the round as often as the most visited one needs.
    """
    job_class, order = model.job_class(name), {each.name: i for i, each in enumerate(model.stations)}
    stops = sorted((s for s in model.stops[name] if s.visits), key=lambda s: (order[s.station], s.stage))
    visits = {stop.name: stop.visits for stop in stops}
    counted = reference_stops(job_class, order)
    think = [
        s.name for s in stops if [s.name] == counted and s.visits == 1 and model.station(s.station).is_delay
    ]
    for stop in think:
        del visits[stop]
    routes = _star(visits) or _rounds(visits)
    for stop in think:
        routes[stop], routes[SOURCE] = routes[SOURCE], {stop: 1.0}
    return routes


def _star(visits: dict[str, float]) -> Routes | None:
    if not visits:
        return {SOURCE: {SINK: 1.0}}
    hub = max(visits, key=visits.__getitem__)
    others = {stop: count for stop, count in visits.items() if stop != hub}
    again = visits[hub] - 1 - math.fsum(others.values())
    if again < -_ROUNDING * visits[hub]:
        return None
    onward = others | {hub: again if again > _ROUNDING * visits[hub] else 0.0, SINK: 1.0}
    return {SOURCE: {hub: 1.0}, hub: _scaled(onward)} | {stop: {hub: 1.0} for stop in others}


def _rounds(visits: dict[str, float]) -> Routes:
    rounds = max(1.0, *visits.values())
    onward, ahead = {}, {SINK: 1.0}  # the next stop of this round, where SINK is the round's end
    for stop in reversed(visits):
        onward[stop], taken = ahead, visits[stop] / rounds
        ahead = {stop: taken} | {to: (1 - taken) * chance for to, chance in ahead.items() if taken < 1}
    routes = {SOURCE: ahead}
    for stop in visits:
        row = dict(onward[stop])
        end = row.pop(SINK, 0.0)
        for to, chance in ahead.items():  # with more than one round, no round is empty
            row[to] = row.get(to, 0.0) + end * (1 - 1 / rounds) * chance
        routes[stop] = row | {SINK: end / rounds}
    return {stop: _scaled(row) for stop, row in routes.items()}


def _scaled(weights: dict[str, float]) -> dict[str, float]:
    total = math.fsum(weights.values())
    return {stop: weight / total for stop, weight in weights.items() if weight > 1e-25 * total}
