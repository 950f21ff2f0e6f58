"""Means and covariances at adaptive stations from the lattice points around a population (Heffes 1982).

With W₁ = E[1 + aK] and W₂ = E[(1 + aK)(1 + a + aK)], his (10) and (26) become
W_j(n) = (1 + (j − 1)a)·W_{j−1}(n) + a·Σ_r X_r(n)·D_r·W_j(n − e_r), and his (32) and (42)
E[k_r] = X_r(n)·D_r·W₁(n − e_r) and E[k_r(k_s − δ_rs)] = X_r(n)·D_r·X_s(n − e_r)·D_s·W₂(n − e_r − e_s).
"""

from collections.abc import Callable

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, Spread

# From lattice points and the number of orders, to X [point, class] and W [point, order, station].
Lookup = Callable[[Ints, int], tuple[Floats, Floats]]


def means_from(lookup: Lookup, closed: ClosedNetwork, points: Ints, variance: bool) -> ClosedMeans:
    """Right at every station but those with tables, which it takes for delays."""
    count, classes = points.shape
    fewer = np.eye(classes + 1, classes, -1, dtype=np.int64)  # no job fewer, then one of each class
    if variance:
        fewer = np.concatenate([fewer, (fewer[1:, None] + fewer[1:]).reshape(classes**2, classes)])
    around = np.maximum(points[:, None] - fewer, 0)  # where this bites, the term has a throughput of 0 in it
    flows, stretches = lookup(around.reshape(count * len(fewer), classes), 1 + variance)
    flows = flows.reshape(count, len(fewer), classes)
    stretches = stretches.reshape(count, len(fewer), 1 + variance, -1)
    residence = closed.demand * stretches[:, 1 : classes + 1, 0].transpose(0, 2, 1)
    means = ClosedMeans(flows[:, 0], residence, stretches[:, 0, 0], np.zeros(residence.shape[:2]))
    if variance:
        queue = means.throughput[:, None] * residence
        second = stretches[:, classes + 1 :, 1].reshape(count, classes, classes, len(closed.demand))
        pairs = np.einsum(
            "pr,ir,prs,is,prsi->pirs",
            means.throughput,
            closed.demand,
            flows[:, 1 : classes + 1],
            closed.demand,
            second,
        )
        covariance = pairs + queue[..., None] * (np.eye(classes) - queue[..., None, :])
        means.spread = Spread.linear(covariance, means.stretch, closed.adaptive)
    return means
