"""Distributions in a product-form network: the closed jobs by convolution, then the open ones given those."""

from functools import cached_property

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.exact import constants, open_load
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, ClosedSolver, Spread
from qnet_core.method import Budget
from qnet_core.results import fitting
from qnet_core.results.counts import CountDistribution
from qnet_core.results.queues import Queues

_FITTED = (
    "The exact distribution would pass the budget, so its shape is fitted to the closed jobs' exact mean and "
    "variance. Far tails can be well off; raise the budget, or check by simulation."
)


class ProductFormQueues(Queues):
    """`solver` gives two moments where the whole distribution would cost too much."""

    def __init__(self, closed: ClosedNetwork, point: Ints, budget: Budget, solver: ClosedSolver) -> None:
        super().__init__(closed.network)
        self.closed, self.point, self.budget, self.solver = closed, point, budget, solver

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        law, load = self.network.laws[i], self.network.demand[i] * self.network.arrival_rate
        if r is None:
            count = open_load.all_jobs(law, float(load.sum()), self._closed_pmf(i))
        elif r in self.closed.classes:
            count = CountDistribution(self._closed_pmf(i, self.closed.classes.tolist().index(r)))
        else:
            others = float(np.delete(load, r).sum())
            count = open_load.open_class_jobs(law, float(load[r]), others, self._closed_pmf(i))
        return count if self._affordable else count.approximate(_FITTED)

    def found(self, i: int, r: int) -> CountDistribution:
        """A closed job finds the steady state of the network without itself (Heffes 1982, eq. 96)."""
        fewer = np.maximum(self.point - (self.closed.classes == r), 0)
        return ProductFormQueues(self.closed, fewer, self.budget, self.solver).count(i)

    def covariance(self, i: int) -> Floats:
        closed, (stretch, spread) = self.closed, self._moments(i)
        load = self.network.demand[i] * self.network.arrival_rate * closed.slowdown[i]
        across = np.zeros(len(load))
        across[closed.classes] = spread.with_stretch
        matrix = (
            np.diag(load * stretch) + np.outer(load, load * spread.excess + across) + np.outer(across, load)
        )
        matrix[np.ix_(closed.classes, closed.classes)] = spread.covariance
        return np.asarray(matrix)

    def _closed_pmf(self, i: int, closed_class: int | None = None) -> Floats:
        """The chances of 0, 1, … closed jobs: of all classes, or of one by its place among the closed ones."""
        if self._affordable:
            occupancy = constants.occupancy_at(self.closed, i, self.point)
            return occupancy.pmf if closed_class is None else occupancy.class_pmf(closed_class)
        counted = self.closed.demand[i] > 0
        if closed_class is not None:
            counted &= np.arange(len(counted)) == closed_class
        most = float(self.point[counted].sum())
        mean = min(float((self._means.throughput[0] * self._means.residence[0, i])[counted].sum()), most)
        variance = self._moments(i)[1].covariance[np.ix_(counted, counted)].sum()
        possible = fitting.possible_variance(*np.array([[mean], [variance], [most]]))
        return fitting.chances_with(mean, float(possible[0]), most)

    def _moments(self, i: int) -> tuple[float, Spread]:
        """The mean stretch, and the second moments."""
        if self._affordable:
            occupancy, law = constants.occupancy_at(self.closed, i, self.point), self.closed.laws[i]
            return occupancy.stretch(law), occupancy.spread(law)
        spread = (values[0, i] for values in vars(self._means.spread).values())
        return float(self._means.stretch[0, i]), Spread(*spread)

    @cached_property
    def _affordable(self) -> bool:
        return constants.cost_of(self.closed, 2, 1).fits(self.budget)

    @cached_property
    def _means(self) -> ClosedMeans:
        return self.solver(self.closed, self.point[None], True)
