"""Solves a model at many values of one or two parameters."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
import pandas as pd

from qnet_core import progress
from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, UnstableError, listing
from qnet_core.method import DEFAULT_BUDGET, Budget, Request
from qnet_core.model import Model, notebook
from qnet_core.model.network import Network
from qnet_core.model.parameters import Parameter, Servers, Speed, with_populations
from qnet_core.planning.grid import Grid, Group
from qnet_core.planning.landmarks import stable_limit
from qnet_core.results import tables
from qnet_core.results.answer import Answer
from qnet_core.results.solution import Solution, reading_notes, verdict
from qnet_core.solve import answer, check_method, choose, request_for

P = TypeVar("P", bound=Parameter)

_COLUMNS = {
    "classes": ("throughput", "response_time", "jobs", "loss_probability"),
    "stations": ("utilization", "queue_length", "throughput", "saturation"),
    "detail": ("visits", "throughput", "utilization", "queue_length", "residence_time", "response_time"),
}


@dataclass(frozen=True)
class _Part:
    """Points that were solved together, or one reason why they weren't."""

    group: Group
    outcome: Answer | ModelError


def sweep(
    model: Model,
    parameters: Mapping[P, Iterable[float]],
    method: str = "auto",
    *,
    variance: bool = False,
    budget: Budget = DEFAULT_BUDGET,
    executor: Executor | None = None,
) -> "Sweep":
    """Solve at every combination of the values. All populations of an exact method come from one pass.

    With `variance`, `stations` and `detail` gain the column `queue_variance`. The budget is that of one pass
    or one solve. An `executor` runs those side by side, with the same results.
    """
    check_method(method)
    grid = Grid(model, parameters)  # type: ignore[arg-type]
    passes = [each for group in grid.groups() for each in _passes(group, method, variance, budget)]
    solve = partial(_solve_group, method=method, variance=variance, budget=budget)
    parts = [part for solved in progress.each(solve, passes, executor) for part in solved]
    failures = [
        part.outcome for part in parts if isinstance(part.outcome, NotApplicableError | TooLargeError)
    ]
    if failures and not any(isinstance(part.outcome, Answer) for part in parts):
        raise failures[0]
    return Sweep(grid, parts, variance)


def _request(group: Group, variance: bool, budget: Budget) -> Request:
    network = Network(with_populations(group.model, group.populations.max(axis=0)))
    return request_for(network, group.populations, variance, budget)


def _passes(group: Group, method: str, variance: bool, budget: Budget) -> list[Group]:
    """The smallest populations together, as many as one pass can take within the budget, and the rest alone."""

    def too_many(count: int) -> bool:
        request = _request(group.only(order[:count]), variance, budget)
        try:
            request.network.check_stable()
            return not choose(request, method).one_pass
        except ModelError as error:
            return not isinstance(error, UnstableError)  # no population changes that

    order = np.log1p(group.populations).sum(axis=1).argsort(kind="stable")
    if len(order) == 1 or not too_many(len(order)):
        return [group]
    together = max(1, bisect_left(range(1, len(order)), True, key=too_many))
    return [group.only(order[:together]), *(group.only([p]) for p in order[together:])]


def _solve_group(group: Group, method: str, variance: bool, budget: Budget) -> list[_Part]:
    request = _request(group, variance, budget)
    try:
        request.network.check_stable()
    except UnstableError as error:
        return [_Part(group, error.with_traceback(None))]
    try:
        return [_Part(group, answer(request, choose(request, method), method == "auto"))]
    except (UnstableError, NotApplicableError, TooLargeError) as error:
        if len(group.places) == 1:
            return [_Part(group, error.with_traceback(None))]
    alone = [group.only([p]) for p in range(len(group.places))]  # so that one bad point costs no others
    solve = partial(_solve_group, method=method, variance=variance, budget=budget)
    return [part for solved in progress.each(solve, alone) for part in solved]


