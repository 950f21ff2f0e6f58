"""Throughput, response time and utilization along a sweep, and two parameters at once as a heat map."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.model import parameters as p
from qnet_core.planning import landmarks
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis

_WIDE = 30  # values that differ by more than this factor get colours by their logarithm


def class_table(sweep: Sweep, quantity: str) -> pd.DataFrame:
    """Point × class. A class with no jobs has no response time."""
    column = sweep.classes[quantity]
    return axes.by_name(column if quantity == "throughput" else column.where(sweep.classes["throughput"] > 0))


def utilization_table(sweep: Sweep) -> pd.DataFrame:
    """Point × station, without the delays, whose utilization is no share."""
    queues = [each.name for each in sweep.model.stations if not each.is_delay]
    return axes.by_name(sweep.stations["utilization"])[queues]


def finding(sweep: Sweep) -> tuple[str, str]:
    """The landmark that matters, and what the sweep does to one class, as plain text."""
    axis, speeds, times = (
        Axis.of(sweep),
        class_table(sweep, "throughput"),
        class_table(sweep, "response_time"),
    )
    times = times.dropna(axis=1, how="all")
    if times.empty:
        return "The network is empty all along this sweep.", "Raise a population or an arrival rate."
    name = _own_class(axis.parameter)
    if name not in times:
        name = str((times.max() / times.min()).fillna(1).idxmax())  # the class that feels it most
    known = times[name].dropna().index
    start = axis.today if axis.today in known[:-1] else known[0]
    end, unit = known[-1], axis.model.time_unit
    before, after = (units.rate(speeds[name][at], unit) for at in (start, end))
    pace = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    before, after = (units.duration(times[name][at], unit) for at in (start, end))
    time = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    span = f"from {axis.text(start)}{' (today)' * bool(start == axis.today)} to {axis.text(end)}"
    speed = f"the throughput of {name} {pace}"
    if landmark := _landmark(axis):
        return landmark, f"F{span[1:]}, {speed}, and its response time {time}.{_company(axis)}"
    return (
        f"{axes.name_of(axis.parameter)} {span}: the response time of {name} {time}.",
        f"Over that range, {speed}.",
    )


def throughput_figure(sweep: Sweep, log: bool = False) -> go.Figure:
    """On a log axis also where the swept class would otherwise lie flat beneath the others."""
    table, scale = class_table(sweep, "throughput"), units.rate_scale(sweep.model.time_unit)
    return _class_figure(sweep, table, "Throughput", scale, log or _dwarfed(sweep, table))


def response_time_figure(sweep: Sweep, log: bool = False) -> go.Figure:
    """A class that the swept one starves leaves by the top, or it would flatten all the other curves."""
    table, axis = class_table(sweep, "response_time"), Axis.of(sweep)
    if log or not _dwarfed(sweep, table):
        return _class_figure(
            sweep, table, "Response time", units.time_scale(table, axis.model.time_unit), log
        )
    peaks = table.max()
    top = 2 * np.nanmax(
        [peaks[str(_own_class(axis.parameter))], *table[axis.values <= max(axis.today, axis.values[0])].max()]
    )
    scale = units.time_scale(top, axis.model.time_unit)
    figure = _class_figure(sweep, table, "Response time", scale, log)
    return figure.update_yaxes(range=[0, min(top, 1.05 * peaks.max()) * scale.factor])


def utilization_figure(sweep: Sweep) -> go.Figure:
    axis, table = Axis.of(sweep), utilization_table(sweep)
    figure = axis.figure("Utilization (%)", yaxis={"range": [0, 103]}, legend=axes.legend_title(table))
    colours = {name: style.station_colour(axis.model, name) for name in axes.largest(table)}
    return figure.add_traces(axis.lines(table, colours, 100))


def heat_table(sweep: Sweep, quantity: str, cls: str) -> pd.DataFrame:
    """One class's throughput or response time, with the first parameter across and the second down."""
    if len(sweep.parameters) != 2:
        raise ModelError("A heat map needs a sweep over two parameters.")
    return class_table(sweep, quantity)[sweep.model.job_class(cls).name].unstack(0)


