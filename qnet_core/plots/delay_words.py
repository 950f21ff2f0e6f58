"""What the tail of a delay means, in plain text."""

import math
from typing import Any, Protocol

from qnet_core.plots import simulated, units
from qnet_core.simulation.times import SimulatedTime

DEEPEST = 1e-12  # tails keep their digits down to here


class Delay(Protocol):
    """What the words and figures need of a distribution of time."""

    @property
    def exact(self) -> bool: ...
    @property
    def note(self) -> str: ...
    def mean(self) -> float: ...
    def sf(self, time: Any, /) -> Any: ...
    def isf(self, chance: Any, /) -> Any: ...


def finding(delay: Delay, measure: str, station: str, target: float, time_unit: str) -> tuple[str, str]:
    """The mean against p99, and then how often the target is missed, as plain text."""
    mean, p99 = float(delay.mean()), float(delay.isf(0.01))
    what = {"waiting_time": "wait at", "sojourn_time": "time at", "backlog": "backlog at"}[measure]
    if mean == 0 and isinstance(delay, SimulatedTime):
        return f"This run saw no {what} {station}.", simulated.missed(delay, 0.0, "visits", time_unit)
    if mean == 0:
        return f"There is no {what} {station}.", "Raise a population or an arrival rate to see a tail."
    shown = [units.duration(time, time_unit) for time in (mean, p99, target)]
    cases = "the time" if measure == "backlog" else "visits"
    rare = (
        f"but it passes {shown[1]} in 1% of {cases}" if p99 > 0 else f"and it is zero in over 99% of {cases}"
    )
    if isinstance(delay, SimulatedTime):
        interval = simulated.time_range(delay.ppf_interval(0.99), time_unit)
        return (
            f"The mean {what} {station} is about {shown[0]}, {rare}.",
            f"With 95% confidence, p99 is {interval}. {simulated.missed(delay, target, cases, time_unit)}",
        )
    return (
        f"The mean {what} {station} is {shown[0]}, {rare}.",
        f"The target of {shown[2]} is missed in {chance_text(float(delay.sf(target)))} of {cases}. "
        f"An exponential with the same mean would claim {chance_text(math.exp(-target / mean))}.",
    )


def response_finding(time: Delay, cls: str, target: float, time_unit: str) -> tuple[str, str]:
    """The p99 from end to end, and then how sure it is and how often the target is missed, as plain text."""
    p99 = units.duration(float(time.isf(0.01)), time_unit)
    jobs = cls if cls.lower().endswith("jobs") else f"{cls} jobs"
    if not isinstance(time, SimulatedTime):
        shown, chance = units.duration(target, time_unit), chance_text(float(time.sf(target)))
        return (
            f"99% of {jobs} finish within {p99}.",
            f"The target of {shown} is missed in {chance} of jobs.",
        )
    interval, missed = time.ppf_interval(0.99), simulated.missed(time, target, "jobs", time_unit)
    if math.isinf(interval.high):
        return (
            f"In this run, 99% of {jobs} finished within {p99}.",
            f"It is too short to be sure. {missed}",
        )
    return (
        f"99% of {jobs} finish within about {p99}.",
        f"With 95% confidence, that time is {simulated.time_range(interval, time_unit)}. {missed}",
    )


def chance_text(chance: float) -> str:
    if not chance < 1e-5:
        return units.percent(chance)
    if chance < DEEPEST:
        return "under 1 in a trillion"
    power = 3 * int(math.log10(1 / chance) // 3)
    many = {6: "million", 9: "billion", 12: "trillion"}.get(power)
    return (
        f"1 in {units.number(1 / chance / 10**power)} {many}" if many else f"1 in {units.number(1 / chance)}"
    )
