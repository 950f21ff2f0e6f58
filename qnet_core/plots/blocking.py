"""What limits cost: throughput, refusals and losses against a limit's size, and against the routing."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.errors import listing
from qnet_core.model import Model
from qnet_core.model.parameters import Parameter
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis
from qnet_core.results.solution import Solution


class Curves(NamedTuple):
    """The tables along an axis, be they from a sweep or from a simulation of each point."""

    axis: Axis
    classes: pd.DataFrame
    stations: pd.DataFrame

    @staticmethod
    def of(sweep: Sweep) -> "Curves":
        return Curves(Axis.of(sweep), sweep.classes, sweep.stations)

    @staticmethod
    def through(model: Model, parameter: Parameter, solutions: Mapping[int, Solution]) -> "Curves":
        values = sorted(solutions)
        places = tuple(range(len(values)))
        axis = Axis(
            model, parameter, np.array(values, dtype=float), (True,) * len(values), places, None, None
        )
        classes, stations = (
            pd.concat({value: getattr(solutions[value], name) for value in values}, names=[parameter.label])
            for name in ("classes", "stations")
        )
        return Curves(axis, classes, stations)


def class_table(solution: Solution, unlimited: Solution | None) -> pd.DataFrame:
    """By class: its losses, and its throughput and response time with the limits and without."""
    columns = (
        {"loss_probability": solution.classes["loss_probability"]} if solution.model.open_classes else {}
    )
    for name in ("throughput", "response_time"):
        columns[name] = solution.classes[name]
        if unlimited is not None:
            columns[f"unlimited_{name}"] = unlimited.classes[name]
    return pd.DataFrame(columns)


def refusal_table(curves: Curves) -> pd.DataFrame:
    """Point × the stations that can refuse jobs, or with none, the open classes, which can lose them."""
    model = curves.axis.model
    if names := [each.name for each in model.stations if each.can_refuse]:
        return axes.by_name(curves.stations["refusal_probability"])[names]
    return axes.by_name(curves.classes["loss_probability"])[[each.name for each in model.open_classes]]


def refusal_figure(curves: Curves) -> go.Figure:
    axis, table = curves.axis, refusal_table(curves)
    by_station = table.columns.name == "station"
    alike: dict[bytes, list[str]] = {}  # equal stations would hide each other's lines
    for name in table.columns:
        alike.setdefault(table[name].to_numpy(dtype=np.float32).tobytes(), []).append(name)
    titles = {
        names[0]: listing(names, 3).replace("'", "") if names[1:] else names[0] for names in alike.values()
    }
    table, colour_of = table[list(titles)], style.station_colour if by_station else style.class_colour
    traces = [
        axis.line(titles[name], 100 * table[name].to_numpy(), colour_of(axis.model, name))
        for name in axes.largest(table) or table.columns[:1]
    ]
    title = "Jobs refused (%)" if by_station else "Arrivals lost (%)"
    return axis.figure(title, legend=axes.legend_title(table)).add_traces(traces)


def throughput_figure(curves: Curves, unlimited: Solution | None = None) -> go.Figure:
    """Each class's throughput against a limit's size, and dotted, what it would be with no limits."""
    table = axes.by_name(curves.classes["throughput"])
    levels = None if unlimited is None else table.fillna(0) * 0 + unlimited.classes["throughput"]
    scale = units.rate_scale(curves.axis.model.time_unit)
    return _paired(curves.axis, "Throughput", scale, {"": table, ", no limits": levels})


def response_time_figure(curves: Curves) -> go.Figure:
    table = axes.by_name(curves.classes["response_time"].where(curves.classes["throughput"] > 0))
    scale = units.time_scale(table, curves.axis.model.time_unit)
    return _paired(curves.axis, "Response time", scale, {"": table})


def routing_table(fixed: Curves, steered: Curves) -> pd.DataFrame:
    return pd.DataFrame(
        {"fixed": fixed.classes["throughput"], "state_dependent": steered.classes["throughput"]}
    )


def routing_figure(fixed: Curves, steered: Curves) -> go.Figure:
    solid, dotted = (axes.by_name(each.classes["throughput"]) for each in (steered, fixed))
    tables = {", state-dependent": solid, ", fixed": dotted.reindex(solid.index)}
    return _paired(steered.axis, "Throughput", units.rate_scale(steered.axis.model.time_unit), tables)


def _paired(
    axis: Axis, title: str, scale: units.Scale, tables: Mapping[str, pd.DataFrame | None]
) -> go.Figure:
    """For each class a solid line from the first table, and a dotted one from the second."""
    known = {suffix: table for suffix, table in tables.items() if table is not None}
    first = next(iter(known.values()))
    traces = [
        axis.line(
            name + suffix,
            table[name].to_numpy() * scale.factor,
            style.class_colour(axis.model, name),
            **({} if table is first else {"dash": "dot", "mode": "lines"}),
        )
        for name in axes.largest(first)
        for suffix, table in known.items()
    ]
    return axis.figure(scale.title(title), legend=axes.legend_title(first)).add_traces(traces)