class Sweep:
    """The tables of a solution, with a leading index level for each parameter. A point with no answer is NaN."""

    def __init__(self, grid: Grid, parts: list[_Part], variance: bool) -> None:
        self._grid, self._parts, self._variance = grid, parts, variance
        self._answers = [(part.group, part.outcome) for part in parts if isinstance(part.outcome, Answer)]
        self._levels = tuple(
            (p.label, values) for p, values in zip(grid.parameters, grid.values, strict=True)
        )
        self.model, self.parameters = grid.model, grid.parameters
        self.exact = all(outcome.exact for _, outcome in self._answers)

    @cached_property
    def classes(self) -> pd.DataFrame:
        return self._table("classes")

    @cached_property
    def stations(self) -> pd.DataFrame:
        return self._table("stations")

    @cached_property
    def detail(self) -> pd.DataFrame:
        return self._table("detail")

    @cached_property
    def points(self) -> pd.DataFrame:
        """By point: `stable`, `exact`, `method`, and a `note` that says why there is no answer."""
        rows = [(False, False, "", "")] * self._grid.size
        for part in self._parts:
            outcome = part.outcome
            for place in part.group.places.tolist():
                if isinstance(outcome, Answer):
                    rows[place] = True, outcome.exact, outcome.method, ""
                else:
                    rows[place] = not isinstance(outcome, UnstableError), False, "", str(outcome)
        return pd.DataFrame(rows, tables.product_index(self._levels), ["stable", "exact", "method", "note"])

    @property
    def method_title(self) -> str:
        return " and ".join(dict.fromkeys(outcome.method_title for _, outcome in self._answers))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the reader should know, the largest stable load among it."""
        notes = self._gap_notes()
        if self._grid.pinned:
            notes.append(
                f"Taken as PS at every point, since mean times differ at some: {listing(self._grid.pinned)}."
            )
        # A method's notes may hold a point's own numbers, so each method speaks for its last point only.
        for method_notes in {outcome.method: outcome.notes for _, outcome in self._answers}.values():
            notes += method_notes
        return (*dict.fromkeys(notes), *reading_notes(Network(self._parts[0].group.model), with_load=False))

    def solution(self, *values: float) -> Solution:
        """The whole solution at one point, distributions included. At a gap, it raises the reason."""
        try:
            at = [axis.index(value) for axis, value in zip(self._grid.values, values, strict=True)]
        except ValueError:
            raise ModelError(f"The sweep has no point at {', '.join(map(str, values))}.") from None
        part, point = self._places[int(np.ravel_multi_index(at, self._grid.shape))]
        if isinstance(part.outcome, ModelError):
            raise part.outcome.with_traceback(None)
        return part.outcome.solution(
            point, Network(with_populations(part.group.model, part.group.populations[point]))
        )

    def __repr__(self) -> str:
        return f"{self._title}\n{self.classes}"

    def _repr_html_(self) -> str:
        return notebook.html(self._title, {"Classes": self.classes}, self.notes)

    @property
    def _title(self) -> str:
        how = verdict(self.exact, self.method_title)
        return f"Sweep of {' and '.join(label for label, _ in self._levels)}. {how}"

    @cached_property
    def _places(self) -> dict[int, tuple[_Part, int]]:
        return {
            place: (part, p) for part in self._parts for p, place in enumerate(part.group.places.tolist())
        }

    def _table(self, name: str) -> pd.DataFrame:
        network = Network(self.model)
        shape = {"classes": network.shape[1:], "stations": network.shape[:1], "detail": network.shape}[name]
        keys = [*_COLUMNS[name], *["queue_variance"] * (self._variance and name != "classes")]
        keys += [key for _, outcome in self._answers for key in outcome.columns[name]]
        columns = {key: np.full((self._grid.size, *shape), np.nan) for key in dict.fromkeys(keys)}
        for group, outcome in self._answers:
            for key, values in outcome.columns[name].items():
                columns[key][group.places] = values
        return tables.frame(network, name, columns, self._levels)

    def _gap_notes(self) -> list[str]:
        errors = [part.outcome for part in self._parts if isinstance(part.outcome, ModelError)]
        notes = [f"Some points have no answer. {e}" for e in errors if not isinstance(e, UnstableError)][:1]
        overloads = [error for error in errors if isinstance(error, UnstableError)]
        if not overloads:
            return notes
        found = [(each, limit) for each in self.parameters if (limit := stable_limit(self.model, each))]
        for parameter, limit in found:
            side = "above" if isinstance(parameter, Speed | Servers) else "below"
            rest = ", with the rest as in the model" if len(self.parameters) > 1 else ""
            notes.append(
                f"Overloaded points are left empty. The network is stable only with {parameter.label} {side} "
                f"{limit.value:.4g}{rest}: there '{limit.station}' saturates."
            )
        return notes if found else [*notes, f"Overloaded points are left empty. {overloads[0]}"]
