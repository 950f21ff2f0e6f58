"""The network as SVG, in queueing notation. Lines and text take the colour of the page around them."""

import html
import math
from typing import TYPE_CHECKING

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats
from qnet_core.model import Model
from qnet_core.model.parts import Station
from qnet_core.model.routing import SINK, SOURCE
from qnet_core.plots import arrows, layout, style, units
from qnet_core.plots.arrows import Box

if TYPE_CHECKING:
    from qnet_core import Solution

MOST_STATIONS = 100
_MOST_ARROWS = 400
_MOST_LABELS = 3  # probabilities on one arrow
_NAME_LETTERS = 16
_LINE = 'stroke="currentColor" stroke-width="1.4"'


def drawing(model: Model, solution: "Solution | None" = None) -> str:
    """One line of SVG. With a solution, stations are coloured by saturation and show their numbers."""
    arrows = layout.arrows(model)
    limits.require(len(model.stations), MOST_STATIONS, "stations to draw")
    limits.require(len(arrows), _MOST_ARROWS, "arrows to draw")
    half = layout.STATION_SIZE[0] / 2, layout.STATION_SIZE[1] / 2
    boxes = {
        name: Box(x, y, *((26, 26) if name in (SOURCE, SINK) else half))
        for name, (x, y) in layout.positions(model).items()
    }
    paths = {pair: _path(*pair, boxes, pair[::-1] in arrows) for pair in arrows}
    parts = [_arrow(model, pair, paths, chances) for pair, chances in arrows.items()]
    parts += [_end(name, boxes[name]) for name in (SOURCE, SINK) if name in boxes]
    parts += [_station(station, boxes[station.name], solution) for station in model.stations]
    corners = [(b.x + s * b.half_width, b.y + s * b.half_height) for b in boxes.values() for s in (-1, 1)]
    points = np.vstack([corners, *(path + shift for path in paths.values() for shift in (-20, 20))])
    (left, top), (width, height) = points.min(axis=0) - 4, np.ptp(points, axis=0) + 8
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" '
        f'role="img" aria-label="The network" text-anchor="middle" font-size="14.5" fill="currentColor" '
        f'style="width:100%;max-width:{1.05 * width:.0f}px;min-width:{0.55 * width:.0f}px">'
        f"{''.join(parts)}</svg>"
    )


def _path(start: str, end: str, boxes: dict[str, Box], two_way: bool) -> Floats:
    if start == end:
        return arrows.loop(boxes[start])
    others = [box for name, box in boxes.items() if name not in (start, end)]
    return arrows.between(boxes[start], boxes[end], others, two_way)


def _arrow(
    model: Model, pair: tuple[str, str], paths: dict[tuple[str, str], Floats], chances: dict[str, float]
) -> str:
    """In its class's colour, or grey where classes share it."""
    colour = style.class_colour(model, next(iter(chances))) if len(chances) == 1 else style.NEUTRAL
    told = {name: "varies" if math.isnan(p) else units.number(p) for name, p in chances.items()}
    title = f"{pair[0]} → {pair[1]}. " + ", ".join(f"{name}: {p}" for name, p in told.items())
    points = paths[pair]
    line = np.vstack([points[:-1:4], points[-2]])
    label = ""
    if set(told.values()) != {"1"} and len(told) <= _MOST_LABELS:
        others = np.vstack([np.empty((0, 2)), *(path[::5] for key, path in paths.items() if key != pair)])
        x, y, slant = arrows.label_place(points, others)
        spans = " · ".join(
            f'<tspan fill="{style.class_colour(model, n)}">{p}</tspan>' for n, p in told.items()
        )
        place = f"translate({x:.0f} {y:.0f}) rotate({slant:.0f})"
        label = f'<text transform="{place}" y="4" font-size="14" font-weight="600">{spans}</text>'
    return (
        f"<g><title>{html.escape(title)}</title>"
        f'<polyline points="{_listed(line)}" fill="none" stroke="{colour}" stroke-width="1.6"/>'
        f'<polygon points="{_listed(arrows.head(points))}" fill="{colour}"/>{label}</g>'
    )


def _end(name: str, box: Box) -> str:
    shape = (
        '<path d="M-8-17L10-8L-8 1z"/>' if name == SOURCE else '<rect x="-8" y="-16" width="16" height="16"/>'
    )
    words = "arrive" if name == SOURCE else "leave"
    place = f"translate({box.x:.0f} {box.y:.0f})"
    return f'<g transform="{place}" opacity=".7">{shape}<text y="17">{words}</text></g>'


def _station(station: Station, box: Box, solution: "Solution | None") -> str:
    fill, caption, frame = "none", _kind(station), 'stroke="currentColor" stroke-opacity=".2"'
    title = f"{station.name}: {caption}"
    if solution is not None:
        saturation, jobs = (float(solution.stations[c][station.name]) for c in ("saturation", "queue_length"))
        caption = f"{units.number(jobs)} jobs"
        if not station.is_delay:
            fill, caption = style.saturation_colour(saturation), f"{units.percent(saturation)} · {caption}"
        if station.name == solution.bottleneck:
            frame, title = f'stroke="{fill}" stroke-width="2.5"', f"{title}, the bottleneck"
    name = station.name if len(station.name) <= _NAME_LETTERS else station.name[: _NAME_LETTERS - 1] + "…"
    return (
        f'<g transform="translate({box.x:.0f} {box.y:.0f})"><title>{html.escape(title)}</title>'
        f'<rect x="{-box.half_width}" y="{-box.half_height}" width="{2 * box.half_width}" '
        f'height="{2 * box.half_height}" rx="8" fill-opacity=".035" {frame}/>'
        f'<text y="-25" font-weight="600">{html.escape(name)}</text>{_symbol(station, fill)}'
        f'<text y="35" font-size="14">{caption}</text></g>'
    )


def _kind(station: Station) -> str:
    if station.is_delay:
        return "delay"
    if station.adaptive is not None or station.rates is not None:
        return "speed varies"
    return "1 server" if station.servers == 1 else f"{station.servers:,} servers"


def _symbol(station: Station, fill: str) -> str:
    """A delay is servers with no buffer. An arrow through a server means that its speed varies."""
    if station.is_delay:
        circles = "".join(f'<circle cx="{x}" r="9"/>' for x in (-31, -10, 31))
        return f'<g fill="none" {_LINE}>{circles}</g><text x="10.5" y="1">…</text>'
    buffer = f'<path d="M-38-11h40v22h-40M-6-11v22M-14-11v22M-22-11v22" fill="none" {_LINE}/>'
    server = f'<circle cx="17" r="15" fill="{fill}" {_LINE}/>'
    ink = "currentColor" if fill == "none" else "#1B1F27"
    if station.servers > 1:
        size = 12 if station.servers < 100 else 9
        server += f'<path d="M26-14a15 15 0 0 1 0 28" transform="translate(2)" fill="none" {_LINE}/>'
        server += (
            f'<text x="17" y="4" font-size="{size}" font-weight="600" fill="{ink}">×{station.servers}</text>'
        )
    elif station.adaptive is not None or station.rates is not None:
        server += f'<path d="M10 7L24-7m-7 0h7v7" fill="none" stroke="{ink}" stroke-width="1.4"/>'
    return buffer + server


def _listed(points: Floats) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())
