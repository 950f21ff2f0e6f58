"""The quick answers around the exact throughput, and their errors."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.planning.comparison import ESTIMATE, EXACT, TRUTH, Curve, errors
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis

if TYPE_CHECKING:
    from qnet_core import Sweep


class Look(NamedTuple):
    title: str
    colour: str
    how: str


LOOKS = {
    EXACT: Look("Exact", style.ACCENT, "The model's true answer."),
    "fpm": Look("FPM", "#D6497F", "An open network that holds as many jobs on average."),
    "fpm-fwr": Look("FPM, finite rooms", "#8F72D6", "FPM with no queue longer than the population."),
    "fpm-corrected": Look(
        "FPM, corrected", "#EE7733", "FPM times the factor that is exact for equal queues."
    ),
    "fpm-smooth": Look("FPM, even arrivals", "#4FB6E8", "FPM with arrivals at even intervals."),
    "bottleneck": Look("Bottleneck method", "#A9714B", "The busiest station never rests."),
    "schweitzer": Look("Schweitzer", "#E69F00", "One job fewer shrinks every queue in proportion."),
    "linearizer": Look("Linearizer", "#009E73", "Schweitzer's method, corrected by nearby populations."),
    "qna": Look("QNA", "#6C63D9", "FPM with waits from the mean and variance of service times."),
    "qna-ratio": Look("QNA, by throughput", "#EE7733", "QNA, scaled by its error for exponential times."),
    "qna-idle": Look("QNA, by idle time", "#6C63D9", "QNA, with the bottleneck's idle time so scaled."),
    "reduced-rate": Look("Reduced rate", "#6C63D9", "Lower priorities see a slower server."),
    "asymptotic": Look("Asymptotic", style.NEUTRAL, "Nobody waits, or everybody waits for everybody."),
    "balanced-job": Look("Balanced-job", "#2BA79B", "Jobs spread evenly, or all stand where it costs most."),
    "fpm-first-iterates": Look("First iterate", "#C9B037", "FPM's first step from each side, to do by hand."),
    "no-concurrency": Look("No concurrency", "#7F8FA9", "Only one station works at a time."),
}
KINDS = {"lower": "lower bound", "upper": "upper bound", ESTIMATE: "estimate", EXACT: "exact"}
_KIND_COLOURS = {"upper": "#2BA79B", "lower": "#6C63D9", ESTIMATE: "#E69F00"}
_TRUSTED = 0.1  # of the population's c²
_LINEAR = 0.002  # errors within this share are drawn in proportion, and larger ones by their logarithm


def look(method: str) -> Look:
    return LOOKS.get(method, Look(method.capitalize(), style.NEUTRAL, ""))


def finding(sweep: "Sweep", table: pd.DataFrame, method: str = "fpm") -> str:
    """How far off the method is today, and at worst, as plain text. Empty if the table can't tell."""
    axis = Axis.of(sweep)
    curve = next((each for each in _curves(table) if each.method == method), None)
    if curve is None or axis.today not in (off := errors(table)[curve].dropna()).index:
        return ""
    where = float(off.index[int(off.abs().argmax())])
    worst = f"{_off(off[where])} at its worst point here ({axes.name_of(axis.parameter)}: {axis.text(where)})"
    return f"{look(method).title} is {_off(off[axis.today])} today, and {worst}."


def bracket(answers: dict[Curve, float], cls: str, time_unit: str) -> str:
    """What the tightest bounds prove, as plain text."""
    lower, upper = (
        [value for curve, value in answers.items() if curve.side == side] for side in ("lower", "upper")
    )
    if not upper:
        return f"No bound on the throughput of {cls} is proven for this model."
    if not min(upper):
        return f"{cls} has no jobs today."
    low, high = (units.rate(value, time_unit) for value in (max(lower, default=0.0), min(upper)))
    where = f"to lie between {low} and {high}" if lower else f"to be at most {high}"
    return f"The throughput of {cls} is proven {where}."


def guide(variability: float) -> str:
    """What the c² of the population in FPM's open network says of FPM, as plain text."""
    swing = f"Its open network's population swings by {units.percent(variability**0.5)} of the mean"
    advice = (
        "That is little, so FPM should be close."
        if variability < _TRUSTED
        else f"Above a c² of {_TRUSTED:g}, check FPM against another method, and distrust its queue lengths."
    )
    return f"{swing} (c² = {units.number(variability)}). {advice}"


def named(table: pd.DataFrame) -> pd.DataFrame:
    """A table from `side_by_side`, with the titles that the figures use."""
    curves = table.index.tolist()
    names = {"method": [look(m).title for m, _ in curves], "kind": [KINDS[side] for _, side in curves]}
    return pd.DataFrame(names | {column: table[column].to_numpy() for column in table})


