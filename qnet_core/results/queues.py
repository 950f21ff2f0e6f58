"""Where a solution gets its distributions from."""

from abc import ABC, abstractmethod

import numpy as np

from qnet_core.arrays import Floats
from qnet_core.errors import NotApplicableError
from qnet_core.model.network import Network
from qnet_core.results.counts import CountDistribution
from qnet_core.results.delays import DelayDistribution
from qnet_core.results.distribution import Distribution


class Queues(ABC):
    """One method's distributions at one point. `i` is a station's position and `r` a class's."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @abstractmethod
    def count(self, i: int, r: int | None = None) -> CountDistribution:
        """The jobs at a station: all of them, or one class's."""

    @abstractmethod
    def covariance(self, i: int) -> Floats:
        """Class × class."""

    def found(self, i: int, r: int) -> CountDistribution:
        """The jobs that an arrival of a class finds. Poisson arrivals find the steady state."""
        return self.count(i)

    def waiting_time(self, i: int, r: int) -> Distribution:
        return self._wait_of(i, r)

    def sojourn_time(self, i: int, r: int) -> Distribution:
        network, stops = self.network, self.network.stops
        wait = self._wait_of(i, r)
        own = (stops.station == i) & (stops.job_class == r) & (stops.visits > 0)
        if (stops.scv[own] != 1).any() or not np.allclose(stops.service[own], stops.service[own][0], atol=0):
            raise self._refusal(i, f"the service time of '{network.classes[r]}' there isn't one exponential")
        return _as_exact_as(wait, wait.then_served(float(stops.service[own][0])))

    def backlog(self, i: int) -> Distribution:
        """At a single PS or LCFS server, too, this is the work present (Heffes 1982, section VI)."""
        if self.network.servers[i] > 1:
            self.require_fcfs(i)
        return self._wait(i, None)

    def require_fcfs(self, i: int) -> None:
        """Raise NotApplicableError unless jobs are served in their order of arrival."""
        network = self.network
        discipline = network.disciplines[i]
        levels = {network.model.classes[r].priority for r in np.flatnonzero(network.visits[i])}
        if discipline in ("ps", "lcfs") or (discipline in ("priority", "hol") and len(levels) > 1):
            chosen = "" if network.model.stations[i].discipline else ", since its visitors' mean times differ"
            raise self._refusal(i, f"its discipline is {discipline.upper()}{chosen}")

    def _wait_of(self, i: int, r: int) -> DelayDistribution:
        self.require_fcfs(i)
        return self._wait(i, r)

    def require_steady_speed(self, i: int) -> None:
        """Raise NotApplicableError unless the station is a queue with one or more plain servers."""
        if self.network.model.stations[i].is_delay:
            raise NotApplicableError(
                f"Nobody waits at '{self.network.stations[i]}': it is a delay. Choose a queue."
            )
        if self.network.variable_speed[i]:
            raise self._refusal(i, "its speed changes with its queue")

    def _wait(self, i: int, r: int | None) -> DelayDistribution:
        self.require_steady_speed(i)
        station, mean = self.network.model.stations[i], float(self.network.shared_exponential[i])
        found = self.count(i) if r is None else self.found(i, r)
        if np.isnan(mean) and found.sf(station.servers - 1) > 0:
            raise self._refusal(i, "its visitors don't share one exponential service time")
        return _as_exact_as(found, DelayDistribution.wait(found, station.servers, float(np.nan_to_num(mean))))

    def _refusal(self, i: int, reason: str) -> NotApplicableError:
        return NotApplicableError(
            f"No formula gives the delay distribution at '{self.network.stations[i]}': {reason}. "
            "Formulas cover FCFS stations with one or more servers; elsewhere only simulation gives it."
        )


def _as_exact_as(source: Distribution, derived: DelayDistribution) -> DelayDistribution:
    return derived if source.exact else derived.approximate(source.note)
