"""Numbers as people read them: three or four significant digits and a fitting unit."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qnet_core.model.schema import SECONDS

MISSING = "–"
# Each unit with its length in seconds and the shortest time shown in it: 90 s reads better than 1.5 min.
_TIME_UNITS = (("h", 3600.0, 7200.0), ("min", 60.0, 120.0), ("s", 1.0, 1.0), ("ms", 1e-3, 1e-3))


class Scale(NamedTuple):
    """Multiply the model's values by `factor` to have them in `unit`."""

    factor: float
    unit: str

    def title(self, label: str) -> str:
        return f"{label} ({self.unit})" if self.unit else label


def number(value: float, digits: int = 3) -> str:
    """0.0123, 12.3, 1,234, 1.23e-07."""
    if not math.isfinite(value):
        return MISSING if math.isnan(value) else "∞" if value > 0 else "−∞"
    rounded = float(f"{value:.{digits}g}")
    if 10**digits <= abs(rounded) < 1e7:
        return f"{float(f'{value:.{max(digits, 4)}g}'):,.0f}"
    return f"{rounded + 0.0:.{digits}g}"


def percent(share: float) -> str:
    """12.3%. A share just short of 1 gets the digits that tell it from 1."""
    if math.isnan(share):
        return MISSING
    if 0.9995 <= share < 1:
        return f"{100 * share:.2f}%" if share < 0.99995 else ">99.99%"
    return f"{number(100 * share)}%"


def duration(value: float, time_unit: str) -> str:
    """A time in the model's unit, in the unit that fits it: 12.3 ms."""
    if not math.isfinite(value):
        return number(value)
    scale = time_scale(float(f"{value:.3g}"), time_unit)
    return f"{number(value * scale.factor)} {scale.unit}"


def rate(value: float, time_unit: str) -> str:
    """Jobs per unit of the model's time: 12.3/s."""
    scale = rate_scale(time_unit)
    return number(value * scale.factor) + (scale.unit.removeprefix("jobs") if math.isfinite(value) else "")


def time_scale(values: ArrayLike, time_unit: str) -> Scale:
    """One unit for an axis or a column of times, to fit the largest."""
    sizes = np.abs(np.asarray(values, dtype=float))
    seconds = float(sizes[np.isfinite(sizes)].max(initial=0.0)) * SECONDS[time_unit]
    if seconds == 0:
        return Scale(1.0, time_unit)
    for unit, length, shortest in _TIME_UNITS:
        if seconds >= (min(length, shortest) if unit == time_unit else shortest):
            return Scale(SECONDS[time_unit] / length, unit)
    return Scale(SECONDS[time_unit] / 1e-6, "µs")


def rate_scale(time_unit: str) -> Scale:
    """The unit of throughputs: the model's own, except that nobody counts jobs per millisecond."""
    return Scale(1000.0, "jobs/s") if time_unit == "ms" else Scale(1.0, f"jobs/{time_unit}")
