"""The network as SVG, in queueing notation. The app's canvas is put together from the same pieces."""

import html
import math
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats
from qnet_core.model import Model
from qnet_core.model.parts import Station
from qnet_core.model.routing import SOURCE
from qnet_core.plots import arrows, layout, style, units
from qnet_core.plots.arrows import Box, Pair
from qnet_core.results.solution import Solution

MOST_STATIONS = 100
MOST_LABELS = 3  # classes' numbers on one arrow, or under one station
_MOST_ARROWS = 400
_NAME_WIDTH = 16.5  # in ordinary letters
_LINE = 'stroke="currentColor" stroke-width="1.4"'


class Shape(NamedTuple):
    """An arrow, as the values of SVG attributes."""

    line: str
    head: str
    label: str  # a transform
    extent: tuple[float, ...]  # left, top, right, bottom


def require_drawable(model: Model) -> None:
    limits.require(len(model.stations), MOST_STATIONS, "stations to draw")
    limits.require(len(layout.arrows(model)), _MOST_ARROWS, "arrows to draw")


def drawing(model: Model, solution: Solution | None = None, *, standalone: bool = False) -> str:
    """One line of SVG. With a solution, stations are coloured by saturation and show their numbers.

    Lines and text take the colour of the page around them. A standalone drawing, for a file of its own,
    is dark on white and has a key.
    """
    require_drawable(model)
    graph = layout.graph_of(model)
    places, drawn = layout.arrange(graph), shapes(graph)
    parts = [_arrow(model, pair, drawn[pair], chances) for pair, chances in layout.arrows(model).items()]
    faces = {end: end_face(end) for end in graph.ends}
    faces |= {each.name: face(each, solution) + _visits(model, each.name) for each in model.stations}
    parts += [
        f'<g transform="translate({places[n][0]:.0f} {places[n][1]:.0f})">{f}</g>' for n, f in faces.items()
    ]
    boxes = [arrows.box_of(*each) for each in places.items()]
    corners = [(b.x + s * b.half_width, b.y + s * (b.half_height + 16)) for b in boxes for s in (-1, 1)]
    points = np.vstack([corners, *(np.reshape(each.extent, (2, 2)) for each in drawn.values())])
    (left, top), (width, height) = points.min(axis=0) - 4, np.ptp(points, axis=0) + 8
    look = f'style="width:100%;max-width:{1.05 * width:.0f}px;min-width:{min(0.55 * width, 620):.0f}px"'
    if standalone:
        key = _key(model, solution)
        left, top, width = left - 12, top - 8, max(width + 24, 330)
        parts += [
            f'<text x="{left + 16:.0f}" y="{top + height + 26 + 20 * k:.0f}" text-anchor="start">{line}</text>'
            for k, line in enumerate(key)
        ]
        height += 20 * len(key) + 22
        size = f'width="{width:.0f}" height="{height:.0f}"'
        parts.insert(0, f'<rect x="{left:.0f}" y="{top:.0f}" {size} fill="#fff"/>')
        look = f'{size} color="#31333F" font-family="Source Sans Pro, Calibri, Carlito, sans-serif"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" '
        f'role="img" aria-label="The network" text-anchor="middle" font-size="14.5" fill="currentColor" '
        f"{look}>{''.join(parts)}</svg>"
    )


@lru_cache(maxsize=32)
def shapes(graph: layout.Graph) -> Mapping[Pair, Shape]:
    boxes = {node: arrows.box_of(node, at) for node, at in layout.arrange(graph).items()}
    paths = {pair: _path(*pair, boxes, pair[::-1] in graph.pairs) for pair in graph.pairs}
    found = {}
    for pair, points in paths.items():
        others = np.vstack([np.empty((0, 2)), *(path[::5] for key, path in paths.items() if key != pair)])
        found[pair] = Shape(
            _listed(np.vstack([points[:-1:4], points[-2]])),
            _listed(arrows.head(points)),
            "translate({:.0f} {:.0f}) rotate({:.0f})".format(*arrows.label_place(points, others)),
            (*(points.min(axis=0) - 20).tolist(), *(points.max(axis=0) + 20).tolist()),
        )
    return found


def chance_text(chance: float) -> str:
    return "varies" if math.isnan(chance) else units.number(chance)


