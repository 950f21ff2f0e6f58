"""Finds the parts of a model that lie outside the classical product form (Baskett et al. 1975)."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from qnet_core.model import acceptance
from qnet_core.model.network import QUEUED, Network

Kind = Literal["blocking", "routing_slope", "max_jobs", "priority", "general_service"]


class Feature(NamedTuple):
    kind: Kind
    index: int  # type: ignore[assignment]  # of the station, or of the class for the two class fields
    phrase: str  # reads after "doesn't cover"


def features_of(network: Network) -> list[Feature]:
    """Those that can change a result. A capacity that is never reached is none."""
    return [*_of_classes(network), *_of_stations(network)]


def _of_classes(network: Network) -> Iterator[Feature]:
    for r, each in enumerate(network.model.classes):
        if each.routing_slope:
            yield Feature("routing_slope", r, f"the 'routing_slope' of class '{each.name}'")
        if each.max_jobs and each.arrival_rate:
            yield Feature("max_jobs", r, f"the 'max_jobs' of class '{each.name}'")


def _of_stations(network: Network) -> Iterator[Feature]:
    general = np.isnan(network.shared_exponential).tolist()
    for i, (station, discipline) in enumerate(zip(network.model.stations, network.disciplines, strict=True)):
        if station.can_refuse and (field := _refusing_field(network, i)):
            yield Feature("blocking", i, f"the '{field}' of station '{station.name}'")
        if discipline not in QUEUED or (discipline == "fcfs" and not general[i]):
            continue
        visitors = np.flatnonzero(network.visits[i])
        # An empty class counts as one job, since its response time is that of a first job.
        most = min(network.most_jobs[i] + (~network.active[visitors]).any(), acceptance.room(station))
        if most <= station.servers:
            continue
        if discipline != "fcfs" and len({network.model.classes[r].priority for r in visitors}) > 1:
            yield Feature("priority", i, f"the priority order at station '{station.name}'")
        if general[i]:
            phrase = f"unequal mean times or an 'scv' other than 1 at the {discipline.upper()} station"
            yield Feature("general_service", i, f"{phrase} '{station.name}'")


def _refusing_field(network: Network, i: int) -> str | None:
    station, most = network.model.stations[i], network.most_jobs[i]
    most += (network.visits[i] * ~network.active * ~network.is_open).any()  # an empty class's first job
    if station.capacity and station.capacity < most:
        return "capacity"
    if _ever_refuses(station.accept, most):
        return "accept"
    for each, visits in zip(network.model.classes, network.visits[i], strict=True):
        own = (each.max_jobs or np.inf) if each.is_open else max(each.load, 1)
        if visits and (station.class_capacity or {}).get(each.name, np.inf) < own:
            return "class_capacity"
        if visits and _ever_refuses((station.class_accept or {}).get(each.name), own):
            return "class_accept"
    return None


def _ever_refuses(chances: tuple[float, ...] | None, most_jobs: float) -> bool:
    return any(chance < 1 for chance in (chances or ())[: int(min(most_jobs, len(chances or ())))])
