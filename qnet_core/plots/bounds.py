"""The quick answers around the exact throughput, and their errors."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qnet_core.planning.comparison import ESTIMATE, EXACT, SIMULATED, TRUTH, Curve, curves_of, errors
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis
from qnet_core.plots.bounds_words import KINDS, look

_KIND_COLOURS = {"upper": "#2BA79B", "lower": "#6C63D9", ESTIMATE: "#E69F00"}
_LINEAR = 0.002  # errors within this share are drawn in proportion, and larger ones by their logarithm


def error_figure(table: pd.DataFrame, time_unit: str) -> go.Figure:
    """A bar for each error in a table from `side_by_side`."""
    rows = table[~table.index.isin([TRUTH, SIMULATED])]
    off = rows["error"]
    stretched, ticks = np.arcsinh(off.to_numpy() / _LINEAR), np.array([-1, -0.1, -0.01, 0, 0.01, 0.1, 1])
    figure = style.figure(
        "Error (stretched near zero)",
        height=110 + 28 * len(off),
        hovermode=False,
        barmode="overlay",
        margin={"r": 28},
        showlegend=True,
        xaxis={
            "range": [min(stretched.min(), 0) - 3, max(stretched.max(), 0) + 3],
            "tickvals": np.arcsinh(ticks / _LINEAR),
            "ticktext": [_signed(tick) for tick in ticks],
            "zeroline": True,
            "showgrid": True,
        },
        yaxis={
            "range": [len(off) - 0.5, -0.5],
            "tickvals": list(range(len(off))),
            "ticktext": [
                f"{look(method).title}: {units.rate(value, time_unit)}"
                for (method, _), value in zip(rows.index, rows["throughput"], strict=True)
            ],
            "ticklabelstandoff": 14,  # on a phone, the longest bar's figure reaches past the axis
            "showgrid": False,
            "zeroline": False,
        },
    )
    sides = off.index.get_level_values(1)
    bars = [
        {
            "type": "bar",
            "name": KINDS[side].capitalize(),
            "orientation": "h",
            "x": stretched[places],
            "y": places,
            "width": 0.62,
            "marker": {"color": colour},
            "text": [_signed(share) for share in off.iloc[places]],
            "textposition": "outside",
            "cliponaxis": False,
        }
        for side, colour in _KIND_COLOURS.items()
        if len(places := np.flatnonzero(sides == side))
    ]
    return figure.add_traces(bars)


def comparison_figure(sweep: Sweep, table: pd.DataFrame, cls: str) -> go.Figure:
    """The curves of a table from `along`, and beneath them their errors if there is an exact curve."""
    axis, off = Axis.of(sweep), errors(table)
    scale = units.rate_scale(axis.model.time_unit)
    measured = TRUTH in table and table[TRUTH].count() > len(axis.solved) / 2
    panels = _panels(table, off, scale.factor) if measured else {}
    figure = axis.figure(
        scale.title("Throughput"),
        height=480 if measured else 400,
        hoversubplots="single",
        legend={"y": 1.05},
        **panels,
    )
    traces = []
    for k, curve in enumerate(curves_of(table)):
        title, colour, _ = look(curve.method)
        lone = (
            table[curve].count() == 1 < len(axis.solved)
        )  # such as one job, for which every formula is exact
        if lone and not _is_main(curve):
            continue
        line = {"color": colour, "width": 1.5, "dash": "dot" if curve.side == "lower" else "dash"}
        if _is_main(curve):
            line = {"color": colour, "width": 3 if curve == TRUTH else 2.2}
        name = f"Exact, {cls}" if curve == TRUTH else f"{title}, {curve.side}"
        shared: dict[str, Any] = {
            "line": line,
            "legendgroup": str(k),
            "mode": "markers" if lone else "lines" if "dash" in line else "lines+markers",
        }
        traces.append(axis.line(name, table.iloc[:, k].to_numpy() * scale.factor, colour, **shared))
        if measured:
            error = 100 * off.iloc[:, k].to_numpy()
            traces.append(axis.line(name, error, colour, yaxis="y2", showlegend=False, **shared))
    return figure.add_traces(traces)


def _panels(table: pd.DataFrame, off: pd.DataFrame, factor: float) -> dict[str, Any]:
    """Both panels frame the exact curve and the best quick answers. A loose bound may leave the picture."""
    worst = np.nan_to_num(np.abs(off.to_numpy())).max(axis=0)
    main = max(error for curve, error in zip(curves_of(table), worst, strict=True) if _is_main(curve)) or 0.2
    reach = 100 * min(max(2.5 * main, 0.02), max(1.1 * main, 0.6))
    top = 1.3 * factor * np.nan_to_num(table[TRUTH].to_numpy()).max()
    beneath = {"title": {"text": "Error (%)"}, "automargin": True, "range": [-reach, reach]}
    return {
        "yaxis": {"domain": [0.41, 1], "range": [0, top or 1]},
        "yaxis2": {"domain": [0, 0.33], **beneath},
        "xaxis": {"anchor": "y2"},
    }


def _is_main(curve: Curve) -> bool:
    return curve.method in ("fpm", "fpm-fwr") or curve.side in (EXACT, ESTIMATE)


def _signed(share: float) -> str:
    return "0%" if abs(share) < 1e-5 else f"{'−' if share < 0 else '+'}{units.percent(abs(share))}"
