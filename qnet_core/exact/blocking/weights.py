"""Stations' weights under rejection blocking, as logarithms over the lattice of class counts."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from scipy.special import gammaln

from qnet_core import progress
from qnet_core.arrays import Floats, Ints, log, ratio
from qnet_core.jit import kernel
from qnet_core.model import acceptance
from qnet_core.model.network import Network

_WORK_PER_CALL = 30_000_000  # between two reports of progress


def running_log(factors: Floats) -> Floats:
    """log Π of the first 0, 1, … factors."""
    return np.append(0.0, np.cumsum(log(factors)))


def outer_sum(vectors: Sequence[Floats]) -> Floats:
    return np.asarray(reduce(np.add.outer, vectors))


def station_weights(network: Network, i: int, pull: Sequence[Floats]) -> Floats:
    """A_i(k) of Akyildiz and von Brand 1989, eq. 46 and 47. `pull[r][l]` is the factor of class r's next job."""
    station, jobs = network.model.stations[i], np.arange(sum(map(len, pull)))
    together = running_log(acceptance.by_total(station, jobs) * (jobs + 1) / network.laws[i].rate(jobs + 1))
    own = [
        running_log(each * acceptance.by_class(station, name, np.arange(len(each))))
        - gammaln(np.arange(len(each) + 1) + 1)
        for name, each in zip(network.classes, pull, strict=True)
    ]
    weights = outer_sum(own)
    return np.asarray(weights + together[np.indices(weights.shape).sum(axis=0)])


def accepted(network: Network, i: int, counts: Ints) -> Floats:
    """By class, the chance of being let in at these counts [class, ...]."""
    station = network.model.stations[i]
    own = [acceptance.by_class(station, name, k) for name, k in zip(network.classes, counts, strict=True)]
    return np.asarray(acceptance.by_total(station, counts.sum(axis=0)) * np.array(own))


def effort(network: Network, i: int, counts: Ints) -> Floats:
    """By class, its share of the station's speed at these counts [class, ...]."""
    total = counts.sum(axis=0)
    return network.laws[i].rate(np.maximum(total, 1)) * ratio(counts, total)


def convolve(base: Floats, weights: Floats, values: Floats | None = None) -> tuple[Floats, Floats]:
    """log Σ_k exp(weights(k) + base(n − k)), and the means of values[:, k] over those terms.

    It loops over the counts that the station can hold, which capacities keep few.
    """
    values = np.empty((0, *weights.shape)) if values is None else values
    held, counts = np.flatnonzero(weights > -np.inf), np.argwhere(np.ones(base.shape, dtype=bool))
    own = np.ascontiguousarray(values.reshape(len(values), base.size)[:, held].T)
    terms = np.ascontiguousarray(counts), base.ravel(), held, weights.ravel()[held], own
    logs, means = np.empty(base.size), np.zeros((base.size, len(values)))
    chunk = 1 + _WORK_PER_CALL // ((len(held) + 1) * (len(values) + 10))
    for start in range(0, base.size, chunk):
        progress.report(start / base.size)
        _convolve(*terms, start, min(start + chunk, base.size), logs, means)
    return logs.reshape(base.shape), np.ascontiguousarray(means.T).reshape(len(values), *base.shape)


@kernel
def _convolve(
    counts: Ints, base: Floats, held: Ints, weights: Floats, values: Floats,
    start: int, stop: int, logs: Floats, means: Floats,
) -> None:  # fmt: skip
    """Arrays are flat, so that where k ≤ n in every class, n − k is at the difference of their places."""
    terms = np.empty(len(held))
    for n in range(start, stop):
        top, total = -np.inf, 0.0
        for j in range(len(held)):
            fits = True
            for r in range(counts.shape[1]):
                fits &= counts[held[j], r] <= counts[n, r]
            terms[j] = weights[j] + base[n - held[j]] if fits else -np.inf
            top = max(top, terms[j])
        for j in range(len(held)):
            if terms[j] > -np.inf:
                term = math.exp(terms[j] - top)
                total += term
                for f in range(values.shape[1]):
                    means[n, f] += term * values[j, f]
        logs[n] = top + math.log(total) if total else -np.inf
        for f in range(values.shape[1] if total else 0):
            means[n, f] /= total
