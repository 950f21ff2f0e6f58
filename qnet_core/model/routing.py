"""Stops, and the visits that a class's routing gives them (the traffic equations)."""

import math
from collections.abc import Container, Iterable, Mapping
from typing import TypeVar

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats
from qnet_core.errors import ModelError, listing, suggest
from qnet_core.model.parts import JobClass

N = TypeVar("N")

SOURCE, SINK = "source", "sink"
Routes = dict[str, dict[str, float]]

_ROW_TOLERANCE = 1e-6  # lets 0.3333333 stand for a third
_DENSE_STOPS = 200


def split_stop(stop: str, stations: Container[str]) -> tuple[str, str] | None:
    """(station, stage) for `Station` or `Station@stage`, or None if it names no station."""
    if stop in stations:
        return stop, ""
    at = len(stop) - 1
    while (at := stop.rfind("@", 0, at)) > 0:
        if stop[:at] in stations:
            return stop[:at], stop[at + 1 :]
    return None


def reference_stops(job_class: JobClass, stations: Container[str]) -> list[str]:
    """The stops whose visits count one job: the reference stop, or every stage of the reference station."""
    if job_class.reference in job_class.service:
        return [str(job_class.reference)]
    return [s for s in job_class.service if (split_stop(s, stations) or ("",))[0] == job_class.reference]


def hub_of(job_class: JobClass) -> str | None:
    """The stop to which all others return (with two stops, the reference), if the routing has one."""
    targets = {
        stop: {to for to, chance in row.items() if chance > 0}
        for stop, row in (job_class.routing or {}).items()
    }
    candidates = [job_class.reference, *next((to for to in targets.values() if len(to) == 1), ())]
    candidates += [stop for stop, to in targets.items() if len(to) > 1][:1]
    for hub in candidates:
        if hub in targets and all(to == {hub} for stop, to in targets.items() if stop != hub):
            return hub
    return None


def routes_of(job_class: JobClass) -> Routes:
    """The routing with zeros left out and every row scaled to add to exactly 1."""
    routes = {}
    for stop, row in (job_class.routing or {}).items():
        total = math.fsum(row.values())
        routes[stop] = {to: chance / total for to, chance in row.items() if chance > 0}
    return routes


def visits_of(job_class: JobClass, stations: Container[str]) -> dict[str, float]:
    """Visits per job at every stop in `service`. Raises ModelError, with a path inside the class."""
    if job_class.routing is None:
        return {stop: (job_class.visits or {}).get(stop, 1.0) for stop in job_class.service}
    _check_rows(job_class, job_class.routing)
    routes = routes_of(job_class)
    counted = [SOURCE] if job_class.is_open else reference_stops(job_class, stations)
    if job_class.is_open:
        _check_way_out(routes, [SINK], "never reach 'sink'. Add a route out")
        start = SOURCE
    else:
        _check_way_out(
            routes, counted, f"never return to the reference '{job_class.reference}'. Add a route back"
        )
        start = _recurrent_stop(routes, counted)
    flow = _flows(routes, start)
    per_job = math.fsum(flow.get(stop, 0.0) for stop in counted)
    visits = {stop: flow.get(stop, 0.0) / per_job for stop in job_class.service}
    for stop, count in visits.items():
        if stop in flow and not limits.SMALLEST <= count <= limits.LARGEST:
            message = (
                f"the routing makes the visits to '{stop}' too extreme to compute. Check its probabilities"
            )
            raise ModelError(message, ("routing", stop))
    return visits


def _check_rows(job_class: JobClass, routing: Mapping[str, Mapping[str, float]]) -> None:
    starts = [SOURCE] * job_class.is_open + list(job_class.service)
    ends = [*job_class.service] + [SINK] * job_class.is_open
    known_starts, known_ends = set(starts), set(ends)
    for stop, row in routing.items():
        _check_end(job_class, stop, known_starts, ("routing", stop))
        for to in row:
            _check_end(job_class, to, known_ends, ("routing", stop, to))
    for stop in starts:
        if not any(routing.get(stop, {}).values()):
            what = "where its jobs arrive" if stop == SOURCE else "where jobs go next; there is no way out"
            raise ModelError(f"no route leaves '{stop}'. Say under 'routing' {what}", ("routing", stop))
    weighted = _checked_hub(job_class, routing) if job_class.routing_slope is not None else None
    for stop, row in routing.items():
        total = math.fsum(row.values())
        if stop != weighted and abs(total - 1) > _ROW_TOLERANCE:
            raise ModelError(
                f"the probabilities out of '{stop}' add to {total:.7g}, not 1", ("routing", stop)
            )


