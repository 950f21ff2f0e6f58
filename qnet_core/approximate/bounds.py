"""Bounds on the throughput of closed classes. Each is given only where it is proven.

Most follow from X_r = N_r / Σ_i D_ir·E h_i(k_i), where h is a station's stretch and an arrival finds
k_i jobs, at most N − 1 in all. Open load is folded into the stations first.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd

from qnet_core.approximate import finite_waiting_room, fpm
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import NotApplicableError
from qnet_core.exact.closed import ClosedNetwork, closed_part
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.model.rates import RateLaw
from qnet_core.results.tables import product_index

Sides = tuple[Floats | float, Floats | float]  # lower and upper, by closed class


def bounds(model: Model) -> pd.DataFrame:
    """Index (class, bound), columns `lower` and `upper`; NaN for a side that isn't proven for this model."""
    network = Network(model)
    network.check_stable()
    closed, kinds = closed_part(network), {each.kind for each in features_of(network)}
    names = tuple(each.name for each in model.closed_classes)
    values = np.full((len(network.classes), len(_BOUNDS), 2), np.nan)
    values[~network.active, 0] = 0.0
    # Under blocking not even the visits are known beforehand, and nothing is proven.
    usable = {} if kinds & {"blocking", "routing_slope"} else _ALWAYS if kinds else _BOUNDS
    for place, name in enumerate(_BOUNDS):
        if len(closed.classes) and name in usable:
            values[closed.classes, place, 0], values[closed.classes, place, 1] = usable[name](closed)
    rows = values[~network.is_open].reshape(-1, 2)
    proven = ~np.isnan(rows).all(axis=1)
    index = product_index((("class", names or ("",)), ("bound", tuple(_BOUNDS))))[: len(rows)][proven]
    return pd.DataFrame(rows[proven], index=index, columns=["lower", "upper"])


def _found(law: RateLaw, jobs: int) -> Floats:
    """Numbers of jobs that an arrival can find, among them all at which h or μ can turn."""
    return np.append(np.arange(min(len(law.table) + 2, jobs)), jobs - 1.0)


def _asymptotic(closed: ClosedNetwork) -> Sides:
    """Nobody waits, or the slowest station never rests; against waiting for every other job everywhere."""
    jobs = int(closed.population.sum())
    stretches = [law.stretch(_found(law, jobs)) for law in closed.laws]
    fastest = np.array([law.rate(_found(law, jobs) + 1).max() for law in closed.laws])
    lower = closed.population / ([each.max() for each in stretches] @ closed.demand)
    upper = closed.population / ([each.min() for each in stretches] @ closed.demand)
    return lower, np.minimum(upper, 1 / (closed.demand / fastest[:, None]).max(axis=0))


def _balanced_job(closed: ClosedNetwork) -> Sides:
    """Every other job stands where it costs most; against their spreading evenly (Zahorjan et al. 1982)."""
    jobs = int(closed.population.sum())
    first, slopes = np.array([_line_above(law, jobs) for law in closed.laws]).T
    alone, steepest = first @ closed.demand, (slopes[:, None] * closed.demand).max(axis=0)
    demand = closed.demand[:, 0]
    plain = ~closed.is_table & np.isin(closed.adaptive, (0, 1))
    queues = demand[(closed.adaptive == 1) & (demand > 0)]
    if len(closed.classes) > 1 or not plain[demand > 0].all() or not len(queues):
        return closed.population / (alone + (jobs - 1) * steepest), math.nan
    work, think = queues.sum(), demand[closed.adaptive == 0].sum()
    lower = jobs / (alone + (jobs - 1) * steepest / (1 + think / (jobs * work)))
    return lower, np.minimum(
        1 / steepest if jobs > 1 else np.inf, jobs / (alone + (jobs - 1) * queues.mean() / (1 + think / work))
    )


def _line_above(law: RateLaw, jobs: int) -> tuple[float, float]:
    """h(0), and the least slope at which a line from there stays above h."""
    found = _found(law, jobs)
    stretch = law.stretch(found)
    return float(stretch[0]), float(ratio(stretch - stretch[0], found).max())


