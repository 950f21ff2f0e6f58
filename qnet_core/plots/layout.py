"""Where the stations of a network go in a drawing, and which arrows join them."""

import itertools
import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from qnet_core.model import Model
from qnet_core.model.routing import SINK, SOURCE, reachable, routes_of
from qnet_core.plots.arrows import STATION_SIZE, Pair, Point, end_place

Arrows = dict[Pair, dict[str, float]]

_COLUMN, _ROW = 200.0, 128.0  # between centres
_ONE_RING = 12  # a star with more rays puts every other one further out
_ONE_BAND = 6  # columns; a longer network winds back and forth


class Graph(NamedTuple):
    """All that a layout depends on. A half-drawn network has one too."""

    stations: tuple[tuple[str, Point | None], ...]
    delays: tuple[str, ...]
    references: tuple[str, ...]
    pairs: tuple[Pair, ...]
    ends: tuple[str, ...]  # the source and sink, if they are drawn


def arrows(model: Model) -> Arrows:
    """For each (from, to), the chance of that move by class. A station's stages count together.

    The chance is NaN where it depends on the queues. A class given by visits has no arrows.
    """
    found: Arrows = defaultdict(dict)
    for job_class in model.classes:
        stops = model.stops[job_class.name]
        place = {stop.name: stop.station for stop in stops} | {SOURCE: SOURCE, SINK: SINK}
        visits = {stop.name: stop.visits for stop in stops} | {SOURCE: 1.0}
        total: dict[str, float] = defaultdict(float)
        for stop, count in visits.items():
            total[place[stop]] += count
        for stop, row in routes_of(job_class).items():
            if not visits[stop]:
                continue
            varies = bool(job_class.routing_slope) and len(row) > 1
            for to, chance in row.items():
                share = math.nan if varies else chance * visits[stop] / total[place[stop]]
                chances = found[place[stop], place[to]]
                chances[job_class.name] = chances.get(job_class.name, 0.0) + share
    return dict(found)


def graph_of(model: Model) -> Graph:
    routed = any(each.routing for each in model.open_classes)
    return Graph(
        tuple((each.name, each.position) for each in model.stations),
        tuple(each.name for each in model.stations if each.is_delay),
        tuple(str(each.reference) for each in model.closed_classes),
        tuple(arrows(model)),
        (SOURCE, SINK) if routed else (),
    )


def positions(model: Model) -> dict[str, Point]:
    return dict(arrange(graph_of(model)))


@lru_cache(maxsize=32)
def arrange(graph: Graph) -> dict[str, Point]:
    """The centre of every station and end. y grows downwards. The result is shared: don't change it.

    Stations keep their own position if they have one, and the others go below them. A model holds no
    position for the source and sink, so theirs follow from the stations' alone.
    """
    given = {name: at for name, at in graph.stations if at is not None}
    placed = _with_the_rest(graph, given or _automatic(graph))
    placed = {name: given.get(name) or (round(x), round(y)) for name, (x, y) in placed.items()}
    for end in graph.ends:
        placed[end] = end_place(end, placed, graph.pairs)
    return placed


def _automatic(graph: Graph) -> dict[str, Point]:
    """A star around its hub, and any other routing from left to right."""
    joined = {end for pair in graph.pairs for end in pair}
    entries = [SOURCE, *graph.delays]
    nodes = [n for n in dict.fromkeys([*entries, *(name for name, _ in graph.stations), SINK]) if n in joined]
    rank = {node: k for k, node in enumerate(nodes)}
    pairs = sorted((p for p in graph.pairs if p[0] != p[1]), key=lambda p: (rank[p[0]], rank[p[1]]))
    if hub := _hub(pairs, nodes):
        placed = _star(hub, nodes, entries)
    else:
        starts = [node for node in entries if node in joined and node in (SOURCE, *graph.references)]
        placed = _wound(_layers(pairs, nodes, starts))
    return {node: at for node, at in placed.items() if node not in (SOURCE, SINK)}


def _hub(pairs: list[Pair], nodes: list[str]) -> str | None:
    stations = [node for node in nodes if node not in (SOURCE, SINK)]
    inner = [pair for pair in pairs if SOURCE not in pair and SINK not in pair]
    if len(stations) < 4 or not inner:
        return None
    return next((node for node in inner[0] if all(node in pair for pair in inner)), None)


