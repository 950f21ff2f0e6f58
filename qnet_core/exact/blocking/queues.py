"""Distributions under blocking, from each station's joint distribution of class counts."""

from abc import abstractmethod

import numpy as np

from qnet_core.arrays import Floats
from qnet_core.exact.occupancy import Occupancy
from qnet_core.results.counts import CountDistribution
from qnet_core.results.queues import Queues


class OccupancyQueues(Queues):
    @abstractmethod
    def occupancy(self, i: int) -> Occupancy: ...

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        return CountDistribution(self.occupancy(i).pmf if r is None else self.occupancy(i).class_pmf(r))

    def covariance(self, i: int) -> Floats:
        return self.occupancy(i).covariance()


def occupancy_of(logs: Floats) -> Occupancy:
    joint = np.exp(logs - logs.max())
    return Occupancy(joint / joint.sum(), np.indices(joint.shape).sum(axis=0))
