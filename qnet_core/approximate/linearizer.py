"""Linearizer (Chandy and Neuse 1982): Schweitzer's method, corrected by solving with one job fewer of each class.

It takes Δ_isr = F_is(n − e_r) − F_is(n) to be the same at n = N − e_t as at N. An arrival of class r then
finds c_ir = Σ_s (n_s − δ_rs)·Δ_isr more jobs than Schweitzer's method says.
"""

import numpy as np

from qnet_core import progress
from qnet_core.approximate.schweitzer import FixedPoint, approximate_method
from qnet_core.arrays import Floats, ratio
from qnet_core.exact.closed import ClosedNetwork

_ROUNDS = 3
_CELLS = 50_000  # solved at once, so that they stay in the cache


def _solve(closed: ClosedNetwork) -> tuple[FixedPoint, Floats, Floats]:
    problem, demand = FixedPoint(closed, 2), closed.demand
    classes = demand.shape[1]
    fewer = (closed.population - np.eye(classes, dtype=np.int64))[:, None]
    batches = np.array_split(np.arange(classes), min(classes, 1 + classes * demand.size // _CELLS))
    count = _ROUNDS * (len(batches) + 1) + 1
    steps = (progress.step(done, count) for done in range(count))
    with next(steps):
        whole = problem.whole()
    change, correction = np.zeros((classes, *demand.shape)), np.zeros(demand.shape)  # Δ is [r, i, s]
    for _ in range(_ROUNDS):
        after = np.empty(change.shape)
        for batch in batches:
            start = np.maximum(whole + ratio(change[batch], demand), whole / 10)
            start /= (demand * start).sum(axis=1, keepdims=True)
            absent, own = 1 + (demand.T[batch] > 0), correction - change[:, :, batch].T
            with next(steps):
                after[batch] = demand * (problem.solve(fewer[batch], absent, own, start) - whole)
        change, correction = after, np.einsum("ris,rs->ir", after, fewer[:, 0])
        with next(steps):
            whole = problem.whole(correction, whole)
    return problem, correction, whole


METHOD = approximate_method(
    "linearizer",
    "Linearizer",
    "Linearizer is usually within 1% on throughput, and further off on queue lengths.",
    _solve,
    lambda classes: 40 + 3 * _ROUNDS * classes,
)
