"""How much load fits, and when growth gets there, as plain text."""

import math
from datetime import date

from qnet_core.model.parameters import ArrivalRate, Population
from qnet_core.planning.background import BACKGROUND
from qnet_core.planning.capacity import LoadLimit
from qnet_core.planning.loads import LoadScale
from qnet_core.plots import units
from qnet_core.plots.target_words import APPROXIMATE, failure, joined, load_text, sureness, wish


def finding(limit: LoadLimit, growth: float = 0.0, start: date | None = None) -> tuple[str, str]:
    """The headline, and the sentences under it."""
    sentences = (_edge(limit), _today(limit), _when(limit, growth, start), _trust(limit), _exceptions(limit))
    return _headline(limit), " ".join(filter(None, sentences))


def load_at(limit: LoadLimit, value: float, about: str = "") -> str:
    load = limit.load
    if isinstance(load, Population):
        return f"{about}{value:,.0f} {load.cls}"
    if isinstance(load, ArrivalRate):
        return f"{load.cls} at {about}{units.rate(value, limit.today.model.time_unit)}"
    if value == 1:
        return f"{about}today's load"
    return (
        f"{about}{f'{units.number(value)} times' if value > 1 else f'{units.percent(value)} of'} today's load"
    )


def method(limit: LoadLimit) -> str:
    """How the search went, for a footnote."""
    low, high = (load_at(limit, end(limit.tried)) for end in (min, max))
    return (
        f"The search tried {len(limit.tried)} loads, from {low} to {high}. "
        "It doesn't assume that more load always hurts, but a miss between two loads tried would go unseen."
    )


def presumptions(limit: LoadLimit) -> list[str]:
    """What the answer takes for granted, and the reader may not."""
    model, notes = limit.today.model, []
    if any(each.name == BACKGROUND and each.load for each in model.classes):
        held = " It doesn't grow with the rest; rename it if it should." * isinstance(limit.load, LoadScale)
        notes.append(f"'{BACKGROUND}' takes up capacity, but targets for every class leave it out.{held}")
    plain = all(stop.scv == 1 for stops in model.stops.values() for stop in stops)
    if plain and any(each.percentile for each in limit.targets):
        notes.append(
            "Percentiles depend on how much service times vary. Here they are exponential, which is the default: "
            "1 in 100 takes over 4.6 times the mean. Check today's percentile against your measurements."
        )
    return notes


def _headline(limit: LoadLimit) -> str:
    value, about = limit.value, "" if limit.basis == "exact" else "about "
    state = (
        f"{limit.today.overloaded} is overloaded" if limit.today.overloaded else "A target is missed today"
    )
    if value is None:
        return f"{state}, and less load doesn't mend it."
    if limit.beyond is None:
        return "No target limits this load." if limit.today.met else f"{state}, but more load meets them all."
    most = load_at(limit, value, about)
    if limit.tried[limit.beyond].unsolved:
        return f"The targets hold with {most}. Beyond that the model has no answer."
    if not limit.today.met:
        side = "The most that fits is" if value < limit.current else "More load meets them all, up to"
        return f"{state}. {side} {most}."
    if value == limit.current:
        return f"The targets are met today, with {'little' if about else 'no'} room to grow."
    if isinstance(limit.load, Population | ArrivalRate):
        return f"The most that fits is {most}{f', {_more(value / limit.current)}' if limit.current else ''}."
    return f"There is room for {f'{about}{units.percent(value - 1)} more load' if value < 3 else most}."


def _more(factor: float) -> str:
    share = units.percent(float(f"{factor - 1:.2g}"))
    return f"{share} more than today" if factor < 3 else f"{units.number(factor)} times today's"


def _today(limit: LoadLimit) -> str:
    return "" if limit.today.met or limit.today.overloaded else f"Today {failure(limit.today)}."


def _edge(limit: LoadLimit) -> str:
    value, beyond = limit.value, limit.beyond
    if value is None:
        least = min(limit.tried)
        cure = "It takes more speed or servers, less of the other load, or a looser target."
        return f"Even with {load_at(limit, least)}, {failure(limit.tried[least])}. {cure}"
    if beyond is None:
        return f"The targets still hold with {load_at(limit, value)}, the most that was tried."
    own = isinstance(limit.load, Population | ArrivalRate)
    that = "" if own else f"That is {load_text(limit.tried[value].model)}. "
    if value == limit.current:
        after = limit.tried[beyond]
        return f"With {load_text(after.model)}, {failure(after)}."
    if not limit.today.met and not limit.today.overloaded:
        return that.strip()
    if not limit.binding:
        return f"{that}With any more, {failure(limit.tried[beyond])}."
    wishes = joined(f"“{wish(each, limit.today.model.time_unit)}”" for each in limit.binding)
    return f"{that}The first target{'s' * (len(limit.binding) > 1)} to give way: {wishes}."


def _when(limit: LoadLimit, growth: float, start: date | None) -> str:
    months = limit.months(growth)
    if (
        not limit.today.met
        or limit.beyond is None
        or math.isinf(months)
        or limit.tried[limit.beyond].unsolved
    ):
        return ""
    pace, day = f"At {units.percent(growth)} growth a month", limit.reached_on(growth, start)
    if day is None:
        return f"{pace}, that is over a century away."
    if months < 1:
        return f"{pace}, you run out within a month."
    span = f"{units.number(months, 2)} months" if months < 36 else f"{units.number(months / 12, 2)} years"
    when = f"{pace}, you run out in {day:%B %Y}, {'1 month' if span == '1 months' else span} from now"
    soonest = limit.reached_on(growth, start, limit.interval[0]) or day
    return (
        f"{when}."
        if f"{soonest:%B %Y}" == f"{day:%B %Y}"
        else f"{when}, and perhaps as soon as {soonest:%B %Y}."
    )


def _trust(limit: LoadLimit) -> str:
    if limit.basis != "simulated":
        return APPROXIMATE if limit.basis == "approximate" else ""
    if limit.value is None or limit.beyond is None:
        at = min(limit.tried) if limit.value is None else limit.value
        return f"That verdict is simulated: {sureness(limit.tried[at].confidence)}."
    low, high = limit.interval
    holds = f"that the targets hold with {load_at(limit, low)}" if low else ""
    fails = (
        f"that {'they fail' if low else 'the targets fail'} with {load_at(limit, high)}"
        if high < math.inf
        else ""
    )
    if not (holds or fails):
        return "The simulation is too short to be sure of this."
    rest = "" if holds and fails else " It is too short to bound the other side."
    return f"The simulation is 95% sure {', and '.join(filter(None, (holds, fails)))}.{rest}"


def _exceptions(limit: LoadLimit) -> str:
    if not limit.exceptions:
        return ""
    lower = [at for at in limit.exceptions if not limit.tried[at].met]
    at, verdict = (
        (max(lower), "a target is missed") if lower else (min(limit.exceptions), "all are met again")
    )
    return f"Here more load doesn't always hurt: with {load_at(limit, at)}, {verdict}."
