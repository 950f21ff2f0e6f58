"""The event loop. An event is an arrival from outside or the end of a service.

Integrals over time are kept as sums of ends less sums of starts, and `_settle` closes those still open.
"""

import math

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.jit import kernel
from qnet_core.simulation.bins import record
from qnet_core.simulation.draws import STAY, fixed_route, service_time, sloped_route
from qnet_core.simulation.ordering import set_timer
from qnet_core.simulation.records import NONE, SHARE, STACK, Record, Records
from qnet_core.simulation.stations import admission, catch_up, join, leave, next_finish, recount

MOST_STALLED = 100_000  # refusals at one instant
_SMALL_POOL = 64


@kernel
def _settle(
    now: float, run: Record, stations: Records, cells: Records, stops: Records, jobs: Records,
    heap: Records, timers: Records, counts: Floats,
) -> None:  # fmt: skip
    """Bring every integral up to now, and make now the time zero, so that short times keep their digits."""
    for i in range(len(stations)):
        station = stations[i]
        catch_up(station, counts, now)
        for k in range(station.heap, station.heap + station.serving):
            stops[jobs[heap[k].item].stop].work += station.clock
            heap[k].key -= station.clock
        station.clock = station.since = 0.0
    for c in range(len(cells)):
        recount(cells[c], counts, now, np.int64(0))  # type: ignore[arg-type]
        cells[c].since = 0.0
    for j in range(len(jobs)):
        if jobs[j].stop != NONE:
            stops[jobs[j].stop].area += now
            jobs[j].entered -= now
            jobs[j].since -= now
    for k in range(len(timers)):
        timers[k].key -= now
    run.elapsed += now


@kernel
def advance(
    events: int, span: float, rng: np.random.Generator, runs: Records, stations: Records, cells: Records,
    stops: Records, classes: Records, routes: Records, tables: Floats, jobs: Records, lanes: Records,
    heap: Records, timers: Records, counts: Floats, times: Floats, histograms: Records, starters: Ints,
) -> None:  # fmt: skip
    """Put a job at each of the `starters` stops, then run for so many events or so long.

    Returns early when the jobs or a station's heap need more room, and when time stands still.
    """
    run, now, started, settled = runs[0], 0.0, 0, 0
    while True:
        origin, finished, empty_jobs = NONE, False, 0.0
        if started < len(starters):
            j, to = run.free, starters[started]
            run.free, jobs[j].spent = jobs[j].behind, -math.inf  # its first response time isn't a whole one
            started += 1
        else:
            if run.events >= events or run.crowded or run.stalled > MOST_STALLED:
                break
            timer, due = timers[1].item, timers[1].key
            if run.elapsed + due >= span:
                now = max(span - run.elapsed, now)
                break
            if due > now:
                run.stalled = 0
            now = due
            if now > run.horizon and len(jobs) <= _SMALL_POOL + run.events - settled:
                _settle(now, run, stations, cells, stops, jobs, heap, timers, counts)
                now, settled = 0.0, run.events
            run.events += 1

            if timer >= len(stations):
                job_class, j = classes[timer - len(stations)], run.free
                set_timer(timers, timer, now + job_class.gap * rng.standard_exponential())
                job_class.arrived += 1
                if job_class.jobs >= job_class.room:
                    job_class.lost += 1
                    continue
                stop, jobs[j].spent = stops[job_class.source], 0.0
            else:
                station = stations[timer]
                catch_up(station, counts, now)
                j = leave(station, jobs, stops, lanes, heap)
                set_timer(timers, timer, next_finish(station, heap, tables))
                origin = jobs[j].stop
                stop = stops[origin]
                job_class = classes[stop.job_class]
                recount(cells[stop.cell], counts, now, np.int64(-1))  # type: ignore[arg-type]
                stop.area += now
                if station.rule == SHARE:
                    slowed = now - jobs[j].since - jobs[j].work / station.lone_speed
                    jobs[j].waited += max(slowed, 0.0)

            luck = rng.random() if stop.routes_end - stop.routes > 1 else 0.0
            to = (
                sloped_route(stop, routes, stops, cells, luck)
                if stop.slope
                else fixed_route(stop, routes, luck)
            )
            finished = to == NONE or (to != STAY and stops[to].starts_job != 0)
            if to == NONE and job_class.closed:
                to = fixed_route(stops[job_class.source], routes, rng.random())
                if job_class.idle_chance:
                    rate = -math.log(min(job_class.idle_chance, 1 - 1e-16))
                    empty_jobs = np.floor(rng.standard_exponential() / rate)
            if to >= 0:
                target = stops[to]
                chance = admission(stations[target.station], tables) * admission(cells[target.cell], tables)
                if chance < 1 and rng.random() >= chance:
                    target.refused += 1
                    to = STAY

            if to == STAY:
                if origin == NONE:
                    job_class.lost += 1
                    continue
                stop.repeated += (
                    stop.mean
                )  # the service to come, not the one refused, which tends to be short
                run.stalled += 1
            else:
                if origin != NONE:
                    sojourn, row = now - jobs[j].entered, cells[stop.cell].times
                    jobs[j].spent += 0.0 if stop.thinking else sojourn
                    if row != NONE:
                        record(times, histograms, row, jobs[j].waited, 1.0)
                        record(times, histograms, row + 1, sojourn, 1.0)
                if finished:
                    row = job_class.source - (len(stops) - len(classes))
                    job_class.done += 1 + empty_jobs
                    if jobs[j].spent >= 0:
                        record(times, histograms, row, jobs[j].spent, 1.0)
                    if empty_jobs:
                        record(times, histograms, row, 0.0, empty_jobs)
                    jobs[j].spent = 0.0
                if to == NONE:
                    if origin != NONE:
                        job_class.jobs -= 1
                        jobs[j].stop, jobs[j].behind, run.free = NONE, run.free, j
                    continue
                if origin == NONE:
                    job_class.jobs += 1
                    run.free = jobs[j].behind

        job = jobs[j]
        if to != STAY:
            job.stop, job.entered, job.waited = to, now, 0.0
            stops[to].let_in += 1
        stop = stops[job.stop]
        station = stations[stop.station]
        job.work = job.left = service_time(stop, rng)
        if events == 0 and stop.scv < 1:  # or constant times would keep the first jobs in step for ever
            job.left *= rng.random()
        job.since = now
        stop.area -= now
        catch_up(station, counts, now)
        recount(cells[stop.cell], counts, now, np.int64(1))  # type: ignore[arg-type]
        join(station, j, rng.random() if station.rule == STACK else 0.0, jobs, stops, lanes, heap)
        set_timer(timers, stop.station, next_finish(station, heap, tables))
        run.crowded = run.free == NONE or station.heap + station.jobs >= station.heap_end
    _settle(now, run, stations, cells, stops, jobs, heap, timers, counts)
