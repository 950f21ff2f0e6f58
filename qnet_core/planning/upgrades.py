"""What one small upgrade at each station does to each class, and where the bottleneck goes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from qnet_core import limits, progress
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import NotApplicableError, TooLargeError, UnstableError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.model.parameters import Capacity, Parameter, Servers, Speed
from qnet_core.planning.background import traffic
from qnet_core.planning.blocking import MaxJobs
from qnet_core.planning.floors import expandable
from qnet_core.planning.readings import Basis
from qnet_core.planning.verdicts import DEFAULT_EFFORT, Effort, weakest
from qnet_core.results.solution import Solution
from qnet_core.simulation.result import Simulation

Quantity = Literal["response_time", "throughput", "loss_probability"]
QUANTITIES: tuple[Quantity, ...] = ("response_time", "throughput", "loss_probability")
FASTER = 1.1


class Upgrade(NamedTuple):
    label: str
    parameter: Parameter
    solution: Solution


@dataclass(frozen=True)
class Upgrades:
    """`notes` say which upgrades were left out, and what to distrust."""

    before: Solution
    options: tuple[Upgrade, ...]
    notes: tuple[str, ...]

    @property
    def basis(self) -> Basis:
        return weakest(map(basis_of, self._solutions))

    def change(self, quantity: Quantity = "response_time") -> pd.DataFrame:
        """Upgrade × class: the change as a share of today's value."""
        return self._frame(self._change(quantity))

    def noise(self, quantity: Quantity = "response_time") -> pd.DataFrame:
        """The 95% half-width of each change, taking the two runs as independent. 0 for formulas."""
        return self._frame(self._noise(quantity))

    def ranking(self, quantity: Quantity = "response_time", cls: str | None = None) -> pd.DataFrame:
        """The best first, by the `gain` of one class or the mean of all classes' gains. Ties share a `rank`."""
        if cls is not None:
            self.before.model.job_class(cls)
        counted = np.array([cls in (None, name) for name in self._names], dtype=bool)
        gain = _mean(self._change(quantity)[:, counted]) * (1 if quantity == "throughput" else -1) + 0.0
        level = gain.round(9)
        table = pd.DataFrame(
            {
                "rank": 1 + (level > level[:, None]).sum(axis=1),
                "gain": gain,
                "noise": _mean(self._noise(quantity)[:, counted]),
                "bottleneck": [bottlenecks(each.solution) for each in self.options],
                "saturation": [
                    each.solution.stations["saturation"].to_numpy().max() for each in self.options
                ],
            },
            self._labels,
        )
        return table.sort_values("rank", kind="stable")

    def __repr__(self) -> str:
        return f"Upgrades ({self.basis})\n{self.ranking()}"

    @property
    def _names(self) -> list[str]:
        return [each.name for each in traffic(self.before.model)]

    @property
    def _labels(self) -> "pd.Index[str]":
        return pd.Index([each.label for each in self.options], name="upgrade")

    @property
    def _solutions(self) -> list[Solution]:
        return [self.before, *(each.solution for each in self.options)]

    def _change(self, quantity: Quantity) -> Floats:
        after = self._by_class([each.classes[quantity].to_numpy() for each in self._solutions])[1:]
        change = after / self._today(quantity) - 1
        return np.where(np.abs(change) < 1e-9, 0.0, change)

    def _noise(self, quantity: Quantity) -> Floats:
        none = np.zeros(len(self.before.model.classes))
        widths = self._by_class(
            [
                np.asarray(half_width(s, quantity), float) if isinstance(s, Simulation) else none
                for s in self._solutions
            ]
        )
        noise: Floats = np.hypot(widths[1:], widths[0]) / self._today(quantity)
        return noise

    def _today(self, quantity: Quantity) -> Floats:
        today = self._by_class([self.before.classes[quantity].to_numpy()])
        return np.where(today > 0, today, np.nan)

    def _by_class(self, rows: list[Floats]) -> Floats:
        names = self._names
        return np.array(rows)[:, [each.name in names for each in self.before.model.classes]]

    def _frame(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self._labels, pd.Index(self._names, name="class"))


