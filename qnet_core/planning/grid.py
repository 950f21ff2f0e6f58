"""The points of a sweep, grouped so that each group differs only in its populations."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats, Ints
from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.model.parameters import Parameter, PopulationParameter, ServiceTime, with_populations


@dataclass(frozen=True)
class Group:
    model: Model
    populations: Ints  # [point, class]
    places: Ints  # of its points in the sweep

    def only(self, points: Ints | list[int]) -> "Group":
        return Group(self.model, self.populations[points], self.places[points])


class Grid:
    def __init__(self, model: Model, axes: Mapping[Parameter, Iterable[float]]) -> None:
        if (
            not isinstance(axes, Mapping)
            or len(axes) not in (1, 2)
            or not all(isinstance(p, Parameter) for p in axes)
        ):
            raise ModelError(
                "A sweep takes one or two parameters with their values: {Population('Users'): range(1, 51)}."
            )
        self.parameters = tuple(axes)
        self.values = tuple(_checked_values(parameter, values) for parameter, values in axes.items())
        self.shape = tuple(len(values) for values in self.values)
        self.size = math.prod(self.shape)
        limits.require(self.size, limits.SWEEP_POINTS, "points in the sweep")
        rows = self.size * len(model.stations) * len(model.classes)
        limits.require(rows, limits.SWEEP_ROWS, "rows in the sweep (points × stations × classes)")
        self.model = model
        self.pinned: list[str] = []
        if any(isinstance(parameter, ServiceTime) for parameter in self.parameters):
            self._pin_disciplines()

    def groups(self) -> Iterator[Group]:
        places = np.arange(self.size).reshape(self.shape)
        within = [isinstance(parameter, PopulationParameter) for parameter in self.parameters]
        choices: list[Sequence[slice | int]] = [
            [slice(None)] if inner else range(size) for inner, size in zip(within, self.shape, strict=True)
        ]
        for choice in itertools.product(*choices):
            model, members = self.model, np.ravel(places[choice])
            populations = np.tile([each.population or 0 for each in model.classes], (len(members), 1))
            for parameter, values, at in zip(
                self.parameters, self.values, np.unravel_index(members, self.shape), strict=True
            ):
                if isinstance(parameter, PopulationParameter):
                    populations = _checked_populations(
                        model, parameter.populations(model, populations, np.array(values, float)[at])
                    )
                else:
                    model = parameter.apply(model, values[at[0]])
            yield Group(model, populations, members)

    def _pin_disciplines(self) -> None:
        """A station left to choose is PS at every point if its visitors' times differ at any."""
        shared = np.any(
            [np.array(Network(group.model).disciplines) == "ps" for group in self.groups()], axis=0
        )
        stations = zip(self.model.stations, shared, strict=True)
        self.pinned = [each.name for each, is_shared in stations if is_shared and not each.discipline]
        for name in self.pinned:
            self.model = self.model.with_station(name, discipline="ps")


def _checked_values(parameter: Parameter, given: Iterable[float]) -> tuple[float, ...]:
    try:
        values = [float(value) for value in itertools.islice(given, limits.SWEEP_POINTS + 1)]
    except (TypeError, ValueError):
        raise ModelError(f"The values of {parameter.label} must be a list or range of numbers.") from None
    if not values or not all(math.isfinite(value) for value in values):
        raise ModelError(f"Give one or more finite values for {parameter.label}.")
    limits.require(len(values), limits.SWEEP_POINTS, "points in the sweep")
    if parameter.whole and (broken := [value for value in values if not value.is_integer()]):
        raise ModelError(f"The values of {parameter.label} must be whole numbers, not {broken[0]!r}.")
    return tuple(dict.fromkeys(map(int, values) if parameter.whole else values))


def _checked_populations(model: Model, populations: Floats) -> Ints:
    if populations.min() < 0 or populations.max() > limits.POPULATION:
        for extreme in (populations.min(axis=0), populations.max(axis=0)):
            with_populations(model, extreme)  # raises the model's own message
    return populations.astype(np.int64)
