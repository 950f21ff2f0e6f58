"""Variances and distributions for a method that gives only means.

Each station first gets the variance of an open queue with its mean. Taking those queues as normal and
independent, and then fixing the closed populations, gives the covariances. Shapes are fitted to two moments.
"""

from functools import cached_property

import numpy as np
from scipy import special

from qnet_core.arrays import Floats, log, ratio
from qnet_core.model.network import QUEUED, Network
from qnet_core.results import fitting
from qnet_core.results.counts import CountDistribution, split_covariance
from qnet_core.results.distribution import Distribution
from qnet_core.results.means import Means
from qnet_core.results.queues import Queues

_NOTE = "Fitted to the approximate mean and an estimated variance. Far tails can be well off; check by simulation."
_LONG = 500  # jobs: a longer queue is as good as never empty


def estimated_means(
    network: Network, throughput: Floats, residence: Floats, variance: bool, *notes: str
) -> Means:
    """All that follows from an approximation's throughputs and residence times."""
    queues = EstimatedQueues(network, throughput, residence)
    variances = np.array([queues.variances(i) for i in range(network.shape[0])])[None] if variance else None
    return Means(
        throughput[None],
        residence[None],
        queues.log_empty()[None],
        [queues],
        False,
        notes,
        variance=variances,
    )


def waiting_chance(servers: Floats, load: Floats) -> Floats:
    """Erlang's C formula, for any real number of servers."""
    load = np.minimum(load, servers)
    blocked = np.exp(special.xlogy(servers, load) - load - special.gammaln(servers + 1)) / special.gammaincc(
        servers + 1, load
    )
    return np.minimum(ratio(blocked, 1 - load / servers * (1 - blocked)), 1.0)


def _line(busy: float, mean: float, variance: float, most: float, general: bool) -> tuple[float, float]:
    """The mean and variance of the jobs behind the one in service, while there is one.

    With `general` service times, the estimate of the variance runs low.
    """
    line = min(mean / busy, most) - 1
    spread = (variance + mean**2) / busy - (line + 1) ** 2
    if general and 0 < line < most - 1 < np.inf:
        # A queue that is often empty is often short too, so it needs the spread of a shape with no hump.
        share = line / (most - 1)
        size = 1 / min(share, 1 - share)
        even = line * (1 - share) * (size + most - 1) / (size + 1)
        spread = max(spread, even * min((1 - busy) * (line + 1) / busy, 1.0))
    return line, float(fitting.possible_variance(*np.array([[line], [spread], [most - 1]]))[0])


