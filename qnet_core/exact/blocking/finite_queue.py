"""A lone finite queue fed from outside, such as M/M/c/K: the open weights, cut down by its acceptance."""

import math

import numpy as np

from qnet_core.arrays import Floats, log, log_sum, ratio
from qnet_core.errors import TooLargeError, UnstableError
from qnet_core.exact.blocking import weights
from qnet_core.exact.blocking.queues import OccupancyQueues, occupancy_of
from qnet_core.exact.occupancy import Occupancy
from qnet_core.exact.product_form import residence_of
from qnet_core.method import Method, Request
from qnet_core.model import acceptance
from qnet_core.model.network import Network
from qnet_core.results.counts import CountDistribution
from qnet_core.results.means import Means, Refusals

_NEGLIGIBLE = math.log(1e-30)


def _as_limits(network: Network, i: int) -> Network:
    """At a lone queue, a class's `max_jobs` is a capacity."""
    limits = dict(network.model.stations[i].class_capacity or {})
    for each in network.model.classes:
        if each.max_jobs:
            limits[each.name] = min(each.max_jobs, limits.get(each.name, each.max_jobs))
    return Network(network.model.with_station(network.stations[i], class_capacity=limits or None))


def _check_stable(network: Network, i: int, rooms: Floats) -> None:
    """A class with no limit must be slowed enough by the last of its chances of being let in."""
    far = np.full((len(rooms), 1), 10**15 // len(rooms))
    offered = network.demand[i] * network.arrival_rate * np.isinf(rooms)
    share = float(offered @ weights.accepted(network, i, far)[:, 0]) / network.final_rate[i]
    if share >= 1 - 1e-12:
        raise UnstableError(
            f"Station '{network.stations[i]}' is overloaded: even with a long queue it lets in {100 * share:.4g}% of "
            f"the work it can do. The largest load that fits is {1 / share:.4g} times this one. Give it a capacity.",
            network.stations[i],
            1 / share,
        )


def _occupancy(network: Network, i: int, most_cells: float) -> Occupancy:
    """Where no limit ends a class's counts, they are doubled until the last weighs nothing."""
    station, load = network.model.stations[i], network.demand[i] * network.arrival_rate
    rooms = np.array(
        [min(acceptance.room(station), acceptance.room(station, name)) for name in network.classes]
    )
    rooms[load == 0] = 0
    _check_stable(network, i, rooms)
    tables = [station.rates, station.accept, *(station.class_accept or {}).values()]
    top = np.minimum(rooms, 32 + station.servers + max(len(each or ()) for each in tables))
    while True:
        if math.prod((top + 1).tolist()) > most_cells:
            raise TooLargeError(
                f"The queue at '{station.name}' has too many states for the budget. Simulate it."
            )
        logs = weights.station_weights(
            network, i, [np.full(int(n), each) for n, each in zip(top, load, strict=True)]
        )
        edges = np.array([logs.take(-1, axis=r).max() for r in range(logs.ndim)]) - log_sum(logs.ravel())
        short = (top < rooms) & (edges > _NEGLIGIBLE)
        if not short.any():
            return occupancy_of(logs)
        top = np.where(short, np.minimum(2 * top, rooms), top)


def _run(request: Request) -> Means:
    i = int(request.network.visits.any(axis=1).argmax())
    network, budget = _as_limits(request.network, i), request.budget
    queues = _LoneQueues(
        network, i, _occupancy(network, i, min(budget.seconds * 2e6, budget.memory / 100) / network.shape[1])
    )
    occupancy, rate = queues.occupancy(i), network.arrival_rate
    counts = np.indices(occupancy.joint.shape)
    let_in = weights.accepted(network, i, counts)
    # An arrival past its class's `max_jobs` is lost before the station can refuse it.
    reaches = np.array(
        [k < (each.max_jobs or np.inf) for k, each in zip(counts, network.model.classes, strict=True)]
    )
    taken, loss, refused = np.tensordot(
        [let_in, 1 - let_in, reaches * (1 - let_in)], occupancy.joint, len(rate)
    )
    stretch = ratio(
        np.tensordot(let_in * network.laws[i].stretch(occupancy.totals), occupancy.joint, len(rate)), taken
    )
    here = (np.arange(network.shape[0]) == i)[None, :, None]
    residence = np.column_stack(
        [residence_of(network, here[:, :, 0] * each)[0, :, r] for r, each in enumerate(stretch)]
    )
    covariance, busy = occupancy.covariance(), occupancy.pmf[1:].sum()
    return Means(
        (rate * taken)[None],
        residence[None],
        np.where(here[:, :, 0], math.log1p(-busy) if busy < 0.5 else log(occupancy.pmf[0]), 0.0),
        [queues],
        exact=True,
        loss=loss[None],
        variance=here * np.append(covariance.diagonal(), max(covariance.sum(), 0.0))
        if request.variance
        else None,
        refusals=Refusals(here * rate * taken, here * rate * refused, here * 0.0 * rate),
    )


class _LoneQueues(OccupancyQueues):
    def __init__(self, network: Network, i: int, occupancy: Occupancy) -> None:
        super().__init__(network)
        self._i, self._occupancy = i, occupancy

    def occupancy(self, i: int) -> Occupancy:
        return self._occupancy if i == self._i else occupancy_of(np.zeros((1,) * self.network.shape[1]))

    def found(self, i: int, r: int) -> CountDistribution:
        """By the arrivals that are let in."""
        joint = self._occupancy.joint
        joint = joint * weights.accepted(self.network, i, np.indices(joint.shape))[r]
        if not joint.any():
            raise self._refusal(i, f"no job of '{self.network.classes[r]}' is ever let in")
        return CountDistribution(Occupancy(joint / joint.sum(), self._occupancy.totals).pmf)


def _uncovered(request: Request) -> str | None:
    network = request.network
    blocking = next((each.phrase for each in request.features if each.kind == "blocking"), None)
    lone = network.is_open.all() and network.visits.any(axis=1).sum() == 1
    if not (
        blocking
        and lone
        and np.isin(network.stops.visits, (0, 1)).all()
        and (network.visits.sum(axis=0) == 1).all()
    ):
        return blocking or request.uncovered() or "anything but a lone finite queue"
    other = request.uncovered("blocking", "max_jobs")
    return other and f"a finite queue with {other}"


METHOD = Method("finite-queue", "the finite queue's balance equations", _run, _uncovered, exact=True)
