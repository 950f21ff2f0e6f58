"""Schweitzer's approximate MVA (1979): with one job fewer, each class is spread over the stations as before.

With F_ir the share of class r's jobs at station i, an arrival of class r finds the mean queue
A_ir = Σ_s n_s·F_is − F_ir + c_ir, and F_ir ∝ D_ir·stretch_i(A_ir). Here c is 0; Linearizer estimates it.
Plain iteration takes about as many rounds as there are jobs, so this is Newton's method in log F. Each
station's equations are eliminated, which leaves one linear equation for each class.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from qnet_core import progress
from qnet_core.approximate import fpm
from qnet_core.approximate.estimated_queues import estimated_means
from qnet_core.approximate.stretch_curves import StretchCurves, followed
from qnet_core.arrays import Floats, Ints
from qnet_core.errors import NotApplicableError, listing
from qnet_core.exact.closed import ClosedNetwork, closed_part
from qnet_core.exact.product_form import residence_of
from qnet_core.jit import kernel
from qnet_core.method import Cost, Method, Request
from qnet_core.model.rates import RateLaw
from qnet_core.results.means import Means

_STEPS = 500
_TOLERANCE = 1e-4  # of the last step, whose square is about what is left


class FixedPoint:
    """Solves several populations at once: arrays are [problem, station, class].

    The unknown is `crowding`, F/D, which unlike F is positive where a class has no demand.
    """

    def __init__(self, closed: ClosedNetwork, most_absent: int) -> None:
        self.closed, self.demand = closed, np.ascontiguousarray(closed.demand)
        self.curves = StretchCurves(closed, most_absent)
        self._same = np.eye(len(closed.classes))

    def whole(self, correction: Floats | float = 0.0, start: Floats | None = None) -> Floats:
        """`crowding` at the model's own populations."""
        if start is None:
            start = np.ones((1, *self.demand.shape)) / self.demand.sum(axis=0)
        return self.solve(
            self.closed.population[None, None], np.ones(start.shape[:2], np.int64), correction, start
        )

    def solve(self, jobs: Ints, absent: Ints, correction: Floats | float, crowding: Floats) -> Floats:
        """`absent` counts, by station, the visitors that are missing from what an arrival finds."""
        crowding = np.ascontiguousarray(crowding)
        demand, pace, last = self.demand, 1.0, np.zeros(crowding.shape)
        weights = jobs.transpose(0, 2, 1).astype(float, order="C")
        for done in range(_STEPS):
            progress.report(done / (done + 10))
            share = demand * crowding
            stretch, slope = self.curves.at(np.maximum(share @ weights - share + correction, 0.0), absent)
            base, gain, own, held, sums = _eliminate(
                demand, weights, crowding, np.ascontiguousarray(stretch), slope
            )
            matrix = (share * gain).swapaxes(1, 2) @ held + sums[0] * self._same
            speedup = -np.linalg.solve(matrix, sums[1])
            step = base + gain * (held @ speedup) + own * speedup.swapaxes(1, 2)
            pace = pace / 2 if np.vdot(step, last) < -0.7 * np.vdot(last, last) else min(1.5 * pace, 1.0)
            crowding, largest = _advance(demand, crowding, step, pace)
            last = step
            if largest < _TOLERANCE and np.isfinite(speedup).all():
                return crowding
        raise NotApplicableError("Approximate MVA doesn't settle on this model. Simulate it instead.")


