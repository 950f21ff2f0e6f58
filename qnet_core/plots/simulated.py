"""Simulated numbers beside their intervals, as text and tables."""

import math

import numpy as np
import pandas as pd

from qnet_core.arrays import ratio
from qnet_core.plots import units
from qnet_core.results.solution import Solution
from qnet_core.simulation.result import Simulation
from qnet_core.simulation.times import Interval, SimulatedTime

_COMPARED = {
    "classes": ("throughput", "response_time", "loss_probability"),
    "stations": ("utilization", "queue_length"),
}


def time_range(interval: Interval, time_unit: str) -> str:
    """780 ms to 850 ms."""
    low, high = (units.duration(float(end), time_unit) for end in interval)
    if math.isinf(interval.high):
        return f"{low} or more"
    return low if low == high else f"{low} to {high}"


def missed(time: SimulatedTime, target: float, cases: str, time_unit: str) -> str:
    """How often a target is missed, and how sure that is."""
    share, (low, high) = time.sf(target), time.sf_interval(target)
    start = f"The target of {units.duration(target, time_unit)}"
    if share == 0:
        return f"{start} was never missed in this run, so it is missed in under {_share(high)} of {cases}."
    return f"{start} is missed in {_share(share)} of {cases} ({_share(low)} to {_share(high)})."


def comparison(approximate: Solution, simulated: Simulation) -> pd.DataFrame:
    """By class or station and quantity: both values, the half-width, and the approximation's relative error."""
    model, rows = approximate.model, {}
    skipped = {("classes", each.name) for each in model.classes if not each.load}
    skipped |= {("stations", each.name) for each in model.stations if each.is_delay}
    for table, columns in _COMPARED.items():
        frames = [getattr(each, table) for each in (approximate, simulated, simulated.half_width)]
        for name in frames[0].index:
            for column in columns:
                row = [float(frame.at[name, column]) for frame in frames]
                if (table, name) not in skipped and (row[0] or row[1]):
                    rows[name, column] = row
    index = pd.MultiIndex.from_tuples(list(rows), names=["of", "quantity"])
    result = pd.DataFrame(list(rows.values()), index, ["approximate", "simulated", "half_width"])
    off = result["approximate"] - result["simulated"]
    return result.assign(error=np.where(result["simulated"] == 0, np.nan, ratio(off, result["simulated"])))


def _share(share: float) -> str:
    return units.percent(share if share > 0.1 else float(f"{share:.2g}"))
