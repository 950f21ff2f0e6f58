"""Where the stations of a network go in a drawing, and which arrows join them."""

import math
from collections import defaultdict

from qnet_core.model import Model
from qnet_core.model.routing import SINK, SOURCE, reachable, routes_of

Point = tuple[float, float]
Arrows = dict[tuple[str, str], dict[str, float]]

STATION_SIZE = (132.0, 88.0)
_COLUMN, _ROW = 200.0, 116.0  # between centres
_GRID_COLUMN = 150.0
_MOST_RAYS = 12  # more would make a star wider than a page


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


def positions(model: Model) -> dict[str, Point]:
    """The centre of every station, and of the source and sink if arrows use them. y grows downwards.

    Stations keep their own `position` if they have one, and the others go below them.
    """
    given = {each.name: each.position for each in model.stations if each.position is not None}
    if not given:
        return automatic_positions(model)
    xs, ys = zip(*given.values(), strict=True)
    middle = (min(ys) + max(ys)) / 2
    joined = {end for pair in arrows(model) for end in pair}
    ends = {SOURCE: (min(xs) - _COLUMN, middle), SINK: (max(xs) + _COLUMN, middle)}
    return _with_the_rest(model, given | {end: at for end, at in ends.items() if end in joined})


def automatic_positions(model: Model) -> dict[str, Point]:
    """A star around its hub, any other routing from left to right, and stations without arrows in rows."""
    pairs = [pair for pair in arrows(model) if pair[0] != pair[1]]
    joined = {end for pair in arrows(model) for end in pair}
    entries = [SOURCE, *(each.name for each in model.stations if each.is_delay)]
    nodes = dict.fromkeys([*entries, *(each.name for each in model.stations), SINK])
    ordered = [node for node in nodes if node in joined]
    hub = _hub(pairs, ordered)
    placed = _star(hub, ordered, entries) if hub else _layers(pairs, ordered, _starts(model, joined))
    return _with_the_rest(model, placed)


def _hub(pairs: list[tuple[str, str]], nodes: list[str]) -> str | None:
    stations = [node for node in nodes if node not in (SOURCE, SINK)]
    inner = [pair for pair in pairs if SOURCE not in pair and SINK not in pair]
    if len(stations) < 4 or len(nodes) > _MOST_RAYS + 1 or not inner:
        return None
    return next((node for node in inner[0] if all(node in pair for pair in inner)), None)


def _star(hub: str, nodes: list[str], entries: list[str]) -> dict[str, Point]:
    """Where jobs come from on the left, and what serves them on the right."""
    left = [node for node in nodes if node != hub and node in (*entries, SINK)]
    right = [node for node in nodes if node != hub and node not in left]
    rays = len(left) + len(right)
    if max(len(left), len(right)) <= 3 and left:
        return {hub: (0.0, 0.0)} | _fan(left, -1) | _fan(right, 1)
    ring = left[::-1] + right
    across, down = max(250.0, 42.0 * rays), max(165.0, 28.0 * rays)
    first = math.pi - math.pi * (len(left) - 1) / rays
    angles = (first + 2 * math.pi * k / rays for k in range(rays))
    around = {node: (across * math.cos(a), down * math.sin(a)) for node, a in zip(ring, angles, strict=True)}
    return {hub: (0.0, 0.0)} | around


def _fan(nodes: list[str], side: int) -> dict[str, Point]:
    offsets = [k - (len(nodes) - 1) / 2 for k in range(len(nodes))]
    return {
        node: (side * (255 - 20 * k * k), k * _gap(nodes)) for node, k in zip(nodes, offsets, strict=True)
    }


def _gap(column: list[str]) -> float:
    """A column of two can spare the height that keeps its arrows' labels apart."""
    return 1.4 * _ROW if len(column) == 2 else _ROW


def _starts(model: Model, joined: set[str]) -> list[str]:
    """Where jobs begin: the source, and the delays at which closed classes think."""
    references = {each.reference for each in model.closed_classes}
    thinking = [each.name for each in model.stations if each.is_delay and each.name in references]
    return [node for node in (SOURCE, *thinking) if node in joined]


def _layers(pairs: list[tuple[str, str]], nodes: list[str], starts: list[str]) -> dict[str, Point]:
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
    if SINK in depth:
        depth[SINK] = max(depth[node] for node in before[SINK]) + 1
    columns: dict[int, list[str]] = defaultdict(list)
    for node in nodes:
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


def _with_the_rest(model: Model, placed: dict[str, Point]) -> dict[str, Point]:
    rest = [each for each in model.stations if each.name not in placed]
    if not rest:
        return placed
    xs, ys = zip(*placed.values(), strict=True) if placed else ((0.0,), (-_ROW,))
    rows = math.ceil(len(rest) / max(4, math.ceil(math.sqrt(1.5 * len(rest)))))
    width = math.ceil(len(rest) / rows)
    left = (min(xs) + max(xs) - (width - 1) * _GRID_COLUMN) / 2
    return placed | {
        each.name: (left + k % width * _GRID_COLUMN, max(ys) + (1 + k // width) * _ROW)
        for k, each in enumerate(sorted(rest, key=lambda each: not each.is_delay))
    }
