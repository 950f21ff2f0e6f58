"""The walk of mean value analysis over the population lattice, holding only a slice of it.

    X_r(n) = n_r / (Z_r + Σ_i D_ir·W_i(n − e_r)),   W_i(n) = 1 + a_i·Σ_r X_r(n)·D_ir·W_i(n − e_r)

A point needs only points with one job fewer, so points on one diagonal are independent. Some classes are
laid across vector lanes, the others along time, and lane k runs k steps behind lane 0. Every point's
predecessors then lie a fixed number of steps and lanes back, in a ring that leaves out the largest class.
"""

import math

import numpy as np

from qnet_core import progress
from qnet_core.arrays import Floats, Ints
from qnet_core.exact.lanes import WIDTH, add, load, over, repeat, store, times
from qnet_core.jit import kernel

_WORK_PER_CALL = 3e7  # multiply-adds between two reports of progress


class Layout:
    """Where each class lies. A point is in lane n·lane_stride at step n·step_stride."""

    def __init__(self, population: Ints) -> None:
        self.sizes = population + 1
        sizes = self.sizes.tolist()
        order = sorted(range(len(sizes)), key=sizes.__getitem__)
        across, along = order[-2:-1], order[:-2] + order[-1:]
        self.lanes = math.prod(sizes[r] for r in across)
        while len(along) > 1 and self.lanes < 0.75 * _padded(self.lanes):
            across.append(along.pop(0))
            self.lanes *= sizes[across[-1]]
        self.lane_stride, self.step_stride = np.zeros_like(population), np.zeros_like(population)
        for group in (across, along):
            for place, r in enumerate(group):
                self.step_stride[r] = math.prod(sizes[before] for before in group[:place])
        self.lane_stride[across] = self.step_stride[across]
        self.steps = math.prod(sizes[r] for r in along) + self.lanes - 1
        self.depth = int(self.step_stride.max()) + 1
        self.margin = 8 * math.ceil(
            self.lane_stride.max() / 8
        )  # lanes below 0, which only meet throughputs of 0
        self.row = self.margin + _padded(self.lanes)


def _padded(lanes: int) -> int:
    return WIDTH * math.ceil(lanes / WIDTH)


def walk(demand: Floats, adaptive: Floats, points: Ints, orders: int) -> tuple[Floats, Floats]:
    """X [point, class] and W [point, order, station] at these lattice points; see `heffes` for W₂."""
    flows, stretches = np.zeros(points.shape), np.ones((len(points), orders, len(demand)))
    stretches[:, 1:] += adaptive
    if not points.any():
        return flows, stretches
    queues = np.flatnonzero(adaptive * demand.sum(axis=1))
    think = demand[adaptive == 0].sum(axis=0)
    network = np.ascontiguousarray(demand[queues].T), think, adaptive[queues]
    found = np.empty((len(points), orders, len(queues)))
    (_walk_line if points.shape[1] == 1 else _walk_lattice)(*network, points, flows, found)
    stretches[:, :, queues] = found
    return flows, stretches


def _walk_line(demand: Floats, think: Floats, a: Floats, points: Ints, flows: Floats, found: Floats) -> None:
    when = points[:, 0].copy()
    state, order, steps = np.ones(found.shape[1:]), when.argsort(), int(when.max()) + 1
    chunk, taken = 1 + int(_WORK_PER_CALL / (state.size + 100)), 0
    for start in range(0, steps, chunk):
        progress.report(start / steps)
        taken = _line(
            demand[0], think[0], a, state, start, min(start + chunk, steps), when, order, taken, flows, found
        )


