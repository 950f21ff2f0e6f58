"""What all figures share: one colour per class and station, the frame, and names that stay text."""

import html
from typing import Any

import plotly.graph_objects as go

from qnet_core.model import Model

# Mid tones, so that each shows on white and on near-black. The class hues start with Okabe and Ito's.
CLASS_COLOURS = ("#1F7FC4", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#8F72D6", "#A39B2E")
STATION_COLOURS = ("#7F8FA9", "#6C63D9", "#EE7733", "#2BA79B", "#D6497F", "#C9B037", "#4FB6E8", "#A9714B")
NEUTRAL = "#858B96"  # guides, totals and annotations
ACCENT = CLASS_COLOURS[0]
ALERT = "#D55E00"  # targets and saturation
DASHES = ("solid", "dash", "dot", "dashdot")

# From idle to saturated: blue to orange-red, which every kind of colour vision tells apart.
SATURATION_SCALE = ((0.0, "#BBDDF5"), (0.5, "#7DB9E6"), (0.7, "#F3D673"), (0.85, "#F0A043"), (1.0, "#E2552D"))


def class_colour(model: Model, name: str) -> str:
    return CLASS_COLOURS[[each.name for each in model.classes].index(name) % len(CLASS_COLOURS)]


def station_colour(model: Model, name: str) -> str:
    return STATION_COLOURS[[each.name for each in model.stations].index(name) % len(STATION_COLOURS)]


def saturation_colour(share: float) -> str:
    """The colour of a station that uses this share of its top speed."""
    share = min(max(share, 0.0), 1.0)
    upper = next(k for k in range(1, len(SATURATION_SCALE)) if SATURATION_SCALE[k][0] >= share)
    (start, low), (end, high) = SATURATION_SCALE[upper - 1 : upper + 1]
    weight = (share - start) / (end - start)
    mixed = (round(a + (b - a) * weight) for a, b in zip(_channels(low), _channels(high), strict=True))
    return f"#{bytes(mixed).hex()}"


def translucent(colour: str, opacity: float = 0.18) -> str:
    """The colour as the fill of a band."""
    red, green, blue = _channels(colour)
    return f"rgba({red},{green},{blue},{opacity})"


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on this colour."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(colour))
    return "#10141B" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 else "#FFFFFF"


def text(name: object) -> str:
    """A user's name for Plotly, which would read tags, `%{...}` and `$...$` in it."""
    return html.escape(str(name), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def figure(x_title: str = "", y_title: str = "", *, height: int = 340, **layout: Any) -> go.Figure:
    """An empty figure with the legend on top. Titles are escaped here; `layout` goes to Plotly as it is."""
    frame: dict[str, Any] = {
        "template": {},  # copying Plotly's default template costs more than the rest of a chart
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 36, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "x unified",
        "xaxis": {"title": {"text": text(x_title)}, "automargin": True, "zeroline": False},
        "yaxis": {"title": {"text": text(y_title)}, "automargin": True, "rangemode": "tozero"},
    }
    for key, value in layout.items():
        frame[key] = frame[key] | value if isinstance(frame.get(key), dict) else value
    return go.Figure(layout=frame)


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])
