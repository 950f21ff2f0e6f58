"""How much a queue swings: its distribution, and its mean and variance along a sweep."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import axis as axes
from qnet_core.plots import blocking_words, style, units
from qnet_core.plots.axis import Axis
from qnet_core.results.solution import Solution

ALL = "All classes"
_MOST_BARS = 120
_UNSEEN = 1e-4  # a bar this unlikely is too low to see


def buffer_size(solution: Solution, station: str, cls: str | None = None, risk: float = 0.01) -> int:
    """The fewest places, those in service included, that are exceeded at most this share of the time."""
    return int(solution.queue_length(station, cls).isf(risk))


def finding(solution: Solution, station: str, cls: str | None = None, risk: float = 0.01) -> tuple[str, str]:
    """The mean against the buffer size, and then what that size means, as plain text."""
    queue, size = solution.queue_length(station, cls), buffer_size(solution, station, cls, risk)
    jobs = "jobs" if cls is None else f"jobs of {cls}"
    if queue.mean() == 0:
        return (
            f"{station} never holds any {jobs}.",
            "Raise a population or an arrival rate, or pick another station.",
        )
    over, about = float(queue.sf(size)), "" if queue.exact else "about "
    never = "It never holds more." if queue.exact else "Nothing longer was found."
    often = (
        f"It holds more than {size:,} for {about}{units.percent(over)} of the time." if over > 0 else never
    )
    mean, sure = (
        f"{station} holds {about}{units.number(queue.mean())} {jobs} on average",
        f"{100 * (1 - risk):.10g}%",
    )
    if away := blocking_words.turned_away(solution):
        return (
            f"{mean}, and at most {size:,} for {sure} of the time.",
            f"{often} The limits hold the queues down, so this isn't the room that they need: {away}",
        )
    return (
        f"{mean}, and room for {about}{size:,} is enough {sure} of the time.",
        f"{often} The count includes the jobs in service, and is for a queue that turns nobody away.",
    )


def cost_table(text: str) -> list[float]:
    """Values by queue length from 0, as typed with commas or spaces between them."""
    try:
        values = [float(each) for each in text.replace(",", " ").split()]
    except ValueError:
        values = []
    if not values or not np.isfinite(values).all():
        raise ModelError("Give a number for each queue length from 0, with commas between: 40, 90, 110.")
    return values


def distribution_table(
    solution: Solution, station: str, cls: str | None = None, risk: float = 0.01
) -> pd.DataFrame:
    """The chance of each length, to a little past the buffer size. A wide distribution has several to a row."""
    queue, size = solution.queue_length(station, cls), buffer_size(solution, station, cls, risk)
    first = min(int(queue.ppf(_UNSEEN)), size)
    last = max(int(queue.isf(min(risk / 10, 10 * _UNSEEN))), size + 1)
    first = 0 if first < last / 4 else first
    width = -(-(last - first + 1) // _MOST_BARS)
    # One row ends at the buffer size, so that none is part inside it and part outside.
    ends = np.arange(first + (size - first) % width, last + width, width)
    starts = np.maximum(ends - width + 1, 0)
    chances = queue.pmf(ends) if width == 1 else np.maximum(queue.sf(starts - 1) - queue.sf(ends), 0)
    return pd.DataFrame(
        {"from": starts, "to": ends, "probability": chances, "probability_of_more": queue.sf(ends)}
    )


def distribution_figure(
    solution: Solution, station: str, cls: str | None = None, risk: float = 0.01
) -> go.Figure:
    table, size = distribution_table(solution, station, cls, risk), buffer_size(solution, station, cls, risk)
    starts, ends, chances, more = table.to_numpy(dtype=float).T
    mean = float(solution.queue_length(station, cls).mean())
    sides = ("right", "left") if mean <= size + 0.5 else ("left", "right")
    figure = style.figure(
        f"Jobs at {station}",
        "Share of the time (%)",
        height=300,
        hovermode="closest",
        bargap=0.12,
        xaxis={"range": [starts[0] - 0.6, ends[-1] + 0.6], "dtick": 1 if ends[-1] - starts[0] < 14 else None},
        shapes=[axes.upright(mean, style.NEUTRAL, "dot"), axes.upright(size + 0.5, style.ALERT, "dash")],
        annotations=[
            axes.label(f"Mean {units.number(mean)}", mean, style.NEUTRAL, xanchor=sides[0]),
            axes.label(f"Room for {size:,}", size + 0.5, style.ALERT, xanchor=sides[1]),
        ],
    )
    colour = _colour(solution.model, station, cls)
    return figure.add_bar(
        x=(starts + ends) / 2,
        y=100 * chances,
        marker={"color": [colour if end <= size else style.ALERT for end in ends]},
        hovertext=[
            f"{f'{start:,.0f} to ' * int(start < end)}{end:,.0f} jobs: {units.percent(chance)}"
            f"<br>more: {units.percent(rest)}"
            for start, end, chance, rest in zip(starts, ends, chances, more, strict=True)
        ],
        hoverinfo="text",
    )


def moments_table(sweep: Sweep, station: str, cls: str | None = None) -> pd.DataFrame:
    """The mean, variance and standard deviation at each point of a sweep made with `variance=True`."""
    mean, variance = (_column(sweep, name, station, cls) for name in ("queue_length", "queue_variance"))
    return pd.DataFrame({"mean": mean, "variance": variance, "standard_deviation": variance**0.5})


def variance_table(sweep: Sweep, station: str) -> pd.DataFrame:
    """Point × class, after a first column for all classes together."""
    total = _column(sweep, "queue_variance", station, None).rename(ALL)
    return pd.concat([total, _by_class(sweep, "queue_variance", station)], axis=1)


def spread_figure(sweep: Sweep, station: str, cls: str | None = None, log: bool = False) -> go.Figure:
    """The mean, in a band one standard deviation to each side."""
    axis, colour = Axis.of(sweep), _colour(sweep.model, station, cls)
    mean, _, spread = moments_table(sweep, station, cls).to_numpy(dtype=float).T
    known = np.isfinite(mean + spread)
    x = axis.values[known] * axis.scale.factor
    floor = mean[known] / 10 if log else 0  # a log axis has no zero for the band to rest on
    band = {
        "type": "scatter",
        "name": "± one standard deviation",
        "x": np.concatenate([x, x[::-1]]),
        "y": np.concatenate([(mean + spread)[known], np.maximum((mean - spread)[known], floor)[::-1]]),
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.translucent(colour, 0.22),
        "hoverinfo": "skip",
    }
    hover = "%{y:,.4~g} ± %{customdata:,.3~g}"
    line = axis.line(f"Mean, {cls or ALL.lower()}", mean, colour, customdata=spread, hovertemplate=hover)
    figure = axis.figure("Queue length (jobs)", log=log, legend={"traceorder": "reversed"})
    return figure.add_traces([band, line])


def variance_figure(sweep: Sweep, station: str, log: bool = False) -> go.Figure:
    """The variance in all, and of each class where there are several."""
    axis, table = Axis.of(sweep), variance_table(sweep, station)
    total, by_class = table.iloc[:, 0].to_numpy(dtype=float), table.iloc[:, 1:]
    figure = axis.figure("Variance (jobs²)", log=log, legend=axes.legend_title(by_class))
    colours = {name: style.class_colour(axis.model, name) for name in axes.largest(by_class)}
    traces = [
        axis.line(ALL, total, style.NEUTRAL if len(colours) > 1 else _colour(axis.model, station, None))
    ]
    return figure.add_traces(traces + (axis.lines(by_class, colours) if len(colours) > 1 else []))


def _by_class(sweep: Sweep, quantity: str, station: str) -> pd.DataFrame:
    return axes.by_name(sweep.detail[quantity].xs(station, level=-2))


def _column(sweep: Sweep, quantity: str, station: str, cls: str | None) -> "pd.Series[float]":
    if quantity not in sweep.stations:
        raise ModelError("This sweep has no variances. Make it with variance=True.")
    sweep.model.station(station)
    if cls is None:
        return axes.by_name(sweep.stations[quantity])[station]
    return _by_class(sweep, quantity, station)[sweep.model.job_class(cls).name]


def _colour(model: Model, station: str, cls: str | None) -> str:
    return style.station_colour(model, station) if cls is None else style.class_colour(model, cls)
