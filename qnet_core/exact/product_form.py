"""From a solution of the closed part back to the whole mixed network."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, ClosedSolver, closed_part
from qnet_core.exact.queues import ProductFormQueues
from qnet_core.method import Cost, Method, Request
from qnet_core.model.network import QUEUED, Network
from qnet_core.results.means import Means
from qnet_core.results.queues import Queues


def exact_method(
    name: str,
    title: str,
    solver: ClosedSolver,
    uncovered: Callable[[ClosedNetwork], str | None],
    cost: Callable[[Request], Cost],
) -> Method:
    """A method for mixed product-form networks, from one for closed ones."""
    return Method(
        name,
        title,
        run=partial(_run, solver),
        uncovered=lambda request: request.uncovered() or uncovered(closed_part(request.network)),
        cost=cost,
        exact=True,
        one_pass=True,
    )


def _run(solver: ClosedSolver, request: Request) -> Means:
    closed = closed_part(request.network)
    points = request.populations[:, closed.classes]
    queues = [ProductFormQueues(closed, point, request.budget, solver) for point in points]
    return mixed_means(closed, points, solver(closed, points, request.variance), queues, request.variance)


def mixed_means(
    closed: ClosedNetwork,
    points: Ints,
    means: ClosedMeans,
    queues: Sequence[Queues],
    variance: bool,
) -> Means:
    """Open arrivals, and the first job of an empty class, find the steady state (Heffes 1982, eq. 33)."""
    network = closed.network
    throughput = np.tile(network.arrival_rate, (len(points), 1))
    throughput[:, closed.classes] = means.throughput
    stretch = means.stretch * closed.slowdown
    residence = residence_of(network, stretch)
    residence[:, :, closed.classes] = np.where(
        points[:, None] > 0, means.residence, residence[:, :, closed.classes]
    )
    log_empty = means.log_empty - closed.log_open_sum if network.variable_speed.any() else means.log_empty
    variances = _variances(closed, means, stretch) if variance else None
    return Means(throughput, residence, log_empty, queues, exact=True, variance=variances)


def residence_of(network: Network, stretch: Floats) -> Floats:
    """Residence times [point, station, class] of arrivals that meet this mean stretch [point, station]."""
    residence = network.demand * stretch[:, :, None]
    if not network.active.all():  # an empty class may have its own time, but waits for those of the others
        turn = (
            np.isin(network.disciplines, QUEUED) & ~network.variable_speed & (network.shared_exponential > 0)
        )
        wait = network.shared_exponential[turn] * np.maximum(stretch[:, turn] - 1, 0)
        residence[:, turn] = network.demand[turn] + network.visits[turn] * wait[:, :, None]
    return residence


def _variances(closed: ClosedNetwork, means: ClosedMeans, stretch: Floats) -> Floats:
    network, spread = closed.network, means.spread
    assert spread is not None
    load = np.column_stack([network.demand * network.arrival_rate, network.open_load])
    variance = load * stretch[:, :, None] + (load * closed.slowdown[:, None]) ** 2 * spread.excess[:, :, None]
    variance[:, :, closed.classes] = np.diagonal(spread.covariance, axis1=2, axis2=3)
    together = spread.with_stretch.sum(axis=2) * network.open_load * closed.slowdown
    variance[:, :, -1] += spread.covariance.sum(axis=(2, 3)) + 2 * together
    return np.asarray(np.maximum(variance, 0.0))
