"""Central servers with state-dependent routing and rejection blocking (Akyildiz and von Brand 1989, eq. 45).

With m the class counts away from the hub, P(m) ∝ A_hub(N − m)·Π_r V_r(m_r)·(the other stations' convolution)(m).
Given m, the other stations don't depend on N, so one pass serves every population. Each station's conditional
means come from the convolution of the rest, found by halving the list: the paper's deconvolution is unstable.
"""

import math
from collections.abc import Iterator
from functools import cache, cached_property, reduce
from types import EllipsisType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qnet_core import progress
from qnet_core.arrays import Floats, Ints, log, ratio
from qnet_core.errors import NotApplicableError
from qnet_core.exact.blocking import communication, weights
from qnet_core.exact.blocking.queues import OccupancyQueues, occupancy_of
from qnet_core.exact.blocking.star import Star, star_of
from qnet_core.exact.occupancy import Occupancy
from qnet_core.method import Cost, Method, Request
from qnet_core.model import acceptance
from qnet_core.results.counts import CountDistribution
from qnet_core.results.means import Means, Refusals

# The conditional means kept for each station and class. Those of all classes together are equal by class.
_JOBS, _WORK, _LET_IN, _REFUSED, _SQUARE, _TOTAL_SQUARE, _EMPTY, _BUSY = range(8)