def rank_upgrades(
    model: Model, *, max_stations: int | None = None, effort: Effort = DEFAULT_EFFORT
) -> Upgrades:
    """Tries 10% more speed and one more server at each station, and one more place under each limit.

    `max_stations` keeps to those where jobs spend most time. An overloaded model raises UnstableError.
    """
    before, notes = effort.means(model), []
    network = Network(model)
    # Think time isn't the system's to shorten.
    serving = np.flatnonzero(network.demand.any(axis=1) & ~network.thinking.any(axis=1))
    places = before.stations["queue_length"].iloc[serving]
    names = set(places.nlargest(len(places) if max_stations is None else max_stations).index)
    if len(names) < len(places):
        notes.append(f"These are the {len(names)} of {len(places)} stations at which jobs spend most time.")
    if (network.variable_speed & np.isin(network.stations, list(names))).any():
        notes.append(
            "A station with 'rates' or 'adaptive' has no number of servers, so only its speed is raised."
        )
    options, tried = [], list(_options(model, names))
    for k, (label, parameter, value) in enumerate(tried):
        with progress.step(k, len(tried)):
            try:
                options.append(
                    Upgrade(label, parameter, _like(before, parameter.apply(model, value), effort))
                )
            except (UnstableError, NotApplicableError, TooLargeError) as error:
                notes.append(f"'{label}' has no answer. {error}")
    notes += warnings([before, *(each.solution for each in options)])
    return Upgrades(before, tuple(options), tuple(notes))


def warnings(solutions: Iterable[Solution]) -> list[str]:
    """Why some of the simulations among them can't be trusted."""
    runs = (each for each in solutions if isinstance(each, Simulation))
    return list(dict.fromkeys(warning for run in runs for warning in run.warnings))


def basis_of(solution: Solution) -> Basis:
    return "simulated" if isinstance(solution, Simulation) else "exact" if solution.exact else "approximate"


def half_width(solution: Solution, quantity: str, table: str = "classes") -> "pd.Series[float]":
    if isinstance(solution, Simulation):
        return getattr(solution.half_width, table)[quantity]  # type: ignore[no-any-return]
    return 0.0 * getattr(solution, table)[quantity]  # type: ignore[no-any-return]


def bottlenecks(solution: Solution) -> tuple[str, ...]:
    """The busiest station, and any that tie with it."""
    shares = solution.stations["saturation"].to_numpy()
    busiest = (shares >= shares.max() * (1 - 1e-9)) & (shares > 0)
    return tuple(solution.model.stations[i].name for i in np.flatnonzero(busiest))


def _mean(values: Floats) -> Floats:
    """Of each row, over the classes that have a value."""
    return ratio(np.nansum(values, axis=1), (~np.isnan(values)).sum(axis=1))


def _like(before: Solution, model: Model, effort: Effort) -> Solution:
    """Beside a simulation, an approximation's own error would pass for the upgrade's effect."""
    solution = effort.formula(model)
    if solution and (solution.exact or basis_of(before) == "approximate"):
        return solution
    return effort.run(model)


def _options(model: Model, names: set[str]) -> Iterator[tuple[str, Parameter, float]]:
    plain = expandable(model)
    for each in (each for each in model.stations if each.name in names):
        yield f"{each.name}: 10% faster", Speed(each.name), FASTER
        if each.name in plain and each.servers < limits.SERVERS:
            yield f"{each.name}: one more server", Servers(each.name), each.servers + 1
        if each.capacity:
            yield f"{each.name}: one more place", Capacity(each.name), each.capacity + 1
    for job_class in model.open_classes:
        if job_class.max_jobs and job_class.load:
            yield f"{job_class.name}: one more line", MaxJobs(job_class.name), job_class.max_jobs + 1
