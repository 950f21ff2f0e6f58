"""A model beside a baseline: what was changed, what that does, and both load curves."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from qnet_core import progress
from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, UnstableError
from qnet_core.model import Model
from qnet_core.model.parameters import Parameter
from qnet_core.model.parts import JobClass, Station
from qnet_core.model.schema import SECONDS
from qnet_core.planning import loads
from qnet_core.planning.background import traffic
from qnet_core.planning.readings import Basis
from qnet_core.planning.upgrades import QUANTITIES, basis_of, half_width, warnings
from qnet_core.planning.verdicts import DEFAULT_EFFORT, Effort, weakest
from qnet_core.results.solution import Solution

SIDES = ("baseline", "now")
_POINTS, _SHORTER_RUN = 14, 4


@dataclass(frozen=True)
class Comparison:
    """Results are in the time unit of `model`, and NaN on a side that lacks them.

    `inputs` has a row for each changed field. `results` has, by class or station and quantity, both values, the
    `change` as a share, and a simulation's 95% `noise` on their difference. `curves` has each class's mean
    response time by side along `load`.
    """

    baseline: Model
    model: Model
    inputs: pd.DataFrame
    results: pd.DataFrame
    load: Parameter | None
    curves: pd.DataFrame
    basis: Basis
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"{self.inputs}\n{self.results}"


def compare(
    baseline: Model, model: Model, cls: str | None = None, *, effort: Effort = DEFAULT_EFFORT
) -> Comparison:
    """Parts are matched by name. The curves grow the load of `cls`, or of the first class that both have."""
    models = dict(zip(SIDES, (baseline, model), strict=True))
    factors = {side: SECONDS[each.time_unit] / SECONDS[model.time_unit] for side, each in models.items()}
    solutions, notes = dict[str, Solution](), []
    for side, each in models.items():
        try:
            solutions[side] = effort.means(each)
        except (UnstableError, NotApplicableError, TooLargeError) as error:
            notes.append(f"The {'baseline' if side == 'baseline' else 'model'} has no results. {error}")
    notes += warnings(solutions.values())
    kinds = {each.name: each.is_open for each in baseline.classes}
    shared = [each.name for each in model.classes if kinds.get(each.name) == each.is_open]
    if cls is not None and model.job_class(cls).name not in shared:
        raise ModelError(f"The baseline has no class like '{cls}', so the curves can't grow its load.")
    load = loads.load_of(model, cls or shared[0]) if shared else None
    if load is None:
        notes.append("The two have no class in common, so there are no curves to overlay.")
    curves, bases = _curves(models, factors, load, effort) if load else (pd.DataFrame(), [])
    basis = weakest([*bases, *map(basis_of, solutions.values())])
    inputs = changed_inputs(baseline, model)
    return Comparison(
        baseline, model, inputs, _results(solutions, factors), load, curves, basis, tuple(notes)
    )


def changed_inputs(baseline: Model, model: Model) -> pd.DataFrame:
    """None stands for a field that isn't set. A part that only one has takes a single row."""
    rows: list[tuple[Any, ...]] = []
    if baseline.time_unit != model.time_unit:
        rows.append(("Model", "time_unit", baseline.time_unit, model.time_unit))
    for key, noun in (("stations", "station"), ("classes", "class")):
        old, new = ({part.name: _fields(part) for part in getattr(each, key)} for each in (baseline, model))
        for name in old | new:
            if name not in old or name not in new:
                rows.append((name, noun, *("present" if name in each else None for each in (old, new))))
                continue
            pairs = ((field, old[name].get(field), new[name].get(field)) for field in old[name] | new[name])
            rows += [(name, *pair) for pair in pairs if pair[1] != pair[2]]
    return pd.DataFrame(rows, columns=["of", "field", *SIDES], dtype=object)


def _fields(part: Station | JobClass) -> dict[str, Any]:
    return dict(_flat(part.model_dump(mode="json", exclude={"name", "position"}, exclude_none=True), ""))


def _flat(fields: Mapping[str, Any], path: str) -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        here = f"{path}{' → ' if ': ' in path else ': '}{key}" if path else key
        yield from _flat(value, here) if isinstance(value, Mapping) else [(here, value)]


def _results(solutions: Mapping[str, Solution], factors: Mapping[str, float]) -> pd.DataFrame:
    rows: dict[tuple[str, str], dict[str, float]] = {}
    for side, solution in solutions.items():
        model = solution.model
        cells = [("classes", each.name, str(q)) for each in traffic(model) for q in QUANTITIES]
        cells += [("stations", each.name, "utilization") for each in model.stations if not each.is_delay]
        for table, name, quantity in cells:
            factor = factors[side] ** {"response_time": 1, "throughput": -1}.get(quantity, 0)
            row = rows.setdefault((name, quantity), {"noise": 0.0})
            row[side] = factor * getattr(solution, table)[quantity][name]
            row["noise"] = math.hypot(row["noise"], factor * half_width(solution, quantity, table)[name])
    kept = {key: row for key, row in rows.items() if key[1] != "loss_probability" or any(map(row.get, SIDES))}
    index = pd.MultiIndex.from_tuples(list(kept), names=["of", "quantity"])
    frame = pd.DataFrame(list(kept.values()), index, [*SIDES, "change", "noise"], dtype=float)
    change = frame["now"] / frame["baseline"].where(frame["baseline"] > 0) - 1
    return frame.assign(change=change.mask(change.abs() < 1e-9, 0.0))


def _curves(
    models: Mapping[str, Model], factors: Mapping[str, float], load: Parameter, effort: Effort
) -> tuple[pd.DataFrame, list[Basis]]:
    # A rate per the baseline's unit of time is not the same number per the model's.
    units = {side: 1 if load.whole else factors[side] for side in SIDES}
    today = {side: load.current(each) / units[side] for side, each in models.items()}
    top = 2 * max(today.values()) or loads.saturating(models["now"], load)
    even = np.linspace(0, max(top, 8 * load.whole), _POINTS + 1)[1:].tolist()
    values = sorted(
        {loads.value_of(load, loads.step_of(load, at)) for at in even} | set(today.values()) - {0}
    )
    quick = replace(
        effort, max_events=max(effort.max_events // _SHORTER_RUN, min(effort.max_events, 100_000))
    )
    points, bases = [(side, at) for side in SIDES for at in values], []
    times: dict[tuple[str, str], dict[float, float]] = {}
    for k, (side, at) in enumerate(points):
        with progress.step(k, len(points)):
            try:
                solution = quick.means(load.apply(models[side], at * units[side]))
            except (UnstableError, NotApplicableError, TooLargeError):
                continue
        bases.append(basis_of(solution))
        for each in traffic(solution.model):
            time = solution.classes["response_time"][each.name]
            times.setdefault((side, each.name), {})[at] = factors[side] * time
    return pd.DataFrame(times, pd.Index(values, name=load.label)), bases
