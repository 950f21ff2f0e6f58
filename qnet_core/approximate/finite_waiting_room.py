"""FPM with each station's queue cut off at the number of jobs that there are (Whitt 1984, section 1.3)."""

import numpy as np

from qnet_core.approximate.estimated_queues import estimated_means
from qnet_core.arrays import Floats, log, log_sum, ratio
from qnet_core.exact.closed import ClosedNetwork, closed_part
from qnet_core.exact.open_network import OpenQueues, OpenStations
from qnet_core.exact.product_form import residence_of
from qnet_core.method import Cost, Method, Request
from qnet_core.results.means import Means


class _CutStations(OpenStations):
    """Eq. 1. No load can overload these."""

    def __init__(self, closed: ClosedNetwork) -> None:
        self.most = (closed.demand > 0) @ closed.population
        self.jobs = np.arange(closed.population.sum() + 1)
        self.final_rate = np.full(len(self.most), np.inf)
        slowness = [np.append(0.0, -np.cumsum(np.log(law.rate(self.jobs[1:])))) for law in closed.laws]
        self._slowness = np.where(self.jobs <= self.most[:, None], slowness, -np.inf)

    def chances(self, load: Floats) -> tuple[Floats, Floats]:
        logs = self._slowness + self.jobs * log(np.maximum(load, 1e-300))[:, None]
        total = log_sum(logs)
        return np.exp(logs - total[:, None]), total

    def under(self, load: Floats) -> OpenQueues:
        chances, total = self.chances(load)
        mean = chances @ self.jobs
        return OpenQueues(
            total, mean, (chances * (self.jobs - mean[:, None]) ** 2).sum(axis=1) + 1e-12 * mean
        )


def solve_cut(closed: ClosedNetwork) -> tuple[Floats, Floats, Floats]:
    """The throughputs of eq. 3, the queues by station and class, and each station's mean stretch.

    A cut station turns some work away, and eq. 3 takes the least that any station on a class's way carries.
    """
    stations, population = _CutStations(closed), closed.population.astype(float)
    start, _ = closed.open_stations.rates_for(closed.demand, population)
    # A class confined to one station fills it only at an infinite rate, so aim a hair below.
    rates, _ = stations.rates_for(closed.demand, population * (1 - 1e-9), start)
    work = closed.demand * rates
    chances, _ = stations.chances(work.sum(axis=1))
    carried = (chances * (stations.jobs < stations.most[:, None])).sum(axis=1)
    throughput = rates * np.where(work > 0, carried[:, None], np.inf).min(axis=0)
    queue = ratio(work, work.sum(axis=1, keepdims=True)) * (chances @ stations.jobs)[:, None]
    stretch = np.array(
        [row @ law.stretch(stations.jobs) for row, law in zip(chances, closed.laws, strict=True)]
    )
    return throughput, queue * population / queue.sum(axis=0), stretch


def cost_of(closed: ClosedNetwork) -> Cost:
    cells = float(len(closed.demand) * (closed.population.sum() + 1))
    return Cost(3e-6 * cells, 50 * cells)


def _run(request: Request) -> Means:
    network, closed = request.network, closed_part(request.network)
    throughput = network.arrival_rate.copy()
    throughput[closed.classes], queue, stretch = solve_cut(closed)
    residence = residence_of(network, (stretch * closed.slowdown)[None])[0]
    residence[:, closed.classes] = queue / throughput[closed.classes]
    note = "FPM with no queue longer than the population. With few stations, its queues can be far off."
    return estimated_means(network, throughput, residence, request.variance, note)


METHOD = Method(
    "fpm-fwr",
    "FPM with finite waiting rooms",
    _run,
    Request.uncovered_closed,
    lambda request: cost_of(closed_part(request.network)),
)
