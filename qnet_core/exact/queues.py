"""Distributions in a product-form network: the closed jobs by convolution, then the open ones given those."""

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.errors import TooLargeError
from qnet_core.exact import constants, open_load
from qnet_core.exact.closed import ClosedNetwork, Spread
from qnet_core.exact.occupancy import Occupancy
from qnet_core.method import Budget
from qnet_core.results.counts import CountDistribution
from qnet_core.results.queues import Queues


class ProductFormQueues(Queues):
    def __init__(self, closed: ClosedNetwork, point: Ints, budget: Budget) -> None:
        super().__init__(closed.network)
        self.closed, self.point, self.budget = closed, point, budget

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        network = self.network
        law, load = network.laws[i], network.demand[i] * network.arrival_rate
        if r is None:
            return open_load.all_jobs(law, float(load.sum()), self.closed_pmf(i))
        if r in self.closed.classes:
            return CountDistribution(self.closed_pmf(i, self.closed.classes.tolist().index(r)))
        return open_load.open_class_jobs(
            law, float(load[r]), float(np.delete(load, r).sum()), self.closed_pmf(i)
        )

    def found(self, i: int, r: int) -> CountDistribution:
        """A closed job finds the steady state of the network without itself (Heffes 1982, eq. 96)."""
        fewer = np.maximum(self.point - (self.closed.classes == r), 0)
        return ProductFormQueues(self.closed, fewer, self.budget).count(i)

    def covariance(self, i: int) -> Floats:
        closed, (stretch, spread) = self.closed, self.moments(i)
        load = self.network.demand[i] * self.network.arrival_rate * closed.slowdown[i]
        across = np.zeros(len(load))
        across[closed.classes] = spread.with_stretch
        matrix = (
            np.diag(load * stretch) + np.outer(load, load * spread.excess + across) + np.outer(across, load)
        )
        matrix[np.ix_(closed.classes, closed.classes)] = spread.covariance
        return np.asarray(matrix)

    def closed_pmf(self, i: int, closed_class: int | None = None) -> Floats:
        """The chances of 0, 1, … closed jobs: of all classes, or of one by its place among the closed ones."""
        occupancy = self._occupancy(i)
        return occupancy.pmf if closed_class is None else occupancy.class_pmf(closed_class)

    def moments(self, i: int) -> tuple[float, Spread]:
        """The mean stretch, and the second moments."""
        occupancy, law = self._occupancy(i), self.closed.laws[i]
        return occupancy.stretch(law), occupancy.spread(law)

    def _occupancy(self, i: int) -> Occupancy:
        if not constants.cost_of(self.closed, 2, 1).fits(self.budget):
            raise TooLargeError(
                "The distributions of this model would pass the budget. Raise it, or use fewer jobs."
            )
        return constants.occupancy_at(self.closed, i, self.point)
