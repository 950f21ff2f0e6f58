"""How fast a station works with k jobs present."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from qnet_core.arrays import Floats
from qnet_core.model.parts import Station


@dataclass(frozen=True, eq=False)
class RateLaw:
    """Either μ(k) = k / (1 − a + a·k) with a = `adaptive`, or a `table` whose last rate repeats."""

    adaptive: float = math.nan
    table: Floats = field(default_factory=lambda: np.empty(0))

    @staticmethod
    def of(station: Station) -> "RateLaw":
        if station.rates is not None:
            return RateLaw(table=np.array(station.rates))
        if station.adaptive is not None:
            return RateLaw(station.adaptive)
        if station.servers > 1:
            return RateLaw(table=np.arange(1.0, station.servers + 1))
        return DELAY if station.is_delay else SINGLE

    @property
    def is_table(self) -> bool:
        return len(self.table) > 0

    @property
    def final(self) -> float:
        """The rate at a very long queue, which open load must stay under."""
        if self.is_table:
            return float(self.table[-1])
        return 1 / self.adaptive if self.adaptive else math.inf

    def rate(self, jobs: ArrayLike) -> Floats:
        """μ(k), for k ≥ 1."""
        k = np.asarray(jobs, dtype=np.int64)
        if self.is_table:
            return np.asarray(self.table[np.minimum(k, len(self.table)) - 1])
        return np.asarray(k / (1 + self.adaptive * (k - 1)), dtype=float)

    def stretch(self, found: ArrayLike) -> Floats:
        """(k + 1) / μ(k + 1). Averaged over the k jobs that arrivals find, it is residence time over demand."""
        k = np.asarray(found, dtype=np.int64) + 1
        return k / self.rate(k)


DELAY = RateLaw(0.0)
SINGLE = RateLaw(1.0)
