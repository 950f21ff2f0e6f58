"""Checks that a class fits the model's stations, and lists where it stops."""

from collections.abc import Collection
from typing import NamedTuple

from qnet_core.errors import ModelError, suggest
from qnet_core.model.parts import JobClass, Station
from qnet_core.model.routing import reference_stops, split_stop, visits_of


class Stop(NamedTuple):
    """One role of one class at one station."""

    name: str
    station: str
    stage: str
    visits: float
    service: float
    scv: float


def stops_of(job_class: JobClass, stations: dict[str, Station]) -> tuple[Stop, ...]:
    """The class's stops. Raises ModelError, with a path inside the class."""
    places = {stop: _place(stop, stations) for stop in job_class.service}
    for field in ("visits", "scv"):
        for stop in getattr(job_class, field) or ():
            if stop not in places:
                message = (
                    f"'{field}' names '{stop}', which has no time under 'service'. {suggest(stop, places)}"
                )
                raise ModelError(message, (field, stop))
    if job_class.reference is not None and not reference_stops(job_class, stations):
        hint = suggest(job_class.reference, places)
        raise ModelError(
            f"the reference '{job_class.reference}' is none of its stops. {hint}", ("reference",)
        )
    visits, scv = visits_of(job_class, stations), job_class.scv or {}
    stops = tuple(
        Stop(
            stop, station, stage, visits[stop], job_class.service[stop], scv.get(stop, stations[station].scv)
        )
        for stop, (station, stage) in places.items()
    )
    if not job_class.is_open and not any(stop.visits and stop.service for stop in stops):
        message = "its jobs take no time anywhere, so its throughput has no limit. Give it a service time"
        raise ModelError(message, ("service",))
    return stops


def _place(stop: str, stations: Collection[str]) -> tuple[str, str]:
    if place := split_stop(stop, stations):
        return place
    hint = suggest(stop.rpartition("@")[0] or stop, stations)
    raise ModelError(f"'service' names '{stop}', but there is no such station. {hint}", ("service", stop))
