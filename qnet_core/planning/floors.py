"""Numbers of servers below which a station surely fails, and above which more change next to nothing."""

import math
from collections.abc import Sequence

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats, ratio
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.planning.readings import ROUNDING
from qnet_core.planning.targets import Target


def expandable(model: Model) -> list[str]:
    """The visited queues whose speed is a number of servers."""
    network = Network(model)
    return [
        each.name
        for each, variable, demand in zip(model.stations, network.variable_speed, network.demand, strict=True)
        if not each.is_delay and not variable and demand.any()
    ]


def fewest(model: Model, parts: Sequence[Target]) -> dict[str, int]:
    """By the utilization law, from the throughputs that the targets imply. No monotonicity is assumed."""
    network = Network(model)
    work, floors = network.unlimited_load + _implied_work(network, parts), {}
    for name, own, unlimited in zip(network.stations, work, network.unlimited_load, strict=True):
        busiest = min((t.limit for t in parts if t.measure == "utilization" and t.station == name), default=1)
        floors[name] = max(math.floor(unlimited) + 1, math.ceil(own / busiest * (1 - 2 * ROUNDING)))
    return floors


def ample(model: Model, parts: Sequence[Target]) -> dict[str, int]:
    """So many that practically no job waits, and no limit on utilization is passed."""
    network = Network(model)
    # A closed class has no more jobs at a station than if it waited nowhere else.
    rates = np.array([law.table.max() if law.is_table else 1.0 for law in network.laws])
    speed = np.where(network.variable_speed, np.where(np.isfinite(rates), rates, 1.0), 1.0)
    cycle = (network.demand / speed[:, None]).sum(axis=0)
    work = network.open_load + network.demand @ ratio(network.population, cycle)
    busiest = min((each.limit for each in parts if each.measure == "utilization"), default=1)
    plenty = np.maximum(np.minimum(work + 5 * np.sqrt(work) + 4, network.most_jobs), work / busiest + 1)
    return dict(
        zip(network.stations, np.minimum(np.ceil(plenty), limits.SERVERS).astype(int).tolist(), strict=True)
    )


def independent(model: Model) -> bool:
    """Whether each station's results depend on its own servers alone: an open network in product form."""
    lone = model.replace(
        stations=[s.to_dict() | {"servers": 1} if s.servers > 1 else s for s in model.stations]
    )
    return not any(each.load for each in model.closed_classes) and not features_of(Network(lone))


def _implied_work(network: Network, parts: Sequence[Target]) -> Floats:
    """N users who think for Z and are answered within R finish at least N / (Z + R) jobs per unit of time."""
    flow = np.zeros(network.shape[1])
    for each in () if network.may_refuse else parts:
        if each.station is None and each.percentile is None and each.cls is not None:
            r = network.classes.index(each.cls)
            if each.is_time:
                think = network.demand[network.thinking[:, r], r].sum()
                flow[r] = max(flow[r], network.population[r] / (think + each.limit))
            elif network.model.classes[r].max_jobs:
                flow[r] = max(flow[r], network.arrival_rate[r] * (1 - each.limit))
    return network.demand @ flow
