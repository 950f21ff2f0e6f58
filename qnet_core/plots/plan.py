"""The planner's figures: targets along the load, upgrades ranked, and a scenario over its baseline."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from qnet_core.model import Model
from qnet_core.model.parameters import ArrivalRate, Parameter, Population
from qnet_core.planning.capacity import LoadLimit
from qnet_core.planning.loads import LoadScale
from qnet_core.planning.readings import Reading
from qnet_core.planning.scenarios import Comparison
from qnet_core.planning.targets import Target
from qnet_core.planning.upgrades import Quantity, Upgrades
from qnet_core.plots import axis, buying_words, style, target_words, units

_MOST_BARS = 10
_ROOM = 1.5  # the axis ends at this many times the limit, so that an overload doesn't flatten the rest


def limit_figure(limit: LoadLimit) -> go.Figure:
    """Each target's value as load grows: in its own unit if all share one limit, and else as a share of its limit."""
    model, lines = limit.today.model, _lines(limit)
    first = next(iter(lines), limit.targets[0])
    alike = all((each.measure, each.limit) == (first.measure, first.limit) for each in lines)
    scale = units.time_scale(first.limit, model.time_unit) if first.is_time else units.Scale(100, "%")
    title = {"loss": "Turned away"}.get(first.measure, first.measure.replace("_", " ").capitalize())
    level, across = first.limit * scale.factor if alike else 100, axis.scale_of(model, limit.load)
    highest = max(
        (r.share for line in lines.values() for r in line.values() if r.share < math.inf), default=1
    )
    least = max((min(r.share for r in line.values()) for line in lines.values()), default=0)
    top = level * max(min(1.05 * highest, _ROOM), 1.12, 1.3 * least if least < math.inf else 0)
    shapes, labels = _marks(limit, across.factor)
    line = {"color": style.ALERT, "width": 1.4, "dash": "dash"}
    shapes.append({"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level, "line": line})
    labels.append(axis.label("Target", 0, style.ALERT, xref="paper", xanchor="left", yref="y", y=level))
    figure = style.figure(
        _load_title(model, limit.load),
        scale.title(title) if alike else "Share of its target (%)",
        height=380,
        showlegend=True,
        shapes=shapes,
        annotations=labels,
        legend={"y": 1.08},
        xaxis={"range": [0, 1.01 * max(limit.curve) * across.factor], "hoverformat": ",.4~g"},
        yaxis={"range": [0, top]},
    )
    colours: list[str] = []
    for target, readings in lines.items():
        colours.append(colour := _colour(model, target))
        x = np.array(list(readings)) * across.factor
        y, low, high = (
            np.array([(r.value, r.low, r.high) for r in readings.values()]).T * level / target.limit
        )
        if (high > low).any():
            band = {
                "fill": "toself",
                "fillcolor": style.translucent(colour),
                "line": {"width": 0},
                "mode": "lines",
            }
            ends = np.minimum(np.append(low, high[::-1]), 100 * top)
            figure.add_scatter(x=np.append(x, x[::-1]), y=ends, hoverinfo="skip", showlegend=False, **band)
        name = target.station if alike and not target.cls else target_words.quantity(target)
        figure.add_scatter(
            name=style.text(name),
            x=x,
            y=y,
            text=[target_words.measured(each, model.time_unit) for each in readings.values()],
            hovertemplate="%{text}",
            **_look(
                colour,
                style.DASHES[(colours.count(colour) - 1) % len(style.DASHES)],
                list(readings),
                limit.current,
            ),
        )
    return figure


def upgrade_figure(
    upgrades: Upgrades, quantity: Quantity = "response_time", cls: str | None = None
) -> go.Figure:
    ranking, model = upgrades.ranking(quantity, cls).head(_MOST_BARS), upgrades.before.model
    places = {each.label: getattr(each.parameter, "station", "") for each in upgrades.options}
    figure = style.figure(
        f"{'Rise' if quantity == 'throughput' else 'Cut'} in {buying_words.NAMES[quantity]} (%)",
        height=90 + 32 * len(ranking),
        hovermode="closest",
        margin={"t": 8},
        yaxis={"autorange": "reversed", "type": "category"},
    )
    return figure.add_bar(
        y=[style.text(label) for label in ranking.index],
        x=100 * ranking["gain"].to_numpy(),
        error_x={
            "array": 100 * ranking["noise"].to_numpy(),
            "visible": bool(ranking["noise"].any()),
            "color": style.NEUTRAL,
        },
        orientation="h",
        marker={
            "color": [
                style.station_colour(model, places[n]) if places[n] else style.NEUTRAL for n in ranking.index
            ]
        },
        hovertemplate="%{y}: %{x:.3~g}%<extra></extra>",
    )


def overlay_figure(comparison: Comparison) -> go.Figure:
    """Mean response times along the load: the baseline's dotted, with a dot at each side's own load."""
    model, load, curves = comparison.model, comparison.load, comparison.curves
    if load is None or curves.empty:
        return style.figure()
    across, scale = axis.scale_of(model, load), units.time_scale(curves, model.time_unit)
    figure = style.figure(
        _load_title(model, load),
        scale.title("Mean response time"),
        showlegend=True,
        xaxis={"rangemode": "tozero"},
    )
    known = [each.name for each in model.classes]
    for name in list(dict.fromkeys(curves.columns.get_level_values(1)))[: axis.MOST_LINES]:
        colour = style.class_colour(model, name) if name in known else style.NEUTRAL
        for side, own, dash in (("now", model, "solid"), ("baseline", comparison.baseline, "dot")):
            if (side, name) in curves:
                figure.add_scatter(
                    name=style.text(name if side == "now" else f"{name}, baseline"),
                    x=curves.index.to_numpy() * across.factor,
                    y=curves[side, name].to_numpy() * scale.factor,
                    yhoverformat=",.4~g",
                    **_look(colour, dash, curves.index.tolist(), load.current(own)),
                )
    return figure


def _lines(limit: LoadLimit) -> dict[Target, dict[float, Reading]]:
    """The targets that come nearest their limits. A search's close steps would show noise and rounding."""
    lines: dict[Target, dict[float, Reading]] = {}
    for at, verdict in limit.tried.items():
        smooth = isinstance(limit.load, Population | ArrivalRate) and "simulation" not in verdict.methods
        if (smooth or at in (*limit.curve, limit.current, limit.value)) and at <= max(limit.curve):
            for reading in verdict.readings:
                lines.setdefault(reading.target, {})[at] = reading
    kept = sorted(lines, key=lambda target: -max(r.share for r in lines[target].values()))[: axis.MOST_LINES]
    return {target: line for target, line in lines.items() if target in kept}


def _marks(limit: LoadLimit, factor: float) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    today, end = limit.current * factor, 1.01 * max(limit.curve) * factor
    edge = limit.value * factor if limit.value and limit.beyond else None
    side = "center" if edge is None else "right" if today <= edge else "left"
    shapes, labels = (
        [axis.upright(today, style.NEUTRAL)],
        [axis.label("Today", today, style.NEUTRAL, xanchor=side)],
    )
    if edge is not None:
        again = min((at * factor for at in limit.exceptions if at * factor > edge), default=end)
        shapes += [axis.upright(edge, style.ALERT), axis.overload_shape(edge, again)]
        anchor = "left" if side == "right" else "right"
        labels.append(axis.label("Limit", edge, style.ALERT, xanchor=anchor))
    return shapes, labels


def _look(colour: str, dash: str, loads: list[float], today: float) -> dict[str, Any]:
    marker = {
        "size": [9 * (at == today or len(loads) == 1) for at in loads],
        "opacity": 1,
        "line": {"width": 0},
    }
    return {"mode": "lines+markers", "line": {"color": colour, "dash": dash, "width": 2.2}, "marker": marker}


def _colour(model: Model, target: Target) -> str:
    return (
        style.class_colour(model, target.cls)
        if target.cls
        else style.station_colour(model, str(target.station))
    )


def _load_title(model: Model, load: Parameter) -> str:
    return axis.scale_of(model, load).title(
        "Load of all classes" if isinstance(load, LoadScale) else axis.name_of(load)
    )
