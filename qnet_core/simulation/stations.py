"""Jobs joining and leaving a station, under every discipline.

All jobs in service at a station advance at one pace, so a change of speed moves one clock and no job.
"""

import math

import numpy as np

from qnet_core.arrays import Floats
from qnet_core.simulation.inlining import inlined
from qnet_core.simulation.ordering import place
from qnet_core.simulation.records import DELAY, NONE, PREEMPT, SHARE, STACK, Record, Records


@inlined
def catch_up(station: Record, counts: Floats, now: float) -> None:
    span = now - station.since
    station.since = now
    station.clock += span * station.pace
    station.busy += span * (station.jobs > 0)
    if station.counts != NONE:
        counts[station.counts + station.jobs] += span


@inlined
def recount(cell: Record, counts: Floats, now: float, change: int) -> None:
    if cell.counts != NONE:
        counts[cell.counts + cell.jobs] += now - cell.since
        cell.since = now
    cell.jobs += change


@inlined
def next_finish(station: Record, heap: Records, tables: Floats) -> float:
    """Sets the pace for the jobs now there, and gives the time at which the first of them is done."""
    k = station.jobs
    if k == 0:
        station.clock = station.pace = 0.0
        return math.inf
    if station.rates < station.rates_end:
        station.pace = tables[min(station.rates + k, station.rates_end) - 1] / station.serving
    elif station.adaptive >= 0:
        station.pace = k / (1 + station.adaptive * (k - 1)) / station.serving
    else:
        station.pace = station.servers / k if station.rule == SHARE and k > station.servers else 1.0
    return float(station.since + max(heap[station.heap].key - station.clock, 0.0) / station.pace)


@inlined
def admission(limits: Record, tables: Floats) -> float:
    """The chance that a station, or one class's cell at it, lets one more job in."""
    if limits.jobs >= limits.room:
        return 0.0
    if limits.chances == limits.chances_end:
        return 1.0
    return float(tables[min(limits.chances + limits.jobs, limits.chances_end - 1)])


@inlined
def _serve(station: Record, hole: int, j: int, jobs: Records, stops: Records, heap: Records) -> None:
    job = jobs[j]
    job.waited += station.since - job.since
    job.since = station.since
    stops[job.stop].work -= station.clock
    place(heap, station.heap, station.serving, hole, j, station.clock + job.left)


@inlined
def _least_urgent(station: Record, lane: int, jobs: Records, stops: Records, heap: Records) -> int:
    """The place in the heap of the newest job of the lowest priority, if that is lower than this lane's."""
    found, entered = NONE, math.inf
    for hole in range(station.serving if lane < station.lanes_end - 1 else 0):
        job = jobs[heap[station.heap + hole].item]
        own = stops[job.stop].lane
        if own > lane or (own == lane and job.entered > entered):
            found, lane, entered = hole, own, job.entered
    return found


@inlined
def join(
    station: Record, j: int, luck: float, jobs: Records, stops: Records, lanes: Records, heap: Records
) -> None:
    """Under LCFS, `luck` in [0, 1) picks the server to interrupt: only a random one keeps the product form."""
    station.jobs += 1
    hole = NONE
    if station.rule in (SHARE, DELAY) or station.serving < station.servers:
        hole = station.serving
        station.serving += 1
    elif station.rule in (PREEMPT, STACK):
        if station.rule == STACK:
            hole = int(luck * station.serving)
        else:
            hole = _least_urgent(station, stops[jobs[j].stop].lane, jobs, stops, heap)
        if hole != NONE:
            entry = heap[station.heap + hole]
            ousted = jobs[entry.item]
            ousted.left, ousted.since = max(entry.key - station.clock, 0.0), station.since
            stops[ousted.stop].work += station.clock
            lane = lanes[stops[ousted.stop].lane]
            if lane.first == NONE:
                lane.last = entry.item
            ousted.behind, lane.first = lane.first, entry.item
    if hole != NONE:
        _serve(station, hole, j, jobs, stops, heap)
        return
    lane = lanes[stops[jobs[j].stop].lane]
    if lane.first == NONE:
        lane.first = j
    else:
        jobs[lane.last].behind = j
    jobs[j].behind, lane.last = NONE, j


@inlined
def leave(station: Record, jobs: Records, stops: Records, lanes: Records, heap: Records) -> int:
    """Takes out the job that is done, and gives its server to the first that waits."""
    j: int = heap[station.heap].item
    stops[jobs[j].stop].work += station.clock
    station.jobs -= 1
    if station.jobs < station.serving:
        station.serving -= 1
        last = heap[station.heap + station.serving]
        place(heap, station.heap, station.serving, np.int64(0), last.item, last.key)  # type: ignore[arg-type]
        return j
    level = station.lanes
    while lanes[level].first == NONE:
        level += 1
    first = lanes[level].first
    lanes[level].first = jobs[first].behind
    _serve(station, np.int64(0), first, jobs, stops, heap)  # type: ignore[arg-type]
    return j
