"""Many classes on few single-server queues, by Gauss quadrature of the normalising constant.

    G(N) ∝ ∫ Π_r L_r(u)^N_r·exp(−Σu) du,   L_r(u) = Z_r + Σ_i D_ir·u_i

The integrand is a polynomial times the Laguerre weight, so the rule is exact, and all its terms are positive.
With E the average under that integrand, X_r = N_r·E[1/L_r], E k_ir = N_r·D_ir·E[u_i/L_r], and
E k_ir(k_is − δ_rs) = N_r(N_s − δ_rs)·D_ir·D_is·E[u_i²/(L_r·L_s)], where u is 1 at a delay.
Write u = t·v with v on the simplex: with no delay, the integral over t is a gamma function.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from qnet_core import progress
from qnet_core.arrays import Floats, Ints, ratio
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, Spread, closed_part
from qnet_core.exact.product_form import exact_method
from qnet_core.method import Cost, Request

_BLOCK = 8192  # nodes at a time, so that they stay in the cache
_MOST_NODES = 3000  # on one axis


def closed_means(closed: ClosedNetwork, points: Ints, variance: bool) -> ClosedMeans:
    queues, think = _queues_and_think(closed)
    row = np.zeros(len(closed.demand), dtype=np.int64)  # each station's row of u; row 0 is the constant 1
    row[queues] = np.arange(1, len(queues) + 1)
    first, second = _averages(closed.demand[queues], think, points, variance)
    throughput = points * first[:, 0]
    if not think.any():
        throughput /= np.maximum(len(queues) + points.sum(axis=1, keepdims=True) - 1, 1)
    queue = points[:, None] * closed.demand * first[:, row]
    stretch = 1 + closed.adaptive * queue.sum(axis=2)
    means = ClosedMeans(throughput, ratio(queue, throughput[:, None]), stretch, np.zeros(stretch.shape))
    if variance:
        same = np.eye(points.shape[1])
        choices = points[:, :, None] * (points[:, None] - same)
        pairs = choices[:, None] * closed.demand[:, :, None] * closed.demand[:, None] * second[:, row]
        covariance = pairs + queue[..., None] * (same - queue[..., None, :])
        means.spread = Spread.linear(covariance, stretch, closed.adaptive)
    return means


def _queues_and_think(closed: ClosedNetwork) -> tuple[Ints, Floats]:
    queues = np.flatnonzero(closed.adaptive * closed.demand.sum(axis=1))
    return queues, closed.demand[closed.adaptive == 0].sum(axis=0)


def _averages(demand: Floats, think: Floats, points: Ints, variance: bool) -> tuple[Floats, Floats]:
    """E[u_i/L_r] and E[u_i²/(L_r·L_s)], by point."""
    rows, classes = len(demand) + 1, len(think)
    slopes = np.vstack([think, demand]).T
    scale = slopes.max(axis=1)  # keeps the logarithms small, and with them their rounding
    first, second = (
        np.zeros((len(points), rows, classes)),
        np.zeros((len(points), rows, *[classes * variance] * 2)),
    )
    top, total = np.full(len(points), -np.inf), np.zeros(len(points))
    for u, log_weights in _nodes(len(demand), int(points.sum(axis=1).max()), bool(think.any())):
        lengths = (slopes / scale[:, None]) @ u
        logs, inverse = np.log(lengths), 1 / (lengths * scale[:, None])
        for p, point in enumerate(points.astype(float)):
            terms = log_weights + point @ logs
            highest = max(top[p], terms.max())
            kept, top[p] = math.exp(top[p] - highest), highest
            weights = np.exp(np.maximum(terms - highest, -300))  # subnormal numbers are slow
            total[p] = kept * total[p] + weights.sum()
            first[p] = kept * first[p] + (u * weights) @ inverse.T
            if variance:
                second[p] = kept * second[p] + [(inverse * each) @ inverse.T for each in u * u * weights]
    return first / total[:, None, None], second / total[:, None, None, None]


def _axis_length(queues: int, jobs: int) -> int:
    """The change of variables adds up to `queues` − 1 to the degree."""
    return (jobs + queues - 1) // 2 + 1


def _nodes(queues: int, jobs: int, radial: bool) -> Iterator[tuple[Floats, Floats]]:
    """Blocks of u [row, node] and log weights. Each queue in turn takes a share of what is left of t."""
    length = _axis_length(queues, jobs)
    count = length ** (queues - 1 + radial)
    for start in range(0, count, _BLOCK):
        progress.report(start / count)
        number = np.arange(start, min(start + _BLOCK, count))
        u, log_weights = np.ones((queues + 1, len(number))), np.zeros(len(number))
        for axis in range(not radial, queues):
            nodes, logs = _rule(length, axis == 0)
            number, place = np.divmod(number, length)
            left = 1 - nodes if axis else nodes
            log_weights += (logs + (queues - 1 - axis) * np.log(left))[place]
            if axis:
                u[axis] = u[-1] * nodes[place]
            u[-1] *= left[place]
        yield u, log_weights


@lru_cache(maxsize=16)
def _rule(length: int, laguerre: bool) -> tuple[Floats, Floats]:
    """Nodes and log weights for exp(−t) from 0 up, or else for 1 on (0, 1). SciPy's weights underflow."""
    from scipy.linalg import eigvalsh_tridiagonal  # slow to import, and few models need it

    k = np.arange(1.0, length)
    middle = 2 * np.arange(length) + 1.0 if laguerre else np.full(length, 0.5)
    beside = k if laguerre else k / (2 * np.sqrt(4 * k * k - 1))
    nodes = eigvalsh_tridiagonal(middle, beside)
    # 1/weight = Σ_j p_j(node)², over the orthonormal polynomials, which are rescaled as they grow.
    before, now, log_sums = np.zeros(length), np.ones(length), np.zeros(length)
    for j in range(length - 1):
        before, now = now, ((nodes - middle[j]) * now - beside[j - 1] * before) / beside[j]
        growth = np.hypot(1, now)
        before, now, log_sums = before / growth, now / growth, log_sums + 2 * np.log(growth)
    return np.asarray(nodes, dtype=float), -log_sums


def _uncovered(closed: ClosedNetwork) -> str | None:
    if (varying := closed.is_table | closed.network.variable_speed).any():
        return (
            f"several servers or a variable speed, as at '{closed.network.stations[int(varying.argmax())]}'"
        )
    return None if len(_queues_and_think(closed)[0]) else "a model with no closed jobs at a queue"


def _cost(request: Request) -> Cost:
    closed = closed_part(request.network)
    queues, think = _queues_and_think(closed)
    length, axes = (
        _axis_length(len(queues), int(closed.population.sum())),
        len(queues) - 1 + bool(think.any()),
    )
    if length > _MOST_NODES or axes * math.log10(length) > 17:
        return Cost(math.inf, math.inf)
    rows, classes, points = len(queues) + 1, len(think), len(request.populations)
    each = 1e-8 + rows * classes * (5e-10 + request.variance * (1e-9 + 2e-10 * classes))
    seconds = (
        (length**axes + 2000) * (1e-8 * (rows + classes) + points * each) + 1e-5 * length + 2e-8 * length**2
    )
    return Cost(seconds, 8.0 * (6 * _BLOCK * (rows + classes) + 4 * points * len(closed.demand) * classes**2))


METHOD = exact_method("quadrature", "Gauss quadrature", closed_means, _uncovered, _cost)
