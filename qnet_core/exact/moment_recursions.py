"""The moment recursions of Heffes 1982, of any order, at one station of a mixed network.

They need no distribution, only the throughputs of mean value analysis. Sweeps use the second order, compiled.
"""

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats
from qnet_core.errors import NotApplicableError
from qnet_core.exact.closed import ClosedNetwork
from qnet_core.exact.mva_walk import walk
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.model.schema import position_of

_MOST_POINTS = 200_000
Point = tuple[int, ...]


class MomentRecursions:
    """Moments up to `order`. Each is an array by order, from 0."""

    def __init__(self, model: Model, station: str, order: int) -> None:
        self._network = network = Network(model)
        network.check_stable()
        closed = ClosedNetwork(network)
        self._i = i = position_of(station, network.stations, "station")
        if features_of(network) or closed.is_table.any():
            raise NotApplicableError(
                "The recursions cover single-server, delay and adaptive stations. Use queue_length."
            )
        limits.require(closed.lattice_size, _MOST_POINTS, "populations for the moment recursions")
        self._order, self._a, self._load = order, float(closed.adaptive[i]), float(network.open_load[i])
        self._top: Point = tuple(network.population.tolist())
        self._points = list(np.ndindex(*(network.population + 1)))
        flows = np.tile(network.arrival_rate, (len(self._points), 1))
        flows[:, closed.classes] = walk(
            closed.demand, closed.adaptive, np.array(self._points)[:, closed.classes], 1
        )[0]
        self._work = dict(zip(self._points, flows * network.demand[i], strict=True))
        self._factorial: dict[Point, Floats] = {}
        for point in self._points:
            self._factorial[point] = self._next_factorial(point)

    def factorial(self) -> Floats:
        """E[k(k − 1)…(k − j + 1)] of all jobs (eq. 10, 26)."""
        return self._factorial[self._top][: self._order + 1]

    def joint(self, cls: str) -> Floats:
        """[j, l]: the j-th factorial power of the class's jobs times the l-th of all jobs (eq. 42, 45).

        Eq. 21 misprints the middle coefficient, which is 1 + 2la.
        """
        r, a = position_of(cls, self._network.classes, "class"), self._a
        table = np.zeros((self._order + 1, self._order + 1))
        for j in range(self._order + 1):
            path = [self._top]
            for _ in range(j):
                path.append(path[-1] if self._network.is_open[r] else _fewer(path[-1], r))
            if path[-1] not in self._work:
                continue
            moments = self._factorial[path.pop()]
            for point in reversed(path):
                n = np.arange(len(moments) - 1)
                lower = n * (1 + a * (n - 1)) * np.append(0.0, moments[:-2])
                moments = self._work[point][r] * (a * moments[1:] + (1 + 2 * n * a) * moments[:-1] + lower)
            table[j] = moments[: self._order + 1]
        return table

    def delays(self, cls: str | None = None) -> tuple[Floats, Floats]:
        """The moments of wait and of sojourn at an FCFS single server (eq. 59, 60, 69, 70).

        An open class has those of a probe, as `None` does: the wait is then the virtual delay.
        """
        network, i = self._network, self._i
        service = float(network.shared_exponential[i])
        if network.disciplines[i] != "fcfs" or self._a != 1 or np.isnan(service):
            raise NotApplicableError(
                f"'{network.stations[i]}' isn't an FCFS single server with one exponential time."
            )
        sojourn: dict[Point, Floats] = {}  # of a probe; a closed job's is that at one job fewer
        for point in self._points:
            ahead, moments = self._closed_sum(sojourn, point, self._order + 1), np.ones(self._order + 1)
            for j in range(1, self._order + 1):
                moments[j] = (ahead[j] + j * service * moments[j - 1]) / (1 - self._load)
            sojourn[point] = moments
        point = self._top if cls is None else _fewer(self._top, position_of(cls, network.classes, "class"))
        point = point if point in sojourn else self._top
        wait = self._closed_sum(sojourn, point, self._order + 1) + self._load * sojourn[point]
        return np.append(1.0, wait[1:]), sojourn[point]

    def _next_factorial(self, point: Point) -> Floats:
        size = 2 * self._order + 1  # the joint moments reach this high
        before, moments = self._closed_sum(self._factorial, point, size), np.ones(size)
        for j in range(1, size):
            lower = (1 + (j - 1) * self._a) * (self._load * moments[j - 1] + before[j - 1])
            moments[j] = (lower + self._a * before[j]) / (1 - self._a * self._load)
        return moments

    def _closed_sum(self, values: dict[Point, Floats], point: Point, size: int) -> Floats:
        """Σ over closed classes of their utilization times the value at one of their jobs fewer."""
        terms = (self._work[point][r] * values[_fewer(point, r)] for r, jobs in enumerate(point) if jobs)
        return sum(terms, np.zeros(size))


def _fewer(point: Point, r: int) -> Point:
    return (*point[:r], point[r] - 1, *point[r + 1 :])
