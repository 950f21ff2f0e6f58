"""What only a run can show to be wrong with a model: a deadlock, or a queue that grows without end."""

from collections.abc import Sequence

import numpy as np

from qnet_core.arrays import Flags, Ints
from qnet_core.errors import NotApplicableError, UnstableError, listing
from qnet_core.model.features import features_of
from qnet_core.simulation.layout import Layout
from qnet_core.simulation.records import NONE, UNLIMITED, Record
from qnet_core.simulation.tally import Tally

_SURE = 6.0  # standard errors of growth; a queue that only wanders gets there about once in 10⁷ looks
_LONG_QUEUE = 200


def check_deadlock(layout: Layout, occupied: Ints) -> None:
    """Raise NotApplicableError if some jobs can never move, since jobs like them fill all places ahead."""
    if not layout.network.may_refuse:
        return
    stops, stuck = layout.stops[: layout.stop_count], occupied.copy()
    exits = {s: _exits(layout, s) for s in np.flatnonzero(occupied).tolist()}
    while stuck.any():
        in_cell = np.bincount(stops["cell"], stuck, len(layout.cells))
        at_station = np.bincount(stops["station"], stuck, len(layout.stations))
        full = (in_cell >= layout.cells["room"]) | (at_station >= layout.stations["room"])[
            layout.cell_station
        ]
        free = [
            s
            for s, ways in exits.items()
            if stuck[s] and not all(c != NONE and (full[c] or in_cell[c] >= most) for c, most in ways)
        ]
        if not free:
            break
        stuck[free] = 0
    stuck[[s for s, ways in exits.items() if not ways]] = 0  # these hold a place for ever, but want no other
    if stuck.any():
        raise deadlock(layout, stuck > 0)


def deadlock(layout: Layout, stuck: Flags) -> NotApplicableError:
    network = layout.network
    classes = listing(network.classes[r] for r in np.unique(network.stops.job_class[stuck]))
    stations = listing(network.stations[i] for i in np.unique(network.stops.station[stuck]))
    return NotApplicableError(
        f"The network deadlocks: jobs of {classes} at {stations} can never move on, since every place that "
        "they could go to is full. Raise a capacity, or let fewer jobs in."
    )


def standstill(layout: Layout, occupied: Ints) -> NotApplicableError:
    network = layout.network
    instant = network.stops.station[(occupied > 0) & (network.stops.service == 0)]
    return NotApplicableError(
        f"Time stands still: a job that takes no time at {listing(network.stations[i] for i in np.unique(instant))} "
        "is refused by its next station, and tries again at once, for ever. Give it a service time above 0."
    )


def _exits(layout: Layout, start: int) -> list[tuple[int, float]]:
    """The cells at other stations that a job could go to, each with the count at which its weight is zero."""
    stops, inside, exits = layout.stops, [start], []
    for s in inside:
        for route in _onward(layout, stops[s]):
            to, slope = int(route["to"]), stops["slope"][s]
            if to == NONE:
                exits.append((NONE, np.inf))
            elif stops["station"][to] != stops["station"][start]:
                exits.append((stops["cell"][to], round(route["weight"] / -slope) if slope < 0 else np.inf))
            elif to not in inside:
                inside.append(to)
    return exits


def _onward(layout: Layout, stop: Record) -> list[Record]:
    """A closed job that reaches the sink goes on from the source."""
    job_class = layout.classes[stop["job_class"]]
    routes = list(layout.routes[stop["routes"] : stop["routes_end"]])
    if job_class["closed"] and any(route["to"] == NONE for route in routes):
        source = layout.stops[job_class["source"]]
        routes = [route for route in routes if route["to"] != NONE]
        routes += list(layout.routes[source["routes"] : source["routes_end"]])
    return routes


def check_growth(layout: Layout, batches: Sequence[Tally]) -> None:
    """Raise UnstableError if a queue with no limit has grown steadily, past anything that could fill it."""
    network = layout.network
    endless = (network.arrival_rate > 0) & (layout.classes["room"] == UNLIMITED)
    bounded = np.minimum(layout.cells["room"], layout.stations["room"][layout.cell_station]) < UNLIMITED
    suspect = endless[layout.cell_class] & ~bounded & np.isfinite(network.final_rate)[layout.cell_station]
    jobs = np.array([np.bincount(layout.cell_station, each.present * suspect) for each in batches])
    i = int(jobs[-1].argmax())
    if jobs[-1, i] < _LONG_QUEUE or jobs[-1, i] < _passing_queue(layout, i):
        return
    # Without these features the loads decide, and they have been checked.
    if not any(each.kind in ("blocking", "priority") for each in features_of(network)):
        return
    steps = np.diff(jobs.sum(axis=1))
    if all(
        part.mean() * np.sqrt(len(part)) > sure * part.std()
        for part, sure in ((steps, _SURE), (steps[len(steps) // 2 :], _SURE / 2))
    ):
        name, elapsed = network.stations[i], sum(each.elapsed for each in batches)
        raise UnstableError(
            f"Station '{name}' is overloaded: its queue grew steadily in the simulation, to {jobs[-1, i]:,.0f} "
            f"jobs in {elapsed:,.4g} {network.model.time_unit}. Jobs that are refused further on, or that others "
            "overtake, stay longer than the demands suggest. Lower the load, or add speed or capacity.",
            name,
        )


def _passing_queue(layout: Layout, i: int) -> float:
    """How long a queue might grow and yet level off: behind closed jobs, or until a limit or a speed sets in."""
    network, station = layout.network, layout.stations[i]
    rooms = np.concatenate([each["room"] for each in (layout.stations, layout.cells, layout.classes)])
    closed = network.population[network.visits[i] > 0].sum()
    speeding = 1 / station["adaptive"] if station["adaptive"] > 0 else 0
    return float(
        20 * (closed + speeding)
        + 2 * (station["servers"] + len(layout.tables))
        + rooms[rooms < UNLIMITED].sum()
    )