def _star(hub: str, nodes: list[str], entries: list[str]) -> dict[str, Point]:
    """Where jobs come from on the left, and what serves them on the right."""
    left = [node for node in nodes if node != hub and node in (*entries, SINK)]
    right = [node for node in nodes if node != hub and node not in left]
    if max(len(left), len(right)) <= 3 and left:
        return {hub: (0.0, 0.0)} | _fan(left, -1) | _fan(right, 1)
    ring = left[::-1] + right
    rays = len(ring)
    first = math.pi - math.pi * (len(left) - 1) / rays
    size = max(7.0, rays if rays <= _ONE_RING else 0.5 * rays)
    while True:
        placed = {hub: (0.0, 0.0)}
        for k, node in enumerate(ring):
            angle, reach = first + 2 * math.pi * k / rays, size + 4.5 * (k % 2) * (rays > _ONE_RING)
            placed[node] = (42 * reach * math.cos(angle), 28 * reach * math.sin(angle))
        if not _crowded(list(placed.values())):
            return placed
        size *= 1.05


def _crowded(centres: list[Point]) -> bool:
    width, height = STATION_SIZE
    return any(
        abs(a[0] - b[0]) < width + 10 and abs(a[1] - b[1]) < height + 10
        for a, b in itertools.combinations(centres, 2)
    )


def _fan(nodes: list[str], side: int) -> dict[str, Point]:
    offsets = [k - (len(nodes) - 1) / 2 for k in range(len(nodes))]
    return {
        node: (side * (255 - 20 * k * k), k * _gap(nodes)) for node, k in zip(nodes, offsets, strict=True)
    }


def _gap(column: list[str]) -> float:
    """A column of two can spare the height that keeps its arrows' labels apart."""
    return 1.3 * _ROW if len(column) == 2 else _ROW


def _layers(pairs: list[Pair], nodes: list[str], starts: list[str]) -> dict[str, Point]:
    """A column for each number of steps from the start, sorted so that few arrows cross."""
    onward: dict[str, list[str]] = defaultdict(list)
    before: dict[str, list[str]] = defaultdict(list)
    for start, end in pairs:
        onward[start].append(end)
        before[end].append(start)
    depth: dict[str, int] = {}
    for roots in (starts, *([node] for node in nodes)):
        if fresh := [node for node in roots if node not in depth]:
            depth |= dict.fromkeys(fresh, 0)
            for node in reachable(onward, fresh):
                depth |= {to: depth[node] + 1 for to in onward[node] if to not in depth}
    columns: dict[int, list[str]] = defaultdict(list)
    for node in (node for node in nodes if node not in (SOURCE, SINK)):
        columns[depth[node]].append(node)
    placed: dict[str, Point] = {}
    for step, column in sorted(columns.items()):
        heights = {node: [placed[each][1] for each in before[node] if each in placed] for node in column}
        column.sort(key=lambda node: sum(heights[node]) / (len(heights[node]) or 1))
        placed |= {
            node: (step * _COLUMN, (k - (len(column) - 1) / 2) * _gap(column))
            for k, node in enumerate(column)
        }
    return placed


def _wound(placed: dict[str, Point]) -> dict[str, Point]:
    """Many columns in bands that run right and left by turns, so that the whole fits a screen."""
    steps = sorted({x for x, _ in placed.values()})
    if len(steps) <= _ONE_BAND:
        return placed
    height = 2 * max(y for _, y in placed.values()) + 1.3 * _ROW
    width = math.ceil(math.sqrt(1.5 * len(steps) * height / _COLUMN))
    wound = {}
    for node, (x, y) in placed.items():
        band, step = divmod(steps.index(x), width)
        wound[node] = ((width - 1 - step if band % 2 else step) * _COLUMN, y + band * height)
    return wound


def _with_the_rest(graph: Graph, placed: dict[str, Point]) -> dict[str, Point]:
    rest = [name for name, _ in graph.stations if name not in placed]
    if not rest:
        return placed
    xs, ys = zip(*placed.values(), strict=True) if placed else ((0.0,), (-_ROW,))
    rows = math.ceil(len(rest) / max(4, math.ceil(math.sqrt(1.5 * len(rest)))))
    width = math.ceil(len(rest) / rows)
    left = (min(xs) + max(xs) - (width - 1) * _COLUMN) / 2
    return placed | {
        name: (left + k % width * _COLUMN, max(ys) + (1 + k // width) * _ROW)
        for k, name in enumerate(sorted(rest, key=lambda name: name not in graph.delays))
    }
