"""What limits cost: refusals, losses and repeated work, against a limit's size and against the routing."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis

if TYPE_CHECKING:
    from qnet_core import Solution, Sweep

_UNFELT = 1e-5  # a share of the throughput too small to mention


def turned_away(solution: "Solution") -> str:
    """The worst loss, or else the worst refusal, as plain text. Empty if every job is let in."""
    lost = solution.classes["loss_probability"]
    lost = lost[[each.name for each in solution.model.open_classes if each.load]]
    if lost.max() > 0:
        return f"{units.percent(lost.max())} of {lost.idxmax()} arrivals are lost."
    refused = solution.stations.get("refusal_probability")
    if refused is None or not refused.max() > 0:
        return ""
    worst = [str(name) for name in refused.index[refused >= refused.max() * (1 - 1e-9)]]
    who = f"{worst[0]} refuses" if len(worst) == 1 else f"{len(worst)} stations each refuse"
    return f"{who} {units.percent(refused.max())} of the jobs that come."


def repeated_work(solution: "Solution") -> str:
    """Where most time goes to serving jobs again, as plain text. Empty if none does."""
    queues = [each.name for each in solution.model.stations if not each.is_delay]
    if "repeated_utilization" not in solution.stations or not queues:
        return ""
    again = solution.stations["repeated_utilization"][queues]
    if not again.max() > 0:
        return ""
    return f"{again.idxmax()} spends {units.percent(again.max())} of its time serving jobs again."


def finding(solution: "Solution", unlimited: "Solution | None") -> tuple[str, str]:
    """Who is turned away, and then what that costs against the same model without limits, as plain text."""
    headline = turned_away(solution)
    if not headline:
        return (
            "The limits turn no job away at this load.",
            "Raise the load, or lower a limit, to see their cost.",
        )
    sentences = [repeated_work(solution)]
    if unlimited is not None:
        name, change = _largest_change(solution, unlimited)
        before, after = (
            units.duration(each.classes["response_time"][name], solution.model.time_unit)
            for each in (solution, unlimited)
        )
        about = "" if unlimited.exact else "about "
        if abs(change) < _UNFELT:
            sentences.append("The limits change no throughput by as much as 0.001%.")
        else:
            sentences.append(
                f"The limits {'cost' if change < 0 else 'gain'} {name} {about}{units.percent(abs(change))} in "
                f"throughput. Its response time is {before}, and would be {about}{after} without them."
            )
        if change >= _UNFELT:
            sentences.append("Limits can help a class, by steering work elsewhere or holding others back.")
    return headline, " ".join(filter(None, sentences))


def routing_finding(fixed: "Solution", steered: "Solution") -> str:
    name, change = _largest_change(steered, fixed)
    if abs(change) < _UNFELT:
        return "At today's load, state-dependent routing gives the same throughput as fixed routing."
    return (
        f"At today's load, state-dependent routing gives {name} {units.percent(abs(change))} "
        f"{'more' if change > 0 else 'less'} throughput than fixed routing."
    )


def class_table(solution: "Solution", unlimited: "Solution | None") -> pd.DataFrame:
    """By class: its losses, and its throughput and response time with the limits and without."""
    columns = (
        {"loss_probability": solution.classes["loss_probability"]} if solution.model.open_classes else {}
    )
    for name in ("throughput", "response_time"):
        columns[name] = solution.classes[name]
        if unlimited is not None:
            columns[f"unlimited_{name}"] = unlimited.classes[name]
    return pd.DataFrame(columns)


def refusal_table(sweep: "Sweep") -> pd.DataFrame:
    """Point × the open classes that can lose arrivals, or in a closed model the stations that can refuse jobs."""
    model = sweep.model
    if model.open_classes:
        names = [each.name for each in model.open_classes]
        return axes.by_name(sweep.classes["loss_probability"])[names]
    names = [each.name for each in model.stations if each.can_refuse]
    return axes.by_name(sweep.stations["refusal_probability"])[names]


def throughput_figure(sweep: "Sweep", unlimited: "Solution | None" = None) -> go.Figure:
    """Each class's throughput against a limit's size, and dotted, what it would be with no limits."""
    table = axes.by_name(sweep.classes["throughput"])
    levels = None if unlimited is None else table * 0 + unlimited.classes["throughput"]
    return _paired(sweep, table, levels, "No limits", "")


def routing_figure(fixed: "Sweep", steered: "Sweep") -> go.Figure:
    solid, dotted = (axes.by_name(each.classes["throughput"]) for each in (steered, fixed))
    return _paired(steered, solid, dotted, "Fixed", ", state-dependent")


def routing_table(fixed: "Sweep", steered: "Sweep") -> pd.DataFrame:
    return pd.DataFrame(
        {"fixed": fixed.classes["throughput"], "state_dependent": steered.classes["throughput"]}
    )


def refusal_figure(sweep: "Sweep") -> go.Figure:
    axis, table, model = Axis.of(sweep), refusal_table(sweep), sweep.model
    colour_of = style.class_colour if model.open_classes else style.station_colour
    title = "Arrivals lost (%)" if model.open_classes else "Jobs refused (%)"
    colours = {name: colour_of(model, name) for name in axes.largest(table) or table.columns[:1]}
    return axis.figure(title, legend=axes.legend_title(table)).add_traces(axis.lines(table, colours, 100))


def _paired(
    sweep: "Sweep", solid: pd.DataFrame, dotted: pd.DataFrame | None, other: str, suffix: str
) -> go.Figure:
    axis, scale = Axis.of(sweep), units.rate_scale(sweep.model.time_unit)
    traces = []
    for name in axes.largest(solid):
        colour = style.class_colour(axis.model, name)
        traces.append(axis.line(name + suffix, solid[name].to_numpy() * scale.factor, colour))
        if dotted is not None:
            values = dotted[name].to_numpy() * scale.factor
            traces.append(axis.line(f"{name}, {other.lower()}", values, colour, dash="dot", mode="lines"))
    return axis.figure(scale.title("Throughput"), legend=axes.legend_title(solid)).add_traces(traces)


def _largest_change(solution: "Solution", base: "Solution") -> tuple[str, float]:
    """The class whose throughput differs most, and by what share of the base's."""
    before = base.classes["throughput"].to_numpy()
    changes = np.divide(
        solution.classes["throughput"].to_numpy() - before, before, where=before > 0, out=0 * before
    )
    r = int(np.abs(changes).argmax())
    return solution.model.classes[r].name, float(changes[r])