class _Weights:
    def __init__(self, star: Star, top: Ints) -> None:
        self.star, self.top, self.counts = star, top, np.indices((top + 1).tolist())
        self.of = cache(self._of)

    def _of(self, i: int) -> Floats:
        star = self.star
        pull = [
            np.full(n, star.service[i, r])
            * (1 if i == star.hub else star.pull(star.weight[i, r], star.slope[r], np.arange(n)))
            for r, n in enumerate(self.top)
        ]
        return weights.station_weights(star.network, i, pull)

    def by_class(self, values: NDArray[Any]) -> NDArray[Any]:
        """Shaped to broadcast against `counts`."""
        return values.reshape(-1, *[1] * len(self.top))

    def total_pull(self, away: Ints) -> Floats:
        return self.star.pull(1.0, self.by_class(self.star.slope), away)

    @cached_property
    def routing(self) -> Floats:
        """log Π_r V_r(m_r), eq. 16."""
        pulls = [
            self.star.pull(1.0, slope, np.arange(n))
            for slope, n in zip(self.star.slope, self.top, strict=True)
        ]
        return weights.outer_sum([weights.running_log(ratio(1.0, each)) for each in pulls])

    @cached_property
    def nothing(self) -> Floats:
        return log(self.counts.sum(axis=0) == 0)

    def added(self, base: Floats, stations: list[int]) -> Floats:
        return reduce(lambda logs, i: weights.convolve(logs, self.of(i))[0], stations, base)

    def complements(self, base: Floats, stations: list[int]) -> Iterator[tuple[int, Floats]]:
        if len(stations) == 1:
            yield stations[0], base
        elif stations:
            first, second = stations[: len(stations) // 2], stations[len(stations) // 2 :]
            yield from self.complements(self.added(base, second), first)
            yield from self.complements(self.added(base, first), second)

    def values(self, i: int, counts: Ints) -> Floats:
        """The functions of a station's counts whose means are needed, as [function, class, ...]."""
        star, total = self.star, counts.sum(axis=0)
        pull = star.pull(self.by_class(star.weight[i]), self.by_class(star.slope), counts)
        let_in, work = weights.accepted(star.network, i, counts), weights.effort(star.network, i, counts)
        parts = counts, work, pull * let_in, pull * (1 - let_in), counts**2, total**2, total == 0, total > 0
        return np.array(np.broadcast_arrays(*parts), dtype=float)


class _Solver:
    def __init__(self, star: Star, top: Ints) -> None:
        self.star, self.weights = star, _Weights(star, top)
        self.hub, self.rest, self.given = self.weights.of(star.hub), self.weights.nothing, {}
        for done, (j, others) in enumerate(self.weights.complements(self.weights.nothing, star.others)):
            values = self.weights.values(j, self.weights.counts)
            with progress.step(done, len(star.others)):
                self.rest, means = weights.convolve(
                    others, self.weights.of(j), values.reshape(-1, *others.shape)
                )
            self.given[j] = means.reshape(values.shape)

    def chances(self, population: Ints) -> Floats | None:
        """P(m), or None if the jobs don't fit."""
        box = tuple(slice(n + 1) for n in population)
        logs = np.flip(self.hub[box]) + self.weights.routing[box] + self.rest[box]
        return occupancy_of(logs).joint if logs.max() > -np.inf else None

    def at(self, population: Ints, chances: Floats) -> dict[str, Floats]:
        """Means by [function, station, class], and the rates of moves into each station."""
        star, network, hub = self.star, self.star.network, self.star.hub
        box: tuple[EllipsisType | slice, ...] = (..., *(slice(n + 1) for n in population))
        away = self.weights.counts[box]
        at_hub = self.weights.by_class(population) - away

        def mean(values: Floats) -> Floats:
            return np.tensordot(values, chances, chances.ndim)

        means, (let_in, refused, repeated) = np.zeros((8, *network.shape)), np.zeros((3, *network.shape))
        means[_EMPTY] = 1.0
        hub_values = self.weights.values(hub, at_hub)
        means[:, hub] = mean(hub_values)
        served = hub_values[_WORK] / self.weights.by_class(star.service[hub])
        total_pull = self.weights.total_pull(away)
        sent, turned_away = ratio(served, total_pull), 1 - weights.accepted(network, hub, at_hub)
        for j, given in self.given.items():
            means[:, j] = mean(given[box])
            let_in[j], refused[j] = mean(sent * given[box][_LET_IN]), mean(sent * given[box][_REFUSED])
            repeated[j] = mean(given[box][_WORK] * turned_away)
        # A job that goes straight back to the hub meets the jobs that it left behind.
        behind = [
            weights.accepted(network, hub, np.maximum(at_hub - self.weights.by_class(e), 0))[r]
            for r, e in enumerate(np.eye(len(population), dtype=np.int64))
        ]
        looped, loop_refused = (
            star.weight[hub] * mean(served * behind),
            star.weight[hub] * mean(served * (1 - np.array(behind))),
        )
        repeated[hub] = star.service[hub] * (
            refused.sum(axis=0) + loop_refused + mean(served * (total_pull == 0))
        )
        refused[hub] = np.delete(ratio(repeated, star.service), hub, axis=0).sum(axis=0) + loop_refused
        let_in[hub] = let_in.sum(axis=0) + looped
        return {"means": means, "let_in": let_in, "refused": refused, "repeated": repeated}


def _point(solver: _Solver, population: Ints) -> dict[str, Floats]:
    star, chances = solver.star, solver.chances(population)
    if chances is None:
        raise NotApplicableError(
            f"The {population.sum()} jobs don't fit: the stations' limits leave too little room. "
            "Lower the population or raise a capacity."
        )
    communication.check(star, population)
    found = solver.at(population, chances)
    throughput = found["let_in"][star.reference, np.arange(len(population))]
    stuck = ((found["means"][_JOBS] > 0) & (found["let_in"] == 0)).any(axis=0)
    stuck |= (throughput == 0) & (population > 0)
    for r in np.flatnonzero(stuck):
        raise NotApplicableError(
            f"Jobs of '{star.network.classes[r]}' can never move on: every place that they could go to is full. "
            "Lower the population or raise a capacity."
        )
    per_job = ratio([found["means"][_JOBS], found["let_in"], found["means"][_WORK]], throughput)
    for r in np.flatnonzero(population == 0):  # what a first job would see, if it fits
        more = population + (np.arange(len(population)) == r)
        if (chances := solver.chances(more)) is not None:
            first = solver.at(more, chances)
            rows = first["means"][_JOBS], first["let_in"], first["means"][_WORK]
            per_job[:, :, r] = ratio(rows, first["let_in"][star.reference[r], r])[:, :, r]
    return found | {"throughput": throughput, "per_job": per_job}


def _run(request: Request) -> Means:
    star = star_of(request.network)
    assert isinstance(star, Star)
    solver = _Solver(star, np.maximum(request.network.population, 1))
    points = [_point(solver, population) for population in request.populations]
    found = {key: np.array([point[key] for point in points]) for key in points[0]}
    means, (residence, visits, demand) = found["means"].swapaxes(0, 1), found["per_job"].swapaxes(0, 1)
    busy, jobs = means[_BUSY, :, :, 0], means[_JOBS]
    variance = np.dstack([means[_SQUARE] - jobs**2, means[_TOTAL_SQUARE, :, :, 0] - jobs.sum(axis=2) ** 2])
    return Means(
        found["throughput"],
        residence,
        np.where(busy < 0.5, np.log1p(-np.minimum(busy, 0.5)), log(means[_EMPTY, :, :, 0])),
        [
            _StarQueues(star, n, repeated)
            for n, repeated in zip(request.populations, found["repeated"], strict=True)
        ],
        exact=True,
        notes=(
            "Utilization includes the repeated service of refused jobs. Throughput counts accepted moves only.",
        ),
        variance=np.maximum(variance, 0.0) if request.variance else None,
        visits=visits,
        demand=demand,
        refusals=Refusals(found["let_in"], found["refused"], found["repeated"]),
    )


class _StarQueues(OccupancyQueues):
    def __init__(self, star: Star, population: Ints, repeated: Floats) -> None:
        super().__init__(star.network)
        self.star, self.population, self.repeated = star, population, repeated
        self._last: tuple[int, Occupancy] | None = None

    def occupancy(self, i: int) -> Occupancy:
        if (last := self._last) is None or last[0] != i:
            last = self._last = i, self._occupancy(i)
        return last[1]

    def _occupancy(self, i: int) -> Occupancy:
        star, parts = self.star, _Weights(self.star, self.population)
        hub = parts.of(star.hub) + np.flip(parts.routing)
        own, base = (hub, parts.nothing) if i == star.hub else (parts.of(i), hub)
        return occupancy_of(own + np.flip(parts.added(base, [j for j in star.others if j != i])))

    def found(self, i: int, r: int) -> CountDistribution:
        """The chain is reversible, so arrivals find what departures leave behind."""
        if self.repeated[i, r]:
            raise self._refusal(i, "refused jobs queue there again, so that a visit has several waits")
        if not self.population[r]:
            raise self._refusal(i, f"'{self.network.classes[r]}' has no jobs")
        occupancy = self.occupancy(i)
        leaving = occupancy.joint * weights.effort(self.network, i, np.indices(occupancy.joint.shape))[r]
        return CountDistribution(Occupancy(leaving / leaving.sum(), occupancy.totals).pmf[1:])


def _uncovered(request: Request) -> str | None:
    if not any(each.kind in ("blocking", "routing_slope") for each in request.features):
        return request.uncovered() or "networks without blocking or state-dependent routing"
    star = star_of(request.network)
    if isinstance(star, str):
        return star
    other = request.uncovered("blocking", "routing_slope")
    return other and f"blocking or state-dependent routing together with {other}"


def _cost(request: Request) -> Cost:
    network, top = request.network, np.maximum(request.network.population, 1) + 1.0
    size, functions, stations = math.prod(top.tolist()), 8 * len(top), len(network.stations)
    hub = getattr(star_of(network), "hub", None)  # whose weights are multiplied in, not convolved
    held = sum(
        min(size, math.comb(int(min(acceptance.room(each), top.sum())) + len(top), len(top)))
        for i, each in enumerate(network.model.stations)
        if i != hub
    )
    convolving = held * (4 * math.log2(stations + 1) + functions / 4) * 2e-9 * size
    return Cost(
        5e-4 * stations + convolving + len(request.populations) * stations * functions * size * 2e-9,
        8 * size * functions * (stations + 6),
    )


METHOD = Method("blocking", "convolution with blocking", _run, _uncovered, _cost, exact=True, one_pass=True)