@kernel
def _eliminate(
    demand: Floats, jobs: Floats, crowding: Floats, stretch: Floats, slope: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """With y the change in log throughputs, the step in log F_ir is base_ir + gain_ir·Σ_s held_is·y_s + own_ir·y_r.

    `sums` has Σ_i F·own and Σ_i F·base, for the equations Σ_i F_ir·step_ir = 0 that fix y.
    """
    problems, stations, classes = crowding.shape
    base, gain = np.zeros(crowding.shape), np.zeros(crowding.shape)
    own, held = np.zeros(crowding.shape), np.zeros(crowding.shape)
    sums = np.zeros((2, problems, classes, 1))
    for p in range(problems):
        cycle = np.zeros(classes)
        for i in range(stations):
            for r in range(classes):
                cycle[r] += demand[i, r] * stretch[p, i, r]
        for i in range(stations):
            total = drift = pushed = echo = 0.0
            for r in range(classes):
                base[p, i, r] = math.log(stretch[p, i, r] / (crowding[p, i, r] * cycle[r]))
                held[p, i, r] = demand[i, r] * crowding[p, i, r] * jobs[p, r, 0]
                total, drift = total + held[p, i, r], drift + held[p, i, r] * base[p, i, r]
            # Damping by a station's own misfit keeps the step in its log queue near 1, and fades at the answer.
            damping = 0.5 * abs(drift) / (total + 1e-300)
            for r in range(classes):
                growth = max(slope[p, i, r] / stretch[p, i, r], -0.5)
                own[p, i, r] = (demand[i, r] > 0) / (1 + damping + growth * demand[i, r] * crowding[p, i, r])
                held[p, i, r] *= own[p, i, r]
                gain[p, i, r] = own[p, i, r] * growth
                pushed, echo = pushed + held[p, i, r] * base[p, i, r], echo + held[p, i, r] * growth
            feedback = 1 / max(1 - echo, 0.1 / (1 + total))
            for r in range(classes):
                gain[p, i, r] *= feedback
                base[p, i, r] = own[p, i, r] * base[p, i, r] + gain[p, i, r] * pushed
                sums[0, p, r, 0] += demand[i, r] * crowding[p, i, r] * own[p, i, r]
                sums[1, p, r, 0] += demand[i, r] * crowding[p, i, r] * base[p, i, r]
    return base, gain, own, held, sums


@kernel
def _advance(demand: Floats, crowding: Floats, step: Floats, pace: float) -> tuple[Floats, float]:
    """Take the step, with each class's shares adding to 1 again. Also gives the step's size."""
    problems, stations, classes = crowding.shape
    after, largest = np.empty(crowding.shape), 0.0
    for p in range(problems):
        total = np.zeros(classes)
        for i in range(stations):
            for r in range(classes):
                largest = max(largest, abs(step[p, i, r]))
                after[p, i, r] = crowding[p, i, r] * math.exp(pace * min(max(step[p, i, r], -1.5), 1.5))
                total[r] += demand[i, r] * after[p, i, r]
        for i in range(stations):
            for r in range(classes):
                after[p, i, r] /= total[r]
    return after, largest


Solver = Callable[[ClosedNetwork], tuple[FixedPoint, Floats | float, Floats]]  # with its c and its crowding


def approximate_method(
    name: str, title: str, note: str, solver: Solver, steps: Callable[[int], int]
) -> Method:
    """`steps` is the solver's usual number of Newton steps, by the number of classes."""
    return Method(name, title, partial(_run, solver, note), Request.uncovered, partial(_cost, steps))


def _run(solver: Solver, note: str, request: Request) -> Means:
    network, closed = request.network, closed_part(request.network)
    if not len(closed.classes):
        return fpm.open_means(network, network.arrival_rate, request.variance, ())
    problem, correction, crowding = solver(closed)
    share, nobody = closed.demand * crowding[0], np.zeros(len(closed.demand), np.int64)
    total = (share @ closed.population)[:, None]
    found, _ = problem.curves.at(np.maximum(total - share + correction, 0.0), nobody + 1)
    residence = residence_of(network, (problem.curves.at(total, nobody)[0][:, 0] * closed.slowdown)[None])[0]
    residence[:, closed.classes] = _within_capacity(closed, closed.demand * found)
    throughput = network.arrival_rate.copy()
    throughput[closed.classes] = closed.population / residence[:, closed.classes].sum(axis=0)
    notes = [note]
    if slowing := [
        network.stations[i] for i in np.flatnonzero(network.variable_speed) if _slows(network.laws[i])
    ]:
        notes.append(
            f"The estimate can be far off here, since the speed of {listing(slowing)} drops as jobs pile up. "
            "Check by simulation."
        )
    return estimated_means(network, throughput, residence, request.variance, *notes)


def _slows(law: RateLaw) -> bool:
    return bool((np.diff(law.table) < 0).any()) if law.is_table else law.adaptive > 1


def _within_capacity(closed: ClosedNetwork, residence: Floats) -> Floats:
    """Where the estimate has a station do more than it can, its visitors wait there until it doesn't."""
    slowest = closed.adaptive.copy()
    for i in np.flatnonzero(closed.is_table):
        slowest[i] = 1 / closed.laws[i].table.max()
    slowest[closed.adaptive > 1] = 1.0
    cycle = residence.sum(axis=0)
    excess = (closed.demand @ (closed.population / cycle) * slowest - 1)[:, None] * (closed.demand > 0)
    residence[excess.argmax(axis=0), np.arange(len(cycle))] += cycle * np.maximum(excess.max(axis=0), 0)
    return residence


def _cost(steps: Callable[[int], int], request: Request) -> Cost:
    closed = closed_part(request.network)
    stations, classes = closed.demand.shape
    jobs = int(closed.population.sum())
    lengths = [
        min(followed(len(closed.network.laws[i].table)), jobs) for i in np.flatnonzero(closed.is_table)
    ]
    curves = sum(2e-4 + 1e-6 * each + 1e-7 * each**1.5 for each in lengths)
    step = classes * (4e-8 * (stations + 2 * len(lengths)) + 1e-10 * classes * (stations + classes))
    return Cost(3e-3 + curves + steps(classes) * step, 10.0 * stations * classes * (30 + steps(classes) / 10))


def _solve(closed: ClosedNetwork) -> tuple[FixedPoint, float, Floats]:
    problem = FixedPoint(closed, 1)
    return problem, 0.0, problem.whole()


METHOD = approximate_method(
    "schweitzer",
    "Schweitzer's approximation",
    "Schweitzer's approximation is usually within a few percent on throughput, and further off on queue lengths.",
    _solve,
    lambda classes: 30,
)
