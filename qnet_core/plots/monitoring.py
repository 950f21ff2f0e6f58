"""A monitoring fit: measured utilization over what each class explains, the demands, and the finding in words."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.planning.calibration.monitoring import MonitoringFit
from qnet_core.plots import style, units

_MOST_POINTS = 1500


def finding(fit: MonitoringFit, load: str = "busy") -> tuple[str, str]:
    """The busiest station, the demand that weighs most on it, and how close the fit is."""
    rates = fit.rates(load)
    work = fit.demands["demand"].unstack().loc[fit.stations.index, rates.index] * rates
    shares = work.sum(axis=1) / fit.stations["servers"] + fit.stations["background"]
    station = str(shares.idxmax())
    cls = str(work.loc[station].idxmax())
    demand, low, high = np.asarray(fit.demands.xs(station).loc[cls], dtype=float)
    ends = " to ".join(units.duration(each, "s") for each in (low, high))
    cause = f"{cls} brings it the most work, at {units.duration(demand, 's')} a job (95% range: {ends})."
    if high - low >= demand:
        cause = f"The data don't pin down its demands: that of {cls} could be anything from {ends}."
    when = "in the busy intervals" if load == "busy" else "on average"
    miss = units.number(round(100 * fit.stations["error"][station], 2), 2)
    return (
        f"{station} is the busiest station, at {units.percent(shares[station])} {when}",
        f"{cause} The fit is typically {miss} percentage points off, over "
        f"{fit.stations['intervals'][station]:,} intervals.",
    )


def station_table(fit: MonitoringFit, station: str) -> pd.DataFrame:
    """What `utilization_figure` draws, for every row."""
    parts = fit.explained(station).add_prefix("fitted: ")
    table = parts.assign(measured=fit.data.utilization[station], used=fit.used[station])
    return table if fit.data.times is None else table.assign(time=fit.data.times)


def utilization_figure(fit: MonitoringFit, station: str) -> go.Figure:
    """Where the fit is good, the measured points lie along the top of the stack."""
    times = fit.data.times
    places = fit.used.index.to_series() if times is None else times.dropna().sort_values(kind="stable")
    step = -(-len(places) // _MOST_POINTS)
    rows, x = places.index[::step], places.to_numpy()[::step]
    title = ("Row of the table" if times is None else "Time") + f" (one interval in {step})" * (step > 1)
    figure = style.figure(
        title,
        "Utilization per server",
        height=360,
        yaxis={"tickformat": ".0%", "hoverformat": ".1%"},
        legend={"traceorder": "normal"},
    )
    parts, below = fit.explained(station).loc[rows], np.zeros(len(rows))
    traces: list[dict[str, Any]] = []
    for k in range(-1, parts.shape[1] - 1):  # the background lies at the bottom
        share, colour = parts.iloc[:, k].to_numpy(), style.NEUTRAL if k < 0 else _colour(k)
        bar = {"x": x, "y": share, "base": below, "customdata": share, "hovertemplate": "%{customdata:.1%}"}
        fill = {"color": style.translucent(colour, 0.7), "line": {"width": 0}}
        traces.append({"type": "bar", "name": style.text(parts.columns[k]), "marker": fill, **bar})
        below = below + np.nan_to_num(share)
    measured, used = fit.data.utilization[station][rows].to_numpy(), fit.used[station][rows].to_numpy()
    for name, shown, marker in (
        ("Measured", used, {"color": "#10141B", "size": 5, "line": {"color": "#FFFFFF", "width": 0.8}}),
        ("Left out", ~used & np.isfinite(measured), {"color": style.ALERT, "symbol": "x", "size": 7}),
    ):
        if shown.any():
            dots = {"type": "scatter", "mode": "markers", "x": x[shown], "y": measured[shown]}
            traces.append({"name": name, "marker": marker, **dots})
    return figure.update_layout(barmode="overlay", bargap=0).add_traces(traces)


def demand_figure(fit: MonitoringFit) -> go.Figure:
    """A bar for each station and class, with its 95% interval."""
    scale, stations = units.time_scale(fit.demands["demand"], "s"), fit.stations.index
    figure = style.figure(
        scale.title("Time that one job needs"),
        height=max(360, 90 + 16 * len(fit.demands)),
        hovermode="y unified",
        showlegend=True,
        xaxis={"showgrid": True, "hoverformat": ".3~r", "rangemode": "nonnegative"},
        yaxis={
            "range": [len(stations) - 0.5, -0.5],
            "tickvals": list(range(len(stations))),
            "ticktext": [style.text(name) for name in stations],
            "showgrid": False,
            "zeroline": False,
        },
    )
    for k, cls in enumerate(fit.throughput.columns):
        demand, low, high = (fit.demands.xs(cls, level="class").to_numpy() * scale.factor).T
        figure.add_bar(
            name=style.text(cls),
            orientation="h",
            x=demand,
            y=np.arange(len(stations)),
            marker={"color": _colour(k)},
            error_x={
                "array": high - demand,
                "arrayminus": demand - low,
                "color": style.NEUTRAL,
                "thickness": 1.5,
            },
        )
    return figure


def _colour(place: int) -> str:
    """The one that the class will have in the model."""
    return style.CLASS_COLOURS[place % len(style.CLASS_COLOURS)]
