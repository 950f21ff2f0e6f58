"""Checks what was asked, and runs the replications here or on an executor."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from numbers import Integral, Real

import numpy as np

from qnet_core import limits, progress
from qnet_core.errors import ModelError, NotApplicableError
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.simulation.layout import Layout
from qnet_core.simulation.result import Observations, Simulation
from qnet_core.simulation.run import Order, run

DEFAULT_EVENTS = 50_000_000
LEAST_EVENTS = 10_000  # for each replication
MOST_REPLICATIONS = 1_000
_WATCHED_CELLS = 100  # pairs of station and class that get histograms without a replay


def simulate(
    model: Model,
    seed: int = 0,
    *,
    precision: float | None = 0.02,
    percentile: float | None = None,
    max_events: int = DEFAULT_EVENTS,
    duration: float | None = None,
    replications: int = 1,
    executor: Executor | None = None,
) -> Simulation:
    """The model's steady state by discrete-event simulation, with 95% intervals.

    The run drops its warm-up, and goes on until each class's throughput and mean response time (and that
    `percentile` of it, such as 0.99) are within `precision`, or until `max_events`. With no precision it uses
    them all. A `duration` in the model's time unit measures exactly that long instead.

    Independent `replications` share the precision and the budget, and are pooled. An `executor` runs them in
    parallel, and changes no digit. Raises UnstableError, NotApplicableError or TooLargeError.
    """
    seed, replications = _whole("seed", seed, 0), _whole("number of replications", replications, 1)
    limits.require(replications, MOST_REPLICATIONS, "replications")
    max_events = _whole("budget 'max_events'", max_events, LEAST_EVENTS * replications)
    _check_between("precision", precision, 1, "a share between 0 and 1, such as 0.02")
    _check_between("percentile", percentile, 1, "a share between 0 and 1, such as 0.99")
    _check_between("duration", duration, math.inf, "a time above 0")
    network = Network(model)
    network.check_stable()
    if not network.active.any():
        raise NotApplicableError("There are no jobs to simulate. Raise a population or an arrival rate.")
    order = Order(model, seed, 0, precision, percentile, max_events, duration, _watched(network))
    each = replace(
        order, budget=max_events // replications, precision=precision and precision * math.sqrt(replications)
    )
    while True:
        orders = [replace(each, replication=k) for k in range(replications)]
        runs = progress.each(run, orders, executor)
        seen = Observations(Layout(network, order.watched), runs, partial(_replay, orders))
        result = Simulation(order, seen)
        if result.ended_by != "budget" or each.precision is None or not all(one.precise for one in runs):
            return result
        each = replace(each, precision=each.precision * 0.7)  # pooled, they fell short with budget to spare


def _replay(orders: list[Order], i: int) -> Observations:
    runs = progress.each(run, [replace(order, watched=(i,)) for order in orders])
    return Observations(Layout(Network(orders[0].model), (i,)), runs)


def _watched(network: Network) -> tuple[int, ...]:
    """The busiest stations, as far as their histograms stay small."""
    weight = network.arrival_rate + network.population / np.maximum(network.demand.sum(axis=0), 1e-300)
    order = np.argsort(-(network.demand @ weight) / network.final_rate, kind="stable")
    cells = np.cumsum(np.count_nonzero(network.visits, axis=1)[order])
    return tuple(order[cells <= _WATCHED_CELLS].tolist())


def _whole(name: str, value: object, least: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or (number := int(value)) < least:  # type: ignore[call-overload]
        raise ModelError(f"The {name} must be a whole number from {least:,} up, not {value!r}.")
    return int(number)


def _check_between(name: str, value: object, top: float, wanted: str) -> None:
    if value is not None and not (isinstance(value, Real) and 0 < float(value) < top):
        raise ModelError(f"The {name} must be {wanted}, not {value!r}.")
