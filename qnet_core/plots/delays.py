"""The tail of a delay, its percentiles along a sweep, and what an exponential with its mean would claim."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core import progress
from qnet_core.errors import ModelError, NotApplicableError, suggest
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis
from qnet_core.plots.delay_words import DEEPEST, chance_text
from qnet_core.plots.delay_words import Delay as Delay
from qnet_core.results.solution import Solution
from qnet_core.simulation.times import SimulatedTime

MEASURES = {"waiting_time": "Wait", "sojourn_time": "Wait and service", "backlog": "Backlog"}
TAILS = {"p50": 0.5, "p90": 0.1, "p99": 0.01, "p99.9": 0.001}
_COLOURS = {"p50": "#56B4E9", "p90": "#1F7FC4", "p99": "#8F72D6", "p99.9": "#D6497F"}
_GUESS = "Exponential with the same mean"
_POINTS = 120


def delay_of(solution: Solution, measure: str, station: str, cls: str) -> Delay:
    """The distribution that one of MEASURES names. A backlog is the same for every class."""
    if measure not in MEASURES:
        raise ModelError(f"There is no delay '{measure}'. {suggest(measure, MEASURES)}")
    delay: Delay = (
        solution.backlog(station) if measure == "backlog" else getattr(solution, measure)(station, cls)
    )
    return delay


def percentile_table(delay: Delay, seen: SimulatedTime | None = None) -> pd.DataFrame:
    """Each percentile, beside that of an exponential with the same mean, and any simulated one's interval."""
    tails = np.array(list(TAILS.values()))
    columns = {"model": delay.isf(tails), "exponential": -delay.mean() * np.log(tails)}
    if seen := _simulated(delay, seen):
        low, high = seen.ppf_interval(1 - tails)
        columns |= {"simulated": seen.isf(tails), "low": low, "high": high}
    return pd.DataFrame(_once(columns, delay), pd.Index(list(TAILS), name="percentile"))


def tail_table(
    delay: Delay, target: float = 0.0, depth: float = 1e-4, seen: SimulatedTime | None = None
) -> pd.DataFrame:
    """P(delay > t), out to where it is `depth`, or past the target if that is in sight.

    A simulated tail, be it `delay` itself or `seen` beside it, ends where its run saw too little.
    """
    mean, start = float(delay.mean()), float(delay.sf(0.0))
    if isinstance(delay, SimulatedTime):
        end = delay.isf(max(depth, min(delay.depth, start / 3))) or delay.isf(0.0)
        in_sight = target <= 2 * end
    else:
        end = float(delay.isf(min(depth, start / 100))) if start > 0 else 0.0
        in_sight = delay.sf(target) > DEEPEST
    times = np.linspace(0, max(end, 1.08 * target * in_sight), _POINTS)
    columns = {"model": delay.sf(times), "exponential": np.exp(-times / mean) if mean > 0 else 0 * times}
    if seen := _simulated(delay, seen):
        chances, (low, high) = seen.sf(times), seen.sf_interval(times)
        shown = np.where(chances >= min(seen.depth, chances[0] / 3), 1.0, np.nan)
        columns |= {"simulated": chances * shown, "low": low * shown, "high": high * shown}
    return pd.DataFrame(_once(columns, delay), pd.Index(times, name="time"))


def tail_figure(
    delay: Delay,
    time_unit: str,
    target: float = 0.0,
    depth: float = 1e-4,
    name: str = "Delay",
    colour: str = style.ACCENT,
    seen: SimulatedTime | None = None,
) -> go.Figure:
    """The tail on a log axis, where an exponential is a straight line. `seen` is drawn over it."""
    table = tail_table(delay, target, depth, seen)
    times, chances = (
        table.index.to_numpy(dtype=float),
        table["model" if "model" in table else "simulated"].to_numpy(),
    )
    scale = units.time_scale(times, time_unit)
    lowest = math.floor(
        math.log10(chances[chances > 0].min(initial=depth if "model" in table else 0.01)) + 1e-6
    )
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
    lines = {
        "model": ("Exact" if delay.exact else "Approximate", {"color": colour, "width": 2.6}),
        "simulated": ("Simulated, with 95% band", {"color": colour, "width": 2.6}),
        "exponential": (_GUESS, {"color": style.NEUTRAL, "dash": "dash", "width": 1.8}),
    }
    if "model" in table:
        other = _COLOURS["p99"] if colour == _COLOURS["p99.9"] else _COLOURS["p99.9"]
        lines["simulated"][1].update(color=other, dash="dot", width=2.2)
    x, traces = times * scale.factor, []
    for column, (title, line) in lines.items():
        if column in table:
            y = table[column].to_numpy()
            hover = {"text": [chance_text(chance) for chance in y.tolist()], "hovertemplate": "%{text}"}
            traces.append({"name": title, "x": x, "y": y, "mode": "lines", "line": line, **hover})
    if "simulated" in table:
        low, high, drawn = table["low"].to_numpy(), table["high"].to_numpy(), table["low"].to_numpy() > 0
        band = {
            "x": np.r_[x[drawn], x[drawn][::-1]],
            "y": np.r_[high[drawn], low[drawn][::-1]],
            "mode": "none",
        }
        fill = {"fill": "toself", "fillcolor": style.translucent(str(lines["simulated"][1]["color"]))}
        traces.append(band | fill | {"hoverinfo": "skip", "showlegend": False})
    return figure.add_traces(traces)


def sweep_table(sweep: Sweep, measure: str, station: str, cls: str) -> pd.DataFrame:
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
    sweep: Sweep, table: pd.DataFrame, target: float = 0.0, name: str = "Delay", log: bool = False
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


def _simulated(delay: Delay, seen: SimulatedTime | None) -> SimulatedTime | None:
    return delay if isinstance(delay, SimulatedTime) else seen


def _once(columns: dict[str, Any], delay: Delay) -> dict[str, Any]:
    """A simulated delay has its own column, and no formula's beside it."""
    return {k: v for k, v in columns.items() if k != "model" or not isinstance(delay, SimulatedTime)}


def _odds(power: int) -> str:
    return f"{100 / 10**power:g}%" if power <= 4 else f"10<sup>−{power}</sup>"
