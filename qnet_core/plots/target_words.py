"""Targets, their readings, and how far to trust a verdict, as plain text."""

import math
from collections.abc import Iterable

from qnet_core.model import Model
from qnet_core.planning.readings import Reading
from qnet_core.planning.targets import Target
from qnet_core.planning.verdicts import Verdict
from qnet_core.plots import units

APPROXIMATE = "This rests on an approximation, so check it by simulation before you buy."


def amount(target: Target, value: float, time_unit: str) -> str:
    return units.duration(value, time_unit) if target.is_time else units.percent(value)


def wish(target: Target, time_unit: str) -> str:
    """99% of Orders within 800 ms."""
    limit, station = amount(target, target.limit, time_unit), target.station
    who, at = target.cls or "each class's jobs", f" at {station}" if station else ""
    if target.measure == "utilization":
        return f"{station or 'every station'} at most {limit} busy"
    if target.measure == "loss":
        return f"at most {limit} of {who} {'refused' if station else 'lost'}{at}"
    if target.percentile is None:
        return f"{quantity(target)} within {limit}"
    verb = "wait at most" if target.measure == "waiting_time" else "within"
    return f"{100 * target.percentile:.10g}% of {who} {verb} {limit}{at}"


def quantity(target: Target) -> str:
    """p99 response time of Orders."""
    if target.measure == "utilization":
        return f"utilization of {target.station or 'every station'}"
    of = f"of {target.cls or 'every class'}{f' at {target.station}' if target.station else ''}"
    if target.measure == "loss":
        return f"{'refused' if target.station else 'lost'} share {of}"
    which = "mean" if target.percentile is None else f"p{100 * target.percentile:.10g}"
    time = (
        "wait"
        if target.measure == "waiting_time"
        else "time per visit"
        if target.station
        else "response time"
    )
    return f"{which} {time} {of}"


def measured(reading: Reading, time_unit: str) -> str:
    """The value, with a simulation's interval."""
    if math.isnan(reading.value):
        return "unknown"
    value, low, high = (
        amount(reading.target, x, time_unit) for x in (reading.value, reading.low, reading.high)
    )
    if reading.basis == "simulated":
        return f"{value} ({low} to {high})"
    return value if reading.basis == "exact" else f"about {value}"


def worst(verdict: Verdict, target: Target) -> Reading | None:
    """Among the classes or stations that the target covers."""
    parts = target.parts(verdict.model)
    return max((r for r in verdict.readings if r.target in parts), key=lambda r: r.share, default=None)


def standing(verdict: Verdict, target: Target) -> tuple[bool, str]:
    """Whether one target is met, and by what value."""
    if verdict.problem:
        return False, f"Missed: {verdict.overloaded} is overloaded" if verdict.overloaded else "No answer"
    if (reading := worst(verdict, target)) is None:
        return True, "Met: no job is affected"
    part, text = reading.target, measured(reading, verdict.model.time_unit)
    where = "" if part == target else f" for {part.cls}" if part.cls else f" at {part.station}"
    chance = reading.chance if reading.met else 1 - reading.chance
    sure = f", {sureness(chance)}" if reading.basis == "simulated" else ""
    return reading.met, f"{'Met' if reading.met else 'Missed'}: {text}{where}{sure}"


def failure(verdict: Verdict) -> str:
    """Why a verdict is a miss, as a clause."""
    if verdict.overloaded is not None:
        return f"{verdict.overloaded or 'a station'} is overloaded"
    if (reading := verdict.tightest) is None:
        return f"the model has no answer ({str(verdict.problem).rstrip('.')})"
    target, unit = reading.target, verdict.model.time_unit
    limit = amount(target, target.limit, unit)
    return f"the {quantity(target)} is {measured(reading, unit)}, against a target of {limit}"


def sureness(chance: float) -> str:
    """Rounded down."""
    if chance < 0.6:
        return "too close to call"
    return "over 99% sure" if chance > 0.99 else f"{math.floor(100 * chance)}% sure"


def joined(words: Iterable[str], most: int = 4) -> str:
    """A, B and C."""
    items = list(words)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def load_text(model: Model) -> str:
    """40 Clerks and API at 4/s."""
    return joined(
        f"{c.name} at {units.rate(c.load, model.time_unit)}" if c.is_open else f"{c.load:,} {c.name}"
        for c in model.classes
        if c.load
    )


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
