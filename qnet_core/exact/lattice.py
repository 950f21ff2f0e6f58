"""Arrays over the population lattice, and the convolution of one with a station's weights.

With P the average one job back, (Pg)(n) = Σ_r p_r·g(n − e_r), a station with class shares p and weights
w_k turns g into Σ_k w_k·P^k·g. Horner's rule for that sum is the rate-shift recursion of Casale 2006,
eq. 14, for several classes: g_t = w_t·g + P·g_{t+1}, with g_{t+1} = q·g_t once the rate is constant.
Every term is positive. Values are plain numbers, or their logarithms where doubles would underflow.
"""

import math
from functools import cached_property, reduce

import numpy as np
from scipy.special import gammaln, xlogy

from qnet_core import progress
from qnet_core.arrays import Flags, Floats, Ints, log
from qnet_core.jit import kernel

_FLOOR = 1e-290  # smaller values count as 0: they can't matter, and subnormal numbers are slow
_BLOCK = 1024


class Lattice:
    """Arrays are flat, with a layer of zeros before each axis, so that one job back is a fixed offset."""

    def __init__(self, population: Ints, logs: bool) -> None:
        self.population, self.logs = population, logs
        self.jobs = int(population.sum())
        self.zero = -np.inf if logs else 0.0
        self._shape = tuple((population + 2).tolist())
        self._strides = np.array([math.prod(self._shape[r + 1 :]) for r in range(len(population))])
        self._inside = np.zeros(math.prod(self._shape), dtype=bool)
        self.points(self._inside)[...] = True
        self._border = np.flatnonzero(~self._inside)

    def points(self, flat: np.ndarray) -> np.ndarray:
        """A view of a flat array, indexed by population."""
        return flat.reshape(self._shape)[(slice(1, None),) * len(self._shape)]

    def at(self, flat: Floats, points: Ints) -> Floats:
        """Values at points [..., class], where a population may be −1."""
        return np.asarray(flat[(points + 1) @ self._strides])

    def divide(self, top: Floats, bottom: Floats) -> Floats:
        """The quotient as a plain number."""
        return np.exp(top - bottom) if self.logs else top / bottom

    @cached_property
    def totals(self) -> Ints:
        """The number of jobs at each point."""
        return np.asarray(reduce(np.add.outer, [np.arange(n + 1) for n in self.population]))

    def station(self, log_weights: Floats, shares: Floats) -> Floats:
        """One station alone: w_k times the multinomial chance of the k jobs' classes."""
        logs = log_weights
        if len(shares) > 1:
            counts = [np.arange(n + 1.0) for n in self.population]
            logs = reduce(
                np.add.outer, [xlogy(k, p) - gammaln(k + 1) for k, p in zip(counts, shares, strict=True)]
            )
            logs += (log_weights + gammaln(np.arange(self.jobs + 1.0) + 1))[self.totals]
        flat = np.full(len(self._inside), self.zero)
        self.points(flat)[...] = logs if self.logs else np.exp(logs)
        return flat

    def convolve(self, before: Floats, log_weights: Floats, ratio: float, shares: Floats) -> Floats:
        """Add a station whose weights go on, after the last one given, in a geometric series."""
        if not self.logs:
            log_weights = log_weights[: np.flatnonzero(log_weights > math.log(_FLOOR))[-1] + 1]
        weights = log_weights if self.logs else np.exp(log_weights)
        used = shares > 0
        back, shares = self._strides[used], shares[used]
        after, spare = np.full((2, len(before)), self.zero)
        _geometric(after, before, weights[-1], self._form(ratio * shares), back, self._inside, self.logs)
        shares = self._form(shares)
        for done, weight in enumerate(weights[-2::-1]):
            progress.report(done / len(weights))
            _shift(spare, after, before, weight, shares, back, self._border, self.logs)
            after, spare = spare, after
        return np.array(after)

    def _form(self, values: Floats) -> Floats:
        return log(values) if self.logs else values


@kernel
def _log_add(a: float, b: float) -> float:
    top = max(a, b)
    return top if min(a, b) == -np.inf else top + math.log1p(math.exp(-abs(a - b)))


@kernel
def _geometric(h: Floats, g: Floats, w: float, q: Floats, back: Ints, inside: Flags, logs: bool) -> None:
    """h(n) = w·g(n) + Σ_r q_r·h(n − e_r)."""
    for n in range(len(h)):
        if not inside[n]:
            continue
        total = w + g[n] if logs else w * g[n]
        for r in range(len(back)):
            earlier = h[np.uint64(n - back[r])]
            total = _log_add(total, q[r] + earlier) if logs else total + q[r] * earlier
        if logs or total > _FLOOR:
            h[n] = total


@kernel
def _shift(
    out: Floats, h: Floats, g: Floats, w: float, p: Floats, back: Ints, border: Ints, logs: bool
) -> None:
    """out(n) = w·g(n) + Σ_r p_r·h(n − e_r), in blocks that stay in the cache."""
    for start in range(back[0], len(h), _BLOCK):
        target, source = out[start : start + _BLOCK], g[start : start + _BLOCK]
        for n in range(len(target)):
            target[n] = w + source[n] if logs else w * source[n]
        for r in range(len(back)):
            source, share = h[start - back[r] :], p[r]
            if logs:
                for n in range(len(target)):
                    target[n] = _log_add(target[n], share + source[n])
            else:
                for n in range(len(target)):
                    total = target[n] + share * source[n]
                    target[n] = total if total > _FLOOR else 0.0
    for n in border:
        out[n] = -np.inf if logs else 0.0