class EstimatedQueues(Queues):
    def __init__(self, network: Network, throughput: Floats, residence: Floats) -> None:
        super().__init__(network)
        self.throughput, self.residence = throughput, residence
        self.queue, self.work = residence * throughput, network.demand * throughput

    def log_empty(self) -> Floats:
        """Where speed varies: load = E μ(k) = P(busy) times the rate at about the mean queue when busy."""
        logs, load, jobs = np.zeros(self.network.shape[0]), self.work.sum(axis=1), self.queue.sum(axis=1)
        for i in np.flatnonzero(self.network.variable_speed & (jobs > 0)).tolist():
            law = self.network.laws[i]
            if jobs[i] > _LONG:
                speed = law.rate(round(jobs[i]))
            else:
                k = np.arange(1, min(self.network.most_jobs[i], 40 * jobs[i] + 40) + 1)
                chances = self.count(i).pmf(k)
                speed = ratio(chances @ law.rate(k), chances.sum())
            logs[i] = log(max(1 - float(ratio(load[i], speed)), 0.0))
        return logs

    def covariance(self, i: int) -> Floats:
        own, closed = self._open_covariance(i), self.network.population > 0
        matrix = own - own[:, closed] @ self._precision @ own[closed]
        scale = np.sqrt(ratio(self._possible(i, matrix)[:-1], np.maximum(matrix.diagonal(), 0.0)))
        return np.asarray(matrix * scale * scale[:, None])

    def variances(self, i: int) -> Floats:
        """By class, and of all together."""
        return self._possible(i, self.covariance(i))

    def count(self, i: int, r: int | None = None) -> CountDistribution:
        at = -1 if r is None else r
        mean, most = (float(each[at]) for each in self._means_and_limits(i))
        variance = float(self.variances(i)[at])
        if r is None and (busy := self._busy(i, mean, most)):
            line = fitting.count_with(*_line(busy, mean, variance, most, False), most - 1)
            return line.behind_one(busy).approximate(_NOTE)
        return fitting.count_with(mean, variance, most).approximate(_NOTE)

    def waiting_time(self, i: int, r: int) -> Distribution:
        self.require_fcfs(i)
        chance, mean, variance = self._fitted_wait(i, r)
        return fitting.gamma_mixture(1 - chance, [chance], [mean], [variance]).approximate(_NOTE)

    def sojourn_time(self, i: int, r: int) -> Distribution:
        self.require_fcfs(i)
        chance, mean, variance = self._fitted_wait(i, r)
        service, spread = self._service(i, np.arange(len(self.throughput)) == r)
        mixture = fitting.gamma_mixture(
            0, [1 - chance, chance], [service, service + mean], [spread, spread + variance]
        )
        return mixture.approximate(_NOTE)

    def backlog(self, i: int) -> Distribution:
        if self.network.servers[i] > 1 or np.isnan(self.network.shared_exponential[i]):
            self.require_fcfs(i)
        chance, mean, variance = self._fitted_wait(i, None)
        return fitting.gamma_mixture(1 - chance, [chance], [mean], [variance]).approximate(_NOTE)

    def _means_and_limits(self, i: int) -> tuple[Floats, Floats]:
        network = self.network
        most = np.append(np.where(network.is_open, np.inf, network.population), network.most_jobs[i])
        return np.minimum(np.append(self.queue[i], self.queue[i].sum()), most), most

    def _possible(self, i: int, matrix: Floats) -> Floats:
        means, most = self._means_and_limits(i)
        variances = fitting.possible_variance(means, np.append(matrix.diagonal(), matrix.sum()), most)
        if busy := self._busy(i, means[-1], most[-1]):
            line, spread = _line(busy, means[-1], variances[-1], most[-1], self._general(i))
            variances[-1] = busy * (spread + (1 - busy) * (line + 1) ** 2)
        return variances

    def _general(self, i: int) -> bool:
        return self.network.disciplines[i] in QUEUED and bool(np.isnan(self.network.shared_exponential[i]))

    def _busy(self, i: int, mean: float, most: float) -> float:
        """At a single server the utilization is the chance of any job, which the fit must keep. Else 0."""
        single = self.network.laws[i].adaptive == 1 and most > 0
        return float(min(max(self.work[i].sum(), mean / most), mean, 1.0)) if single else 0.0

    @cached_property
    def _open_variance(self) -> Floats:
        """That of M/M/c with this load, but with the geometric line that gives this mean."""
        network, jobs = self.network, self.queue.sum(axis=1)
        first = np.array([float(law.rate(1)) for law in network.laws])
        tables = np.array([law.is_table or law.adaptive == 1 for law in network.laws])
        servers = np.where(tables, np.maximum(network.final_rate / first, 1.0), 1.0)
        serving = np.minimum(np.minimum(self.work.sum(axis=1) / first, jobs), servers)
        line, waits = jobs - serving, waiting_chance(servers, serving)
        excess = np.minimum(ratio(line, waits), 1e3 * (1 + jobs))
        variance = serving * (1 - waits) + line * (
            1 + 2 * np.maximum(excess, line) - line + 2 * (servers - serving)
        )
        adaptive = np.nan_to_num([law.adaptive for law in network.laws])
        return np.asarray(np.where(tables, variance, jobs * (1 + adaptive * jobs)))

    def _open_covariance(self, i: int) -> Floats:
        jobs = float(self.queue[i].sum())
        return split_covariance(jobs, float(self._open_variance[i]), ratio(self.queue[i], jobs))

    @cached_property
    def _precision(self) -> Floats:
        """The inverse of the covariances of the closed populations, were they free to vary."""
        jobs, own = self.queue.sum(axis=1), self.queue[:, self.network.population > 0]
        shares = ratio(own, jobs[:, None])
        return np.linalg.pinv(
            np.diag(own.sum(axis=0)) + shares.T @ (shares * (self._open_variance - jobs)[:, None]),
            hermitian=True,
        )

    def _service(self, i: int, rates: Floats) -> tuple[float, float]:
        """The mean and variance of a service time there, with the classes at these rates."""
        stops = self.network.stops
        flow = (stops.station == i) * stops.visits * rates[stops.job_class]
        mean, square = ratio([flow @ stops.service, flow @ (stops.service**2 * (1 + stops.scv))], flow.sum())
        return float(mean), max(float(square - mean**2), 0.0)

    def _fitted_wait(self, i: int, r: int | None) -> tuple[float, float, float]:
        """The chance of waiting, and the wait's mean and variance if there is one."""
        network = self.network
        self.require_steady_speed(i)
        service, spread = self._service(i, self.throughput)
        servers, load = float(network.servers[i]), float(self.work[i].sum())
        probes = np.flatnonzero(network.is_open & (network.visits[i] > 0))
        if r is None and len(probes) and network.disciplines[i] == "fcfs":
            r = int(probes[0])
        if r is not None:  # a closed job doesn't meet itself, which stops mattering at saturation
            load -= float(ratio(self.work[i, r], network.population[r])) * max(1 - load / servers, 0.0)
        chance = float(waiting_chance(np.array(servers), np.array(max(load, 0.0))))
        if r is None:
            line = max(float(self.queue[i].sum()) - load, 0.0)
            wait = (line * service + chance * float(ratio(service**2 + spread, 2 * service))) / servers
        else:
            wait = float(self.residence[i, r] - network.demand[i, r]) / network.visits[i, r]
        if wait <= 1e-14 * service or not chance or not service:
            return 0.0, 0.0, 0.0
        turns = wait / chance * servers / service
        swing = min(turns * max(turns - 1, 0.0), float(self.variances(i)[-1]) / chance)
        variance = (turns * min(turns, 1.0) * max(spread / service**2, 1 / 3) + swing) * (
            service / servers
        ) ** 2
        return chance, wait / chance, variance
