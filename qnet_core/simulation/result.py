"""What `simulate` returns."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Literal, NamedTuple, cast

import numpy as np
import pandas as pd

from qnet_core.arrays import Floats
from qnet_core.errors import NotApplicableError
from qnet_core.model.schema import position_of
from qnet_core.results import tables
from qnet_core.results.counts import CountDistribution
from qnet_core.results.distribution import Distribution
from qnet_core.results.queues import Queues
from qnet_core.results.solution import Solution, reading_notes
from qnet_core.simulation import notes
from qnet_core.simulation.estimates import estimate
from qnet_core.simulation.layout import Layout
from qnet_core.simulation.run import Order, Run, precision_of
from qnet_core.simulation.tally import Sparse
from qnet_core.simulation.times import SimulatedTime

_PERCENTILES = (0.5, 0.9, 0.95, 0.99, 0.999)
_NEARLY_CONSTANT = 0.01  # an scv under which a service time's spread is about that of a few bins


class HalfWidths(NamedTuple):
    """Each value plus or minus these is its 95% interval."""

    classes: pd.DataFrame
    stations: pd.DataFrame
    detail: pd.DataFrame
    stops: pd.DataFrame


class Observations(Queues):
    """The histograms of some runs. `replay` repeats those runs with histograms at one other station."""

    def __init__(
        self, layout: Layout, runs: Sequence[Run], replay: Callable[[int], "Observations"] | None = None
    ) -> None:
        super().__init__(layout.network)
        self.layout, self.runs, self._replay = layout, runs, replay
        self.groups = [group for run in runs for group in run.groups]
        self._replayed: dict[int, Observations] = {}
        for field, extreme in (("least", np.min), ("most", np.max)):
            layout.histograms[field] = extreme([run.histograms[field] for run in runs], axis=0)

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        seen, cell = self._at(i), None if r is None else self.layout.cell(i, r)
        if r is not None and cell is None:
            return CountDistribution(np.ones(1)).approximate("Simulated.")
        spans = seen._counts.row(i if cell is None else self.network.shape[0] + cell)
        return CountDistribution(spans / spans.sum()).approximate("Simulated.")

    def covariance(self, i: int) -> Floats:
        raise NotApplicableError(
            "The simulator keeps no covariances. `solve` gives them where a formula does."
        )

    def backlog(self, i: int) -> Distribution:
        raise NotApplicableError(
            "The simulator sends no probes, so it has no backlog. It gives the jobs' waits."
        )

    def waiting_time(self, i: int, r: int) -> SimulatedTime:
        return self._per_visit(i, r, 0, notes.about_wait(self.network, i))

    def sojourn_time(self, i: int, r: int) -> SimulatedTime:
        return self._per_visit(i, r, 1, "")

    def time(self, row: int, r: int, what: str, note: str) -> SimulatedTime:
        stops, name = self.network.stops, self.network.classes[r]
        lumpy = bool(((stops.scv < _NEARLY_CONSTANT) & (stops.service > 0)).any())
        time = SimulatedTime(self.groups, row, self.layout.histograms[row], lumpy, note)
        if time.count:
            return time
        if not self.network.active[r]:
            raise NotApplicableError(f"Class '{name}' has no jobs to time. Give it some load.")
        raise NotApplicableError(f"No job of '{name}' finished {what} during the run. Try a longer one.")

    @cached_property
    def _counts(self) -> Sparse:
        return Sparse.total([each.counts for each in self.groups])

    def _per_visit(self, i: int, r: int, offset: int, note: str) -> SimulatedTime:
        seen = self._at(i)
        row = seen.layout.cells["times"][seen.layout.cell(i, r)] + offset
        return seen.time(row, r, f"a visit to '{self.network.stations[i]}'", note)

    def _at(self, i: int) -> "Observations":
        if i in self.layout.watched or self._replay is None:
            return self
        if (seen := self._replayed.get(i)) is None:
            seen = self._replay(i)
            self._replayed = {i: seen}
        return seen


class Simulation(Solution):
    """A Solution whose numbers were measured. A time that no job was seen to take is NaN.

    `ended_by` is "precision", "budget" or "duration", and `precision` is what was reached. `duration` is the
    model time that was measured and `warm_up` the time dropped before it, both summed over replications.
    `settled` is False if the queues were still drifting at the end, so that the intervals can't be trusted.
    """

    def __init__(self, order: Order, seen: Observations) -> None:
        network, runs = seen.network, seen.runs
        values, self._widths = estimate(network, seen.groups)
        super().__init__(
            network, values, seen, method="simulation", method_title="simulation", exact=False, notes=()
        )
        self._order, self._seen = order, seen
        self.seed, self.replications = order.seed, len(runs)
        self.events = sum(run.events for run in runs)
        self.warm_up = sum(run.warm_up for run in runs)
        self.duration = sum(group.elapsed for group in seen.groups)
        self.settled = all(run.settled for run in runs)
        self.precision = precision_of(seen.layout, seen.groups, order.percentile)
        precise = self.settled and order.precision is not None and self.precision <= order.precision
        self.ended_by: Literal["precision", "budget", "duration"] = (
            "duration" if order.duration is not None else "precision" if precise else "budget"
        )

    @cached_property
    def summary(self) -> str:
        """One sentence on how long the run was, what ended it and how precise it is."""
        return notes.summary(self._order, self.ended_by, self.events, self.precision)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes that say why a number or an interval can't be trusted."""
        return tuple(notes.warnings(self._network, self.settled, self._seen.groups))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        own = notes.about_model(self._network)
        return (self.summary, *self.warnings, *own, *reading_notes(self._network, with_load=False))

    @cached_property
    def stops(self) -> pd.DataFrame:
        return tables.by_stop(self._network, self._columns["stops"])

    @cached_property
    def half_width(self) -> HalfWidths:
        classes, stations, detail = (
            tables.frame(self._network, name, self._widths[name]) for name in HalfWidths._fields[:3]
        )
        return HalfWidths(classes, stations, detail, tables.by_stop(self._network, self._widths["stops"]))

    @cached_property
    def percentiles(self) -> pd.DataFrame:
        """Index (class, percentile): the end-to-end `response_time`, and its interval from `lower` to `upper`."""
        rows: dict[tuple[str, float], tuple[float, ...]] = {}
        for name in self._network.classes:
            with suppress(NotApplicableError):  # no job of it finished
                time = self.response_time(name)
                rows |= {(name, 100 * q): (time.ppf(q), *time.ppf_interval(q)) for q in _PERCENTILES}
        index = pd.MultiIndex.from_tuples(list(rows), names=["class", "percentile"])
        return pd.DataFrame(list(rows.values()), index, ["response_time", "lower", "upper"])

    def response_time(self, cls: str) -> SimulatedTime:
        """A job's time from end to end, without think time."""
        r = position_of(cls, self._network.classes, "class")
        return self._seen.time(r, r, "its route", notes.about_path(self._network, [r]))

    def waiting_time(self, station: str, cls: str) -> SimulatedTime:
        """The time of one visit that is lost to other jobs: waiting, interrupted, or slowed by sharing."""
        return cast(SimulatedTime, super().waiting_time(station, cls))

    def sojourn_time(self, station: str, cls: str) -> SimulatedTime:
        return cast(SimulatedTime, super().sojourn_time(station, cls))

    def __repr__(self) -> str:
        return "\n".join([self.summary, *self.warnings, str(self.classes)])
