"""Two adjustments of FPM for networks of single servers (Whitt 1984, sections 2.4 and 3.3)."""

from functools import partial

import numpy as np
from scipy.special import lambertw

from qnet_core.approximate import fpm
from qnet_core.approximate.estimated_queues import estimated_means
from qnet_core.approximate.fpm_qna import balance
from qnet_core.arrays import Floats, ratio
from qnet_core.method import Method, Request
from qnet_core.model.network import Network
from qnet_core.results.means import Means


def evenly_fed(load: Floats) -> Floats:
    """The chance of waiting in D/M/1: the root σ = exp(−(1 − σ)/ρ) of eq. 6. The mean queue is ρ/(1 − σ)."""
    spacing = 1 / np.maximum(load, 1e-3)
    idle = 1 - load
    root = -load * lambertw(-spacing * np.exp(-spacing) * (idle > 1e-4), k=0).real
    # Lambert's function loses its digits at its branch point, where this series has them.
    return np.where(idle > 1e-4, root, 1 - 2 * idle + 2 * idle**2 / 3 + 2 * idle**3 / 9)


def _smooth_residence(network: Network, throughput: Floats) -> Floats:
    load = np.where(np.isinf(network.final_rate), 0.0, network.demand @ throughput)
    return network.demand / (1 - evenly_fed(load))[:, None]


def _run_smooth(request: Request) -> Means:
    network = request.network
    note = (
        "Every queue is fed at even intervals, the least variable case. This tends to overstate throughput."
    )
    return estimated_means(
        network, *balance(network, partial(_smooth_residence, network)), request.variance, note
    )


def _run_corrected(request: Request) -> Means:
    """Eq. 17. As the paper advises, n leaves out the lightly loaded queues: here, those under half the heaviest."""
    network = request.network
    throughput, demand = fpm.throughputs(network), network.demand[:, 0]
    waiting = demand / (1 - demand * throughput[0]) - demand
    size = network.population[0] + np.count_nonzero(demand >= demand.max() / 2)
    throughput = np.minimum(
        throughput * size / (size - 1), min(1 / demand.max(), network.population[0] / demand.sum())
    )
    residence = demand + waiting * ratio(
        max(network.population[0] / throughput[0] - demand.sum(), 0.0), waiting.sum()
    )
    note = "FPM is corrected by the factor that makes it exact in a balanced network."
    return estimated_means(network, throughput, residence[:, None], request.variance, note)


def _uncovered(with_delays: bool, request: Request) -> str | None:
    network = request.network
    for name, law, visits in zip(network.stations, network.laws, network.visits, strict=True):
        if visits.any() and law.adaptive != 1 and not (with_delays and law.adaptive == 0):
            return f"the station '{name}', which isn't a single server"
    if network.arrival_rate.any():
        return "open load"
    if not with_delays and (len(network.classes) > 1 or not network.population.any()):
        return "any number of classes but one, with jobs"
    return request.uncovered()


CORRECTED = Method(
    "fpm-corrected", "FPM with the balanced-network correction", _run_corrected, partial(_uncovered, False)
)
SMOOTH = Method("fpm-smooth", "FPM with evenly spaced arrivals", _run_smooth, partial(_uncovered, True))