def _check_end(job_class: JobClass, stop: str, known: set[str], path: tuple[str, ...]) -> None:
    if stop in known:
        return
    if stop not in (SOURCE, SINK):
        message = (
            f"the routing names '{stop}', which has no time under 'service'. {suggest(stop, sorted(known))}"
        )
    elif job_class.is_open:
        message = "routes lead from 'source' and to 'sink', not the other way"
    else:
        message = f"jobs of a closed class never come or go. Remove '{stop}', or give an 'arrival_rate'"
    raise ModelError(message, path)


def _checked_hub(job_class: JobClass, routing: Mapping[str, Mapping[str, float]]) -> str:
    hub, slope = hub_of(job_class), job_class.routing_slope or 0.0
    if hub is None:
        message = "'routing_slope' needs a central server: one hub to which every other stop returns"
        raise ModelError(message, ("routing_slope",))
    if routing[hub].get(hub):
        raise ModelError(
            f"with 'routing_slope', the hub '{hub}' can't route to itself", ("routing", hub, hub)
        )
    for to, weight in routing[hub].items():
        if slope < 0 and not math.isclose(weight / slope, round(weight / slope), rel_tol=1e-9):
            message = (
                f"the weight {weight:g} of '{to}' must be a whole multiple of the 'routing_slope' {slope:g}"
            )
            raise ModelError(message, ("routing", hub, to))
    return hub


def reachable(edges: Mapping[N, Iterable[N]], starts: Iterable[N]) -> list[N]:
    """Every node that can be reached from `starts`, those first."""
    found = list(starts)
    seen = set(found)
    for node in found:
        fresh = [to for to in edges.get(node, ()) if to not in seen]
        seen.update(fresh)
        found += fresh
    return found


def _reaching(routes: Routes, goals: list[str]) -> set[str]:
    backward: dict[str, list[str]] = {}
    for stop, row in routes.items():
        for to in row:
            backward.setdefault(to, []).append(stop)
    return set(reachable(backward, goals))


def _check_way_out(routes: Routes, goals: list[str], complaint: str) -> None:
    free = _reaching(routes, goals)
    if trapped := [stop for stop in routes if stop not in free and stop != SOURCE]:
        raise ModelError(
            f"there is no way out of {listing(trapped)}: jobs there {complaint}", ("routing", trapped[0])
        )


def _recurrent_stop(routes: Routes, counted: list[str]) -> str:
    """A reference stop that every job keeps coming back to."""
    for stop in sorted(counted):
        if _reaching(routes, [stop]) >= routes.keys():
            return stop
    message = f"the stages {listing(counted)} lie on separate loops. Join them, or make them separate classes"
    raise ModelError(message, ("routing", counted[0]))


def _flows(routes: Routes, start: str) -> dict[str, float]:
    """Solve v_j = Σ_i v_i p_ij with v_start = 1, over the stops that jobs reach."""
    stops = sorted(stop for stop in reachable(routes, [start]) if stop != SINK)
    index = {stop: k for k, stop in enumerate(stops)}
    entries = [(index[start], index[start], 1.0)]
    for stop in stops:
        onward = {to: chance for to, chance in routes[stop].items() if to != stop}
        if stop != start:  # summed, since 1 − p would lose the digits of a self-loop near 1
            entries.append((index[stop], index[stop], math.fsum(onward.values())))
        entries += [(index[to], index[stop], -p) for to, p in onward.items() if to not in (start, SINK)]
    unit = np.zeros(len(stops))
    unit[index[start]] = 1.0
    return dict(zip(stops, _solve_linear(entries, unit).tolist(), strict=True))


def _solve_linear(entries: list[tuple[int, int, float]], right: Floats) -> Floats:
    """The solution, or NaNs where rounding has made the matrix singular."""
    rows, columns, values = zip(*entries, strict=True)
    try:
        if len(right) <= _DENSE_STOPS:
            matrix = np.zeros((len(right), len(right)))
            matrix[rows, columns] = values
            return np.linalg.solve(matrix, right).astype(float)
        from scipy.sparse import csc_array, linalg  # slow to import, and seldom needed

        return np.asarray(linalg.splu(csc_array((values, (rows, columns)))).solve(right))
    except (np.linalg.LinAlgError, RuntimeError):
        return np.full(len(right), np.nan)
