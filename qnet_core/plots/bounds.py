"""The quick answers around the exact throughput, with their errors beneath."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

import qnet_core as qn
from qnet_core import progress
from qnet_core.arrays import Floats
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis

if TYPE_CHECKING:
    from qnet_core import Sweep

EXACT, ESTIMATE = "exact", "estimate"
_TITLES = {
    "fpm": "FPM",
    "asymptotic": "Asymptotic",
    "balanced-job": "Balanced-job",
    "fpm-first-iterates": "First iterate",
}
_COLOURS = {
    "fpm": "#D6497F",
    "asymptotic": style.NEUTRAL,
    "balanced-job": "#2BA79B",
    "fpm-first-iterates": "#C9B037",
}
_SIDES = {"lower": "lower bound", "upper": "upper bound", ESTIMATE: "estimate", EXACT: "exact"}


class Answer(NamedTuple):
    """One curve: a method's or a bound's name, and "exact", "lower", "upper" or "estimate"."""

    method: str
    side: str

    @property
    def title(self) -> str:
        return _TITLES.get(self.method, self.method[:1].upper() + self.method[1:])

    @property
    def kind(self) -> str:
        return _SIDES[self.side]


_TRUTH = Answer(EXACT, EXACT)


def comparison(cls: str, *sweeps: "Sweep") -> pd.DataFrame:
    """A class's throughput at each point, by every bound and by each of several sweeps over the same points.

    Columns are (method, side). A method counts as a bound only if it is proven one wherever it has a value.
    """
    axis = Axis.of(sweeps[0])
    if axis.model.job_class(cls).is_open:
        raise qn.NotApplicableError(
            f"Class '{cls}' is open, so its throughput is its arrival rate. Choose a closed class."
        )
    proven = _bounds_along(axis, cls)
    curves = {}
    for sweep in sweeps:
        values = axes.by_name(sweep.classes["throughput"])[cls].to_numpy(dtype=float)
        answer = _TRUTH
        if not sweep.exact:
            method = next(
                str(row.method) for row in sweep.points.itertuples() if row.method and not row.exact
            )
            as_bound = proven.pop(Answer(method, "lower"), np.full(len(values), np.nan))
            answer = Answer(method, "lower" if np.isfinite(as_bound[values > 0]).all() else ESTIMATE)
        curves[answer] = values
    curves |= proven
    columns = pd.MultiIndex.from_tuples(list(curves), names=["method", "side"])
    index = pd.Index(axis.values, name=axis.parameter.label)
    return pd.DataFrame(np.column_stack(list(curves.values())), index, columns)


def errors(table: pd.DataFrame) -> pd.DataFrame:
    """Each quick answer's relative error in a `comparison`. NaN where there is no exact one, or it is 0."""
    values = table.to_numpy()
    truth = table[_TRUTH].to_numpy() if _TRUTH in table else np.full(len(table), np.nan)
    shares = values / np.where(truth > 0, truth, np.nan)[:, None] - 1
    return pd.DataFrame(np.where(np.abs(shares) < 1e-12, 0.0, shares), table.index, table.columns)


def answers_at(table: pd.DataFrame, value: float) -> pd.DataFrame:
    """One point of a `comparison`, a row for each answer, highest first."""
    rows = [
        (answer.title, answer.kind, throughput, error)
        for answer, throughput, error in zip(
            _answers(table), table.loc[value].to_numpy(), errors(table).loc[value].to_numpy(), strict=True
        )
        if np.isfinite(throughput)
    ]
    frame = pd.DataFrame(rows, columns=["method", "kind", "throughput", "error"])
    return frame.sort_values("throughput", ascending=False, kind="stable", ignore_index=True)


def finding(sweep: "Sweep", table: pd.DataFrame, method: str = "fpm") -> str:
    """How far off the method is today, and at worst, as plain text."""
    axis = Axis.of(sweep)
    answer = next((each for each in _answers(table) if each.method == method), None)
    if answer is None or _TRUTH not in table:
        return "The exact throughput lies between the lower and the upper bounds."
    off = errors(table)[answer].dropna()
    if off.empty:
        return "This class has no jobs along this sweep."
    where = float(off.index[int(off.abs().argmax())])
    worst = f"{_off(off[where])} at its worst point here ({axes.name_of(axis.parameter)}: {axis.text(where)})"
    today = f"{_off(off[axis.today])} today, and " if axis.today in off.index else ""
    return f"{answer.title} is {today}{worst}."


