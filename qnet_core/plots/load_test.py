"""A load test's points over the model's curve, and the finding in words."""

import numpy as np
import plotly.graph_objects as go

from qnet_core.planning.calibration.load_test import LoadTestFit
from qnet_core.plots import style, units

_NAMES = {"throughput": "Throughput", "response_time": "Response time"}


def finding(fit: LoadTestFit) -> tuple[str, str]:
    before, after = (
        " and ".join(
            f"{_share(row[key])} in {name.lower()}" for key, name in _NAMES.items() if np.isfinite(row[key])
        )
        for _, row in fit.errors.iterrows()
    )
    if fit.demands.empty:
        used = fit.points[fit.points["used"]]
        worst = used.iloc[int(used["throughput_error"].abs().argmax())]
        miss = float(worst["throughput_error"])
        return (
            f"The model is off by {before}",
            f"Its throughput is furthest off at {worst['users']:,} users: {_share(abs(miss))} too "
            f"{'high' if miss > 0 else 'low'}. Mark demands as free to fit them.",
        )
    return f"Fitted, the model is off by {after}", f"With its demands as they stand, it is off by {before}."


def curve_figure(fit: LoadTestFit, quantity: str = "throughput") -> go.Figure:
    """`quantity` is "throughput" or "response_time"."""
    unit, points, curves = fit.model.time_unit, fit.points, fit.curves.xs(quantity, axis=1, level=1)
    scale = units.rate_scale(unit) if quantity == "throughput" else units.time_scale(curves, unit)
    colour = style.class_colour(fit.model, fit.cls)
    figure = style.figure(
        "Users", scale.title(_NAMES[quantity]), xaxis={"rangemode": "tozero"}, yaxis={"hoverformat": ".4~r"}
    )
    lines = [("before", "Model", {"color": colour})]
    if len(fit.demands):
        lines = [
            ("before", "Before", {"color": style.NEUTRAL, "dash": "dash"}),
            ("after", "Fitted", {"color": colour}),
        ]
    for key, name, line in lines:
        figure.add_scatter(x=curves.index, y=curves[key] * scale.factor, name=name, mode="lines", line=line)
    for name, shown, marker in (
        ("Measured", ~points["breaks_law"], {"color": "#10141B", "line": {"color": "#FFFFFF", "width": 1.2}}),
        ("Breaks Little's law", points["breaks_law"], {"color": style.ALERT, "symbol": "x"}),
    ):
        if len(own := points[shown].dropna(subset=quantity)):
            figure.add_scatter(
                x=own["users"],
                y=own[quantity] * scale.factor,
                customdata=own[f"{quantity}_error"],
                hovertemplate="%{y} (the model is off by %{customdata:+.1%})",
                name=name,
                mode="markers",
                cliponaxis=False,
                marker=marker | {"size": 9},
            )
    return figure


def _share(error: float) -> str:
    return "under 0.1%" if error < 0.001 else f"{units.number(100 * error, 2)}%"
