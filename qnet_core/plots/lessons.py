"""A plain chart in large type, for the back of a room."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.plots import axis as axes
from qnet_core.plots import style

_TYPE = {"size": 15}


def curves(
    table: pd.DataFrame,
    y_title: str,
    *,
    at: float | None = None,
    dashes: Mapping[str, str] | None = None,
    marks: Mapping[str, float] | None = None,
    **y_axis: Any,
) -> go.Figure:
    """A line for each column against the index, with a dot at `at`.

    A column in `dashes` is a guide, in grey with that dash, or with "rings" a second way to the same values.
    """
    x, dashes, marks = table.index.to_numpy(dtype=float), dashes or {}, marks or {}
    lettering = {"tickfont": _TYPE, "hoverformat": ",.4~g"}
    figure = style.figure(
        height=385,
        showlegend=True,
        legend={"font": _TYPE, "y": 1.07 if marks else 1.02},
        xaxis={"title": {"text": style.text(table.index.name), "font": _TYPE}, **lettering},
        yaxis={"title": {"text": style.text(y_title), "font": _TYPE}, **lettering, **y_axis},
        shapes=[axes.upright(value, style.NEUTRAL, "dot") for value in marks.values()],
        annotations=[
            axes.label(name, value, style.NEUTRAL, font={"color": style.NEUTRAL, **_TYPE})
            for name, value in marks.items()
        ],
    )
    traces, colours = [], iter(style.CLASS_COLOURS)
    for name, values in table.items():
        dash = dashes.get(str(name))
        look: dict[str, Any] = {"mode": "lines", "line": {"color": style.NEUTRAL, "width": 2, "dash": dash}}
        if dash == "rings":
            ring = {"color": next(colours), "symbol": "circle-open", "size": 10, "line": {"width": 2}}
            look = {"mode": "markers", "marker": ring}
        elif dash is None:
            dots = {
                "size": 14 * np.isclose(x, np.nan if at is None else at),
                "opacity": 1,
                "line": {"width": 0},
            }
            look = {"mode": "lines+markers", "line": {"color": next(colours), "width": 3.5}, "marker": dots}
        traces.append({"type": "scatter", "name": style.text(name), "x": x, "y": values.to_numpy(), **look})
    return figure.add_traces(traces)