def comparison_figure(sweep: "Sweep", table: pd.DataFrame, cls: str) -> go.Figure:
    """The curves of a `comparison`, and beneath them their errors if there is an exact one."""
    axis, off = Axis.of(sweep), errors(table)
    scale, measured = units.rate_scale(axis.model.time_unit), _TRUTH in table
    panels = _panels(table, off, scale.factor) if measured else {}
    figure = axis.figure(
        scale.title("Throughput"),
        height=560 if measured else 400,
        hoversubplots="single",
        legend={"y": 1.05},
        **panels,
    )
    answers, traces = _answers(table), []
    for k, answer in enumerate(answers):
        colour = _COLOURS.get(answer.method, style.STATION_COLOURS[k % len(style.STATION_COLOURS)])
        look = {"color": colour, "width": 1.5, "dash": "dot" if answer.side == "lower" else "dash"}
        if answer == _TRUTH:
            look = {"color": style.ACCENT, "width": 3}
        elif _is_main(answer):
            look = {"color": colour, "width": 2.2}
        name = f"Exact, {cls}" if answer == _TRUTH else f"{answer.title}, {answer.side}"
        shared: dict[str, Any] = {
            "line": look,
            "legendgroup": str(k),
            "mode": "lines" if "dash" in look else "lines+markers",
        }
        traces.append(axis.line(name, table.iloc[:, k].to_numpy() * scale.factor, colour, **shared))
        if measured:
            error = 100 * off.iloc[:, k].to_numpy()
            traces.append(axis.line(name, error, colour, yaxis="y2", showlegend=False, **shared))
    return figure.add_traces(traces)


def _panels(table: pd.DataFrame, off: pd.DataFrame, factor: float) -> dict[str, Any]:
    """Both panels frame the exact curve and the best quick answers. A loose bound may leave the picture."""
    worst = np.nan_to_num(np.abs(off.to_numpy())).max(axis=0)
    main = [error for answer, error in zip(_answers(table), worst, strict=True) if _is_main(answer)]
    reach = 100 * min(max(2.5 * max(main), 0.02), max(1.1 * max(main), 0.6))
    top = 1.3 * factor * np.nan_to_num(table[_TRUTH].to_numpy()).max()
    beneath = {"title": {"text": "Error (%)"}, "automargin": True, "range": [-reach, reach]}
    return {
        "yaxis": {"domain": [0.41, 1], "range": [0, top or 1]},
        "yaxis2": {"domain": [0, 0.33], **beneath},
        "xaxis": {"anchor": "y2"},
    }


def _is_main(answer: Answer) -> bool:
    return answer.method == "fpm" or answer.side in (EXACT, ESTIMATE)


def _bounds_along(axis: Axis, cls: str) -> dict[Answer, Floats]:
    curves: dict[Answer, Floats] = {}
    for k in axis.solved:
        progress.report(k / len(axis.values))
        for owner, answer, value in _bounds_at(axis.parameter.apply(axis.model, axis.values[k])):
            if owner == cls:
                curves.setdefault(answer, np.full(len(axis.values), np.nan))[k] = value
    return curves


@lru_cache(maxsize=128)  # when today's point moves along the sweep, the other points stay the same
def _bounds_at(model: qn.Model) -> list[tuple[str, Answer, float]]:
    found = qn.bounds(model)
    return [
        (owner, Answer(bound, side), value)
        for (owner, bound), sides in zip(found.index.tolist(), found.to_numpy().tolist(), strict=True)
        for side, value in zip(found.columns, sides, strict=True)
        if side in ("lower", "upper") and np.isfinite(value)
    ]


def _answers(table: pd.DataFrame) -> list[Answer]:
    return [Answer(*column) for column in table.columns.tolist()]


def _off(error: float) -> str:
    if abs(error) < 1e-5:
        return "within 0.001%"
    return f"{units.percent(abs(error))} too {'low' if error < 0 else 'high'}"