def heat_figure(sweep: Sweep, quantity: str, cls: str, today: Model | None = None) -> go.Figure:
    """Overloaded points are crossed out, and the point of `today`, or else of the swept model, is ringed."""
    model, table = sweep.model, heat_table(sweep, quantity, cls)
    across, up = sweep.parameters
    x_scale, y_scale = axes.scale_of(model, across), axes.scale_of(model, up)
    x_title, y_title = x_scale.title(axes.name_of(across)), y_scale.title(axes.name_of(up))
    is_rate = quantity == "throughput"
    scale = units.rate_scale(model.time_unit) if is_rate else units.time_scale(table, model.time_unit)
    values = table.to_numpy(dtype=float)
    shown = units.rate if is_rate else units.duration
    figure = style.figure(
        x_title,
        y_title,
        hovermode="closest",
        showlegend=True,
        yaxis={"rangemode": "normal", "showgrid": False},
    )
    figure.add_heatmap(
        x=table.columns.to_numpy(dtype=float) * x_scale.factor,
        y=table.index.to_numpy(dtype=float) * y_scale.factor,
        text=[[shown(value, model.time_unit) for value in row] for row in values.tolist()],
        hovertemplate=f"{style.text(x_title)}: %{{x:,.4~g}}<br>{style.text(y_title)}: %{{y:,.4~g}}"
        "<br><b>%{text}</b><extra></extra>",
        hoverongaps=False,
        xgap=1,
        ygap=1,
        **_colours(values * scale.factor, scale.unit, is_rate),
    )
    gaps = sweep.points.index[~sweep.points["stable"]].tolist()
    here = [(across.current(today or model), up.current(today or model))]
    for name, points, marker in (
        ("Overloaded", gaps, {"symbol": "x-thin", "size": 7, "line": {"color": style.ALERT, "width": 1.5}}),
        ("Today", here, {"size": 11, "color": "white", "line": {"color": "#222", "width": 2}}),
    ):
        if points:
            x, y = (np.array(points, dtype=float) * (x_scale.factor, y_scale.factor)).T
            figure.add_scatter(name=name, x=x, y=y, mode="markers", marker=marker, hoverinfo="name")
    return figure


def _colours(values: Any, unit: str, is_rate: bool) -> dict[str, Any]:
    bar: dict[str, Any] = {"title": {"text": unit}, "thickness": 12, "outlinewidth": 0}
    known = values[np.isfinite(values)]
    if len(known) and known.max() > _WIDE * known.min() > 0:
        powers = range(int(np.floor(np.log10(known.min()))), int(np.log10(known.max())) + 1)
        ticks = [digit * 10.0**power for power in powers for digit in (1, 3)]
        bar |= {"tickvals": np.log10(ticks), "ticktext": [units.number(tick) for tick in ticks]}
        values = np.log10(values)
    colours = (
        ((0, "#D6EAF8"), (1, "#0F5A94")) if is_rate else ((0, "#FDF0CF"), (0.5, "#F0A043"), (1, "#A62C1A"))
    )
    return {"z": values, "colorscale": colours, "colorbar": bar}


def _class_figure(sweep: Sweep, table: pd.DataFrame, title: str, scale: units.Scale, log: bool) -> go.Figure:
    axis = Axis.of(sweep)
    figure = axis.figure(scale.title(title), log=log, legend=axes.legend_title(table))
    names = axes.largest(table, _own_class(axis.parameter))
    colours = {name: style.class_colour(axis.model, name) for name in names}
    return figure.add_traces(axis.lines(table, colours, scale.factor))


def _dwarfed(sweep: Sweep, table: pd.DataFrame) -> bool:
    peaks, own = table.max(), _own_class(sweep.parameters[0])
    return own is not None and bool(peaks.max() > _WIDE * peaks[own] > 0)


def _own_class(parameter: p.Parameter) -> str | None:
    return getattr(parameter, "cls", None)


def _company(axis: Axis) -> str:
    """A warning where other closed classes use up much of the room that the knee suggests."""
    if axis.knee is None or not isinstance(axis.parameter, p.Population):
        return ""
    shared = landmarks.shared_knee(axis.model, axis.parameter.cls)
    if shared is None or shared.value > 0.9 * axis.knee:
        return ""
    since = f"from about {axis.text(shared.value)} on" if shared.value >= 1 else "from the start"
    return f" The knee leaves out the other closed classes. With them, {shared.station} is crowded {since}."


def _landmark(axis: Axis) -> str:
    parameter, model, today = axis.parameter, axis.model, axis.text(axis.today)
    if axis.limit is not None and not all(axis.stable):
        station, at = axis.limit.station, axis.text(axis.limit.value)
        if isinstance(parameter, p.Servers):
            fewest = min(value for value, stable in zip(axis.values, axis.stable, strict=True) if stable)
            return f"{station} needs at least {fewest:,.0f} servers to keep up. Today it has {today}."
        if isinstance(parameter, p.Speed):
            return f"{station} is overloaded at {at} today's speed, or less."
        if isinstance(parameter, p.ArrivalScale):
            return f"{station} saturates when all arrivals reach {at} today's rates."
        return f"{station} saturates when the {parameter.label} reaches {at}. Today it is {today}."
    if axis.knee is None:
        return ""
    if not isinstance(parameter, p.Population):
        return f"The knee is at {axis.text(axis.knee)} today's populations. Past it, more jobs mostly add waiting."
    at = axis.text(max(axis.knee, 1))
    jobs = parameter.cls if parameter.cls.endswith("s") else f"jobs of {parameter.cls}"
    now = "which is today's load" if at == today else f"against {today} today"
    knee = f"The knee is at {at} {jobs}, {now}."
    top = landmarks.ceiling(model, parameter.cls)
    if top is None:
        return knee
    return f"{knee} {top.station} caps their throughput at {units.rate(top.value, model.time_unit)}."