def _walk_lattice(
    demand: Floats, think: Floats, a: Floats, points: Ints, flows: Floats, found: Floats
) -> None:
    layout = Layout(points.max(axis=0))
    when, lane = points @ layout.step_stride, points @ layout.lane_stride
    size = layout.depth * found[0].size * layout.row
    ring = np.ones(size + 8)
    ring = ring[-ring.ctypes.data % 64 // 8 :][:size]  # starts on a cache line
    shape = layout.sizes, layout.step_stride, layout.lane_stride, layout.depth, layout.margin, layout.row
    taps, taken = (when, lane, when.argsort()), 0
    chunk = min(1 + int(_WORK_PER_CALL / (layout.row * (demand.size + 10))), 20_000)
    for start in range(0, layout.steps, chunk):
        progress.report(start / layout.steps)
        taken = _lattice(
            demand,
            think,
            a,
            ring,
            *shape,
            start,
            min(start + chunk, layout.steps),
            *taps,
            taken,
            flows,
            found,
        )


@kernel
def _line(
    d: Floats, z: float, a: Floats, w: Floats, start: int, stop: int,
    when: Ints, order: Ints, taken: int, flows: Floats, found: Floats,
) -> int:  # fmt: skip
    """One class has no independent points, so this runs across the stations instead."""
    orders, stations = w.shape
    for n in range(start, stop):
        cycle = z
        for i in range(stations):
            cycle += d[i] * w[0, i]
        x = n / cycle
        for i in range(stations):
            w[0, i] = 1 + x * (a[i] * d[i] * w[0, i])
        for j in range(1, orders):
            for i in range(stations):
                w[j, i] = (1 + j * a[i]) * w[j - 1, i] + x * (a[i] * d[i] * w[j, i])
        while taken < len(order) and when[order[taken]] == n:
            flows[order[taken], 0] = x
            for j in range(orders):
                for i in range(stations):
                    found[order[taken], j, i] = w[j, i]
            taken += 1
    return taken


@kernel
def _lattice(
    d: Floats, z: Floats, a: Floats, ring: Floats,
    sizes: Ints, step_stride: Ints, lane_stride: Ints, depth: int, margin: int, row: int, start: int, stop: int,
    when: Ints, lane: Ints, order: Ints, taken: int, flows: Floats, found: Floats,
) -> int:  # fmt: skip
    """Steps `start` to `stop`. The ring's axes are step, order, station, lane."""
    classes, stations = d.shape
    orders, lanes = found.shape[1], row - margin
    block, span = orders * stations * row, lanes + stop - start
    jobs = np.empty(classes * span)  # n_r by lane; for a class along time, a window that slides
    for r in range(classes):
        for k in range(span):
            place = k if lane_stride[r] else max(stop - 1 - k, 0)
            jobs[r * span + k] = place // step_stride[r] % sizes[r]
    x, before, slots = np.empty(classes * lanes), np.empty(classes, np.int64), np.empty(classes, np.int64)
    slot = start % depth
    for r in range(classes):
        slots[r] = (start - step_stride[r]) % depth
    for step in range(start, stop):
        now = slot * block + margin
        for r in range(classes):
            before[r] = slots[r] * block + margin - lane_stride[r]
            slots[r] = slots[r] + 1 if slots[r] + 1 < depth else 0
        for r in range(classes):
            window = r * span + (0 if lane_stride[r] else stop - 1 - step)
            for k in range(0, lanes, WIDTH):
                cycle = repeat(z[r])
                for i in range(stations):
                    cycle = add(cycle, times(repeat(d[r, i]), load(ring, before[r] + i * row + k)))
                store(x, r * lanes + k, over(load(jobs, window + k), cycle))
        for k in range(0, lanes, WIDTH):
            for i in range(stations):
                w = repeat(1.0)
                for j in range(orders):
                    at, busy = (j * stations + i) * row + k, repeat(0.0)
                    for r in range(classes):
                        busy = add(
                            busy,
                            times(times(repeat(d[r, i]), load(x, r * lanes + k)), load(ring, before[r] + at)),
                        )
                    w = add(times(repeat(1 + j * a[i]), w), times(repeat(a[i]), busy))
                    store(ring, now + at, w)
        while taken < len(order) and when[order[taken]] == step:
            point = order[taken]
            for r in range(classes):
                flows[point, r] = x[r * lanes + lane[point]]
            for j in range(orders):
                for i in range(stations):
                    found[point, j, i] = ring[now + (j * stations + i) * row + lane[point]]
            taken += 1
        slot = slot + 1 if slot + 1 < depth else 0
    return taken
