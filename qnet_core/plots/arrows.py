"""The path of an arrow between two boxes, bent as little as keeps it clear of the others."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qnet_core.arrays import Flags, Floats

_BENDS = (0.0, 30.0, -30.0, 70.0, -70.0, 100.0, -100.0, 140.0, -140.0, 190.0, -190.0)
_LABEL_ROOM = 20.0
_ALONG = np.linspace(0, 1, 161)[:, None]


class Box(NamedTuple):
    x: float
    y: float
    half_width: float
    half_height: float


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
