"""The tail of a delay, its percentiles along a sweep, and what an exponential with its mean would claim."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core import progress
from qnet_core.errors import ModelError, NotApplicableError, suggest
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis

if TYPE_CHECKING:
    from qnet_core import Solution, Sweep

MEASURES = {"waiting_time": "Wait", "sojourn_time": "Wait and service", "backlog": "Backlog"}
TAILS = {"p50": 0.5, "p90": 0.1, "p99": 0.01, "p99.9": 0.001}
_COLOURS = {"p50": "#56B4E9", "p90": "#1F7FC4", "p99": "#8F72D6", "p99.9": "#D6497F"}
_GUESS = "Exponential with the same mean"
_DEEPEST = 1e-12  # tails keep their digits down to here
_POINTS = 120


class Delay(Protocol):
    """What these figures need of a distribution of time."""

    @property
    def exact(self) -> bool: ...
    @property
    def note(self) -> str: ...
    def mean(self) -> float: ...
    def sf(self, time: Any, /) -> Any: ...
    def isf(self, chance: Any, /) -> Any: ...


def delay_of(solution: "Solution", measure: str, station: str, cls: str) -> Delay:
    """The distribution that one of MEASURES names. A backlog is the same for every class."""
    if measure not in MEASURES:
        raise ModelError(f"There is no delay '{measure}'. {suggest(measure, MEASURES)}")
    delay: Delay = (
        solution.backlog(station) if measure == "backlog" else getattr(solution, measure)(station, cls)
    )
    return delay


def finding(delay: Delay, measure: str, station: str, target: float, time_unit: str) -> tuple[str, str]:
    """The mean against p99, and then how often the target is missed, as plain text."""
    mean, p99 = float(delay.mean()), float(delay.isf(0.01))
    what = {"waiting_time": "wait at", "sojourn_time": "time at", "backlog": "backlog at"}[measure]
    if mean == 0:
        return f"There is no {what} {station}.", "Raise a population or an arrival rate to see a tail."
    shown = [units.duration(time, time_unit) for time in (mean, p99, target)]
    cases = "the time" if measure == "backlog" else "visits"
    rare = (
        f"but it passes {shown[1]} in 1% of {cases}" if p99 > 0 else f"and it is zero in over 99% of {cases}"
    )
    return (
        f"The mean {what} {station} is {shown[0]}, {rare}.",
        f"The target of {shown[2]} is missed in {_chance(float(delay.sf(target)))} of {cases}. "
        f"An exponential with the same mean would claim {_chance(math.exp(-target / mean))}.",
    )


def percentile_table(delay: Delay) -> pd.DataFrame:
    """Each percentile, beside that of an exponential with the same mean."""
    tails = np.array(list(TAILS.values()))
    columns = {"model": delay.isf(tails), "exponential": -delay.mean() * np.log(tails)}
    return pd.DataFrame(columns, pd.Index(list(TAILS), name="percentile"))


def tail_table(delay: Delay, target: float = 0.0, depth: float = 1e-4) -> pd.DataFrame:
    """P(delay > t), out to where it is `depth`, or past the target if that is in sight."""
    mean, start = float(delay.mean()), float(delay.sf(0.0))
    end = float(delay.isf(min(depth, start / 100))) if start > 0 else 0.0
    if target > end / 1.08 and delay.sf(target) > _DEEPEST:
        end = 1.08 * target
    times = np.linspace(0, end, _POINTS)
    guess = np.exp(-times / mean) if mean > 0 else np.zeros(_POINTS)
    return pd.DataFrame({"model": delay.sf(times), "exponential": guess}, pd.Index(times, name="time"))


def tail_figure(
    delay: Delay,
    time_unit: str,
    target: float = 0.0,
    depth: float = 1e-4,
    name: str = "Delay",
    colour: str = style.ACCENT,
) -> go.Figure:
    """The tail on a log axis, where an exponential is a straight line."""
    table = tail_table(delay, target, depth)
    times, chances = table.index.to_numpy(dtype=float), table["model"].to_numpy()
    scale = units.time_scale(times, time_unit)
    lowest = math.floor(math.log10(chances[chances > 0].min(initial=depth)) + 1e-6)
    powers = range(0, lowest - 1, -1 - (-lowest) // 9)
    marked = 0 < target <= float(times[-1])
    figure = style.figure(
        scale.title(f"{name}, t"),
        "Chance of more than t",
        height=380,
        legend={"y": 1.08},
        xaxis={"hoverformat": ",.3~g"},
        yaxis={
            "type": "log",
            "range": [lowest, 0.1],
            "tickvals": [10.0**power for power in powers],
            "ticktext": [_odds(-power) for power in powers],
        },
        shapes=[axes.upright(target * scale.factor, style.ALERT, "dash")] * marked,
        annotations=[axes.label("Target", target * scale.factor, style.ALERT)] * marked,
    )
    own = "Exact" if delay.exact else "Approximate"
    for title, column, line in (
        (own, "model", {"color": colour, "width": 2.6}),
        (_GUESS, "exponential", {"color": style.NEUTRAL, "dash": "dash", "width": 1.8}),
    ):
        hover = [_chance(chance) for chance in table[column].tolist()]
        figure.add_scatter(
            name=title,
            x=times * scale.factor,
            y=table[column].to_numpy(),
            mode="lines",
            line=line,
            text=hover,
            hovertemplate="%{text}",
        )
    return figure


def sweep_table(sweep: "Sweep", measure: str, station: str, cls: str) -> pd.DataFrame:
    """The mean and the percentiles at each point. NaN where it is overloaded, or has no such delay."""
    axis, tails = Axis.of(sweep), np.array(list(TAILS.values()))
    rows, exact = np.full((len(axis.values), 1 + len(TAILS)), np.nan), np.ones(len(axis.values), dtype=bool)
    for k in axis.solved:
        progress.report(k / len(rows))
        with suppress(NotApplicableError):
            delay = delay_of(sweep.solution(axis.values[k]), measure, station, cls)
            rows[k], exact[k] = [delay.mean(), *delay.isf(tails)], delay.exact
    table = pd.DataFrame(rows, pd.Index(axis.values, name=axis.parameter.label), ["mean", *TAILS])
    table["exponential p99"] = table["mean"] * math.log(100)
    return table.assign(exact=exact)


def percentiles_figure(
    sweep: "Sweep", table: pd.DataFrame, target: float = 0.0, name: str = "Delay", log: bool = False
) -> go.Figure:
    """The percentiles in a `sweep_table`."""
    axis, times = Axis.of(sweep), table[list(TAILS)]
    scale = units.time_scale(times, axis.model.time_unit)
    traces = axis.lines(times, dict(reversed(_COLOURS.items())), scale.factor)
    guess = table["exponential p99"].to_numpy() * scale.factor
    traces.append(axis.line("Exponential's p99", guess, style.NEUTRAL, dash="dash", mode="lines"))
    if 0 < target <= 2 * np.nan_to_num(times.to_numpy(dtype=float)).max():
        level = np.full(len(table), target * scale.factor)
        line = {"color": style.ALERT, "dash": "dash", "width": 1.2}
        traces.append(axis.line("Target", level, style.ALERT, mode="lines", line=line))
    return axis.figure(scale.title(name), log=log, height=380).add_traces(traces)


def _chance(chance: float) -> str:
    if chance >= 1e-5:
        return units.percent(chance)
    if chance < _DEEPEST:
        return "under 1 in a trillion"
    power = 3 * int(math.log10(1 / chance) // 3)
    many = {6: "million", 9: "billion", 12: "trillion"}.get(power)
    return (
        f"1 in {units.number(1 / chance / 10**power)} {many}" if many else f"1 in {units.number(1 / chance)}"
    )


def _odds(power: int) -> str:
    return f"{100 / 10**power:g}%" if power <= 4 else f"10<sup>−{power}</sup>"
