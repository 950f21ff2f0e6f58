"""The things in a model that a sweep or a what-if can vary."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.errors import ModelError
from qnet_core.model.parts import JobClass
from qnet_core.model.schema import Model, position_of


class Parameter(ABC):
    """One number in a model."""

    whole: ClassVar[bool] = False

    @property
    @abstractmethod
    def label(self) -> str:
        """The name of its index level in a sweep, and of its axis."""

    @abstractmethod
    def current(self, model: Model) -> float:
        """Its value in the model as it stands."""

    @abstractmethod
    def apply(self, model: Model, value: float) -> Model:
        """A copy of the model with this value."""


class PopulationParameter(Parameter):
    """A parameter that changes nothing but populations, so that one pass can serve all its values."""

    @abstractmethod
    def populations(self, model: Model, before: Ints, values: Floats) -> Floats:
        """Populations [point, class], from those before it and its value at each point."""

    def apply(self, model: Model, value: float) -> Model:
        before = np.array([[each.population or 0 for each in model.classes]])
        return with_populations(model, self.populations(model, before, np.array([value], dtype=float))[0])


def with_populations(model: Model, populations: Floats | Ints) -> Model:
    """A copy with a population for every class; those of open classes are not read."""
    return model.replace(
        classes=[
            each if each.is_open or each.population == count else each.to_dict() | {"population": count}
            for each, count in zip(model.classes, populations.tolist(), strict=True)
        ]
    )


@dataclass(frozen=True)
class Population(PopulationParameter):
    """The number of jobs in a closed class."""

    cls: str
    whole = True

    @property
    def label(self) -> str:
        return f"{self.cls} population"

    def current(self, model: Model) -> float:
        return _of_kind(model, self.cls, is_open=False).load

    def populations(self, model: Model, before: Ints, values: Floats) -> Floats:
        after = before.astype(float)
        after[:, model.classes.index(_of_kind(model, self.cls, is_open=False))] = values
        return after


@dataclass(frozen=True)
class PopulationScale(PopulationParameter):
    """A factor on every closed class, rounded to whole jobs."""

    @property
    def label(self) -> str:
        return "population scale"

    def current(self, model: Model) -> float:
        return 1.0

    def populations(self, model: Model, before: Ints, values: Floats) -> Floats:
        if not model.closed_classes:
            raise ModelError("The model has no closed class to scale. Vary ArrivalScale() instead.")
        _check_range(self, values, math.inf)
        return _nearest(before * values[:, None])


@dataclass(frozen=True)
class Mix(PopulationParameter):
    """One closed class's share of the jobs of two, rounded to whole jobs."""

    cls: str

    @property
    def label(self) -> str:
        return f"{self.cls} share"

    def current(self, model: Model) -> float:
        own, other = (model.classes[k].load for k in self._pair(model))
        return own / (own + other) if own else 0.0

    def populations(self, model: Model, before: Ints, values: Floats) -> Floats:
        own, other = self._pair(model)
        _check_range(self, values, 1.0)
        after, total = before.astype(float), before[:, own] + before[:, other]
        after[:, own] = _nearest(total * values)
        after[:, other] = total - after[:, own]
        return after

    def _pair(self, model: Model) -> tuple[int, int]:
        own = model.classes.index(_of_kind(model, self.cls, is_open=False))
        others = [k for k, each in enumerate(model.classes) if not each.is_open and k != own]
        if len(others) != 1:
            raise ModelError(f"A mix needs exactly two closed classes, and the model has {len(others) + 1}.")
        return own, others[0]


@dataclass(frozen=True)
class ArrivalRate(Parameter):
    """The arrival rate of an open class."""

    cls: str

    @property
    def label(self) -> str:
        return f"{self.cls} arrival rate"

    def current(self, model: Model) -> float:
        return _of_kind(model, self.cls, is_open=True).load

    def apply(self, model: Model, value: float) -> Model:
        return model.with_class(_of_kind(model, self.cls, is_open=True).name, arrival_rate=value)


@dataclass(frozen=True)
class ArrivalScale(Parameter):
    """A factor on the arrival rate of every open class."""

    @property
    def label(self) -> str:
        return "arrival scale"

    def current(self, model: Model) -> float:
        return 1.0

    def apply(self, model: Model, value: float) -> Model:
        if not model.open_classes:
            raise ModelError("The model has no open class to scale. Vary PopulationScale() instead.")
        return model.replace(
            classes=[
                c.to_dict() | {"arrival_rate": c.load * value} if c.is_open else c for c in model.classes
            ]
        )


@dataclass(frozen=True)
class Servers(Parameter):
    """The number of servers at a queue."""

    station: str
    whole = True

    @property
    def label(self) -> str:
        return f"{self.station} servers"

    def current(self, model: Model) -> float:
        return model.station(self.station).servers

    def apply(self, model: Model, value: float) -> Model:
        return model.with_station(self.station, servers=value)


@dataclass(frozen=True)
class Capacity(Parameter):
    """The most jobs that a station lets in."""

    station: str
    whole = True

    @property
    def label(self) -> str:
        return f"{self.station} capacity"

    def current(self, model: Model) -> float:
        return model.station(self.station).capacity or math.inf

    def apply(self, model: Model, value: float) -> Model:
        return model.with_station(self.station, capacity=value)


@dataclass(frozen=True)
class Speed(Parameter):
    """A factor on a station's speed: 2 halves every service time there."""

    station: str

    @property
    def label(self) -> str:
        return f"{self.station} speed"

    def current(self, model: Model) -> float:
        return 1.0

    def apply(self, model: Model, value: float) -> Model:
        name = model.station(self.station).name
        if not value > 0:
            raise ModelError(f"The speed of '{name}' must be above 0, not {value:g}.")
        classes = []
        for each in model.classes:
            faster = {
                stop.name: stop.service / value for stop in model.stops[each.name] if stop.station == name
            }
            classes.append(each.to_dict() | {"service": {**each.service, **faster}} if faster else each)
        return model.replace(classes=classes)


@dataclass(frozen=True)
class ServiceTime(Parameter):
    """One class's mean time per visit at one stop."""

    stop: str
    cls: str

    @property
    def label(self) -> str:
        return f"{self.cls} service time at {self.stop}"

    def current(self, model: Model) -> float:
        service = model.job_class(self.cls).service
        position_of(self.stop, list(service), f"stop of class '{self.cls}' named")
        return service[self.stop]

    def apply(self, model: Model, value: float) -> Model:
        self.current(model)
        return model.with_class(self.cls, service={**model.job_class(self.cls).service, self.stop: value})


def _of_kind(model: Model, name: str, is_open: bool) -> JobClass:
    job_class = model.job_class(name)
    if job_class.is_open != is_open:
        has, use = ("open", "arrival rate") if job_class.is_open else ("closed", "population")
        raise ModelError(f"Class '{name}' is {has}. Vary its {use} instead.")
    return job_class


def _check_range(parameter: Parameter, values: Floats, most: float) -> None:
    wrong = values[~((values >= 0) & (values <= most) & np.isfinite(values))]
    if len(wrong):
        allowed = "0 or more" if most == math.inf else f"from 0 to {most:g}"
        raise ModelError(f"The {parameter.label} must be {allowed}, not {wrong[0]:g}.")


def _nearest(jobs: Floats) -> Floats:
    return np.floor(jobs + 0.5)
