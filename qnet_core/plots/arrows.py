"""The path of an arrow between two boxes, bent as little as keeps it clear of the others."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qnet_core.arrays import Flags, Floats
from qnet_core.model.routing import SINK, SOURCE

Point = tuple[float, float]
Pair = tuple[str, str]

STATION_SIZE = (132.0, 88.0)
END_SIZE = (52.0, 52.0)
_BENDS = (0.0, 30.0, -30.0, 70.0, -70.0, 100.0, -100.0, 140.0, -140.0, 190.0, -190.0)
_LABEL_ROOM = 20.0
_ALONG = np.linspace(0, 1, 161)[:, None]


class Box(NamedTuple):
    x: float
    y: float
    half_width: float
    half_height: float


def box_of(node: str, at: Point) -> Box:
    width, height = END_SIZE if node in (SOURCE, SINK) else STATION_SIZE
    return Box(*at, width / 2, height / 2)


def end_place(end: str, placed: Mapping[str, Point], pairs: Sequence[Pair]) -> Point:
    """A free spot for the source or sink: near its stations, with its arrows clear of everything else."""
    side = -1 if end == SOURCE else 1
    if not placed:
        return side * 250.0, 0.0
    boxes = np.array([box_of(*each) for each in placed.items()])
    joined = [node for node in placed if (end, node) in pairs or (node, end) in pairs]
    if not joined:
        stations = np.array([at for node, at in placed.items() if node != SOURCE] or [(0, 0)])
        return round(stations[:, 0].mean() + side * 130), round(stations[:, 1].max() + 135)
    beyond = np.array([side * (side * boxes[:, 0]).max() + side * 170, boxes[:, 1].mean()])
    near = np.array([placed[node] for node in joined], dtype=float)
    angles = np.linspace(0, 2 * math.pi, 24, endpoint=False)
    ring = np.column_stack([np.cos(angles), 0.8 * np.sin(angles)])
    spots = np.vstack([*(near.mean(axis=0) + reach * ring for reach in (170, 230, 320, 440)), beyond])
    lines = [np.linspace(placed[a], placed[b], 15) for a, b in pairs if a in placed and b in placed]
    drawn = np.vstack([np.full((1, 2), np.inf), *lines])
    offset = spots - near.mean(axis=0)
    distance = np.hypot(*offset.T)
    cost = distance - 60 * side * offset[:, 0] / np.maximum(distance, 1) + 1e6 * _inside(spots, boxes, 50)
    cost += 12 * np.maximum(0, 75 - np.linalg.norm(spots[:, None] - drawn, axis=2).min(axis=1))
    for node in joined[:4]:
        others = boxes[[each != node for each in placed]]
        for share in (0.2, 0.4, 0.6, 0.8):
            cost += 200 * _inside(spots + share * (placed[node] - spots), others, 12)
    x, y = spots[cost.round(3).argmin()]
    return round(x), round(y)


def between(start: Box, end: Box, others: Sequence[Box], two_way: bool) -> Floats:
    """Points [k, xy] from the edge of one box to the edge of the other. Opposite arrows keep apart."""
    a, b = np.array(start[:2]), np.array(end[:2])
    if (length := math.dist(a, b)) == 0:
        return loop(start)
    left = np.array([b[1] - a[1], a[0] - b[0]]) / length
    a, b = a + 7 * two_way * left, b + 7 * two_way * left
    obstacles = np.array(others).reshape(-1, 4)
    best, fewest = np.empty((0, 2)), math.inf
    for bend in (bend + 9 for bend in _BENDS if bend >= 0) if two_way else _BENDS:
        points = a + _ALONG * (b - a) + 4 * _ALONG * (1 - _ALONG) * bend * left
        if (hits := int(_inside(points, obstacles, 10).sum())) < fewest:
            best, fewest = points, hits
        if not hits:
            break
    outside = best[~_inside(best, np.array([start, end]), 2)]
    return outside if len(outside) > 1 else best


def loop(box: Box) -> Floats:
    """An arrow from the top of a box back to it."""
    angles = np.linspace(0, math.pi, 40)
    return np.column_stack([box.x - 17 * np.cos(angles), box.y - box.half_height - 1 - 22 * np.sin(angles)])


def label_place(points: Floats, others: Floats) -> tuple[float, float, float]:
    """x, y and the slant in degrees of a label along the path's left side, clear of the points `others`."""
    steps = (np.array([0.5, 0.62, 0.38, 0.75, 0.25]) * (len(points) - 2)).astype(int)
    dx, dy = (points[steps + 1] - points[steps]).T
    places = points[steps] + 10 * np.column_stack([dy, -dx]) / np.hypot(dx, dy)[:, None]
    room = np.linalg.norm(places[:, None] - others, axis=2).min(axis=1, initial=_LABEL_ROOM)
    best = int(room.argmax())
    slant = math.degrees(math.atan2(dy[best], dx[best]))
    return places[best, 0], places[best, 1], (slant + 90) % 180 - 90


def head(points: Floats) -> Floats:
    """The three corners of the arrow's head."""
    along = (points[-1] - points[-2]) / math.dist(points[-1], points[-2])
    across = np.array([along[1], -along[0]])
    return np.array(
        [points[-1] + along, points[-1] - 8 * along + 4 * across, points[-1] - 8 * along - 4 * across]
    )


def _inside(points: Floats, boxes: Floats, margin: float) -> Flags:
    near = np.abs(points[:, None, :] - boxes[None, :, :2]) < boxes[None, :, 2:] + margin
    return np.asarray(np.any(near.all(axis=2), axis=1))
