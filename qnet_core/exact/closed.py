"""The closed network that is left once open load is folded into the stations (Zahorjan and Wong 1981)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.exact.open_load import effective_table
from qnet_core.exact.open_network import OpenStations
from qnet_core.model.network import Network
from qnet_core.model.rates import RateLaw


class ClosedNetwork:
    """The closed classes that have jobs, on stations slowed by the open load.

    An adaptive station keeps its law, and its demands grow by 1 / (1 − aρ) (Heffes 1982, eq. 38).
    A table keeps its demands, and gets the rates that closed jobs see.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.classes: Ints = np.flatnonzero(network.population)
        self.population: Ints = network.population[self.classes]
        self.is_table = np.array([law.is_table for law in network.laws])
        self.adaptive: Floats = np.array([0.0 if law.is_table else law.adaptive for law in network.laws])
        for i in np.flatnonzero(network.servers > 1):
            self.is_table[i] = network.servers[i] <= network.most_jobs[i]  # else nobody waits: it is a delay
        self.slowdown: Floats = 1 / (1 - self.adaptive * network.unlimited_load)
        self.demand: Floats = network.demand[:, self.classes] * self.slowdown[:, None]

    @property
    def lattice_size(self) -> float:
        return math.prod((self.population + 1.0).tolist())

    @property
    def laws(self) -> list[RateLaw]:
        return self._folded[0]

    @property
    def log_open_sum(self) -> Floats:
        """−log P(no open job at a station | no closed job there)."""
        return self._folded[1]

    @cached_property
    def open_stations(self) -> OpenStations:
        """The same stations, for when the closed classes arrive as Poisson streams."""
        return OpenStations(self.laws)

    @cached_property
    def _folded(self) -> tuple[list[RateLaw], Floats]:
        load, a = self.network.open_load, self.adaptive
        laws = list(self.network.laws)
        most = 2 * int(self.population.sum()) + 200  # more closed jobs than even FPM puts at a station
        log_sums = np.divide(-np.log1p(-a * load), a, out=load.copy(), where=a > 0)
        for i in np.flatnonzero(self.is_table):
            table, log_sums[i] = effective_table(self.network.laws[i].table, float(load[i]), most)
            laws[i] = RateLaw(table=table)
        return laws, log_sums


@lru_cache(maxsize=1)
def closed_part(network: Network) -> ClosedNetwork:
    """Shared, since every method looks at it to state its cost before one of them runs."""
    return ClosedNetwork(network)


@dataclass
class ClosedMeans:
    """Results of a closed network, by point. K is the number of closed jobs at a station, h(K) its stretch."""

    throughput: Floats  # by class
    residence: Floats  # by station and class
    stretch: Floats  # by station: E h(K)
    log_empty: Floats  # by station: log P(K = 0), where the speed is variable
    spread: "Spread | None" = None


# From the lattice points [point, class], and whether second moments are wanted.
ClosedSolver = Callable[[ClosedNetwork, Ints, bool], ClosedMeans]


@dataclass
class Spread:
    """The second moments at stations. Given K, the open jobs have the factorial moments ρh(K) and ρ²h(K)h(K + 1)."""

    covariance: Floats  # of the closed classes' numbers
    with_stretch: Floats  # by class: Cov(its number, h(K))
    excess: Floats  # E[h(K)h(K + 1)] − (E h(K))²

    @staticmethod
    def linear(covariance: Floats, stretch: Floats, adaptive: Floats) -> "Spread":
        """At adaptive stations, where h(K) = 1 + aK."""
        with_stretch = adaptive[:, None] * covariance.sum(axis=-1)
        return Spread(covariance, with_stretch, adaptive * (with_stretch.sum(axis=-1) + stretch))
