"""The distribution of a number of jobs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from qnet_core.arrays import Floats
from qnet_core.errors import TooLargeError
from qnet_core.results.distribution import Distribution, checked_order

NEGLIGIBLE = 1e-80  # mixture components lighter than this are dropped
_LONGEST_SUM = 20_000_000


@dataclass(frozen=True)
class Tail:
    """With chance weight[l]: shift[l] plus a negative binomial, P(m) ∝ C(m + size[l] − 1, m)·ratio^m."""

    weight: Floats
    shift: Floats
    size: Floats
    ratio: float

    def trimmed(self) -> "Tail":
        keep = self.weight > NEGLIGIBLE
        return Tail(self.weight[keep], self.shift[keep], self.size[keep], self.ratio)

    @property
    def odds(self) -> float:
        return self.ratio / (1 - self.ratio)


_NO_TAIL = Tail(np.empty(0), np.empty(0), np.empty(0), 0.5)


class CountDistribution(Distribution):
    """Chances of 0, 1, … jobs in `head`, plus a `tail` in closed form where open load leaves no upper end."""

    def __init__(self, head: Floats, tail: Tail = _NO_TAIL) -> None:
        self.head, self.tail = head, tail.trimmed()

    @overload
    def pmf(self, k: float) -> float: ...
    @overload
    def pmf(self, k: NDArray[Any] | list[float]) -> Floats: ...
    def pmf(self, k: ArrayLike) -> float | Floats:
        """P(X = k)."""
        return self._probability(self._pmf, k, below=0.0, above=0.0)

    def mean(self) -> float:
        return self.factorial_moment(1)

    def var(self) -> float:
        tail, mean = self.tail, self.mean()
        spread = (tail.shift + tail.size * tail.odds - mean) ** 2 + tail.size * tail.odds * (1 + tail.odds)
        return float(self.head @ (np.arange(len(self.head)) - mean) ** 2 + tail.weight @ spread)

    def factorial_moment(self, order: int) -> float:
        """E[X(X − 1)…(X − order + 1)]."""
        n, tail = checked_order(order), self.tail
        total = self.head @ _falling(np.arange(len(self.head), dtype=float), n)
        for j in range(n + 1):  # Vandermonde's identity splits the shift from the negative binomial
            terms = _falling(tail.shift, n - j) * special.poch(tail.size, j)
            total += math.comb(n, j) * tail.odds**j * (tail.weight @ terms)
        return float(total)

    def moment(self, order: int) -> float:
        n = checked_order(order)
        return float(
            sum(special.stirling2(n, j, exact=True) * self.factorial_moment(j) for j in range(n + 1))
        )

    def expect(self, func: Callable[[Any], Any] | Sequence[float] | None = None) -> float:
        """E[f(X)], for a function, or for a table by queue length from 0 whose last value repeats."""
        if func is None:
            return self.mean()
        if not callable(func):
            table = np.asarray(func, dtype=float)
            return float(self.pmf(np.arange(len(table))) @ table + self.sf(len(table) - 1) * table[-1])
        last = self.isf(1e-40 if self._components else 0.0)
        if last > _LONGEST_SUM:
            raise TooLargeError("This queue is too close to saturation to sum over. Use moment() instead.")
        chances = self.pmf(np.arange(last + 1))
        # One Python int at a time: any function works, and k**10 can't overflow.
        return math.fsum(chance * func(k) for k, chance in enumerate(chances.tolist()) if chance)

    def behind_one(self, chance: float) -> "CountDistribution":
        """One job more than this with that chance, and otherwise none."""
        tail = replace(self.tail, weight=chance * self.tail.weight, shift=self.tail.shift + 1)
        return CountDistribution(np.append(1 - chance, chance * self.head), tail)

    @property
    def _components(self) -> int:
        return len(self.tail.weight)

    @cached_property
    def _head_above(self) -> Floats:
        """P(X > k) within the head, summed from its end, so that 1e-15 keeps its digits."""
        return np.append(np.cumsum(self.head[:0:-1])[::-1], 0.0)

    def _in_head(self, values: Floats, k: Floats) -> Floats:
        return values[np.minimum(k, len(values) - 1).astype(np.int64)]

    def _pmf(self, k: Floats) -> Floats:
        tail = self.tail
        m = k[:, None] - tail.shift
        past = np.maximum(m, 1)
        logs = tail.size * math.log1p(-tail.ratio)
        logs = logs + np.where(
            m > 0, past * math.log(tail.ratio) - np.log(past) - special.betaln(past, tail.size), 0
        )
        chances = (
            self._in_head(np.append(self.head, 0.0), k) + np.where(m >= 0, np.exp(logs), 0.0) @ tail.weight
        )
        return np.where(k == np.floor(k), chances, 0.0)

    def _cdf(self, x: Floats) -> Floats:
        return self._in_head(np.cumsum(self.head), x) + self._of_tail(special.betaincc, x, before=0.0)

    def _sf(self, x: Floats) -> Floats:
        return self._in_head(self._head_above, x) + self._of_tail(special.betainc, x, before=1.0)

    def _of_tail(self, beta: Callable[..., Any], x: Floats, before: float) -> Floats:
        m = np.floor(x)[:, None] - self.tail.shift
        chances = np.where(m >= 0, beta(np.maximum(m, 0) + 1, self.tail.size, self.tail.ratio), before)
        return np.asarray(chances @ self.tail.weight)

    def _isf(self, tail: float) -> float:
        tail *= 1 + 1e-12  # a chance that equals `tail` in theory may pass it by rounding
        if not self._components:
            return float(np.argmax(self._head_above <= tail))
        if tail == 0:
            return math.inf
        low, high = -1, math.ceil(self.mean()) + 1
        while self._sf(np.array([float(high)]))[0] > tail:
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._sf(np.array([float(middle)]))[0] > tail else (low, middle)
        return float(high)


def split_covariance(mean: float, variance: float, shares: Floats) -> Floats:
    """The covariances when each job present belongs to a class independently, with these chances."""
    return np.asarray(np.diag(mean * shares) + np.outer(shares, shares) * (variance - mean))


def _falling(values: Floats, count: int) -> Floats:
    product = np.ones(len(values))
    for j in range(count):
        product *= np.maximum(values - j, 0)
    return product