def error_figure(table: pd.DataFrame) -> go.Figure:
    """A bar for each error in a table from `side_by_side`."""
    off = table["error"].drop(TRUTH)
    stretched, ticks = np.arcsinh(off.to_numpy() / _LINEAR), np.array([-1, -0.1, -0.01, 0, 0.01, 0.1, 1])
    figure = style.figure(
        "Error, on a scale that is stretched near zero",
        height=110 + 28 * len(off),
        hovermode=False,
        barmode="overlay",
        showlegend=True,
        xaxis={
            "range": [min(stretched.min(), 0) - 3, max(stretched.max(), 0) + 3],
            "tickvals": np.arcsinh(ticks / _LINEAR),
            "ticktext": [_signed(tick) for tick in ticks],
            "zeroline": True,
            "showgrid": True,
        },
        yaxis={
            "range": [len(off) - 0.5, -0.5],
            "tickvals": list(range(len(off))),
            "ticktext": [look(method).title for method, _ in off.index],
            "showgrid": False,
            "zeroline": False,
        },
    )
    sides = off.index.get_level_values(1)
    bars = [
        {
            "type": "bar",
            "name": KINDS[side].capitalize(),
            "orientation": "h",
            "x": stretched[rows],
            "y": rows,
            "width": 0.62,
            "marker": {"color": colour},
            "text": [_signed(share) for share in off.iloc[rows]],
            "textposition": "outside",
        }
        for side, colour in _KIND_COLOURS.items()
        if len(rows := np.flatnonzero(sides == side))
    ]
    return figure.add_traces(bars)


def comparison_figure(sweep: "Sweep", table: pd.DataFrame, cls: str) -> go.Figure:
    """The curves of a table from `along`, and beneath them their errors if there is an exact curve."""
    axis, off = Axis.of(sweep), errors(table)
    scale = units.rate_scale(axis.model.time_unit)
    measured = TRUTH in table and table[TRUTH].count() > len(axis.solved) / 2
    panels = _panels(table, off, scale.factor) if measured else {}
    figure = axis.figure(
        scale.title("Throughput"),
        height=560 if measured else 400,
        hoversubplots="single",
        legend={"y": 1.05},
        **panels,
    )
    traces = []
    for k, curve in enumerate(_curves(table)):
        title, colour, _ = look(curve.method)
        line = {"color": colour, "width": 1.5, "dash": "dot" if curve.side == "lower" else "dash"}
        if _is_main(curve):
            line = {"color": colour, "width": 3 if curve == TRUTH else 2.2}
        name = f"Exact, {cls}" if curve == TRUTH else f"{title}, {curve.side}"
        shared: dict[str, Any] = {
            "line": line,
            "legendgroup": str(k),
            "mode": "lines" if "dash" in line else "lines+markers",
        }
        traces.append(axis.line(name, table.iloc[:, k].to_numpy() * scale.factor, colour, **shared))
        if measured:
            error = 100 * off.iloc[:, k].to_numpy()
            traces.append(axis.line(name, error, colour, yaxis="y2", showlegend=False, **shared))
    return figure.add_traces(traces)


def _panels(table: pd.DataFrame, off: pd.DataFrame, factor: float) -> dict[str, Any]:
    """Both panels frame the exact curve and the best quick answers. A loose bound may leave the picture."""
    worst = np.nan_to_num(np.abs(off.to_numpy())).max(axis=0)
    main = max(error for curve, error in zip(_curves(table), worst, strict=True) if _is_main(curve)) or 0.2
    reach = 100 * min(max(2.5 * main, 0.02), max(1.1 * main, 0.6))
    top = 1.3 * factor * np.nan_to_num(table[TRUTH].to_numpy()).max()
    beneath = {"title": {"text": "Error (%)"}, "automargin": True, "range": [-reach, reach]}
    return {
        "yaxis": {"domain": [0.41, 1], "range": [0, top or 1]},
        "yaxis2": {"domain": [0, 0.33], **beneath},
        "xaxis": {"anchor": "y2"},
    }


def _is_main(curve: Curve) -> bool:
    return curve.method in ("fpm", "fpm-fwr") or curve.side in (EXACT, ESTIMATE)


def _curves(table: pd.DataFrame) -> list[Curve]:
    return [Curve(*column) for column in table.columns.tolist()]


def _signed(share: float) -> str:
    return "0%" if abs(share) < 1e-5 else f"{'−' if share < 0 else '+'}{units.percent(abs(share))}"


def _off(error: float) -> str:
    if abs(error) < 1e-5:
        return "within 0.001%"
    return f"{units.percent(abs(error))} too {'low' if error < 0 else 'high'}"
