"""Mean value analysis for single-server, delay and adaptive stations (Zahorjan and Wong 1981; Heffes 1982)."""

import math
from functools import partial

import numpy as np

from qnet_core import progress
from qnet_core.arrays import Floats, Ints
from qnet_core.exact import heffes
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, closed_part
from qnet_core.exact.mva_walk import Layout, walk
from qnet_core.exact.product_form import exact_method
from qnet_core.method import Cost, Request

_LIGHT = 1e-5  # below this mean queue, two moments give P(busy) more digits than 1 − P(empty) does


def closed_means(closed: ClosedNetwork, points: Ints, variance: bool) -> ClosedMeans:
    variable = np.flatnonzero(closed.network.variable_speed)
    with progress.step(0, 1 + 2 * len(variable)):
        lookup = partial(walk, closed.demand, closed.adaptive)
        means = heffes.means_from(lookup, closed, points, variance or len(variable) > 0)
    for done, i in enumerate(variable.tolist()):
        with progress.step(1 + done, 1 + len(variable)):
            means.log_empty[:, i] = _log_empty(closed, i, points, means)
    return means


def _log_empty(closed: ClosedNetwork, i: int, points: Ints, means: ClosedMeans) -> Floats:
    """log(G without the station / G), as a sum of throughput ratios along a path from 0, class by class."""
    without = closed.demand.copy()
    without[i] = 0
    captive = ~without.any(axis=0)  # such a class never leaves the station
    without[:, captive] = closed.demand[:, captive]
    logs = np.zeros(len(points))
    for r in range(points.shape[1]):
        starts, line = np.unique(points * (np.arange(points.shape[1]) < r), axis=0, return_inverse=True)
        path = np.repeat(starts[:, None], points[:, r].max(), axis=1)
        path[:, :, r] = np.arange(1, path.shape[1] + 1)
        whole, part = (_throughputs(d, closed.adaptive, path, r) for d in (closed.demand, without))
        logs += np.pad(np.log(whole / part).cumsum(axis=1), ((0, 0), (1, 0)))[line.ravel(), points[:, r]]
    assert means.spread is not None
    mean = (means.throughput * means.residence[:, i]).sum(axis=1)
    pairs = means.spread.covariance[:, i].sum(axis=(1, 2)) + mean**2 - mean
    light = mean * (1 + closed.adaptive[i]) < _LIGHT
    logs[light] = np.log1p(pairs[light] / 2 - mean[light])
    return np.where(points[:, captive].any(axis=1), -np.inf, np.minimum(logs, 0.0))


def _throughputs(demand: Floats, adaptive: Floats, path: Ints, r: int) -> Floats:
    flows, _ = walk(demand[:, : r + 1], adaptive, path.reshape(-1, path.shape[2])[:, : r + 1], 1)
    return flows[:, r].reshape(path.shape[:2])


def _uncovered(closed: ClosedNetwork) -> str | None:
    if not closed.is_table.any():
        return None
    return (
        f"several servers or a rate table, as at '{closed.network.stations[int(closed.is_table.argmax())]}'"
    )


def _cost(request: Request) -> Cost:
    closed = closed_part(request.network)
    if closed.lattice_size > 1e17:
        return Cost(math.inf, math.inf)
    stations, classes = int(np.count_nonzero(closed.adaptive)), len(closed.population)
    variable = int(request.network.variable_speed.sum())
    orders = 2 if request.variance or variable else 1
    taps = 8.0 * len(request.populations) * len(closed.demand) * (classes + 1) ** orders * 3 * orders
    if classes < 2:
        seconds, memory = (
            closed.lattice_size * (1e-8 + 3e-10 * stations * orders),
            100.0 * closed.lattice_size * variable,
        )
    else:
        layout = Layout(closed.population)
        seconds = layout.steps * layout.row * classes * (5e-10 + 1e-10 * stations * (1 + orders))
        memory = 8.0 * layout.depth * layout.row * stations * orders
    return Cost(seconds * (1 + 2 * variable) + 1e-9 * taps, memory + taps)


METHOD = exact_method("mva", "mean value analysis", closed_means, _uncovered, _cost)
