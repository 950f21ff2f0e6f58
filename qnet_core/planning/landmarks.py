"""The points on a load curve that follow from demands alone: saturation, the ceiling and the knee."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qnet_core.arrays import Floats, ratio
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.model.parameters import (
    ArrivalRate,
    ArrivalScale,
    Parameter,
    Population,
    PopulationScale,
    Servers,
    ServiceTime,
    Speed,
)
from qnet_core.model.schema import position_of


class Limit(NamedTuple):
    value: float
    station: str


def stable_limit(model: Model, parameter: Parameter) -> Limit | None:
    """The value at which open load saturates a station, if some values are stable and others not.

    Arrival rates and service times must stay below it, speeds and numbers of servers above.
    """
    if isinstance(parameter, Speed | Servers):
        network = Network(model)
        i = position_of(parameter.station, network.stations, "station")
        share = network.unlimited_load / network.final_rate
        if share[i] == 0 or (np.delete(share, i) >= 1).any():
            return None
        return Limit(float(share[i]) * parameter.current(model), parameter.station)
    if not isinstance(parameter, ArrivalRate | ArrivalScale | ServiceTime):
        return None
    # Load is linear in these, so two values give the line.
    unit = parameter.current(model) or 1.0
    low, high = (Network(parameter.apply(model, value)) for value in (unit, 2 * unit))
    slope = (high.unlimited_load - low.unlimited_load) / unit
    room = low.final_rate - (low.unlimited_load - slope * unit)
    return None if (room <= 0).any() else _tightest(low, room, slope)


def ceiling(model: Model, class_name: str) -> Limit | None:
    """The throughput that a class approaches under ever more load of its own, and the station that sets it."""
    network = Network(model)
    r = position_of(class_name, network.classes, "class")
    own = 0.0 if model.classes[r].max_jobs else network.arrival_rate[r] * network.demand[:, r]
    room = network.final_rate - np.maximum(network.unlimited_load - own, 0.0)
    return None if (room <= 0).any() else _tightest(network, room, network.demand[:, r])


def knee(model: Model, parameter: Parameter) -> float | None:
    """Where the swept jobs, if none ever waited for another, would saturate the first station."""
    network = Network(model)
    if isinstance(parameter, Population):
        jobs = np.arange(len(model.classes)) == position_of(parameter.cls, network.classes, "class")
    elif isinstance(parameter, PopulationScale):
        jobs = network.population
    else:
        return None
    limit = _filling(network, jobs, 0 * jobs)
    return limit.value if limit else None


def shared_knee(model: Model, class_name: str) -> Limit | None:
    """The knee of one population, with the other closed classes' jobs there too. Below 0 if those suffice."""
    network = Network(model)
    own = np.arange(len(model.classes)) == position_of(class_name, network.classes, "class")
    return _filling(network, own, network.population * ~own)


def _filling(network: Network, jobs: ArrayLike, others: ArrayLike) -> Limit | None:
    """How many times these jobs would saturate a station, beside the others, if none waited for another."""
    room = network.final_rate - network.unlimited_load
    if (room <= 0).any():
        return None
    # Open load slows even a lone job, at a single server by 1 / (1 − ρ); many servers hide it.
    slowdown = 1 / (1 - (network.unlimited_load / network.final_rate) ** network.servers)
    alone = (slowdown * [float(law.stretch(0)) for law in network.laws]) @ network.demand
    return _tightest(
        network, room - network.demand @ ratio(others, alone), network.demand @ ratio(jobs, alone)
    )


def _tightest(network: Network, room: Floats, slope: Floats) -> Limit | None:
    values = np.divide(room, slope, out=np.full(len(room), math.inf), where=slope > 0)
    i = int(values.argmin())
    return Limit(float(values[i]), network.stations[i]) if values[i] < math.inf else None
