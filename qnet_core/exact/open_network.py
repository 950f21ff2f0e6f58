"""A product-form network with every class open, and the rates at which it holds given mean populations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qnet_core.arrays import Floats, Ints, ratio
from qnet_core.jit import kernel
from qnet_core.model.rates import RateLaw

_TOLERANCE = 1e-7  # of the last step times the population; what is left is about its square
_STEPS = 200


class OpenQueues(NamedTuple):
    """By station: log Z(ρ), where Z(ρ) = Σ_k ρ^k / (μ(1)…μ(k)) = 1 / P(empty), and the queue's moments."""

    log_sum: Floats
    mean: Floats
    variance: Floats


class OpenStations:
    """Stations fed by Poisson streams."""

    def __init__(self, laws: Sequence[RateLaw]) -> None:
        self.final_rate = np.array([law.final for law in laws])
        self._adaptive = np.array([law.adaptive for law in laws])
        self._ends = np.cumsum([0] + [len(law.table) for law in laws])
        self._rates = np.concatenate([law.table for law in laws])
        self._log_rates = np.log(self._rates)

    def under(self, load: Floats) -> OpenQueues:
        """The queues under these loads, each below its station's final rate."""
        return OpenQueues(*_open_queues(load, self._adaptive, self._ends, self._rates, self._log_rates))

    def rates_for(
        self, demand: Floats, population: Floats, start: Floats | None = None
    ) -> tuple[Floats, bool]:
        """Arrival rates at which the classes' mean numbers are `population`, and whether they were found.

        Damped Newton on the convex Σ_i log Z_i(ρ_i) − Σ_r N_r log λ_r, in the logarithms of the rates.
        """
        if start is None:  # safely stable: every job waits for all others at its slowest station
            slowest = (demand / self.final_rate[:, None]).max(axis=0)
            start = population / (demand.sum(axis=0) + (population.sum() + 1) * slowest)
        rates, queues = start, self.under(demand @ start)
        for _ in range(_STEPS):
            gradient, hessian = population_moments(demand * rates, queues)
            gradient -= population
            scale = 1 / np.sqrt(hessian.diagonal())
            try:
                step = -scale * np.linalg.solve(hessian * scale * scale[:, None], gradient * scale)
            except np.linalg.LinAlgError:
                break
            moved = self._descend(demand, population, rates, queues, step, -float(gradient @ step))
            if moved is None:
                break
            rates, queues = moved
            if np.abs(step).max() < max(_TOLERANCE / (1 + population.sum()), 1e-13):
                break
        return rates, bool(np.abs(gradient / population).max() < 1e-4)

    def _descend(
        self, demand: Floats, population: Floats, rates: Floats, queues: OpenQueues, step: Floats, gain: float
    ) -> tuple[Floats, OpenQueues] | None:
        length = 3 / max(3.0, float(np.abs(step).max()))
        for _ in range(60):
            trial = rates * np.exp(length * step)
            load = demand @ trial
            if (load < self.final_rate).all():
                after = self.under(load)
                change = (after.log_sum - queues.log_sum).sum() - length * (population @ step)
                # Near the answer a full step is right, and the change is lost in rounding.
                if gain < 1e-3 or change <= -0.25 * length * gain:
                    return trial, after
            length /= 2
        return None


def population_moments(work: Floats, queues: OpenQueues) -> tuple[Floats, Floats]:
    """Means and covariances of the classes' numbers in the whole open network, from the work [station, class]."""
    share = ratio(work, work.sum(axis=1, keepdims=True))
    mean = queues.mean @ share
    return mean, np.diag(mean) + share.T @ (share * (queues.variance - queues.mean)[:, None])


@kernel
def _open_queues(
    load: Floats, adaptive: Floats, ends: Ints, rates: Floats, log_rates: Floats
) -> tuple[Floats, Floats, Floats]:
    """An adaptive station's queue is negative binomial. A table's is summed up to s, and geometric from there."""
    log_sum, mean, variance = np.zeros(len(load)), np.zeros(len(load)), np.zeros(len(load))
    for i in range(len(load)):
        rho, a, s = load[i], adaptive[i], ends[i + 1] - ends[i]
        if rho == 0:
            continue
        if s == 0:
            log_sum[i] = -math.log1p(-a * rho) / a if a > 0 else rho
            mean[i] = rho / (1 - a * rho)
            variance[i] = mean[i] / (1 - a * rho)
            continue
        weight, top, log_rho = np.zeros(s + 1), 0.0, math.log(rho)
        for k in range(s):
            weight[k + 1] = weight[k] + log_rho - log_rates[ends[i] + k]
            top = max(top, weight[k + 1])
        odds = rho / (rates[ends[i + 1] - 1] - rho)
        busy = first = second = 0.0
        for k in range(s + 1):
            weight[k] = math.exp(weight[k] - top) * (1 + odds if k == s else 1)
            busy += weight[k] if k else 0.0
            first += weight[k] * (k + odds if k == s else k)
        total = weight[0] + busy
        mean[i] = first / total
        for k in range(s):
            second += weight[k] * (k - mean[i]) ** 2
        variance[i] = (second + weight[s] * ((s + odds - mean[i]) ** 2 + odds * (1 + odds))) / total
        log_sum[i] = math.log1p(busy) if top == 0 else top + math.log(total)
    return log_sum, mean, variance
