"""The distribution of a simulated time, with intervals.

Successive jobs' times are alike, so a run of n jobs tells as much about a tail as fewer independent ones would.
The spread between the run's groups gives that effective number, which then goes into Wilson's score interval
with a continuity correction of half a job.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from qnet_core.arrays import Floats, ratio
from qnet_core.errors import ModelError
from qnet_core.results.distribution import Distribution, checked_order
from qnet_core.simulation import bins
from qnet_core.simulation.estimates import critical, half_width
from qnet_core.simulation.records import Record
from qnet_core.simulation.tally import Tally

_COMMON = 50  # independent excursions past a time


class Interval(NamedTuple):
    """Floats, or arrays where the question was an array."""

    low: Any
    high: Any


class SimulatedTime(Distribution):
    """`count` is the number of times observed. Intervals are 95% unless a `confidence` is given."""

    exact = False

    def __init__(self, groups: Sequence[Tally], row: int, histogram: Record, lumpy: bool, note: str) -> None:
        """`lumpy` says that constant service times may pile jobs on one point inside a bin."""
        table = np.array([each.times.row(row, bins.COLUMNS) for each in groups])
        self.note, self._lumpy = note, lumpy
        self._sizes, self._sums = table[:, : bins.BINS].sum(axis=1), table[:, bins.SUM]
        self.count, self._squares = int(self._sizes.sum()), float(table[:, bins.SQUARES].sum())
        used = np.flatnonzero(table[:, : bins.BINS].any(axis=0))
        first, last = (max(used[0] - 1, 0), used[-1]) if len(used) else (0, 0)
        edges = bins.upper_edges(histogram["scale"])[first : last + 1]
        self._edges = np.clip(edges, histogram["least"] * (1 - 1e-12), histogram["most"])
        self._held = table[:, first : last + 1]
        self._beyond = self._sizes[:, None] - self._held.cumsum(axis=1)
        self._tail = ratio(self._beyond.sum(axis=0), self.count)

    def mean(self) -> float:
        return float(self._sums.sum() / self.count)

    def var(self) -> float:
        return max(self._squares / self.count - self.mean() ** 2, 0.0)

    def moment(self, order: int) -> float:
        if (n := checked_order(order)) <= 2:
            return (1.0, self.mean(), self._squares / self.count)[n]
        middles = (self._edges + np.append(self._edges[0], self._edges[:-1])) / 2
        return float(self._held.sum(axis=0) @ middles**n / self.count)

    def mean_interval(self, confidence: float = 0.95) -> Interval:
        mean = self.mean()
        off = ratio(self._sums - mean * self._sizes, self.count - self._sizes)
        width = float(half_width(off @ off, (off**3).sum(), len(off), _checked(confidence)))
        return Interval(max(mean - width, 0.0), mean + width)

    def sf_interval(self, x: ArrayLike, confidence: float = 0.95) -> Interval:
        """For P(X > x). Past the longest time seen, it runs from 0 to what the run could have missed."""
        times = np.asarray(x, dtype=float)
        effective = self._effective(times)
        pull, ends = critical(len(self._sizes), _checked(confidence)) ** 2 / effective, []
        for sign in (-1, 1):
            p = np.clip(self.sf(np.asarray(self._to_edge(times, -sign))) + sign * 0.5 / effective, 0.0, 1.0)
            end = (p + pull / 2 + sign * np.sqrt(pull * p * (1 - p) + pull**2 / 4)) / (1 + pull)
            ends.append(np.where(p == (sign > 0), p, np.clip(end, 0.0, 1.0))[()])
        return Interval(*ends)

    def ppf_interval(self, q: ArrayLike, confidence: float = 0.95) -> Interval:
        """For the percentile. The upper end is infinite where the run was too short to bound it."""
        tail, t = 1 - np.asarray(q, dtype=float), critical(len(self._sizes), _checked(confidence))
        ends = []
        for sign in (-1, 1):
            end = self.isf(np.asarray(tail))
            least = self._effective(end)
            for _ in range(2):  # the effective number changes along the tail, so look again from the end
                least = np.minimum(least, self._effective(end))
                level = tail - sign * (t * np.sqrt(np.abs(tail * (1 - tail)) / least) + 0.5 / least)
                end = self.isf(np.asarray(np.clip(level, 0.0, 1.0)))
            end = np.where(level <= 0, np.inf, np.where(level >= 1, 0.0, self._to_edge(end, sign)))
            ends.append(np.where((tail >= 0) & (tail <= 1), end, np.nan)[()])
        return Interval(*ends)

    def confidence(self, q: float, limit: float) -> float:
        """How sure the run is that ppf(q) ≤ limit, from 0 to 1: one less the p-value of the opposite."""
        if not 0 < q < 1:
            raise ModelError(f"A percentile is a share between 0 and 1, such as 0.99, not {q}.")
        least = min(self._effective(limit), self._effective(self.ppf(q)))
        worst, best = (1 - q - self.sf(float(self._to_edge(limit, sign))) for sign in (-1, 1))
        margin = min(max(worst - 0.5 / least, 0.0), best + 0.5 / least) / math.sqrt(q * (1 - q) / least)
        return float(special.stdtr(len(self._sizes) - 1, margin))

    @cached_property
    def depth(self) -> float:
        """The smallest chance that the run saw often enough to draw: that of five independent jobs."""
        return min(5 / float(self._effective(self._edges[-1])), 0.1)

    def __repr__(self) -> str:
        return f"<SimulatedTime: mean {self.mean():.4g}, std {self.std():.4g}, from {self.count:,} times>"

    @cached_property
    def _clumping(self) -> Floats:
        """At each edge, the variance of the tail over that of independent jobs."""
        groups, tail = len(self._sizes), self._tail
        spread = ((self._beyond - tail * self._sizes[:, None]) ** 2).sum(axis=0) * groups / (groups - 1)
        clumping = np.maximum(ratio(spread, self.count * tail * (1 - tail)), 1.0)
        # A few excursions say too little about their own size, so they keep that of the last common ones.
        rare = np.logical_or.accumulate((self.count * tail < _COMMON * clumping) & (tail < 0.5))
        common = max(int(rare.argmax()) - 1, 0)
        return np.where(rare, np.maximum(clumping, clumping[common]), clumping)

    def _effective(self, x: ArrayLike) -> Any:
        return self.count / np.interp(np.asarray(x, dtype=float), self._edges, self._clumping)

    def _to_edge(self, x: Any, sign: int) -> Any:
        """Where jobs may pile up inside a bin, only its edges are sure."""
        if not self._lumpy:
            return x
        edges = self._edges
        k = np.searchsorted(edges, x) if sign > 0 else np.searchsorted(edges, x, side="right") - 1
        return np.where((x >= edges[0]) & (x <= edges[-1]), edges[np.clip(k, 0, len(edges) - 1)], x)

    def _sf(self, x: Floats) -> Floats:
        return np.interp(x, self._edges, self._tail)

    def _cdf(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self._edges, self._held.sum(axis=0).cumsum() / self.count))

    def _isf(self, tail: float) -> float:
        k = int(np.argmax(self._tail <= tail))
        if k == 0:
            return float(self._edges[0])
        return float(np.interp(tail, self._tail[[k, k - 1]], self._edges[[k, k - 1]]))


def _checked(confidence: float) -> float:
    if not 0 < confidence < 1:
        raise ModelError(f"A confidence is a share between 0 and 1, such as 0.95, not {confidence}.")
    return confidence
