"""What a planner asks of a system: "99% of orders within 0.8 s", "no station above 80%"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Literal, get_args

from qnet_core.errors import ModelError, suggest
from qnet_core.model import Model
from qnet_core.model.rates import RateLaw
from qnet_core.planning.background import BACKGROUND

Measure = Literal["response_time", "waiting_time", "utilization", "loss"]


@dataclass(frozen=True)
class Target:
    """The measure must be at most `limit`: a time in the model's unit, or a share from 0 to 1.

    A time is a mean, or else that `percentile` (0.99). It runs from end to end, or over one visit to `station`.
    Loss is the share of a class's arrivals that is lost, or of those at `station` that it refuses.
    Without `cls` the target holds for every class but a fitted background, and a utilization without `station`
    for every queue.
    """

    measure: Measure
    limit: float
    cls: str | None = None
    station: str | None = None
    percentile: float | None = None

    def __post_init__(self) -> None:
        if self.measure not in get_args(Measure):
            hint = suggest(str(self.measure), get_args(Measure))
            raise ModelError(f"A target can't measure '{self.measure}'. {hint}")
        if not _between(self.limit, math.inf if self.is_time else 1):
            wanted = "a time above 0" if self.is_time else "a share between 0 and 1, such as 0.8"
            raise ModelError(f"The limit on {self.measure} must be {wanted}, not {self.limit!r}.")
        if self.percentile is not None and not self.is_time:
            raise ModelError(f"Only times have percentiles. Remove it from the target on {self.measure}.")
        if self.percentile is not None and not _between(self.percentile, 1):
            raise ModelError(f"A percentile lies between 0 and 1, such as 0.99, not {self.percentile!r}.")
        if self.measure == "waiting_time" and self.station is None:
            raise ModelError("A target on waiting needs a station. From end to end, use 'response_time'.")
        if self.measure == "utilization" and self.cls is not None:
            raise ModelError("Utilization is that of a whole station. Remove the class from the target.")

    @property
    def is_time(self) -> bool:
        return self.measure.endswith("time")

    def check(self, model: Model) -> None:
        """Raise ModelError if the model lacks what the target names."""
        job_class = None if self.cls is None else model.job_class(self.cls)
        if self.station is None:
            if self.measure == "loss" and job_class and not job_class.is_open:
                raise ModelError(
                    f"Class '{self.cls}' is closed and loses no jobs. Name a station that refuses."
                )
            return
        if model.station(self.station).is_delay and self.measure in ("waiting_time", "utilization"):
            raise ModelError(f"'{self.station}' is a delay: nobody waits there, and it never fills.")
        if self.cls is not None and not _visits(model, self.cls, self.station):
            raise ModelError(f"Class '{self.cls}' never visits '{self.station}'.")

    def parts(self, model: Model) -> list["Target"]:
        """The target for each class or station that it covers. A class with no jobs misses nothing."""
        if self.measure == "utilization":
            queues = [each.name for each in model.stations if RateLaw.of(each).final < math.inf]
            return [self] if self.station else [replace(self, station=name) for name in queues]
        return [
            replace(self, cls=each.name)
            for each in model.classes
            if each.load
            and (each.name == self.cls if self.cls else each.name != BACKGROUND)
            and (_visits(model, each.name, self.station) if self.station else self.is_time or each.is_open)
        ]


def checked(model: Model, targets: Target | Iterable[Target]) -> tuple[Target, ...]:
    given = tuple(targets) if isinstance(targets, Iterable) else (targets,)
    if not given or not all(isinstance(each, Target) for each in given):
        raise ModelError("Give one or more targets, such as [Target('response_time', 0.8, percentile=0.99)].")
    for each in given:
        each.check(model)
    return tuple(dict.fromkeys(given))


def _between(value: object, top: float) -> bool:
    return isinstance(value, Real) and 0 < float(value) < top


def _visits(model: Model, cls: str, station: str) -> bool:
    return any(stop.station == station and stop.visits for stop in model.stops[cls])


RULE_OF_THUMB = Target("utilization", 0.8)
