"""The class that a load test drives: its demands, and its throughput and response time by number of users."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from qnet_core.arrays import Floats, Ints
from qnet_core.errors import NotApplicableError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.model.parameters import Population
from qnet_core.planning.sweep import Sweep, sweep


def demands_of(model: Model, cls: str) -> dict[str, float]:
    """By station, where there is any."""
    network = Network(model)
    own = network.demand[:, network.classes.index(model.job_class(cls).name)]
    return {station: float(demand) for station, demand in zip(network.stations, own, strict=True) if demand}


def think_station(model: Model, cls: str) -> str | None:
    network = Network(model)
    marked = np.flatnonzero(network.thinking[:, network.classes.index(cls)])
    return network.stations[marked[0]] if len(marked) else None


def with_demands(model: Model, cls: str, demands: Mapping[str, float]) -> Model:
    """Visits stay as they are, and a station's stages keep their proportions."""
    now = demands_of(model, cls)
    service = {
        stop.name: float(f"{stop.service * demands[stop.station] / now[stop.station]:.12g}")
        for stop in model.stops[cls]
        if stop.station in demands
    }
    return model.with_class(cls, service={**model.job_class(cls).service, **service})


def as_users(model: Model, cls: str, users: int, think_time: float) -> Model:
    """An open class as a closed one with the same visits, whose users think at a new delay."""
    think = "Think"
    while any(each.name == think for each in model.stations):
        think += " time"
    stops = model.stops[cls]
    return model.replace(stations=[*model.stations, {"name": think, "kind": "delay"}]).with_class(
        cls,
        population=users,
        reference=think,
        service={think: think_time} | {stop.name: stop.service for stop in stops},
        visits={stop.name: stop.visits for stop in stops if stop.visits != 1} or None,
        **dict.fromkeys(("arrival_rate", "routing", "routing_slope", "max_jobs")),
    )


def curve(model: Model, cls: str, users: Ints) -> tuple[pd.DataFrame, Sweep]:
    """Throughput and response time, indexed by the different numbers of users."""
    distinct = np.unique(users)
    Network(model).check_stable()
    swept = sweep(model, {Population(cls): distinct.tolist()})
    table = swept.classes[["throughput", "response_time"]].to_numpy()
    own = table[[each.name for each in model.classes].index(cls) :: len(model.classes)]
    if not (own[:, 0] > 0).all():
        raise NotApplicableError(
            f"The model has no throughput for some of the test's users. {swept.points.note.max()}"
        )
    return pd.DataFrame(own, pd.Index(distinct, name="users"), ["throughput", "response_time"]), swept


def predicted(model: Model, cls: str, users: Ints) -> Floats:
    """[point, throughput or response time]."""
    table, _ = curve(model, cls, users)
    return table.to_numpy()[np.searchsorted(table.index, users)]
