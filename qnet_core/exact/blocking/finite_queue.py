"""A lone finite queue fed from outside, such as M/M/c/K: the open weights, cut down by its acceptance."""

import math
from dataclasses import replace

import numpy as np

from qnet_core.arrays import Floats, log, log_sum, ratio
from qnet_core.errors import TooLargeError, UnstableError
from qnet_core.exact.blocking import weights
from qnet_core.exact.blocking.queues import OccupancyQueues, occupancy_of
from qnet_core.exact.occupancy import Occupancy
from qnet_core.exact.product_form import residence_of
from qnet_core.method import Method, Request
from qnet_core.model import Model, acceptance
from qnet_core.model.network import Network
from qnet_core.model.paths import routes_for
from qnet_core.model.routing import SINK, SOURCE
from qnet_core.results.counts import CountDistribution, split_covariance
from qnet_core.results.means import Means, Refusals
from qnet_core.results.queues import Queues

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
    station = network.model.stations[i]
    if network.shape[1] > 1 and network.open_load[i] and not (station.class_capacity or station.class_accept):
        return _run_as_one(request, i)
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


def _run_as_one(request: Request, i: int) -> Means:
    """Where no limit tells the classes apart, each job there is of a class by its share of the work."""
    network, rate = request.network, request.network.arrival_rate
    demand = float(network.open_load[i] / rate.sum())
    stream = {"name": "all", "arrival_rate": rate.sum(), "service": {network.stations[i]: demand}}
    one = _run(replace(request, network=Network(network.model.replace(classes=[stream]))))
    assert one.loss is not None
    here = np.arange(network.shape[0])[:, None] == i
    queues = _SplitQueues(network, i, one.queues[0])
    variance = here * np.append(queues.covariance(i).diagonal(), queues.count(i).var())
    taken, refused = one.throughput * rate / rate.sum(), one.loss * rate
    return replace(
        one,
        throughput=taken,
        residence=residence_of(network, one.residence[:, :, 0] / demand),
        queues=[queues],
        loss=one.loss.repeat(len(rate), axis=1),
        variance=variance[None] if request.variance else None,
        refusals=Refusals(*(here * each[:, None] for each in (taken, refused, 0 * taken))),
    )


class _SplitQueues(Queues):
    def __init__(self, network: Network, i: int, together: Queues) -> None:
        super().__init__(network)
        self._together, self._shares = (
            together,
            network.demand[i] * network.arrival_rate / network.open_load[i],
        )

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        count = self._together.count(i)
        if r is None:
            return count
        chances, share = np.zeros(1), self._shares[r]
        for chance in np.trim_zeros(count.head, "b")[
            ::-1
        ]:  # Horner's rule for Σ P(k)·(1 − share + share·z)^k
            chances = np.convolve(chances, [1 - share, share])
            chances[0] += chance
        return CountDistribution(chances)

    def covariance(self, i: int) -> Floats:
        return split_covariance(self.count(i).mean(), self.count(i).var(), self._shares)

    def found(self, i: int, r: int) -> CountDistribution:
        return self._together.found(i, 0)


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


def _passes_once(model: Model, name: str) -> bool:
    """One visit on average isn't enough: jobs that bypass the queue or come back meet it differently."""
    routes = routes_for(model, name)
    return len(routes[SOURCE]) == 1 and routes.get(next(iter(routes[SOURCE]))) == {SINK: 1.0}


def _uncovered(request: Request) -> str | None:
    network = request.network
    blocking = next((each.phrase for each in request.features if each.kind == "blocking"), None)
    lone = network.is_open.all() and network.visits.any(axis=1).sum() == 1
    if not (blocking and lone and all(_passes_once(network.model, name) for name in network.classes)):
        return blocking or request.uncovered() or "anything but a lone finite queue"
    other = request.uncovered("blocking", "max_jobs")
    return other and f"a finite queue with {other}"


METHOD = Method("finite-queue", "the finite queue's balance equations", _run, _uncovered, exact=True)
