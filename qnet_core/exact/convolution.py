"""Rate-shift convolution: any load dependence, any number of classes, and no subtraction (Casale 2006)."""

import math
from typing import Any

import numpy as np

from qnet_core import progress
from qnet_core.arrays import Ints, log, ratio
from qnet_core.exact import heffes
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, Spread, closed_part
from qnet_core.exact.constants import Constants, cost_of, occupancy_at
from qnet_core.exact.mva_walk import walk
from qnet_core.exact.occupancy import Occupancy
from qnet_core.exact.product_form import exact_method
from qnet_core.method import Cost, Request


def closed_means(closed: ClosedNetwork, points: Ints, variance: bool) -> ClosedMeans:
    if not len(closed.population):  # a lattice of one point
        means = heffes.means_from(
            lambda at, orders: walk(closed.demand, closed.adaptive, at, orders), closed, points, variance
        )
        for i in np.flatnonzero(closed.is_table).tolist():
            for p, point in enumerate(points):
                _fill_in(means, closed, p, i, occupancy_at(closed, i, point))
        return means
    with progress.step(0, 2):
        constants = Constants(closed, closed.population)
        trusted = constants.trusted(points)
    with progress.step(1, 2):
        if trusted.all():
            return _means(constants, points, variance)
        rest = _means(Constants(closed, points[~trusted].max(axis=0), logs=True), points[~trusted], variance)
        if not trusted.any():
            return rest
        order = np.argsort(np.argsort(~trusted, kind="stable"))
        return _joined(_means(constants, points[trusted], variance), rest, order)


def _means(constants: Constants, points: Ints, variance: bool) -> ClosedMeans:
    closed = constants.closed
    means = heffes.means_from(constants.lookup, closed, points, variance)
    stations = _needing_occupancy(closed)[::-1]  # G itself was reached by way of the last one
    for done, i in enumerate(stations):
        for p, point in enumerate(points):
            with progress.step(done * len(points) + p, len(stations) * len(points)):
                _fill_in(means, closed, p, i, constants.occupancy(i, point))
    return means


def _needing_occupancy(closed: ClosedNetwork) -> list[int]:
    return np.flatnonzero(closed.is_table | closed.network.variable_speed).tolist()


def _fill_in(means: ClosedMeans, closed: ClosedNetwork, p: int, i: int, occupancy: Occupancy) -> None:
    busy = occupancy.pmf[1:].sum()
    means.log_empty[p, i] = math.log1p(-busy) if busy < 0.5 else log(occupancy.pmf[0])
    if not closed.is_table[i]:
        return
    means.residence[p, i] = ratio(occupancy.means, means.throughput[p])
    means.stretch[p, i] = occupancy.stretch(closed.laws[i])
    if means.spread is not None:
        for name, values in vars(occupancy.spread(closed.laws[i])).items():
            getattr(means.spread, name)[p, i] = values


def _joined(first: ClosedMeans, second: ClosedMeans, order: Ints) -> ClosedMeans:
    def join(one: object, other: object) -> dict[str, Any]:
        arrays = {name: values for name, values in vars(one).items() if isinstance(values, np.ndarray)}
        return {
            name: np.concatenate([values, getattr(other, name)])[order] for name, values in arrays.items()
        }

    return ClosedMeans(
        **join(first, second), spread=first.spread and Spread(**join(first.spread, second.spread))
    )


def _cost(request: Request) -> Cost:
    closed = closed_part(request.network)
    stations = len(_needing_occupancy(closed))
    return cost_of(closed, stations, stations * len(request.populations) * (1 + 2 * request.variance))


METHOD = exact_method("convolution", "rate-shift convolution", closed_means, lambda closed: None, _cost)
