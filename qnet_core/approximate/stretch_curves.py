"""A station's mean stretch E[(K + 1)/μ(K + 1)] as a function of its mean queue E K.

At an adaptive station that is exactly 1 + a·E K. With several servers or a rate table it takes the whole
distribution, for which we use P(k) ∝ x^k·(n!/(n − k)!)^θ / (μ(1)…μ(k)), with the x that gives the mean.
That is exact where the rest of the network is one delay (θ = 1) or one plain queue (θ = 0). In between,
θ is the rest's mean number of jobs over its variance, in the open network with the same populations.
"""

import math

import numpy as np
from scipy.special import gammaln

from qnet_core.arrays import Floats, Ints, ratio
from qnet_core.exact.closed import ClosedNetwork
from qnet_core.jit import kernel

_POINTS = 512  # of a curve, evenly spaced in the square root of the queue


class StretchCurves:
    """For the closed network's whole population, and for up to `most_absent` jobs fewer."""

    def __init__(self, closed: ClosedNetwork, most_absent: int) -> None:
        self._adaptive = closed.adaptive[:, None]
        self._tables = np.flatnonzero(closed.is_table)
        if not len(self._tables):
            return
        self._curves = np.empty((most_absent + 1, len(self._tables), _POINTS + 1))
        self._reach, self._onward = np.empty((2, most_absent + 1, len(self._tables)))
        visitors, grid = (closed.demand > 0) @ closed.population, np.linspace(0, 1, _POINTS + 1) ** 2
        for place, (i, theta) in enumerate(zip(self._tables, _thetas(closed)[self._tables], strict=True)):
            law = closed.laws[i]
            for absent in range(most_absent + 1):
                jobs = max(int(visitors[i]) - absent, 0)
                k = np.arange(min(jobs, followed(len(law.table))) + 1)
                logs = -np.append(0.0, np.log(law.rate(k[1:])).cumsum()) - theta * gammaln(jobs - k + 1)
                self._curves[absent, place] = np.interp(k[-1] * grid, *_trace(logs - logs[0], law.stretch(k)))
                self._reach[absent, place] = max(k[-1], 1)
                self._onward[absent, place] = (k[-1] < jobs) / law.final

    def at(self, queue: Floats, absent: Ints) -> tuple[Floats, Floats]:
        """The stretch and its slope, for mean queues [..., station, class] and jobs absent [..., station]."""
        slopes = np.empty(queue.shape)
        slopes[:] = self._adaptive
        stretch = 1 + slopes * queue
        if not len(self._tables):
            return stretch, slopes
        curve = absent[..., self._tables, None], np.arange(len(self._tables))[:, None]
        own, reach = queue[..., self._tables, :], self._reach[curve]
        cell = np.minimum(_POINTS * np.sqrt(own / reach), _POINTS - 1).astype(np.int64)
        unit, low = reach / _POINTS**2, self._curves[*curve, cell]
        slope = (self._curves[*curve, cell + 1] - low) / (unit * (2 * cell + 1))
        beyond = np.maximum(own - reach, 0)
        stretch[..., self._tables, :] = (
            low + slope * (own - beyond - unit * cell**2) + self._onward[curve] * beyond
        )
        slopes[..., self._tables, :] = np.where(beyond > 0, self._onward[curve], slope)
        return stretch, slopes


def followed(table_length: int) -> int:
    """Past this mean queue the station is taken to be always at its last rate."""
    return 3 * table_length + 100


def _thetas(closed: ClosedNetwork) -> Floats:
    rates, _ = closed.open_stations.rates_for(closed.demand, closed.population.astype(float))
    work = closed.demand * rates
    queues, shares = (
        closed.open_stations.under(work.sum(axis=1)),
        ratio(work, work.sum(axis=1, keepdims=True)),
    )
    mean = shares * queues.mean[:, None]
    variance = mean + shares**2 * (queues.variance - queues.mean)[:, None]
    by_class = ratio(mean.sum(axis=0) - mean, variance.sum(axis=0) - variance)
    return np.asarray((shares * np.clip(by_class, 0, 1)).sum(axis=1))


@kernel
def _trace(logs: Floats, stretch: Floats) -> tuple[Floats, Floats]:
    """Mean queues and stretches as x grows, in steps of a fraction of the queue's spread."""
    last, log_x = len(logs) - 1, np.inf
    means, stretches = [0.0], [stretch[0]]
    for k in range(1, last + 1):
        log_x = min(log_x, (-6 - logs[k]) / k)
    while means[-1] < last - 3e-3:
        mean, variance, stretched = _moments(logs, stretch, log_x)
        means.append(mean)
        stretches.append(stretched)
        log_x += 0.15 / math.sqrt(max(variance, 0.5))
    means.append(float(last))
    stretches.append(stretch[last])
    return np.array(means), np.array(stretches)


@kernel
def _moments(logs: Floats, stretch: Floats, log_x: float) -> tuple[float, float, float]:
    top = total = first = second = stretched = 0.0
    for k in range(len(logs)):
        top = max(top, logs[k] + k * log_x)
    for k in range(len(logs)):
        exponent = logs[k] + k * log_x - top
        if exponent > -30:
            chance = math.exp(exponent)
            total, stretched = total + chance, stretched + chance * stretch[k]
            first, second = first + chance * k, second + chance * k * k
    return first / total, second / total - (first / total) ** 2, stretched / total
