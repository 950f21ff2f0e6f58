"""One run: how long it goes on, and how much of its start it drops.

The run is cut into 64 to 128 batches of equal numbers of events, and neighbours merge as it grows. Its warm-up
is the first eighth, quarter or half: the least after which no queue's batches follow each other (von Neumann's
test). Four batches then make a group, and the groups are taken as independent.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from qnet_core import progress
from qnet_core.arrays import ratio
from qnet_core.errors import TooLargeError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.simulation import faults
from qnet_core.simulation.engine import Engine
from qnet_core.simulation.estimates import estimate
from qnet_core.simulation.layout import Layout
from qnet_core.simulation.records import Records
from qnet_core.simulation.tally import Tally, grouped
from qnet_core.simulation.times import SimulatedTime

BATCHES, _GROUP = 64, 4
FEW_JOBS = 200  # of a class; intervals from fewer can't be trusted
_SHORTEST_BATCH = 2000
_RESPONSES = 20  # a settled run lasts at least this many mean response times
# The chance that a settled run fails the test: high where that only makes it longer, low where it earns a warning.
_TO_STOP, _TO_WARN = 0.1, 0.001


@dataclass(frozen=True)
class Order:
    """All that decides a run. It travels to other processes."""

    model: Model
    seed: int
    replication: int
    precision: float | None
    percentile: float | None
    budget: int
    duration: float | None
    watched: tuple[int, ...]


class Run(NamedTuple):
    groups: list[Tally]
    histograms: Records
    events: int
    warm_up: float
    settled: bool
    precise: bool


def run(order: Order) -> Run:
    layout = Layout(Network(order.model), order.watched)
    expected, shown = float(order.budget), 0.0

    def watch(events: int) -> None:
        nonlocal shown
        shown = max(shown, events / max(expected, 1.1 * events, 1), events / order.budget)
        progress.report(shown)

    engine = Engine(layout, np.random.SeedSequence(order.seed, spawn_key=(order.replication,)), watch)
    timed = order.duration is not None
    budget = order.budget // 2 if timed else order.budget
    size, batches = _first_size(layout.network, budget), list[Tally]()
    while True:
        batches.append(engine.advance(size))
        spent = engine.events + size * (2 if len(batches) == 2 * BATCHES else 1) > budget
        if (len(batches) % (BATCHES // 2) == 0 and len(batches) >= BATCHES) or spent:
            _check(engine, batches)
            kept, precise = _steady(layout.network, batches, _TO_STOP), False
            if kept and order.precision is not None and not timed:
                reached = precision_of(layout, grouped(kept, _GROUP), order.percentile)
                precise = reached <= order.precision
                expected = min(engine.events * max(min(reached / order.precision, 1e6) ** 2, 1.5), budget)
            if precise or spent or (kept and timed):
                break
        if len(batches) == 2 * BATCHES:
            batches, size = grouped(batches, 2), 2 * size
    kept = kept or _steady(layout.network, batches, _TO_WARN)
    settled, kept = bool(kept), kept or _last(batches, 2)
    warm_up = sum(each.elapsed for each in batches[: None if timed else -len(kept)])
    if order.duration is not None:
        expected = engine.events * (1 + order.duration / warm_up)
        kept = _for_duration(engine, order.duration, order.budget, expected)
    return Run(grouped(kept, _GROUP), layout.histograms, engine.events, warm_up, settled, precise)


def precision_of(layout: Layout, groups: Sequence[Tally], percentile: float | None) -> float:
    """The largest half-width over value among the classes' throughputs, response times and percentiles."""
    values, widths = (each["classes"] for each in estimate(layout.network, groups))
    done, arrived, lost = np.sum([each.classes for each in groups], axis=0)
    counted = layout.network.active & ~((lost == arrived) & (lost >= FEW_JOBS) & (done == 0))
    if (done[counted] < FEW_JOBS).any():
        return math.inf
    shares = [ratio(widths[key], values[key])[counted] for key in ("throughput", "response_time")]
    for r in np.flatnonzero(counted).tolist() if percentile else ():
        time = SimulatedTime(groups, r, layout.histograms[r], False, "")
        if time.count and percentile:
            low, high = time.ppf_interval(percentile)
            shares.append(ratio([high - low], 2 * time.ppf(percentile) or high))
    return float(np.nan_to_num(np.concatenate(shares), nan=np.inf, posinf=np.inf).max(initial=0.0))


def _first_size(network: Network, budget: int) -> int:
    """Long enough for each closed job to go round several times, and such that doubling ends on the budget."""
    wanted = max(
        _SHORTEST_BATCH, 20 * len(network.stops.visits), (network.visits @ network.population).sum() / 8
    )
    size = budget // BATCHES
    while size >= 2 * wanted:
        size //= 2
    return size


def _check(engine: Engine, batches: Sequence[Tally]) -> None:
    layout, occupied = engine.layout, engine.occupied_stops()
    faults.check_deadlock(layout, occupied)
    late = np.sum([each.stops for each in batches[len(batches) // 2 :]], axis=0)
    if late[3].sum() > 10_000 and not late[2].any() and late[4].any():  # all refused, and none let in
        raise faults.deadlock(layout, occupied > 0)
    faults.check_growth(layout, batches)


def _last(batches: Sequence[Tally], dropping_one_in: int) -> Sequence[Tally]:
    count = len(batches) - math.ceil(len(batches) / dropping_one_in)
    return batches[-(count - count % _GROUP) :]


def _steady(network: Network, batches: Sequence[Tally], chance: float) -> Sequence[Tally]:
    """The batches after the warm-up, or none if the run hasn't settled."""
    elapsed, done = np.array([each.elapsed for each in batches]), sum(each.classes[0] for each in batches)
    area = np.array([each.stops[0] for each in batches])
    responding = ~network.thinking[network.stops.station, network.stops.job_class]
    response = ratio(np.bincount(network.stops.job_class, area.sum(axis=0) * responding), done)
    if elapsed.sum() < _RESPONSES * response.max():
        return ()
    jobs = ratio([np.bincount(network.stops.station, each) for each in area], elapsed[:, None])
    for dropping_one_in in (8, 4, 2):
        kept = _last(batches, dropping_one_in)
        series = jobs[-len(kept) :]
        series = series[:, series.std(axis=0) > 1e-9 * series.mean(axis=0)]
        following = 1 - (np.diff(series, axis=0) ** 2).sum(axis=0) / (2 * len(kept) * series.var(axis=0))
        if (following <= -special.ndtri(chance / max(len(following), 1)) / math.sqrt(len(kept))).all():
            return kept
    return ()


def _for_duration(engine: Engine, duration: float, budget: int, expected: float) -> list[Tally]:
    batches: list[Tally] = []
    while expected <= budget and engine.events < budget and len(batches) < BATCHES:
        batches.append(engine.advance(budget - engine.events, duration / BATCHES))
    if len(batches) < BATCHES or engine.events >= budget:
        raise TooLargeError(
            f"A run of {duration:g} {engine.layout.network.model.time_unit} takes about "
            f"{max(expected, budget):.2g} events with its warm-up, and the budget is {budget:,}. "
            "Raise the budget or shorten the run."
        )
    _check(engine, batches)
    return batches
