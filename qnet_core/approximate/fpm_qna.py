"""FPM over QNA, for FCFS stations with general service times, and its refinements (Whitt 1984, eq. 63, 64)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from qnet_core.approximate import fpm
from qnet_core.approximate.estimated_queues import estimated_means
from qnet_core.approximate.qna import Analyzer
from qnet_core.arrays import Floats, log, ratio
from qnet_core.errors import NotApplicableError, listing
from qnet_core.exact.closed import closed_part
from qnet_core.method import Cost, Method, Request
from qnet_core.model.network import Network
from qnet_core.results.means import Means

_WILD = 5  # a squared coefficient of variation
_NOTE = "Waits rest on the mean and variance of service times (QNA), so this is an estimate."
_LOW = "FPM tends to understate the throughput of closed classes, most of all with few stations."


def balance(network: Network, residence_at: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """The throughputs at which an open model of the queues holds the closed populations, and its residence times.

    It searches over the populations that plain FPM is asked for, since any of those gives stable rates.
    """
    from scipy.optimize import root  # slow to import, and the first page doesn't need it

    closed, throughput = closed_part(network), network.arrival_rate.copy()
    if not len(closed.classes):
        return throughput, residence_at(throughput)
    population, rates = closed.population.astype(float), None

    def misfit(stretched: Floats) -> Floats:
        nonlocal rates
        rates, _ = closed.open_stations.rates_for(
            closed.demand, population * np.exp(np.clip(stretched, -20, 14)), rates
        )
        throughput[closed.classes] = rates
        return log(rates * residence_at(throughput)[:, closed.classes].sum(axis=0) / population)

    stretched = np.zeros(len(population))
    for _ in range(20):
        stretched = root(misfit, stretched, tol=1e-10, options={"eps": 1e-10, "factor": 1.0}).x
        if np.abs(error := misfit(stretched)).max() < 1e-6:
            return throughput, fpm.holding_populations(network, throughput, residence_at(throughput))
        for _ in range(10):  # plain iteration is slow but gets off a plateau
            stretched = np.clip(stretched - error, -20, 14)
            error = misfit(stretched)
    raise NotApplicableError(
        "FPM finds no arrival rates that keep these populations. Simulate the model instead."
    )


def _run(request: Request) -> Means:
    network = request.network
    analyzer = Analyzer(network)
    throughput, residence = balance(network, analyzer.residence)
    notes = [*_notes(analyzer, throughput), *[_LOW] * bool(network.population.any())]
    return estimated_means(network, throughput, residence, request.variance, *notes)


def _notes(analyzer: Analyzer, throughput: Floats) -> list[str]:
    """A long service builds a long queue, which a closed population or a changing speed cuts short."""
    network = analyzer.network
    unlike_open = network.variable_speed | (network.visits @ network.population > 0)
    wild = np.flatnonzero(unlike_open & (analyzer.service_scv(throughput) > _WILD))
    warning = (
        f"Service times vary so widely at {listing(network.stations[i] for i in wild)} that the estimate can be off "
        "several times over. Don't rely on it: simulate."
    )
    return [_NOTE, warning] if len(wild) else [_NOTE]


def _run_refined(by_idle_time: bool, request: Request) -> Means:
    """The paper has one class. Here each closed class gets the correction, and so do the waits."""
    network, analyzer = request.network, Analyzer(request.network)
    closed, markov = network.population > 0, network.model
    for each in request.features:  # sharing the server is what makes a station's service times not matter
        markov = markov.with_station(network.stations[each.index], discipline="ps")
    exact, opened = request.solve(markov), fpm.means_of(Network(markov), False)
    throughput, residence = balance(network, analyzer.residence)
    general, closed_markov, open_markov = (
        throughput[closed],
        exact.throughput[0, closed],
        opened.throughput[0, closed],
    )
    share = network.demand[:, closed] / (network.final_rate - network.open_load)[:, None]
    refined = closed_markov * general / open_markov
    if by_idle_time:
        slowest = share.max(axis=0)
        idle = np.maximum(1 - slowest * closed_markov, 0) * ratio(
            1 - slowest * general, 1 - slowest * open_markov
        )
        refined = np.where((slowest > 0) & (idle < 1), ratio(1 - idle, slowest), refined)
    serving = np.minimum(analyzer.unhindered, residence)
    refined = np.minimum(refined, (network.population / np.maximum(serving.sum(axis=0), 1e-300))[closed])
    throughput[closed] = refined / np.maximum(((share @ refined)[:, None] * (share > 0)).max(axis=0), 1.0)
    # What closing the network does to a station's waits when times are exponential.
    closed_wait, open_wait = (np.maximum(each.residence[0] - serving, 0.0) for each in (exact, opened))
    waiting = (residence - serving) * np.where(open_wait > 0, ratio(closed_wait, open_wait), 1.0)
    left = np.maximum(ratio(network.population, throughput) - serving.sum(axis=0), 0.0)
    residence = serving + waiting * np.where(closed, ratio(left, waiting.sum(axis=0)), 1.0)
    note = "Throughput is corrected by the exact one for exponential times, and the waits are rescaled to fit it."
    residence = fpm.holding_populations(network, throughput, residence)
    return estimated_means(
        network, throughput, residence, request.variance, *_notes(analyzer, throughput), note
    )


def _uncovered(request: Request) -> str | None:
    return request.uncovered("general_service")


def _uncovered_refined(request: Request) -> str | None:
    return request.uncovered_closed("general_service")


def _cost(request: Request) -> Cost:
    stations, classes = request.network.shape
    return Cost(
        (20 + np.count_nonzero(request.network.population))
        * (1e-3 + 3e-11 * stations**3 + 1e-8 * stations * classes),
        50.0 * stations**2,
    )


METHOD = Method("qna", "the Queueing Network Analyzer", _run, _uncovered, _cost)
BY_RATIO = Method(
    "qna-ratio",
    "QNA, refined by the exact throughput",
    partial(_run_refined, False),
    _uncovered_refined,
    _cost,
)
BY_IDLE_TIME = Method(
    "qna-idle", "QNA, refined by the exact idle time", partial(_run_refined, True), _uncovered_refined, _cost
)
# For `auto`, which the refinement itself asks for the answer with exponential times.
WHERE_NEEDED = replace(
    BY_IDLE_TIME,
    uncovered=lambda request: _uncovered_refined(request) if request.features else "exponential times",
)
# Asked for FPM, a model with general service times gets it over QNA.
FPM = Method(
    fpm.METHOD.name,
    fpm.METHOD.title,
    lambda request: (_run if request.features else fpm.METHOD.run)(request),
    _uncovered,
    lambda request: (_cost if request.features else fpm.METHOD.cost)(request),
)
