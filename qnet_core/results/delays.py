"""Distributions of time: mixtures of Erlang tails, which have only positive terms (Heffes 1982, eq. 95, 104)."""

import math

import numpy as np
from scipy import special

from qnet_core.arrays import Floats
from qnet_core.results.counts import NEGLIGIBLE, CountDistribution
from qnet_core.results.distribution import Distribution, checked_order


class DelayDistribution(Distribution):
    """No wait with chance `at_once`, else Gamma(phases[l], rate[l]) with chance weight[l].

    A `service` above 0 adds an independent exponential time of that mean.
    """

    def __init__(
        self, at_once: float, weight: Floats, phases: Floats, rate: Floats | float, service: float = 0.0
    ) -> None:
        keep = weight > NEGLIGIBLE
        self.at_once, self.weight, self.phases = at_once, weight[keep], phases[keep]
        self.rate, self.service = np.broadcast_to(rate, keep.shape)[keep], service

    @staticmethod
    def wait(found: CountDistribution, servers: int, mean_service: float) -> "DelayDistribution":
        """The FCFS wait of an arrival that finds this many jobs: k ≥ c of them mean k − c + 1 phases of rate cμ.

        Under open load, `found` has c + l + NB(l + 1, q) jobs, and that many phases add up to
        l + 1 phases of rate cμ(1 − q).
        """
        if mean_service == 0:
            return DelayDistribution(1.0, np.empty(0), np.empty(0), 1.0)
        at_once, rate = float(found.head[:servers].sum()), servers / mean_service
        if len(found.tail.weight):
            return DelayDistribution(
                at_once, found.tail.weight, found.tail.size, rate * (1 - found.tail.ratio)
            )
        behind = found.head[servers:]
        return DelayDistribution(at_once, behind, np.arange(1.0, len(behind) + 1), rate)

    def then_served(self, mean_service: float) -> "DelayDistribution":
        """This wait plus an exponential service time."""
        return DelayDistribution(self.at_once, self.weight, self.phases, self.rate, mean_service)

    def mean(self) -> float:
        return self._wait_moment(1) + self.service

    def var(self) -> float:
        mean = self._wait_moment(1)
        spread = (self.phases / self.rate - mean) ** 2 + self.phases / self.rate**2
        return float(self.at_once * mean**2 + self.weight @ spread) + self.service**2

    def moment(self, order: int) -> float:
        n = checked_order(order)
        return sum(math.perm(n, j) * self.service**j * self._wait_moment(n - j) for j in range(n + 1))

    def _wait_moment(self, order: int) -> float:
        return float(self.weight @ (special.poch(self.phases, order) / self.rate**order)) if order else 1.0

    @property
    def _components(self) -> int:
        return len(self.weight)

    def _sf(self, x: Floats) -> Floats:
        waiting = special.gammaincc(self.phases, self.rate * x[:, None])
        if not self.service:
            return np.asarray(waiting @ self.weight)
        return np.asarray(
            (waiting + self._in_service(x)) @ self.weight + self.at_once * np.exp(-x / self.service)
        )

    def _cdf(self, x: Floats) -> Floats:
        started = special.gammainc(self.phases, self.rate * x[:, None])
        if not self.service:
            return np.asarray(started @ self.weight + self.at_once)
        return np.asarray(
            (started - self._in_service(x)) @ self.weight - self.at_once * np.expm1(-x / self.service)
        )

    def _in_service(self, x: Floats) -> Floats:
        """P(Erlang(n, θ) ≤ t < Erlang(n, θ) + service) = Poisson(n; θt)·₁F₁(1; n + 1; (θ − μ)t), by t and n."""
        t, n, rate = np.broadcast_arrays(x[:, None], self.phases, self.rate)
        faster = rate - 1 / self.service
        chances = np.empty(t.shape)
        late = faster * t > n  # there the product is an underflow times an overflow, so take the closed form
        if late.any():
            scale = -t[late] / self.service + n[late] * np.log(rate[late] / faster[late])
            chances[late] = np.exp(scale) * special.gammainc(n[late], faster[late] * t[late])
        t, n, rate, faster = t[~late], n[~late], rate[~late], faster[~late]
        poisson = np.exp(special.xlogy(n, rate * t) - rate * t - special.gammaln(n + 1))
        matters = poisson > NEGLIGIBLE
        poisson[matters] *= special.hyp1f1(1.0, n[matters] + 1, faster[matters] * t[matters])
        chances[~late] = poisson
        return chances

    def _isf(self, tail: float) -> float:
        from scipy.optimize import brentq  # slow to import, and the first page doesn't need it

        if tail >= min(1.0, self._sf(np.zeros(1))[0]):
            return 0.0
        if tail == 0:
            return math.inf

        def excess(t: float) -> float:
            return math.log(max(self._sf(np.array([t]))[0], 1e-320) / tail)

        low, high = 0.0, self.mean() + 2 * self.std()
        while excess(high) > 0:
            low, high = high, 2 * high
        return float(brentq(excess, low, high, xtol=1e-300, rtol=1e-13, maxiter=2000))