def _capacity(closed: ClosedNetwork) -> Sides:
    """The upper side of `_asymptotic`, in the form that holds for any discipline and service times."""
    network = closed.network
    demand = network.demand[:, closed.classes]
    top = np.array([law.table.max() if law.is_table else max(law.final, 1.0) for law in network.laws])
    alone = np.where(network.variable_speed, 1 / top, 1.0) @ demand
    busiest = (demand / (top - network.unlimited_load)[:, None]).max(axis=0)
    return math.nan, 1 / np.maximum(np.maximum(alone / closed.population, busiest), 1e-300)


def _no_concurrency(closed: ClosedNetwork) -> Sides:
    """At least one station is always at work, whatever the service times (Whitt 1984, section XI)."""
    network = closed.network
    if network.active.sum() > 1:
        return math.nan, math.nan
    slowest = np.array([law.rate(_found(law, int(closed.population[0])) + 1).min() for law in network.laws])
    return 1 / ((1 / slowest) @ closed.demand), math.nan


def _finite_waiting_room(closed: ClosedNetwork) -> Sides:
    if fpm.closed_verdict(closed)[0] and finite_waiting_room.cost_of(closed).seconds < 0.2:
        return finite_waiting_room.solve_cut(closed)[0], math.nan
    return math.nan, math.nan


def _fpm(closed: ClosedNetwork) -> Sides:
    if fpm.closed_verdict(closed)[0]:
        with suppress(NotApplicableError):
            return fpm.throughputs(closed.network)[closed.classes], math.nan
    return math.nan, math.nan


def _first_iterates(closed: ClosedNetwork) -> Sides:
    lower, upper = _iterates(closed, 1)
    return lower if fpm.closed_verdict(closed)[0] else math.nan, upper


def iterates(model: Model, rounds: int = 5) -> pd.DataFrame:
    """Whitt's iterates, eq. 30 and 31: index (class, round), columns `lower` and `upper`.

    They close in on FPM's throughput, not the exact one. NaN where (33) or (34) fails.
    """
    network = Network(model)
    if (features := features_of(network)) or not network.population.any():
        raise NotApplicableError(
            f"The iterates don't cover {features[0].phrase if features else 'a model with no closed jobs'}."
        )
    network.check_stable()
    closed = closed_part(network)
    values = np.array([_iterates(closed, count) for count in range(1, rounds + 1)]).transpose(2, 0, 1)
    levels = (
        ("class", tuple(network.classes[r] for r in closed.classes)),
        ("round", tuple(range(1, rounds + 1))),
    )
    return pd.DataFrame(values.reshape(-1, 2), product_index(levels), ["lower", "upper"])


def _iterates(closed: ClosedNetwork, rounds: int) -> tuple[Floats, Floats]:
    stations = closed.open_stations
    is_delay = np.isinf(closed.network.final_rate)
    think = closed.demand[is_delay].sum(axis=0)
    think[think == 0] = np.nan

    def next_rates(rates: Floats) -> Floats:
        work = closed.demand * rates
        load = work.sum(axis=1)
        if not (load < stations.final_rate).all():
            return np.full(len(rates), np.nan)
        thinking = closed.population - (ratio(stations.under(load).mean, load) * ~is_delay) @ work
        return np.where(thinking > 0, thinking / think, np.nan)

    upper = closed.population / think
    lower = next_rates(upper)
    for _ in range(rounds - 1):
        upper = next_rates(lower)
        lower = next_rates(upper)
    return lower, upper


_BOUNDS: dict[str, Callable[[ClosedNetwork], Sides]] = {
    "asymptotic": _asymptotic,
    "balanced-job": _balanced_job,
    "fpm": _fpm,
    "fpm-first-iterates": _first_iterates,
    "fpm-fwr": _finite_waiting_room,
    "no-concurrency": _no_concurrency,
}
_ALWAYS = {"asymptotic": _capacity, "no-concurrency": _no_concurrency}  # outside the product form too
