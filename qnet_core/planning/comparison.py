"""A closed class's throughput by every quick method and bound, beside the exact one."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from qnet_core import progress
from qnet_core.approximate.bounds import bounds
from qnet_core.errors import ModelError, NotApplicableError
from qnet_core.method import Budget
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.planning.sweep import Sweep
from qnet_core.solve import METHODS, solve

EXACT, ESTIMATE = "exact", "estimate"
BOUNDS = ("asymptotic", "balanced-job", "fpm-first-iterates", "no-concurrency")
_QUICK = ("fpm", "fpm-fwr", "fpm-corrected", "fpm-smooth", "bottleneck", "schweitzer", "linearizer")
# In a model without the feature, these would only repeat the exact answer.
_BY_FEATURE = {"general_service": ("qna-ratio", "qna-idle"), "priority": ("reduced-rate",)}
_UNPROVEN = "It isn't proven for this model."
_BUDGET = Budget(seconds=2.0)


class Curve(NamedTuple):
    """A method's or a bound's name, and "exact", "lower", "upper", "estimate" or "simulated"."""

    method: str
    side: str


TRUTH = Curve(EXACT, EXACT)
SIMULATED = Curve("simulation", "simulated")


def features(model: Model) -> set[str]:
    return {each.kind for each in features_of(Network(model))}


def quick_methods(model: Model) -> list[str]:
    """Those worth trying on this model. Some may not cover it."""
    kinds = features(model)
    own = [name for kind, names in _BY_FEATURE.items() if kind in kinds for name in names]
    return [name for name in (*_QUICK, *own) if name in METHODS]


def at(model: Model, cls: str, names: Iterable[str]) -> dict[Curve, float]:
    """By those of the named methods and bounds that cover the model. A method is a bound where that is proven."""
    if model.job_class(cls).is_open:
        raise NotApplicableError(
            f"Class '{cls}' is open, so its throughput is its arrival rate. Choose a closed class."
        )
    found: dict[Curve, float] = {}
    for name in names:
        proven = {
            curve: value for curve, value in _bounds(model).get(cls, {}).items() if curve.method == name
        }
        found |= proven
        if not proven and name in METHODS and isinstance(answer := _throughputs(model, name), dict):
            found[Curve(name, ESTIMATE)] = answer[cls]
    return found


def why_not(model: Model, method: str) -> str:
    """Why the method gives no answer for this model, or nothing if it does."""
    if method not in METHODS:
        return "" if any(c.method == method for each in _bounds(model).values() for c in each) else _UNPROVEN
    answer = _throughputs(model, method)
    return answer if isinstance(answer, str) else ""


def along(sweep: Sweep, cls: str, names: Iterable[str] = ("fpm", *BOUNDS)) -> pd.DataFrame:
    """The sweep's own answers, and those of the named methods and bounds at its points. Columns are (method, side).

    A method counts as a bound only if it is proven one wherever the class has jobs.
    """
    names, parameter, points = tuple(names), sweep.parameters[0], sweep.points.sort_index()
    own, values = sweep.classes["throughput"].xs(cls, level=-1), points.index.get_level_values(0)
    rows: list[dict[Curve, float]] = []
    for value, exact, method in zip(values, points["exact"], points["method"], strict=True):
        progress.report(len(rows) / len(points))
        quick = at(parameter.apply(sweep.model, value), cls, names) if method else {}
        rows.append({TRUTH if exact else Curve(method, ESTIMATE): own[value]} | quick if method else {})
    unproven = {c.method for row in rows for c, value in row.items() if c.side == ESTIMATE and value > 0}
    proven = {c.method for row in rows for c in row if c.side == "lower"} - unproven
    curves: dict[Curve, list[float]] = {}
    for k, row in enumerate(rows):
        for curve, value in row.items():
            side = ESTIMATE if curve.method in unproven else "lower" if curve.method in proven else curve.side
            key = Curve(curve.method, side) if curve.method in METHODS else curve
            curves.setdefault(key, [np.nan] * len(rows))[k] = value
    order = sorted(curves, key=lambda c: -1 if c.method not in names else names.index(c.method))
    columns = pd.MultiIndex.from_tuples(order, names=["method", "side"])
    index = pd.Index(values.to_numpy(dtype=float), name=parameter.label)
    return pd.DataFrame(np.column_stack([curves[each] for each in order]), index, columns)


def curves_of(table: pd.DataFrame) -> list[Curve]:
    return [Curve(*column) for column in table.columns.tolist()]


def errors(table: pd.DataFrame) -> pd.DataFrame:
    """Each answer's relative error in a table from `along`. NaN where no true one is known, or it is 0."""
    truth = next((table[c].to_numpy() for c in (TRUTH, SIMULATED) if c in table), np.full(len(table), np.nan))
    shares = table.to_numpy() / np.where(truth > 0, truth, np.nan)[:, None] - 1
    return pd.DataFrame(np.where(np.abs(shares) < 1e-12, 0.0, shares), table.index, table.columns)


def side_by_side(answers: dict[Curve, float]) -> pd.DataFrame:
    """Index (method, side), columns `throughput` and `error`, highest first."""
    row = pd.DataFrame([list(answers.values())], columns=pd.MultiIndex.from_tuples(list(answers)))
    table = pd.DataFrame({"throughput": row.iloc[0], "error": errors(row).iloc[0]})
    return table.rename_axis(["method", "side"]).sort_values("throughput", ascending=False, kind="stable")


# Both are kept by the point: when today's point moves along a sweep, the others stay the same.
@lru_cache(maxsize=512)
def _throughputs(model: Model, method: str) -> dict[str, float] | str:
    try:
        column = solve(model, method, budget=_BUDGET).classes["throughput"]
    except ModelError as error:
        return str(error)
    return dict(zip(column.index, column.tolist(), strict=True))


@lru_cache(maxsize=128)
def _bounds(model: Model) -> dict[str, dict[Curve, float]]:
    table, found = bounds(model), dict[str, dict[Curve, float]]()
    for (cls, name), sides in zip(table.index.tolist(), table.to_numpy().tolist(), strict=True):
        for side, value in zip(table.columns, sides, strict=True):
            if np.isfinite(value):
                found.setdefault(cls, {})[Curve(name, side)] = value
    return found
