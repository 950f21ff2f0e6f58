"""One station shared by closed jobs and an open load ρ.

With k closed jobs there, m open ones have the weight C(k + m, m)·ρ^m / (μ(1)…μ(k + m)), and E(k) is the
sum over m. Past a table's last rate μ(s) the terms are negative binomial, so no sum is ever cut short.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import gammaln, xlogy

from qnet_core import limits, progress
from qnet_core.arrays import Floats, Ints, log_sum
from qnet_core.model.rates import RateLaw
from qnet_core.results.counts import CountDistribution, Tail

_CELLS = 1_000_000
_MOST_CELLS = 200_000_000


class _LoadedTable:
    """log E(k) of a rate table, for k up to `most`. All weights are taken times (μ(s) − ρ)^k."""

    def __init__(self, table: Floats, load: float, most: int) -> None:
        self.s, self.load, self.spare = len(table), load, float(table[-1] - load)
        self.ratio = load / float(table[-1])
        self.log_slowness = np.append(0.0, -np.cumsum(np.log(table)))
        # With s or more jobs in all, b of the first s are closed ones.
        b = np.arange(min(most, self.s) + 1)
        self.full = self.log_slowness[-1] + self._placings(self.s, b) - math.log1p(-self.ratio)
        self.log_sums = np.logaddexp.accumulate(self.full)
        for k, weights in self.not_full():
            self.log_sums[k] = np.logaddexp(self.log_sums[k], log_sum(weights))

    def not_full(self) -> Iterator[tuple[Ints, Floats]]:
        """Log weights by closed jobs k and total jobs below s, some values of k at a time."""
        total, rows = np.arange(self.s), min(len(self.full), self.s)
        limits.require(
            rows * self.s, _MOST_CELLS, "pairs of a server and a closed job at a station with open load"
        )
        for k in np.array_split(np.arange(rows), min(rows, 1 + rows * self.s // _CELLS)):
            progress.report(k[0] / rows)
            weights = self.log_slowness[:-1] + self._placings(np.maximum(total, k[:, None]), k[:, None])
            yield k, np.where(total >= k[:, None], weights, -np.inf)

    def log_sum_at(self, count: int) -> Floats:
        return self.log_sums[np.minimum(np.arange(count), self.s)]

    def _placings(self, total: Ints | int, closed: Ints) -> Floats:
        return (
            _log_choose(total, closed)
            + (total - closed) * math.log(self.load)
            + closed * math.log(self.spare)
        )


def effective_table(table: Floats, load: float, most: int) -> tuple[Floats, float]:
    """The rates E(k − 1)/E(k) that closed jobs see, for k up to `most` or s, and log E(0)."""
    if load == 0:
        return table, 0.0
    loaded = _LoadedTable(table, load, most)
    return loaded.spare * np.exp(-np.diff(loaded.log_sums)), float(loaded.log_sums[0])


def all_jobs(law: RateLaw, load: float, closed: Floats) -> CountDistribution:
    """The number of all jobs, from the chances of 0, 1, … closed ones."""
    if load == 0:
        return CountDistribution(closed)
    k = np.arange(len(closed), dtype=float)
    if law.adaptive == 0:
        return CountDistribution(_plus_poisson(closed, load))
    if not law.is_table and law.adaptive != 1:
        return CountDistribution(np.zeros(1), Tail(closed, k, k + 1 / law.adaptive, law.adaptive * load))
    loaded = _LoadedTable(law.table if law.is_table else np.ones(1), load, len(closed) - 1)
    log_sums = loaded.log_sum_at(len(closed))
    head, behind = np.zeros(loaded.s), np.zeros(len(closed))
    for rows, weights in loaded.not_full():
        head += closed[rows] @ np.exp(weights - log_sums[rows, None])
    for b, weight in enumerate(loaded.full):  # the other k − b closed jobs stand behind the first s
        behind[: len(closed) - b] += closed[b:] * np.exp(weight - log_sums[b:])
    return CountDistribution(head, Tail(behind, loaded.s + k, k + 1, loaded.ratio))


def open_class_jobs(law: RateLaw, own_load: float, other_load: float, closed: Floats) -> CountDistribution:
    """The number of one open class's jobs. To it, the other open classes are a change of rates."""
    if own_load == 0 or law.adaptive == 0:
        return all_jobs(law, own_load, np.ones(1))
    k = np.arange(len(closed), dtype=float)
    if not law.is_table:
        ratio = law.adaptive * own_load / (1 - law.adaptive * other_load)
        return CountDistribution(np.zeros(1), Tail(closed, 0 * k, k + 1 / law.adaptive, ratio))
    loaded = _LoadedTable(
        effective_table(law.table, other_load, len(law.table))[0], own_load, len(closed) - 1
    )
    s, ratio, m = loaded.s, loaded.ratio, np.arange(loaded.s)
    final = math.log(loaded.spare + own_load)
    head, beyond = np.zeros(s), np.zeros(min(s, len(closed)))
    for few in range(len(beyond)):  # with fewer than s closed jobs, the rate still depends on the open ones
        scale = few * math.log(loaded.spare) - loaded.log_sums[few]
        slowness = loaded.log_slowness[np.minimum(few + m, s)] - np.maximum(few + m - s, 0) * final
        head += closed[few] * np.exp(scale + slowness + _log_choose(few + m, m) + m * math.log(own_load))
        left = np.arange(few + 1)  # closed jobs that stand behind the s-th open one
        logs = _log_choose(s - 1 + few - left, few - left) - (left + 1) * math.log1p(-ratio)
        beyond[left] += closed[few] * np.exp(
            scale + loaded.log_slowness[s] + s * math.log(own_load) - few * final + logs
        )
    return CountDistribution(
        head, Tail(np.append(beyond, closed[s:]), np.where(k < s, float(s), 0.0), k + 1, ratio)
    )


def _plus_poisson(closed: Floats, mean: float) -> Floats:
    reach = 25 * math.sqrt(mean) + 150  # beyond it, chances are below 1e-130
    limits.require(mean + reach, limits.POPULATION, "jobs at one delay for a distribution")
    m = np.arange(max(0, int(mean - reach)), int(mean + reach))
    poisson = np.exp(xlogy(m, mean) - mean - gammaln(m + 1))
    held = np.flatnonzero(closed)
    spread = np.convolve(closed[held[0] : held[-1] + 1], poisson / poisson.sum())
    return np.append(np.zeros(m[0] + held[0]), spread)


def _log_choose(total: Ints | int, part: Ints) -> Floats:
    return np.asarray(gammaln(total + 1) - gammaln(part + 1) - gammaln(total - part + 1))
