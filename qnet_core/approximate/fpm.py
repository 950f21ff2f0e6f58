"""The fixed-population-mean method (Whitt 1984): open the network, at the rates that keep its mean populations."""

import numpy as np

from qnet_core.approximate.open_queues import OpenNetworkQueues, split_variances
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import NotApplicableError
from qnet_core.exact.closed import ClosedNetwork, closed_part
from qnet_core.exact.open_network import OpenStations
from qnet_core.exact.product_form import residence_of
from qnet_core.method import Method, Request
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.model.rates import RateLaw
from qnet_core.results.means import Means


def throughputs(network: Network) -> Floats:
    """Every class's rate in the open network. Open classes keep theirs (eq. 29)."""
    closed, rates = closed_part(network), network.arrival_rate.copy()
    if len(closed.classes):
        rates[closed.classes], found = closed.open_stations.rates_for(
            closed.demand, closed.population.astype(float)
        )
        if not found:
            raise NotApplicableError(
                "FPM has no usable answer here: the open network holds this many jobs only at a load that "
                "can't be told from saturation. Use the method 'exact' or 'linearizer'."
            )
    return rates


def open_means(network: Network, throughput: Floats, variance: bool, notes: tuple[str, ...]) -> Means:
    """The open network at these rates."""
    work = network.demand * throughput
    load = work.sum(axis=1)
    queues = OpenStations(network.laws).under(load)
    stretch = ratio(queues.mean, load)
    for i in np.flatnonzero(load == 0):
        stretch[i] = network.laws[i].stretch(0)
    residence = holding_populations(network, throughput, residence_of(network, stretch[None])[0])
    return Means(
        throughput[None],
        residence[None],
        -queues.log_sum[None],
        [OpenNetworkQueues(network, throughput)],
        exact=not network.population.any(),
        notes=notes,
        variance=split_variances(queues.mean, queues.variance, ratio(work, load[:, None]))[None]
        if variance
        else None,
    )


def holding_populations(network: Network, throughput: Floats, residence: Floats) -> Floats:
    """Near saturation the last digit of a rate is worth a fraction of a job, so the sums need closing."""
    return residence * np.where(
        network.population, ratio(network.population, throughput * residence.sum(axis=0)), 1
    )


def population_variability(model: Model) -> float:
    """c² of the number of closed jobs in FPM's open network (eq. 4). The nearer 0, the better FPM does."""
    network = Network(model)
    if (features := features_of(network)) or not network.population.any():
        reason = features[0].phrase if features else "a model with no closed jobs"
        raise NotApplicableError(f"The population's variability doesn't cover {reason}.")
    network.check_stable()
    closed = closed_part(network)
    work = closed.demand * throughputs(network)[closed.classes]
    queues = closed.open_stations.under(work.sum(axis=1))
    return float(queues.variance.sum() / queues.mean.sum() ** 2)


def verdict(model: Model) -> tuple[bool, str]:
    """Whether FPM's throughput is a proven lower bound for this model, and why."""
    network = Network(model)
    if features := features_of(network):
        return (
            False,
            f"FPM is an estimate here: the proof that it is a bound doesn't cover {features[0].phrase}.",
        )
    network.check_stable()
    return closed_verdict(closed_part(network))


def closed_verdict(closed: ClosedNetwork) -> tuple[bool, str]:
    """Theorem 1 needs one closed class, and rates that are nondecreasing and concave.

    The paper's Remark 3 claims it for several classes, but it can fail there.
    """
    if not len(closed.classes):
        return False, "The model has no closed jobs, so the open network of FPM is the model itself."
    if len(closed.classes) > 1:
        return False, "FPM is an estimate here: with several closed classes it can fall on either side."
    for name, law, demand in zip(closed.network.stations, closed.laws, closed.demand, strict=True):
        if demand.any() and not _rising_and_concave(law):
            return (
                False,
                f"FPM is an estimate here: '{name}' slows down, or gains speed ever faster, as it fills.",
            )
    return (
        True,
        "FPM is a proven lower bound on throughput here: there is one closed class, and no station slows down "
        "or gains speed ever faster as it fills.",
    )


def _rising_and_concave(law: RateLaw) -> bool:
    if not law.is_table:
        return law.adaptive <= 1
    gains = np.diff(law.table, prepend=0.0, append=law.table[-1])
    return bool((np.diff(gains) <= 1e-10 * law.table).all())  # the last gain is 0, so none is negative


def means_of(network: Network, variance: bool) -> Means:
    return open_means(network, throughputs(network), variance, (closed_verdict(closed_part(network))[1],))


def _run(request: Request) -> Means:
    return means_of(request.network, request.variance)


METHOD = Method("fpm", "the fixed-population-mean method", _run, Request.uncovered)
