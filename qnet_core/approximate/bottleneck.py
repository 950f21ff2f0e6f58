"""The bottleneck method (Whitt 1984, section IX): one station never rests, and feeds the rest as an open network."""

import numpy as np

from qnet_core.approximate.estimated_queues import estimated_means
from qnet_core.approximate.qna import Analyzer
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import NotApplicableError
from qnet_core.method import Method, Request
from qnet_core.model.network import QUEUED, Network
from qnet_core.results.means import Means


def _throughputs(network: Network, i: int) -> Floats:
    """With nearly all jobs at station i. Class j leaves it at μ_j·K_j/ΣK, and not at the rate of eq. 50."""
    shares = ratio(network.population, _turn(network, i))
    spare = network.final_rate[i] - network.open_load[i]
    return np.asarray(network.arrival_rate + shares * spare / (shares @ network.demand[i]))


def _turn(network: Network, i: int) -> Floats:
    """What a job's time at a crowded station is in proportion to: its visits, or when sharing, its work."""
    return np.asarray((network.visits if network.disciplines[i] in QUEUED else network.demand)[i])


def _run(request: Request) -> Means:
    network, closed = request.network, request.network.population > 0
    for i in np.flatnonzero(
        (network.demand[:, closed] > 0).all(axis=1) & np.isfinite(network.final_rate)
    ).tolist():
        throughput = _throughputs(network, i)
        if (np.delete(network.demand @ throughput / network.final_rate, i) < 1 - 1e-9).all():
            break
    else:
        raise NotApplicableError(
            "The bottleneck method needs one station that alone holds back every closed class. Use 'auto'."
        )
    residence = Analyzer(network).residence(throughput * (1 + 1e-14))
    residence[i] = 0
    held = network.population - throughput * residence.sum(axis=0)  # eq. 49
    residence[i] = ratio(held, throughput) * closed
    unhindered = network.demand[i] / float(network.laws[i].rate(1))
    if (residence[i] < unhindered * (1 - 1e-9))[closed].any():
        raise NotApplicableError(
            f"Too few jobs to keep '{network.stations[i]}' busy, as the bottleneck method assumes. Use 'auto'."
        )
    crowding = float(held[closed].sum() + 1) / (throughput * closed @ _turn(network, i))
    residence[i, ~closed] = np.maximum(_turn(network, i) * crowding, unhindered)[~closed]
    note = f"This takes '{network.stations[i]}' as always busy, so throughput is too high unless jobs pile up there."
    return estimated_means(network, throughput, residence, request.variance, note)


METHOD = Method(
    "bottleneck",
    "the bottleneck method",
    _run,
    lambda request: request.uncovered_closed("general_service"),
)
