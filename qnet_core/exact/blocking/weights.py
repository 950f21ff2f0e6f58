"""Stations' weights under rejection blocking, as logarithms over the lattice of class counts."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from scipy.special import gammaln

from qnet_core.arrays import Floats, Ints, log, ratio
from qnet_core.model import acceptance
from qnet_core.model.network import Network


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
    shifts = [
        (
            k,
            tuple(slice(c, None) for c in k),
            tuple(slice(size - c) for size, c in zip(base.shape, k, strict=True)),
        )
        for k in map(tuple, np.argwhere(weights > -np.inf).tolist())
    ]
    top, total, sums = np.full(base.shape, -1e308), np.zeros(base.shape), np.zeros((len(values), *base.shape))
    for k, after, before in shifts:
        np.maximum(top[after], base[before] + weights[k], out=top[after])
    for k, after, before in shifts:
        terms = np.exp(base[before] + weights[k] - top[after])
        total[after] += terms
        if len(values):
            sums[:, *after] += np.multiply.outer(np.moveaxis(values, 0, -1)[k], terms)
    return top + log(total), ratio(sums, total)
