"""The axis along which a sweep runs, with today's point, the knee and any overload marked on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.arrays import Floats
from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.model import parameters as p
from qnet_core.planning import landmarks
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import style, units

MOST_LINES = 8
_CROWDED = 0.16  # of the axis: labels this close turn away from each other


def scale_of(model: Model, parameter: p.Parameter) -> units.Scale:
    """The unit in which the parameter's values are shown."""
    match parameter:
        case p.ArrivalRate():
            return units.rate_scale(model.time_unit)
        case p.ServiceTime():
            return units.time_scale(parameter.current(model), model.time_unit)
        case p.Population():
            return units.Scale(1.0, "jobs")
        case p.Mix():
            return units.Scale(100.0, "%")
    return units.Scale(1.0, "" if parameter.whole else "× today")


def name_of(parameter: p.Parameter) -> str:
    scales = {
        p.PopulationScale: "All populations",
        p.ArrivalScale: "All arrival rates",
    }
    return scales.get(type(parameter), parameter.label)


def value_text(model: Model, parameter: p.Parameter, value: float) -> str:
    """A value of the parameter as it reads in a sentence."""
    match parameter:
        case p.ArrivalRate():
            return units.rate(value, model.time_unit)
        case p.ServiceTime():
            return units.duration(value, model.time_unit)
        case p.Mix():
            return units.percent(value)
    return f"{value:,.0f}" if parameter.whole else f"{units.number(value)}×"


