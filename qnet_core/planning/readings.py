"""One target's value in a solution or a simulation, with how sure its verdict is."""

import math
from typing import Literal, NamedTuple

from scipy import special

from qnet_core.errors import NotApplicableError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.model.paths import routes_for
from qnet_core.planning.targets import Target
from qnet_core.results.distribution import Distribution
from qnet_core.results.solution import Solution
from qnet_core.simulation.result import HalfWidths, Simulation

Basis = Literal["exact", "simulated", "approximate"]
ROUNDING = 1e-9  # a value this close to its limit is on it
# A half-width is at least 1.96 standard errors, from at least eight groups: both err towards less sure.
_ERRORS_WIDE, _FREEDOM = 1.96, 7


class Reading(NamedTuple):
    """`low` and `high` are a simulation's 95% interval, and `chance` how sure it is that the target is met."""

    target: Target
    value: float
    basis: Basis
    low: float
    high: float
    chance: float

    @property
    def share(self) -> float:
        """The value over the limit. A time that no job was seen to finish is infinite."""
        return math.inf if math.isnan(self.value) else self.value / self.target.limit

    @property
    def met(self) -> bool:
        return self.share <= 1 + ROUNDING


def by_formula(solution: Solution, target: Target) -> Reading | None:
    """None for a percentile that has no exact formula: a fitted tail is too poor to buy on."""
    if target.percentile is None:
        value = _cell(solution, target)
        if target.measure == "waiting_time":
            value = max(value - _service(solution, target), 0.0)
    else:
        try:
            time = _time(solution, target)
        except NotApplicableError:
            return None
        if not (time.exact and solution.exact):
            return None
        value = time.ppf(target.percentile)
    reading = Reading(target, value, "exact" if solution.exact else "approximate", value, value, 0.0)
    return reading._replace(chance=float(reading.met))


def by_simulation(run: Simulation, target: Target) -> Reading:
    if target.percentile is None:
        value, width = _cell(run, target), _cell(run.half_width, target)
        if target.measure == "waiting_time":
            value = max(value - _service(run, target), 0.0)
        low, high, room = max(value - width, 0.0), value + width, target.limit - value
        chance = float(special.stdtr(_FREEDOM, _ERRORS_WIDE * room / width) if width else room >= 0)
    else:
        cls, station = str(target.cls), target.station
        try:
            seen = (
                getattr(run, _PER_VISIT[target.measure])(station, cls) if station else run.response_time(cls)
            )
        except NotApplicableError:
            return Reading(target, math.nan, "simulated", 0.0, math.inf, 0.5)
        value, (low, high) = seen.ppf(target.percentile), seen.ppf_interval(target.percentile)
        chance = seen.confidence(target.percentile, target.limit)
    if math.isnan(chance) or (run.warnings and chance > 0.5):  # a run that hasn't settled vouches for nothing
        chance = 0.5
    return Reading(target, value, "simulated", float(low), float(high), chance)


_PER_VISIT = {"waiting_time": "waiting_time", "response_time": "sojourn_time"}


def _cell(tables: Solution | HalfWidths, target: Target) -> float:
    if target.measure == "utilization":
        return float(tables.stations["utilization"][str(target.station)])
    if target.station is None:
        return float(
            tables.classes["response_time" if target.is_time else "loss_probability"][str(target.cls)]
        )
    column = "response_time" if target.is_time else "refusal_probability"
    return float(tables.detail[column][target.station, target.cls]) if column in tables.detail else 0.0  # type: ignore[index]


def _service(solution: Solution, target: Target) -> float:
    """The mean time of a visit by a job that has the station to itself."""
    model = solution.model
    stops = [each for each in model.stops[str(target.cls)] if each.station == target.station]
    rate = (model.station(str(target.station)).rates or (1.0,))[0]
    return sum(each.visits * each.service for each in stops) / sum(each.visits for each in stops) / rate


def _time(solution: Solution, target: Target) -> Distribution:
    cls = str(target.cls)
    if (station := target.station or only_visit(solution.model, cls)) is None:
        raise NotApplicableError("Only simulation gives the response time of several visits.")
    time: Distribution = getattr(solution, _PER_VISIT[target.measure])(station, cls)
    return time


def only_visit(model: Model, cls: str) -> str | None:
    """The station of a job whose whole response time is one visit. A mean of one visit isn't enough."""
    network, stops = Network(model), [each for each in model.stops[cls] if each.visits]
    thinking = network.thinking[:, network.classes.index(cls)]
    timed = [each for each in stops if not thinking[network.station_index[each.station]]]
    if (
        len(timed) == 1
        and all(math.isclose(each.visits, 1) for each in stops)
        and not routes_for(model, cls)[timed[0].name].get(timed[0].name)
        and (model.job_class(cls).is_open or not network.may_refuse)
    ):
        return timed[0].station
    return None
