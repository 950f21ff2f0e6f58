"""What-ifs about a model's limits: other sizes, none at all, and routing that steers around full stations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from qnet_core.errors import ModelError
from qnet_core.limits import POPULATION
from qnet_core.method import Budget
from qnet_core.model import Model, acceptance
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.model.parameters import Capacity, Parameter
from qnet_core.model.parts import JobClass
from qnet_core.model.routing import hub_of, routes_of
from qnet_core.results.solution import Solution
from qnet_core.solve import solve

_LIMITS = ("capacity", "class_capacity", "accept", "class_accept")
_QUICK = Budget(seconds=0.5)


@dataclass(frozen=True)
class MaxJobs(Parameter):
    """The most jobs of an open class that the network lets in."""

    cls: str
    whole = True

    @property
    def label(self) -> str:
        return f"Limit on {self.cls} jobs"

    def current(self, model: Model) -> float:
        return model.job_class(self.cls).max_jobs or math.inf

    def apply(self, model: Model, value: float) -> Model:
        return model.with_class(self.cls, max_jobs=value)


@dataclass(frozen=True)
class ClassCapacity(Parameter):
    """The most jobs of one class that a station lets in."""

    station: str
    cls: str
    whole = True

    @property
    def label(self) -> str:
        return f"{self.station} capacity for {self.cls}"

    def current(self, model: Model) -> float:
        return (model.station(self.station).class_capacity or {}).get(self.cls, math.inf)

    def apply(self, model: Model, value: float) -> Model:
        before = model.station(self.station).class_capacity or {}
        return model.with_station(self.station, class_capacity={**before, self.cls: value})


@dataclass(frozen=True)
class EveryCapacity(Parameter):
    """One capacity for all the stations that have one."""

    whole = True

    @property
    def label(self) -> str:
        return "Capacity of each finite station"

    def current(self, model: Model) -> float:
        return min((each.capacity for each in model.stations if each.capacity), default=math.inf)

    def apply(self, model: Model, value: float) -> Model:
        stations = [s.to_dict() | {"capacity": value} if s.capacity else s for s in model.stations]
        return model.replace(stations=stations)


def has_limits(model: Model) -> bool:
    return any(each.can_refuse for each in model.stations) or any(each.max_jobs for each in model.classes)


def sizes(model: Model) -> list[Parameter]:
    """The limits that have a size to vary."""
    finite = [each for each in model.stations if each.capacity]
    alike = len(finite) > 1 and len({each.capacity for each in finite}) == 1
    return [
        *[EveryCapacity()] * alike,
        *(Capacity(each.name) for each in finite),
        *(ClassCapacity(each.name, name) for each in model.stations for name in each.class_capacity or ()),
        *(MaxJobs(each.name) for each in model.classes if each.max_jobs),
    ]


def without_limits(model: Model) -> Model:
    """Every job is let in everywhere. The routing stays."""
    return model.replace(
        stations=[{k: v for k, v in each.to_dict().items() if k not in _LIMITS} for each in model.stations],
        classes=[each.to_dict() | {"max_jobs": None} for each in model.classes],
    )


def with_fixed_routing(model: Model) -> Model:
    """Jobs leave the hub in proportion to its weights, however full the stations are."""
    return model.replace(
        classes=[
            each.to_dict() | {"routing_slope": None, "routing": routes_of(each)}
            if each.routing_slope
            else each
            for each in model.classes
        ]
    )


def with_least_loaded_routing(model: Model) -> Model | None:
    """Each class that has a choice of queues prefers the one where it has fewest jobs. None if no class has.

    The weights share out the places that the class can fill, in about the present proportions.
    """
    steered = [_steered(model, each) for each in model.classes]
    if not any(steered):
        return None
    return model.replace(classes=[new or old for new, old in zip(steered, model.classes, strict=True)])


def first_limit(solution: Solution) -> tuple[str, Model] | None:
    """For a model without limits: one that its jobs would feel, in words, and the model with it.

    One that an exact method covers comes first.
    """
    felt = [(words, model) for words, model in _candidates(solution) if _has_felt_limit(model)]
    return next((each for each in felt if _is_quickly_exact(each[1])), felt[0] if felt else None)


def _candidates(solution: Solution) -> Iterator[tuple[str, Model]]:
    model = solution.model
    if (name := solution.bottleneck) is not None:
        usual = max(math.ceil(solution.stations["queue_length"][name]), model.station(name).servers)
        most = Network(model).most_jobs[model.stations.index(model.station(name))]
        size = int(max(min(usual, most - 1, POPULATION), 1))
        yield f"Give {name} room for {_jobs(size)}", model.with_station(name, capacity=size)
    for each in model.open_classes:
        if (jobs := float(solution.classes["jobs"][each.name])) > 0:
            size = min(math.ceil(jobs + math.sqrt(jobs)), POPULATION)
            yield f"Let in at most {_jobs(size)} of {each.name}", model.with_class(each.name, max_jobs=size)


def _jobs(count: int) -> str:
    return f"{count:,} job{'s' * (count != 1)}"


def _has_felt_limit(model: Model) -> bool:
    return any(each.kind in ("blocking", "max_jobs") for each in features_of(Network(model)))


def _is_quickly_exact(model: Model) -> bool:
    try:
        return solve(model, "exact", budget=_QUICK).exact
    except ModelError:
        return False


def _steered(model: Model, job_class: JobClass) -> dict[str, object] | None:
    """Only where a job is one turn at the hub and one at a queue, or steering would change a job's work."""
    hub, routes = hub_of(job_class), routes_of(job_class)
    if hub is None or hub != job_class.reference or job_class.routing_slope or len(routes[hub]) < 2:
        return None
    queues = {each.name: each for each in model.stations if not each.is_delay and each.name != hub}
    if not routes[hub].keys() <= queues.keys():
        return None
    places = sum(
        min(acceptance.room(queues[to]), acceptance.room(queues[to], job_class.name), job_class.load)
        for to in routes[hub]
    )
    weights = {to: max(round(chance * places), 1) for to, chance in routes[hub].items()}
    return job_class.to_dict() | {"routing_slope": -1, "routing": routes | {hub: weights}}
