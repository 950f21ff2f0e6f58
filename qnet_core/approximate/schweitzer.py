"""Schweitzer's approximate MVA (1979): with one job fewer, each class is spread over the stations as before.

With F_ir the share of class r's jobs at station i, an arrival of class r finds the mean queue
A_ir = Σ_s n_s·F_is − F_ir + c_ir, and F_ir ∝ D_ir·stretch_i(A_ir). Here c is 0; Linearizer estimates it.
Plain iteration takes about as many rounds as there are jobs, so this is Newton's method in log F. Each
station's equations are eliminated, which leaves one linear equation for each class.
"""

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
from qnet_core.method import Cost, Method, Request
from qnet_core.model.rates import RateLaw
from qnet_core.results.means import Means

_STEPS = 500
_TOLERANCE = 1e-5  # of the last step, whose square is about what is left


class FixedPoint:
    """Solves several populations at once: arrays are [problem, station, class].

    The unknown is `crowding`, F/D, which unlike F is positive where a class has no demand.
    """

    def __init__(self, closed: ClosedNetwork, most_absent: int) -> None:
        self.closed, self.demand = closed, closed.demand
        self.curves = StretchCurves(closed, most_absent)
        self._visited = closed.demand > 0

    def whole(self, correction: Floats | float = 0.0, start: Floats | None = None) -> Floats:
        """`crowding` at the model's own populations."""
        if start is None:
            start = np.ones((1, *self.demand.shape)) / self.demand.sum(axis=0)
        return self.solve(
            self.closed.population[None, None], np.ones(start.shape[:2], np.int64), correction, start
        )

    def solve(self, jobs: Ints, absent: Ints, correction: Floats | float, crowding: Floats) -> Floats:
        """`absent` counts, by station, the visitors that are missing from what an arrival finds."""
        demand, classes = self.demand, np.arange(self.demand.shape[1])
        pace, last = 1.0, np.zeros(crowding.shape)
        for done in range(_STEPS):
            progress.report(done / (done + 10))
            share = demand * crowding
            queue = share * jobs
            total = queue.sum(axis=2, keepdims=True)
            stretch, slope = self.curves.at(np.maximum(total - share + correction, 0.0), absent)
            misfit = np.log(stretch / (crowding * (demand * stretch).sum(axis=1, keepdims=True)))
            # Damping by a station's own misfit keeps the step in its log queue near 1, and fades at the answer.
            damping = 0.5 * np.abs((queue * misfit).sum(axis=2, keepdims=True)) / (total + 1e-300)
            growth = np.maximum(slope / stretch, -0.5)
            own = 1 / (1 + damping + growth * share)
            held, spread = queue * own, share * own
            feedback = 1 / np.maximum(1 - (held * growth).sum(axis=2, keepdims=True), 0.1 / (1 + total))
            pushed, across = (
                (held * misfit).sum(axis=2, keepdims=True),
                (spread * growth * feedback).swapaxes(1, 2),
            )
            matrix = across @ held
            matrix[:, classes, classes] += spread.sum(axis=1)
            speedup = -np.linalg.solve(matrix, (spread * misfit).sum(axis=1)[:, :, None] + across @ pushed)
            step = own * (misfit + growth * (feedback * (pushed + held @ speedup)) + speedup.swapaxes(1, 2))
            step *= self._visited
            pace = pace / 2 if np.vdot(step, last) < -0.7 * np.vdot(last, last) else min(1.5 * pace, 1.0)
            crowding, last = crowding * np.exp(pace * np.clip(step, -1.5, 1.5)), step
            crowding /= (demand * crowding).sum(axis=1, keepdims=True)
            if np.abs(step).max() < _TOLERANCE:
                return np.asarray(crowding)
        raise NotApplicableError("Approximate MVA doesn't settle on this model. Simulate it instead.")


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
    if slowing := [name for name, law in zip(network.stations, network.laws, strict=True) if _slows(law)]:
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
    step = classes * (5e-8 * (stations + 2 * len(lengths)) + 1e-10 * classes * (stations + classes))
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
