"""The arrays that solvers read. Axes are always in the order point, station, class."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from qnet_core.arrays import Flags, Floats, Ints
from qnet_core.errors import UnstableError
from qnet_core.model.rates import RateLaw
from qnet_core.model.routing import split_stop
from qnet_core.model.schema import Model

_SAME = 1e-12  # closer than this, two numbers differ only by rounding
QUEUED = ("fcfs", "priority", "hol")  # the disciplines at which the shape of the service time matters


@dataclass(frozen=True)
class StopArrays:
    """Every stop of every class, in the model's order."""

    station: Ints
    job_class: Ints
    visits: Floats
    service: Floats
    scv: Floats


class Network:
    """A model as arrays."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.stations = tuple(each.name for each in model.stations)
        self.classes = tuple(each.name for each in model.classes)
        self.shape = len(self.stations), len(self.classes)
        self.is_open: Flags = np.array([each.is_open for each in model.classes])
        self.population: Ints = np.array([each.population or 0 for each in model.classes])
        self.arrival_rate: Floats = np.array([each.arrival_rate or 0.0 for each in model.classes])
        self.laws = tuple(RateLaw.of(each) for each in model.stations)
        self.final_rate: Floats = np.array([law.final for law in self.laws])
        # Where speed follows `adaptive` or `rates`, utilization is the chance of not being empty.
        self.variable_speed: Flags = np.array(
            [s.adaptive is not None or s.rates is not None for s in model.stations]
        )
        self.servers: Floats = np.array([float(each.servers) for each in model.stations])
        self.station_index = {name: i for i, name in enumerate(self.stations)}
        _, places, _, *numbers = zip(*chain.from_iterable(model.stops.values()), strict=True)
        station = np.fromiter(map(self.station_index.__getitem__, places), np.int64, len(places))
        job_class = np.repeat(np.arange(self.shape[1]), [len(stops) for stops in model.stops.values()])
        visits, service, scv = (np.fromiter(each, float, len(places)) for each in numbers)
        self.stops = StopArrays(station, job_class, visits, service, scv)
        self.visits = self.by_station_and_class(visits)
        self.demand = self.by_station_and_class(visits * service)

    def by_station_and_class(self, per_stop: Floats) -> Floats:
        """Sums over stages."""
        cell = self.stops.station * self.shape[1] + self.stops.job_class
        return np.bincount(cell, per_stop, self.shape[0] * self.shape[1]).astype(float).reshape(self.shape)

    @cached_property
    def active(self) -> Flags:
        """The classes that have jobs."""
        return (self.population > 0) | (self.arrival_rate > 0)

    @property
    def may_refuse(self) -> bool:
        """Whether the model has blocking fields or state-dependent routing, be they ever felt or not."""
        model = self.model
        return any(each.can_refuse for each in model.stations) or any(
            each.routing_slope for each in model.classes
        )

    @cached_property
    def open_load(self) -> Floats:
        """The work per unit time that open classes bring to each station."""
        return self.demand @ self.arrival_rate

    @cached_property
    def most_jobs(self) -> Floats:
        """The most jobs that each station could ever be offered at once."""
        limit = [(each.max_jobs or np.inf) if each.arrival_rate else each.load for each in self.model.classes]
        return np.asarray(np.where(self.visits > 0, limit, 0.0).sum(axis=1))

    @cached_property
    def thinking(self) -> Flags:
        """Marks each closed class's reference station where it is a delay: time that isn't response time."""
        marks = np.zeros(self.shape, dtype=bool)
        for r, each in enumerate(self.model.classes):
            if each.reference is not None and (place := split_stop(each.reference, self.station_index)):
                i = self.station_index[place[0]]
                marks[i, r] = self.model.stations[i].is_delay
        return marks

    @cached_property
    def disciplines(self) -> tuple[str, ...]:
        """Each station's own; else FCFS, or PS where its visitors' mean times differ."""
        _, differ = self._service_times(self.stops.visits > 0)
        return tuple(
            "delay" if station.is_delay else station.discipline or ("ps" if unequal else "fcfs")
            for station, unequal in zip(self.model.stations, differ.tolist(), strict=True)
        )

    @cached_property
    def shared_exponential(self) -> Floats:
        """The mean of the one exponential time that all jobs at a station share, NaN where they don't."""
        used = (self.stops.visits > 0) & self.active[self.stops.job_class]
        longest, differ = self._service_times(used)
        differ[self.stops.station[used & (self.stops.scv != 1) & (self.stops.service > 0)]] = True
        return np.where(differ, np.nan, longest)

    def _service_times(self, used: Flags) -> tuple[Floats, Flags]:
        station, service = self.stops.station[used], self.stops.service[used]
        longest, differ = np.zeros(self.shape[0]), np.zeros(self.shape[0], dtype=bool)
        np.maximum.at(longest, station, service)
        differ[station[service < longest[station] * (1 - _SAME)]] = True
        return longest, differ

    @cached_property
    def unlimited_load(self) -> Floats:
        """The open load that nothing turns away, and which can therefore overload a station."""
        model = self.model
        rates = np.array([0.0 if each.max_jobs else each.arrival_rate or 0.0 for each in model.classes])
        for i in [i for i, each in enumerate(model.stations) if each.can_refuse]:
            # Refusals slow those classes everywhere on their way, by an unknown amount.
            if self._turns_away(i):
                rates[self.visits[i] > 0] = 0.0
        return np.asarray(self.demand @ rates)

    def _turns_away(self, i: int) -> bool:
        station = self.model.stations[i]
        tables = [station.accept or (1,), *(station.class_accept or {}).values()]
        return bool(station.capacity or station.class_capacity) or min(map(min, tables)) < 1

    def check_stable(self) -> None:
        """Raise UnstableError if open load saturates a station."""
        if not self.arrival_rate.any():
            return
        share = self.unlimited_load / self.final_rate
        i = int(share.argmax())
        if share[i] < 1 - _SAME:
            return
        scale = 1 / float(share[i])
        rates = [
            f"'{each.name}' below {each.load * scale:.4g} per {self.model.time_unit} (now {each.load:.4g})"
            for each, demand in zip(self.model.classes, self.demand[i], strict=True)
            if each.arrival_rate and demand and not each.max_jobs
        ]
        raise UnstableError(
            f"Station '{self.stations[i]}' is overloaded: arrivals bring {100 * share[i]:.4g}% of the work it can do, "
            f"so its queue grows without end. The largest load that fits has {' and '.join(rates[:5])}. "
            "Lower the load, or give the station more servers or speed.",
            self.stations[i],
            scale,
        )
