"""Each quick method's name and colour, and how good it is, in plain text."""

from typing import NamedTuple

import pandas as pd

from qnet_core.planning.comparison import ESTIMATE, EXACT, SIMULATED, Curve, curves_of, errors
from qnet_core.planning.sweep import Sweep
from qnet_core.plots import axis as axes
from qnet_core.plots import style, units
from qnet_core.plots.axis import Axis


class Look(NamedTuple):
    title: str
    colour: str
    how: str


LOOKS = {
    EXACT: Look("Exact", style.ACCENT, "The model's true answer."),
    "fpm": Look("FPM", "#D6497F", "An open network that holds as many jobs on average."),
    "fpm-fwr": Look("FPM, finite rooms", "#8F72D6", "FPM with no queue longer than the population."),
    "fpm-corrected": Look(
        "FPM, corrected", "#EE7733", "FPM times the factor that is exact for equal queues."
    ),
    "fpm-smooth": Look("FPM, even arrivals", "#4FB6E8", "FPM with arrivals at even intervals."),
    "bottleneck": Look("Bottleneck method", "#A9714B", "The busiest station never rests."),
    "schweitzer": Look("Schweitzer", "#E69F00", "One job fewer shrinks every queue in proportion."),
    "linearizer": Look("Linearizer", "#009E73", "Schweitzer's method, corrected by nearby populations."),
    "qna": Look("QNA", "#6C63D9", "FPM with waits from the mean and variance of service times."),
    "qna-ratio": Look("QNA, by throughput", "#EE7733", "QNA, scaled by its error for exponential times."),
    "qna-idle": Look("QNA, by idle time", "#6C63D9", "QNA, with the bottleneck's idle time so scaled."),
    "reduced-rate": Look("Reduced rate", "#6C63D9", "Lower priorities see a slower server."),
    "asymptotic": Look("Asymptotic", style.NEUTRAL, "Nobody waits, or everybody waits for everybody."),
    "balanced-job": Look("Balanced-job", "#2BA79B", "Jobs spread evenly, or all stand where it costs most."),
    "fpm-first-iterates": Look("First iterate", "#C9B037", "FPM's first step from each side, to do by hand."),
    "no-concurrency": Look("No concurrency", "#7F8FA9", "Only one station works at a time."),
}
KINDS = {
    "lower": "lower bound",
    "upper": "upper bound",
    ESTIMATE: "estimate",
    EXACT: "exact",
    SIMULATED.side: "measured",
}
_TRUSTED = 0.1  # of the population's c²


def look(method: str) -> Look:
    return LOOKS.get(method, Look(method.capitalize(), style.NEUTRAL, ""))


def finding(sweep: Sweep, table: pd.DataFrame, method: str = "fpm") -> str:
    """How far off the method is today, and at worst, as plain text. Empty if the table can't tell."""
    axis = Axis.of(sweep)
    curve = next((each for each in curves_of(table) if each.method == method), None)
    if curve is None or axis.today not in (off := errors(table)[curve].dropna()).index:
        return ""
    where = float(off.index[int(off.abs().argmax())])
    worst = f"{_off(off[where])} at its worst point here ({axes.name_of(axis.parameter)}: {axis.text(where)})"
    return f"{look(method).title} is {_off(off[axis.today])} today, and {worst}."


def bracket(answers: dict[Curve, float], cls: str, time_unit: str) -> str:
    """What the tightest bounds prove, as plain text."""
    lower, upper = (
        [value for curve, value in answers.items() if curve.side == side] for side in ("lower", "upper")
    )
    if not upper:
        return f"No bound on the throughput of {cls} is proven for this model."
    if not min(upper):
        return f"{cls} has no jobs today."
    low, high = (units.rate(value, time_unit) for value in (max(lower, default=0.0), min(upper)))
    where = f"to lie between {low} and {high}" if lower else f"to be at most {high}"
    return f"The throughput of {cls} is proven {where}."


def guide(variability: float) -> str:
    """What the c² of the population in FPM's open network says of FPM, as plain text."""
    swing = (
        f"In FPM's open network, the number of jobs swings by {units.percent(variability**0.5)} of the mean"
    )
    advice = (
        "At that, FPM is usually within a few percent."
        if variability < _TRUSTED
        else f"Above a c² of {_TRUSTED:g}, FPM can be off by 10% or more."
    )
    return f"{swing} (c² = {units.number(variability)}). {advice}"


def named(table: pd.DataFrame) -> pd.DataFrame:
    """A table from `side_by_side`, with the titles that the figures use."""
    curves = table.index.tolist()
    names = {"method": [look(m).title for m, _ in curves], "kind": [KINDS[side] for _, side in curves]}
    return pd.DataFrame(names | {column: table[column].to_numpy() for column in table})


def _off(error: float) -> str:
    if abs(error) < 1e-5:
        return "within 0.001%"
    return f"{units.percent(abs(error))} too {'low' if error < 0 else 'high'}"
