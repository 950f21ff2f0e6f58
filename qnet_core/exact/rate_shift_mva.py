"""Mean value analysis on rate shifts, for one class and one load-dependent station (Casale 2006, eq. 18, 28, 29)."""

import numpy as np

from qnet_core.arrays import Flags, Floats, Ints, log
from qnet_core.exact import constants, convolution
from qnet_core.exact.closed import ClosedMeans, ClosedNetwork, closed_part
from qnet_core.exact.product_form import exact_method
from qnet_core.jit import kernel
from qnet_core.method import Cost, Request


def closed_means(closed: ClosedNetwork, points: Ints, variance: bool) -> ClosedMeans:
    jobs, demand = points[:, 0], closed.demand[:, 0]
    special = int(_load_dependent(closed).argmax())
    law = closed.laws[special]
    rates = law.rate(np.arange(1, _shifts(closed, special) + 1))
    throughput, stretch, busy = _walk(demand, closed.adaptive, special, rates, int(jobs.max()) + 1)
    log_empty = np.zeros((len(jobs), len(demand)))
    log_empty[:, special] = np.where(
        busy[jobs] < 0.5, np.log1p(-np.minimum(busy[jobs], 0.5)), log(np.maximum(1 - busy[jobs], 0))
    )
    means = ClosedMeans(
        throughput[jobs, None], (demand * stretch[jobs])[:, :, None], stretch[jobs + 1], log_empty
    )
    means.spread = convolution.closed_means(closed, points, True).spread if variance else None
    return means


def _load_dependent(closed: ClosedNetwork) -> Flags:
    return np.asarray(closed.is_table | closed.network.variable_speed)


def _shifts(closed: ClosedNetwork, special: int) -> int:
    """From this shift on the rates are constant, or out of reach."""
    law, most = closed.laws[special], int(closed.population[0]) + 1
    return min(len(law.table), most) if law.is_table else 1 if law.adaptive == 1 else most


@kernel
def _walk(d: Floats, a: Floats, special: int, rates: Floats, last: int) -> tuple[Floats, Floats, Floats]:
    """By population n: X, residence over demand, and the special station's utilization, all at shift 1.

    In the network whose special station starts at its t-th rate, its demand counts factor[t] times, where
    factor(n, t) = factor(n − 1, t)·X(n − 1, t)/X(n − 1, t + 1), and arrivals find the queue of shift t + 1.
    """
    shifts, stations = len(rates), len(d)
    throughput, stretch, busy = np.zeros(last + 1), np.zeros((last + 1, stations)), np.zeros(last + 1)
    factor, x, queue, w = 1 / rates, np.ones(shifts), np.zeros((shifts, stations)), np.empty(stations)
    for n in range(1, last + 1):
        for t in range(min(shifts, last - n + 1)):
            after, cycle = min(t + 1, shifts - 1), 0.0
            factor[t] *= x[t] / x[after]
            for i in range(stations):
                w[i] = factor[t] * (1 + queue[after, i]) if i == special else 1 + a[i] * queue[t, i]
                cycle += d[i] * w[i]
            x[t] = n / cycle
            for i in range(stations):
                queue[t, i] = x[t] * d[i] * w[i]
                if t == 0:
                    stretch[n, i] = w[i]
        throughput[n], busy[n] = x[0], x[0] * d[special] * factor[0]
    return throughput, stretch, busy


def _uncovered(closed: ClosedNetwork) -> str | None:
    if len(closed.classes) != 1:
        return "any number of closed classes but one"
    return "more than one load-dependent station" if _load_dependent(closed).sum() > 1 else None


def _cost(request: Request) -> Cost:
    closed = closed_part(request.network)
    cells = closed.lattice_size * len(closed.demand)
    steps = cells * _shifts(closed, int(_load_dependent(closed).argmax()))
    extra = constants.cost_of(closed, 1, len(request.populations)) if request.variance else Cost(0.0)
    return Cost(5e-9 * steps + extra.seconds, 8 * cells + extra.memory)


METHOD = exact_method("rate-shift-mva", "mean value analysis on rate shifts", closed_means, _uncovered, _cost)
