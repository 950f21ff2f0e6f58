"""How a solved model is doing: the finding in words, and where each class's time goes."""

import pandas as pd
import plotly.graph_objects as go

from qnet_core.model.parameters import ArrivalScale
from qnet_core.model.routing import split_stop
from qnet_core.planning.landmarks import stable_limit
from qnet_core.plots import blocking_words, style, units
from qnet_core.results.solution import Solution

_SATURATED = 0.99
_MOST_STATIONS = 8
_MOST_CLASSES = 12


def finding(solution: Solution) -> tuple[str, str]:
    """The bottleneck, and then the headroom, as plain text."""
    name, saturation = solution.bottleneck, solution.stations["saturation"]
    if name is None or not saturation[name] > 0:
        if not any(each.load for each in solution.model.classes):
            return "The network is empty.", "Raise a population or an arrival rate to put it to work."
        return "There is no bottleneck.", "No job visits a station that has a top speed."
    share = float(saturation[name])
    level = f"{'' if solution.exact else 'about '}{units.percent(share)}"
    tied = [str(other) for other in saturation.index[saturation >= share * (1 - 1e-9)]]
    if len(tied) == 1:
        who, it = f"{name} is the bottleneck, at {level} of its top speed.", "It"
    else:
        names = " and ".join(tied) if len(tied) == 2 else f"{tied[0]} and {len(tied) - 1} other stations"
        who, it = f"{names} share the bottleneck, at {level} of their top speed.", "Each"
    away, more = blocking_words.turned_away(solution), _more(1 / share)
    if share >= _SATURATED and solution.disciplines[name] in ("priority", "hol"):
        room = f"{it} is saturated: a class can get more done only at the cost of lower priorities."
    elif share >= _SATURATED:
        room = f"{it} is saturated: more load adds waiting, and next to no throughput."
    elif away:
        room = f"{it} has the speed for {more} work, but limits come into play first."
    else:
        room = f"{it} has room for {more} work at the present mix, and waits grow steeply near that."
    return who, " ".join(
        filter(None, (room, away, blocking_words.repeated_work(solution), _open_headroom(solution)))
    )


def time_spent(solution: Solution) -> pd.DataFrame:
    """Time per job, station × class, without think time. A column adds up to the class's response time."""
    model = solution.model
    stations = [each.name for each in model.stations]
    times = solution.detail["residence_time"].unstack().loc[stations, [each.name for each in model.classes]]
    for each in model.closed_classes:
        place = split_stop(str(each.reference), stations)
        if place and model.station(place[0]).is_delay:
            times.loc[place[0], each.name] = 0.0
    return times


def time_figure(solution: Solution) -> go.Figure:
    """A bar a class, split into each station's share of its response time."""
    model, times = solution.model, time_spent(solution)
    times = times.loc[:, times.sum() > 0].iloc[:, :_MOST_CLASSES]
    shares = times / times.sum()
    largest = shares.max(axis=1).nlargest(_MOST_STATIONS)
    named = [str(name) for name in times.index if largest.get(name, 0) > 0]
    bars = [(name, style.station_colour(model, name), times.loc[[name]].sum()) for name in named]
    if (rest := times.drop(index=named).sum()).any():
        bars.append(("all other stations", style.NEUTRAL, rest))
    figure = style.figure(
        "Share of the response time",
        height=135 + 50 * len(times.columns),
        barmode="stack",
        bargap=0.3,
        hovermode="closest",
        showlegend=True,
        uniformtext={"mode": "hide", "minsize": 12},
        legend={"traceorder": "normal"},
        xaxis={"tickformat": ".0%", "range": [0, 1.01], "dtick": 0.25},
        yaxis={"autorange": "reversed", "type": "category"},
    )
    for name, colour, spent in bars:
        figure.add_bar(
            name=style.text(name),
            y=[style.text(each) for each in times.columns],
            x=(spent / times.sum()).tolist(),
            orientation="h",
            marker={"color": colour},
            text=[units.duration(time, model.time_unit) for time in spent],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": style.ink_on(colour)},
            hovertemplate=f"%{{y}} at {style.text(name)}: %{{text}} a job, %{{x:.1%}}<extra></extra>",
        )
    return figure


def _open_headroom(solution: Solution) -> str:
    """Worth saying only beside closed classes, which give way as open load grows."""
    model = solution.model
    if not any(c.load for c in model.open_classes) or not any(c.load for c in model.closed_classes):
        return ""
    limit = stable_limit(model, ArrivalScale())
    if limit is None:
        return ""
    factor = units.number(limit.value)
    return (
        f"Open load squeezes closed classes, and would overload {limit.station} at {factor} times its rate."
    )


def _more(factor: float) -> str:
    return f"{units.percent(factor - 1)} more" if factor < 3 else f"{units.number(factor)} times the"