@dataclass(frozen=True)
class Axis:
    """Values and landmarks are in the model's own units."""

    model: Model
    parameter: p.Parameter
    values: Floats
    stable: tuple[bool, ...]
    solved: tuple[int, ...]  # the places of the values that have an answer
    knee: float | None
    limit: landmarks.Limit | None

    @staticmethod
    @lru_cache(maxsize=2)  # a page draws several figures of one sweep
    def of(sweep: Sweep) -> "Axis":
        if len(sweep.parameters) != 1:
            raise ModelError("A curve needs a sweep over one parameter. Draw two as a heat map.")
        model, parameter, points = sweep.model, sweep.parameters[0], sweep.points.sort_index()
        return Axis(
            model,
            parameter,
            points.index.get_level_values(0).to_numpy(dtype=float),
            tuple(points["stable"]),
            tuple(k for k, method in enumerate(points["method"]) if method),
            landmarks.knee(model, parameter),
            landmarks.stable_limit(model, parameter),
        )

    @property
    def today(self) -> float:
        return self.parameter.current(self.model)

    @property
    def scale(self) -> units.Scale:
        return scale_of(self.model, self.parameter)

    def text(self, value: float) -> str:
        return value_text(self.model, self.parameter, value)

    def covers(self, value: float) -> bool:
        return bool(self.values[0] <= value <= self.values[-1])

    def figure(self, y_title: str, *, log: bool = False, **layout: Any) -> go.Figure:
        """An empty figure over this axis."""
        factor = self.scale.factor
        low, high = self.values[0] * factor, self.values[-1] * factor
        pad = 0.015 * (high - low) or 1
        across: dict[str, Any] = {"range": [low - pad, high + pad], "hoverformat": ",.4~g"}
        if self.parameter.whole and high - low < 10:
            across["dtick"] = 1
        if log:
            layout["yaxis"] = {"type": "log", "tickformat": ",~g"} | layout.get("yaxis", {})
        layout["xaxis"] = across | layout.get("xaxis", {})
        layout["legend"] = {"y": 1.08} | layout.get("legend", {})
        shapes, labels = self._marks()
        layout["shapes"] = shapes + layout.get("shapes", [])
        layout["annotations"] = labels + layout.get("annotations", [])
        title = self.scale.title(name_of(self.parameter))
        return style.figure(title, y_title, showlegend=True, **layout)

    def line(self, name: str, y: Floats, colour: str, *, dash: str = "solid", **more: Any) -> dict[str, Any]:
        """A trace along the axis, with a dot at today's point. NaN leaves a gap."""
        # Few whole values, such as servers, have nothing between them; and a lone point has no line.
        dotted = (self.parameter.whole and np.ptp(self.values) <= 12) or np.isfinite(y).sum() == 1
        sizes = np.where(self.values == self.today, 9, 5 * dotted)
        return {
            "type": "scatter",
            "name": style.text(name),
            "x": self.values * self.scale.factor,
            "y": y,
            "mode": "lines+markers",
            "line": {"color": colour, "dash": dash, "width": 2.2},
            "marker": {"size": sizes, "opacity": 1, "line": {"width": 0}},
            "yhoverformat": ",.4~g",
        } | more

    def lines(
        self, table: pd.DataFrame, colours: Mapping[str, str], factor: float = 1.0
    ) -> list[dict[str, Any]]:
        """A trace for each column that has a colour. Where a colour comes again, so does another dash."""
        traces, used = [], list[str]()
        for name, colour in colours.items():
            dash = style.DASHES[used.count(colour) % len(style.DASHES)]
            traces.append(self.line(name, table[name].to_numpy(dtype=float) * factor, colour, dash=dash))
            used.append(colour)
        return traces

    def gaps(self) -> list[tuple[float, float]]:
        """The overloaded stretches. Each reaches to the saturation point, where that lies next to it."""
        stretches, last = [], len(self.values) - 1
        for stable, group in groupby(range(last + 1), self.stable.__getitem__):
            if not stable:
                run = list(group)
                start, end = self.values[run[0]], self.values[run[-1]]
                before, after = self.values[max(run[0] - 1, 0)], self.values[min(run[-1] + 1, last)]
                if self.limit and before <= self.limit.value <= after:
                    start, end = min(start, self.limit.value), max(end, self.limit.value)
                stretches.append((float(start), float(end)))
        return stretches

    def _marks(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        marks = [(self.today, "Today", style.NEUTRAL, "solid")]
        if self.knee is not None:
            marks.append((self.knee, "Knee", style.NEUTRAL, "dot"))
        if self.limit is not None:
            marks.append((self.limit.value, "Saturation", style.ALERT, "dash"))
        marks = sorted(mark for mark in marks if self.covers(mark[0]))
        factor, near = self.scale.factor, _CROWDED * (self.values[-1] - self.values[0])
        shapes, labels = [], []
        for start, end in self.gaps():
            shapes.append(overload_shape(start * factor, end * factor))
            middle = (start + end) / 2 * factor
            labels.append(label("Overloaded", middle, style.ALERT, y=0.5, yanchor="middle", textangle=-90))
        for k, (value, name, colour, dash) in enumerate(marks):
            left = k > 0 and value - marks[k - 1][0] < near
            right = k + 1 < len(marks) and marks[k + 1][0] - value < near
            anchor = "left" if left else "right" if right else "center"
            shapes.append(upright(value * factor, colour, dash))
            labels.append(label(name, value * factor, colour, xanchor=anchor))
        return shapes, labels


def upright(x: float, colour: str, dash: str = "solid") -> dict[str, Any]:
    """A line from the bottom of a figure to its top."""
    line = {"color": colour, "width": 1.2, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def label(text: str, x: float, colour: str, **more: Any) -> dict[str, Any]:
    """Words above the top of a figure."""
    place = {"x": x, "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    return {"text": style.text(text), "font": {"color": colour, "size": 12}, **place, **more}


def overload_shape(start: float, end: float) -> dict[str, Any]:
    look = {"fillcolor": style.translucent(style.ALERT, 0.12), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1, **look}


def by_name(column: "pd.Series[float]") -> pd.DataFrame:
    """A column of a sweep's table as point × class or station, with the points rising."""
    index: Any = column.index
    names = index.get_level_values(-1).unique()
    # A sweep holds every name at every point, so reshaping does the work of the slower `unstack`.
    points = index.droplevel([-1])[:: len(names)]
    return pd.DataFrame(column.to_numpy().reshape(-1, len(names)), points, names).sort_index()


def largest(table: pd.DataFrame, first: str | None = None) -> list[str]:
    """The columns worth a line, in their own order: `first`, and those that reach highest."""
    peaks = dict(zip(table.columns, np.nan_to_num(table.to_numpy(dtype=float)).max(axis=0), strict=True))
    ranked = sorted((name for name in peaks if peaks[name] > 0), key=lambda n: (n != first, -peaks[n]))
    kept = set(ranked[:MOST_LINES])
    return [name for name in peaks if name in kept]


def legend_title(table: pd.DataFrame) -> dict[str, Any]:
    """Says so where `largest` leaves some out."""
    count = int((table.to_numpy(dtype=float) > 0).any(axis=0).sum())
    return {"title": {"text": f"{MOST_LINES} of {count}:"}} if count > MOST_LINES else {}
