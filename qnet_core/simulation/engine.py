"""A network in motion: the arrays behind the event loop, which grow with the jobs present and nothing else."""

import math
from collections.abc import Callable

import numpy as np

from qnet_core import limits
from qnet_core.errors import TooLargeError
from qnet_core.simulation import bins, events, faults
from qnet_core.simulation import records as rec
from qnet_core.simulation.layout import Layout
from qnet_core.simulation.ordering import set_timer
from qnet_core.simulation.records import NONE, Records
from qnet_core.simulation.start import starting_stops
from qnet_core.simulation.tally import CLASS_SUMS, ROW, STOP_SUMS, Sparse, Tally

MOST_JOBS = 2_000_000  # in the network at once
_CHUNK = 1 << 19  # events between two reports of progress
_HORIZON = 1e8  # the clock returns to zero after this many of the shortest service time
_NOBODY = np.empty(0, dtype=np.int64)


class Engine:
    """Takes over the layout's records. `watch` hears the number of events so far."""

    def __init__(self, layout: Layout, seed: np.random.SeedSequence, watch: Callable[[int], None]) -> None:
        network = layout.network
        limits.require(int(network.population.sum()), MOST_JOBS, "closed jobs to simulate")
        self.layout, self.events, self._watch = layout, 0, watch
        self._rng = np.random.Generator(np.random.PCG64(seed))
        self._runs: Records = np.array([(NONE, 0, 0, 0, 0.0, _HORIZON * layout.shortest)], rec.RUN)
        self._jobs: Records = np.zeros(0, rec.JOB)
        self._heap: Records = np.zeros(0, rec.ENTRY)
        self._lanes: Records = np.full(layout.lane_count, np.array((NONE, NONE), rec.LANE))
        self._times = np.zeros((len(layout.histograms), bins.COLUMNS))
        leaves = 1 << (sum(network.shape) - 1).bit_length()
        self._timers: Records = np.zeros(2 * leaves, rec.ENTRY)
        self._timers["item"][leaves:], self._timers["key"] = np.arange(leaves), math.inf
        for r in np.flatnonzero(network.arrival_rate).tolist():
            set_timer(self._timers, network.shape[0] + r, self._rng.exponential(layout.classes["gap"][r]))
        starters = starting_stops(layout)
        self._add_jobs(len(starters) + 32)
        self._make_room(np.bincount(layout.stops["station"][starters], minlength=network.shape[0]))
        self._call(0, math.inf, starters)

    def advance(self, count: int, span: float = math.inf) -> Tally:
        """Run for so many events or so long, whichever ends first."""
        tally = self._chunk(count, span)
        while tally.events < count and tally.elapsed < span * (1 - 1e-12):
            tally = Tally.total([tally, self._chunk(count - tally.events, span - tally.elapsed)])
        return tally

    def occupied_stops(self) -> Records:
        """The number of jobs at each stop."""
        stops = self._jobs["stop"]
        return np.bincount(stops[stops != NONE], minlength=self.layout.stop_count)

    def _chunk(self, count: int, span: float) -> Tally:
        run, stations = self._runs[0], self.layout.stations
        if run["crowded"]:
            if run["free"] == NONE:
                self._add_jobs(min(len(self._jobs), MOST_JOBS + 32 - len(self._jobs)))
            self._make_room(stations["jobs"])
        tally = self._call(min(count, _CHUNK), span, _NOBODY)
        if run["stalled"] > events.MOST_STALLED:
            faults.check_deadlock(self.layout, self.occupied_stops())
            raise faults.standstill(self.layout, self.occupied_stops())
        self.events += tally.events
        self._watch(self.events)
        return tally

    def _add_jobs(self, count: int) -> None:
        if count == 0:
            fullest = self.layout.network.stations[self.layout.stations["jobs"].argmax()]
            raise TooLargeError(
                f"The network came to hold over {MOST_JOBS:,} jobs, most of them at '{fullest}', which is more "
                "than the simulator keeps. Lower the load, or give that station more speed or a capacity."
            )
        first, fresh = len(self._jobs), np.zeros(count, rec.JOB)
        fresh["stop"], fresh["behind"] = NONE, np.append(np.arange(first + 1, first + count), NONE)
        self._jobs, self._runs["free"] = np.concatenate([self._jobs, fresh]), first

    def _make_room(self, jobs: Records) -> None:
        """Give every station's heap and counts room for twice the jobs now there."""
        layout, stations = self.layout, self.layout.stations
        room = np.maximum(stations["heap_end"] - stations["heap"], 2 * jobs + 32)
        ends, heap = np.cumsum(room), np.zeros(room.sum(), rec.ENTRY)
        for start, station in zip(ends - room, stations, strict=True):
            serving = station["serving"]
            heap[start : start + serving] = self._heap[station["heap"] : station["heap"] + serving]
        self._heap, stations["heap"], stations["heap_end"] = heap, ends - room, ends
        owner = np.append(np.arange(len(stations)), layout.cell_station)
        lengths = np.where(np.isin(owner, layout.watched), room[owner] + 1, 0)
        self._count_ends = np.cumsum(lengths)
        self._count_starts, self._counts = self._count_ends - lengths, np.zeros(lengths.sum())
        starts = np.where(lengths > 0, self._count_starts, NONE)
        stations["counts"], layout.cells["counts"] = np.split(starts, [len(stations)])
        self._runs["crowded"] = False

    def _call(self, count: int, span: float, starters: Records) -> Tally:
        layout, run = self.layout, self._runs[0]
        events.advance(
            count, span, self._rng, self._runs, layout.stations, layout.cells, layout.stops, layout.classes,
            layout.routes, layout.tables, self._jobs, self._lanes, self._heap, self._timers, self._counts,
            self._times, layout.histograms, starters,
        )  # fmt: skip
        times, counts = _drained(self._times.reshape(-1)), _drained(self._counts)
        rows = np.searchsorted(self._count_ends, counts.keys, side="right")
        tally = Tally(
            float(run["elapsed"]),
            int(run["events"]),
            _taken(layout.stops[: layout.stop_count], STOP_SUMS),
            _taken(layout.classes, CLASS_SUMS),
            _taken(layout.stations, ("busy",))[0],
            layout.cells["jobs"].copy(),
            Sparse(times.keys + times.keys // bins.COLUMNS * (ROW - bins.COLUMNS), times.values),
            Sparse(rows * ROW + counts.keys - self._count_starts[rows], counts.values),
        )
        run["elapsed"] = run["events"] = 0
        return tally


def _taken(records: Records, fields: tuple[str, ...]) -> Records:
    sums = np.array([records[field] for field in fields])
    for field in fields:
        records[field] = 0
    return np.maximum(sums, 0.0)  # ends less starts may round to just below nothing


def _drained(buffer: Records) -> Sparse:
    keys = np.flatnonzero(buffer != 0)
    values, buffer[keys] = buffer[keys], 0.0
    return Sparse(keys, values)
