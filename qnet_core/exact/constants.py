"""Normalising constants of a closed network: with all its stations, and without any one of them.

Demands are scaled by the arrival rates of the open network that has the same mean populations. Each
station's weights are then chances, every constant is the chance that some open stations hold n jobs, and
G(N) is near the mode. So nothing overflows, and what underflows can't matter. Where G(n) itself is too
small for that argument (far from N, or with rates that collapse), the same sums run in logarithms.
"""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from qnet_core import progress
from qnet_core.arrays import Flags, Floats, Ints, log, log_sum, ratio
from qnet_core.exact.closed import ClosedNetwork
from qnet_core.exact.lattice import Lattice
from qnet_core.exact.occupancy import Occupancy
from qnet_core.method import Cost
from qnet_core.model.rates import DELAY, RateLaw

_TRUSTED = 1e-150


class Constants:
    def __init__(self, closed: ClosedNetwork, top: Ints, logs: bool = False) -> None:
        self.closed, self.lattice = closed, Lattice(top, logs)
        self.scale, _ = closed.open_stations.rates_for(closed.demand, np.maximum(top, 1.0))
        self.work = closed.demand * self.scale
        is_delay = (closed.adaptive == 0) & ~closed.is_table
        self._delays = np.flatnonzero(is_delay)
        queues = np.flatnonzero(~is_delay & self.work.any(axis=1))
        # Tables are the dearest to add, and the only ones whose complements every solve needs.
        self._halves = (
            tuple(queues[~closed.is_table[queues]].tolist()),
            tuple(queues[closed.is_table[queues]].tolist()),
        )
        self._path: dict[int, tuple[tuple[int, ...], Floats]] = {}

    @cached_property
    def whole(self) -> Floats:
        """G at every point."""
        last = (self._halves[0] + self._halves[1])[-1:]
        return self._with(self.without(last[0]), last) if last else self._delays_but(-1)

    def without(self, i: int) -> Floats:
        """G without one station, by halving the list: going through all M stations adds M·log M of them."""
        if i in self._delays:
            return self._remembered(-1, (i,), lambda: self._with(self._delays_but(i), sum(self._halves, ())))
        constants = self._remembered(0, (), lambda: self._delays_but(-1))
        halves, depth = self._halves, 0
        while any(halves):
            own, other = halves if i in halves[0] else halves[::-1]
            depth += 1
            constants = self._remembered(depth, own, lambda g=constants, rest=other: self._with(g, rest))
            halves = (own[: len(own) // 2], own[len(own) // 2 :]) if len(own) > 1 else ((), ())
        return constants

    def trusted(self, points: Ints) -> Flags:
        """Whether G at these points, and up to two jobs fewer, is safely above what underflow could take."""
        if self.lattice.logs:
            return np.ones(len(points), dtype=bool)
        fewer = np.eye(points.shape[1], dtype=np.int64)
        around = np.maximum(points[:, None] - np.concatenate([0 * fewer[:1], fewer, 2 * fewer]), 0)
        return np.asarray((self.lattice.at(self.whole, around) > _TRUSTED).all(axis=1))

    def lookup(self, points: Ints, orders: int) -> tuple[Floats, Floats]:
        """For `heffes`: X_r = G(n − e_r)/G(n), and W_j·G by his recursion, which is a geometric series."""
        lattice, constants = self.lattice, self.lattice.at(self.whole, points)
        before = lattice.at(self.whole, points[:, None] - np.eye(points.shape[1], dtype=np.int64))
        stretches = np.ones((len(points), orders, len(self.work)))
        stretches[:, 1:] += self.closed.adaptive
        for i in self._halves[0]:
            a, load, weighted = float(self.closed.adaptive[i]), float(self.work[i].sum()), self.whole
            for j in range(orders):
                weighted = lattice.convolve(weighted, log([1 + j * a]), a * load, self.work[i] / load)
                stretches[:, j, i] = lattice.divide(lattice.at(weighted, points), constants)
        return self.scale * lattice.divide(before, constants[:, None]), stretches

    def occupancy(self, i: int, point: Ints) -> Occupancy:
        """P(k) ∝ (the station's weight of k) × (G without it, at n − k)."""
        lattice, box = self.lattice, tuple(slice(n + 1) for n in point.tolist())
        if not self.work[i].any():
            return Occupancy(np.ones((1,) * len(box)), np.zeros((1,) * len(box), dtype=np.int64))
        own = lattice.points(
            self._remembered(-2, (i,), lambda: self._alone(self.closed.laws[i], self.work[i]))
        )[box]
        rest = np.flip(lattice.points(self.without(i))[box])
        joint = own + rest if lattice.logs else own * rest
        joint = np.exp(joint - joint.max()) if lattice.logs else joint
        joint /= joint.sum()
        return Occupancy(joint, lattice.totals[box])

    def _remembered(self, slot: int, key: tuple[int, ...], make: Callable[..., Floats]) -> Floats:
        entry = self._path.get(slot)
        if entry is None or entry[0] != key:
            entry = self._path[slot] = key, make()
        return entry[1]

    def _log_weights(self, law: RateLaw, load: float) -> Floats:
        logs = np.append(0.0, np.cumsum(log(load / law.rate(np.arange(1, self.lattice.jobs + 1)))))
        return np.asarray(logs - log_sum(logs))

    def _alone(self, law: RateLaw, work: Floats) -> Floats:
        return self.lattice.station(self._log_weights(law, float(work.sum())), ratio(work, work.sum()))

    def _delays_but(self, i: int) -> Floats:
        return self._alone(DELAY, self.work[self._delays[self._delays != i]].sum(axis=0))

    def _with(self, constants: Floats, stations: tuple[int, ...]) -> Floats:
        for done, i in enumerate(stations):
            law, load = self.closed.laws[i], float(self.work[i].sum())
            changes = _rate_changes(law, self.lattice.jobs)
            onward = load / law.final if changes < self.lattice.jobs else 0.0
            with progress.step(done, len(stations)):
                weights = self._log_weights(law, load)[: changes + 1]
                constants = self.lattice.convolve(constants, weights, onward, self.work[i] / load)
        return constants


def _rate_changes(law: RateLaw, jobs: int) -> int:
    """The number of jobs from which a station's weights are geometric."""
    return min(len(law.table) - 1, jobs) if law.is_table else 0 if law.adaptive in (0, 1) else jobs


@lru_cache(maxsize=2)
def _shared(closed: ClosedNetwork, logs: bool) -> Constants:
    return Constants(closed, closed.population, logs)


def occupancy_at(closed: ClosedNetwork, i: int, point: Ints) -> Occupancy:
    """For distributions. The lattices of the last two networks are kept, so that a solution needn't hold one."""
    if not len(point):
        return Occupancy(np.ones(()), np.zeros((), dtype=np.int64))
    constants = _shared(closed, False)
    return (constants if constants.trusted(point[None])[0] else _shared(closed, True)).occupancy(i, point)


def cost_of(closed: ClosedNetwork, complements: int, occupancies: int) -> Cost:
    """Of G, of G without each of some stations, and of some occupancies."""
    size, classes = math.prod((closed.population + 2.0).tolist()), len(closed.population)
    jobs, laws = int(closed.population.sum()), closed.network.laws
    shifts = sum(
        _rate_changes(laws[i], jobs)
        for i in np.flatnonzero(closed.is_table | (closed.adaptive % 1 != 0) | (closed.adaptive > 1))
    )
    rounds = 1 + math.log2(max(complements, 1))
    passes = rounds * (3e-10 * shifts + 3e-9 * len(laws)) + 3e-9 * occupancies
    calls = 3e-4 + rounds * (3e-6 * shifts + 5e-5 * len(laws)) + 5e-5 * occupancies
    return Cost(size * (classes + 1) * passes + calls, 8 * size * (12 + math.log2(len(laws))))
