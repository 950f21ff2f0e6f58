"""The result tables. Each quantity is defined here, once, for solutions and sweeps alike."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from qnet_core.arrays import Floats, ratio
from qnet_core.model.network import QUEUED, Network
from qnet_core.results.means import Means, Refusals

Columns = dict[str, Floats]
Level = tuple[str, tuple[Any, ...]]  # an index level's name and values


def columns_of(network: Network, means: Means) -> dict[str, Columns]:
    """The columns of `classes`, `stations` and `detail`, each with the point as its first axis."""
    throughput, residence = means.throughput[:, None, :], means.residence
    visits = np.broadcast_to(network.visits, residence.shape) if means.visits is None else means.visits
    queue, flow = throughput * residence, throughput * visits
    work = throughput * (network.demand if means.demand is None else means.demand)
    load = work.sum(axis=2)
    utilization, saturation = load / network.servers, np.minimum(load / network.final_rate, 1.0)
    if network.variable_speed.any():
        utilization = np.where(network.variable_speed, 0.0 - np.expm1(means.log_empty), utilization)
        saturation = np.minimum(saturation, utilization)
    # Rounding must not put a saturated queue past 100%.
    utilization = np.where(np.isinf(network.final_rate), utilization, np.minimum(utilization, 1.0))
    tables = {
        "classes": {
            "throughput": means.throughput,
            "response_time": np.where(network.thinking, 0.0, residence).sum(axis=1),
            "jobs": queue.sum(axis=1),
            "loss_probability": np.zeros(means.throughput.shape) if means.loss is None else means.loss,
        },
        "stations": {
            "utilization": utilization,
            "queue_length": queue.sum(axis=2),
            "throughput": flow.sum(axis=2),
            "saturation": saturation,
        },
        "detail": {
            "visits": visits,
            "throughput": flow,
            "utilization": work * ratio(utilization, load)[:, :, None],
            "queue_length": queue,
            "residence_time": residence,
            "response_time": ratio(residence, visits),
        },
    }
    if means.variance is not None:
        tables["stations"]["queue_variance"] = means.variance[:, :, -1]
        tables["detail"]["queue_variance"] = means.variance[:, :, :-1]
    if network.may_refuse:
        _add_refusals(tables, means.refusals or Refusals(flow, 0 * flow, 0 * flow), work)
    return tables


def _add_refusals(tables: dict[str, Columns], refusals: Refusals, work: Floats) -> None:
    repeated = tables["detail"]["utilization"] * np.minimum(ratio(refusals.repeated, work), 1.0)
    parts = np.array([refusals.let_in, refusals.refused, repeated])
    for name, (let_in, refused, wasted) in (("detail", parts), ("stations", parts.sum(axis=3))):
        tables[name]["refusal_probability"] = ratio(refused, let_in + refused)
        tables[name]["useful_utilization"] = np.maximum(tables[name]["utilization"] - wasted, 0.0)
        tables[name]["repeated_utilization"] = wasted


def frame(network: Network, table: str, columns: Columns, leading: Sequence[Level] = ()) -> pd.DataFrame:
    """One of the three tables, after any index levels of a sweep."""
    levels = [("station", network.stations)] * (table != "classes") + [("class", network.classes)] * (
        table != "stations"
    )
    values = np.array([column.ravel() for column in columns.values()])
    names = product_index((("", tuple(columns)),))
    return pd.DataFrame(values.T, index=product_index((*leading, *levels)), columns=names, copy=False)


def product_index(levels: tuple[Level, ...]) -> "pd.Index[Any]":
    """Every combination of the levels' values, in the model's order."""
    small = math.prod(len(values) for _, values in levels) <= 20_000
    types = tuple(type(values[0]) for _, values in levels)  # to the cache, 1 and 1.0 are one key
    return (_cached_index if small else _index)(levels, types).view()


def _index(levels: tuple[Level, ...], types: tuple[type, ...]) -> "pd.Index[Any]":
    if len(levels) == 1:
        return pd.Index(levels[0][1], name=levels[0][0] or None)
    # The codes count up, so that pandas takes the index as sorted and slices it without a warning.
    codes = np.indices([len(values) for _, values in levels]).reshape(len(levels), -1)
    names = [name for name, _ in levels]
    return pd.MultiIndex(
        [list(values) for _, values in levels], list(codes), names=names, verify_integrity=False
    )


_cached_index = lru_cache(maxsize=256)(_index)  # building an index takes longer than a small solve


def stops_frame(network: Network, detail: Columns) -> pd.DataFrame:
    """`detail` of one point by stage, for the classes that have stages.

    Time beyond service goes to the stages by their visits where jobs wait their turn, else by their work.
    """
    stops = network.stops
    at = stops.station, stops.job_class
    demand = stops.visits * stops.service
    by_visits, by_work = ratio(stops.visits, network.visits[at]), ratio(demand, network.demand[at])
    queued = (np.isin(network.disciplines, QUEUED) & ~network.variable_speed)[stops.station]
    residence = detail["residence_time"][at]
    residence = np.where(queued, demand + (residence - network.demand[at]) * by_visits, residence * by_work)
    visits = detail["visits"][at] * by_visits
    columns = {
        "visits": visits,
        "throughput": detail["throughput"][at] * by_visits,
        "utilization": detail["utilization"][at] * by_work,
        "queue_length": detail["queue_length"][at] * ratio(residence, detail["residence_time"][at]),
        "residence_time": residence,
        "response_time": ratio(residence, visits),
    }
    return by_stop(network, columns)


def by_stop(network: Network, columns: Columns) -> pd.DataFrame:
    """Columns with a value for every stop, as a table of the classes that have stages."""
    by_class = network.model.stops
    keys = [(stop.station, name, stop.stage) for name, stops in by_class.items() for stop in stops]
    staged = {name for _, name, stage in keys if stage}
    table = pd.DataFrame(columns, index=pd.MultiIndex.from_tuples(keys, names=["station", "class", "stage"]))
    return table[[name in staged for _, name, _ in keys]].sort_index()