def end_face(end: str) -> str:
    """The source or the sink, around the origin."""
    shape = (
        '<path d="M-8-17L10-8L-8 1z"/>' if end == SOURCE else '<rect x="-8" y="-16" width="16" height="16"/>'
    )
    return f'<g opacity=".7">{shape}<text y="17">{"arrive" if end == SOURCE else "leave"}</text></g>'


def face(station: Station, solution: Solution | None = None) -> str:
    """A station, around the origin."""
    fill, caption, frame = "none", _kind(station), 'stroke="currentColor" stroke-opacity=".2"'
    title = f"{station.name}: {caption}"
    if solution is not None:
        saturation, jobs = (float(solution.stations[c][station.name]) for c in ("saturation", "queue_length"))
        caption = "1 job" if units.number(jobs) == "1" else f"{units.number(jobs)} jobs"
        if not station.is_delay:
            fill, caption = style.saturation_colour(saturation), f"{units.percent(saturation)} · {caption}"
        if station.name == solution.bottleneck:
            frame, title = f'stroke="{fill}" stroke-width="2.5"', f"{title}, the bottleneck"
    width, height = arrows.STATION_SIZE
    squeeze = f' textLength="{width - 8}" lengthAdjust="spacingAndGlyphs"' * (len(caption) > 19)
    return (
        f"<title>{html.escape(title)}</title>"
        f'<rect x="{-width / 2}" y="{-height / 2}" width="{width}" height="{height}" rx="8" '
        f'fill-opacity=".035" {frame}/>'
        f'<text class="name" y="-25" font-weight="600">{html.escape(_shortened(station.name))}</text>'
        f'{_symbol(station, fill)}<text class="caption" y="35" font-size="14"{squeeze}>{caption}</text>'
    )


def _path(start: str, end: str, boxes: dict[str, Box], two_way: bool) -> Floats:
    if start == end:
        return arrows.loop(boxes[start])
    others = [box for name, box in boxes.items() if name not in (start, end)]
    return arrows.between(boxes[start], boxes[end], others, two_way)


def _arrow(model: Model, pair: Pair, shape: Shape, chances: dict[str, float]) -> str:
    """In its class's colour, or grey where classes share it."""
    colour = style.class_colour(model, next(iter(chances))) if len(chances) == 1 else style.NEUTRAL
    told = {name: chance_text(chance) for name, chance in chances.items()}
    title = f"{pair[0]} → {pair[1]}. " + ", ".join(f"{name}: {p}" for name, p in told.items())
    label = "" if set(told.values()) == {"1"} else _by_class(model, told, shape.label)
    return (
        f"<g><title>{html.escape(title)}</title>"
        f'<polyline points="{shape.line}" fill="none" stroke="{colour}" stroke-width="1.6"/>'
        f'<polygon points="{shape.head}" fill="{colour}"/>{label}</g>'
    )


def _visits(model: Model, station: str) -> str:
    """The visits of the classes that have no arrows to show them."""
    told = {}
    for each in (each for each in model.classes if not each.routing):
        if counts := [stop.visits for stop in model.stops[each.name] if stop.station == station]:
            told[each.name] = units.number(sum(counts))
    word = " visit" if set(told.values()) == {"1"} else " visits"
    return _by_class(model, told, "translate(0 55)", word)


def _by_class(model: Model, told: dict[str, str], place: str, word: str = "") -> str:
    if not 0 < len(told) <= MOST_LABELS:
        return ""
    spans = " · ".join(f'<tspan fill="{style.class_colour(model, n)}">{p}</tspan>' for n, p in told.items())
    return f'<text transform="{place}" y="4" font-size="14" font-weight="600">{spans}{word}</text>'


def _key(model: Model, solution: Solution | None) -> list[str]:
    lines = [
        f'<tspan fill="{style.class_colour(model, each.name)}">●</tspan> {html.escape(_shortened(each.name, 36))}'
        for each in model.classes
    ]
    if solution is not None:
        lines.append(f"Share of top speed · mean jobs ({'exact' if solution.exact else 'approximate'})")
    return lines


def _shortened(name: str, room: float = _NAME_WIDTH) -> str:
    widths = np.cumsum(
        [
            2.5 if unicodedata.east_asian_width(c) in "WF" else 1.8 if c in "MWmw@" else 1 + c.isupper() / 5
            for c in name
        ]
    )
    return name if not name or widths[-1] <= room + 1 else name[: int((widths <= room - 1).sum())] + "…"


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
