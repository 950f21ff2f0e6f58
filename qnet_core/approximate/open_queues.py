"""Distributions for a method that stands an open network in for the model."""

import numpy as np

from qnet_core.arrays import Floats, ratio
from qnet_core.exact import open_load
from qnet_core.model.network import Network
from qnet_core.results.counts import CountDistribution, split_covariance
from qnet_core.results.queues import Queues

_NOTE = "From the open network that stands in for the model. Its queues swing more than closed ones do."


class OpenNetworkQueues(Queues):
    """Every class arrives as a Poisson stream, at its throughput."""

    def __init__(self, network: Network, throughput: Floats) -> None:
        super().__init__(network)
        self.work = network.demand * throughput

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        law, work, nobody = self.network.laws[i], self.work[i], np.ones(1)
        if r is None:
            count = open_load.all_jobs(law, float(work.sum()), nobody)
        else:
            count = open_load.open_class_jobs(law, float(work[r]), float(np.delete(work, r).sum()), nobody)
        return count.approximate(_NOTE) if self.network.population.any() else count

    def covariance(self, i: int) -> Floats:
        count = self.count(i)
        return split_covariance(count.mean(), count.var(), ratio(self.work[i], self.work[i].sum()))


def split_variances(mean: Floats, variance: Floats, shares: Floats) -> Floats:
    """The variances of `split_covariance` [station, class], with all classes together in a last column."""
    by_class = mean[:, None] * shares + shares**2 * (variance - mean)[:, None]
    return np.column_stack([by_class, variance])
