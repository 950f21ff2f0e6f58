"""The ways in which load can grow, and the steps in which a search tries it."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.model.parameters import ArrivalRate, ArrivalScale, Parameter, Population, PopulationScale
from qnet_core.model.parts import JobClass, Station
from qnet_core.planning.background import BACKGROUND, traffic

_PER_DECADE = 900  # the numbers of three significant digits


@dataclass(frozen=True)
class LoadScale(Parameter):
    """A factor on every class's load but a fitted background's.

    Populations are rounded up, so that what fits is never overstated.
    """

    @property
    def label(self) -> str:
        return "load scale"

    def current(self, model: Model) -> float:
        return 1.0

    def apply(self, model: Model, value: float) -> Model:
        return model.replace(
            classes=[c if c.name == BACKGROUND else _scaled(c, value) for c in model.classes]
        )


def load_of(model: Model, cls: str) -> Parameter:
    return ArrivalRate(cls) if model.job_class(cls).is_open else Population(cls)


def choices(model: Model) -> list[Parameter]:
    """All classes together, where several have jobs, and then each alone."""
    ordered = sorted(model.classes, key=lambda each: (not each.load, each.name == BACKGROUND))
    together = len(traffic(model)) > 1
    return [*[LoadScale()] * together, *(load_of(model, each.name) for each in ordered)]


def checked_load(model: Model, load: Parameter | None) -> Parameter:
    if load is None:
        return choices(model)[0]
    if not isinstance(load, Population | ArrivalRate | PopulationScale | ArrivalScale | LoadScale):
        raise ModelError("The load is a Population, ArrivalRate, PopulationScale, ArrivalScale or LoadScale.")
    loaded = load.apply(model, 1)
    if not (traffic(loaded) if isinstance(load, LoadScale) else any(each.load for each in loaded.classes)):
        raise ModelError("The model has no load to scale. Raise a population or an arrival rate.")
    return load


def checked_growth(growth: float) -> float:
    if not (isinstance(growth, Real) and -1 < growth <= 10):
        raise ModelError(f"Growth per month is a share above −1 and up to 10, such as 0.05, not {growth!r}.")
    return growth


def grown(model: Model, load: Parameter, growth: float, months: float) -> Model:
    """The model after compound growth of this load."""
    if not 0 <= months <= 120:
        raise ModelError(f"A plan looks from 0 to 120 months ahead, not {months!r}.")
    value = load.current(model) * (1 + checked_growth(growth)) ** months
    return load.apply(model, _up(value) if load.whole else value)


def saturating(model: Model, load: Parameter) -> float:
    """About the load that alone would fill a station or a limit if no job ever waited: the scale of a search."""
    unit = load.current(model) or 1
    before, after = (Network(load.apply(model, value)) for value in (unit, 2 * unit))
    work = _work(after) - _work(before)
    room = np.minimum(before.final_rate, [_places(each) for each in model.stations])
    lines = np.array([each.max_jobs or math.inf for each in model.classes])
    added = float(max((work.sum(axis=1) / room).max(), (work.sum(axis=0) / lines).max()))
    return unit / added if added > 0 else unit


def step_of(load: Parameter, value: float) -> int:
    """The nearest step. Steps are whole jobs, or else the numbers of three significant digits."""
    if load.whole:
        return min(max(round(value), 1), limits.POPULATION)
    digits, power = f"{value:.2e}".replace(".", "").split("e")
    return int(power) * _PER_DECADE + int(digits) - 100


def value_of(load: Parameter, step: int) -> float:
    power, place = divmod(step, _PER_DECADE)
    return step if load.whole else float(f"{100 + place}e{power - 2}")


def _scaled(job_class: JobClass, factor: float) -> dict[str, object]:
    load = job_class.load * factor
    return job_class.to_dict() | ({"arrival_rate": load} if job_class.is_open else {"population": _up(load)})


def _work(network: Network) -> Floats:
    return network.demand * (network.arrival_rate + ratio(network.population, network.demand.sum(axis=0)))


def _places(station: Station) -> float:
    tables = filter(None, (station.accept, *(station.class_accept or {}).values()))
    sizes = [station.capacity, *(station.class_capacity or {}).values(), *map(len, tables)]
    return min(filter(None, sizes), default=math.inf)


def _up(jobs: float) -> int:
    return math.ceil(jobs * (1 - 1e-12))
