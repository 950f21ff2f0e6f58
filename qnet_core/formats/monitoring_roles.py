"""What each column of a monitoring export is, guessed from its header and its numbers."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qnet_core.formats import quantities
from qnet_core.formats.measurements import IGNORE, RATES, Column, Sheet, period_of, seconds_in, words_of

TIME, PER_INTERVAL, UNCLEAR = "time", "per interval", "unclear"
PERCENT, FRACTION, IDLE, SUMMED, BUSY = (
    "percent",
    "fraction",
    "percent idle",
    "summed percent",
    "busy servers",
)
THROUGHPUTS = (*RATES, PER_INTERVAL)
UTILIZATIONS = (PERCENT, FRACTION, IDLE, SUMMED, BUSY)
ROLES = (*THROUGHPUTS, *UTILIZATIONS, TIME, IGNORE)
FULL = 1.05  # monitors overshoot 100% a little


def _any_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_WHEN = _any_of("time timestamp date datetime ts epoch when start end interval period hour minute day utc")
_LOAD = _any_of("% util utilization utilisation busy usage used pct percent percentage idle")
_DEVICE = _any_of("cpu cpus processor disk disks db database io net network nic gpu core cores ssd storage")
_TRAFFIC = _any_of("throughput rate count req reqs requests tps rps qps tpm rpm transactions calls hits")
_PARTS = _any_of("user usr sys system nice irq softirq")
_OTHER = _any_of(
    "mem memory ram heap swap space free cache hit error errors err failed failures success latency response "
    "duration resp rt p queue length loadavg bytes kb mb gb kib mib gib mbit mbps kbps bits packets iops iowait "
    "wait await steal temp temperature threads connections sessions users pods replicas servers id index unnamed"
)
_FILLER = re.compile(
    r"(?<=\w) [(\[]?req(uest)?s?(?= ?(/|per))|"
    r"(/|\bper ?)\s*\d* ?(s|sec|second|m|min|minute|h|hr|hour|d|day|interval)s?\b|[%()\[\]]|\b(util|utili[sz]ation|"
    r"busy|usage|used|pct|percent(age)?|idle|throughput|rate|count|[trq]ps|[tr]pm|avg|average|mean|fraction|ratio)\b",
    re.I,
)
_SOME_LOAD = "some utilization"  # until its numbers show the scale


class Guess(NamedTuple):
    role: str
    name: str = ""  # of its class or station
    doubt: str = ""  # what was presumed, or why the role is unclear


def is_known(heading: str) -> bool:
    return bool(words_of(heading) & (_LOAD | _DEVICE) or period_of(heading))


def guess_roles(sheet: Sheet, given: Mapping[str, str]) -> dict[str, Guess]:
    """By heading. A role in `given` stands, and the others are guessed."""
    found = {each.heading: _by_heading(each) for each in sheet.columns}
    has_rates = any(role in THROUGHPUTS for role in found.values())
    has_loads = any(role in (_SOME_LOAD, IDLE) for role in found.values())
    for each in sheet.columns:
        if not found[each.heading] and not has_loads and 0 < each.bare.max(initial=0) <= 1:
            found[each.heading] = _SOME_LOAD
    loads = [each for each in sheet.columns if found[each.heading] == _SOME_LOAD]
    guesses = {}
    for each in sheet.columns:
        role, doubt = given.get(each.heading) or found[each.heading], ""
        if role == _SOME_LOAD:
            role, doubt = _scale(each, loads)
        elif not role:
            role, doubt = _unmarked(each, has_rates, TIME in found.values())
        guesses[each.heading] = Guess(role, _name(each, role), doubt)
    return _counted_once(sheet, guesses, given)


def _by_heading(column: Column) -> str:
    """The role, or "" where the header doesn't say."""
    words, period = column.words, period_of(column.heading)
    if (
        words & _WHEN
        and not period
        and not words & (_LOAD | _DEVICE | _OTHER | _TRAFFIC)
        and "per" not in words
    ):
        return TIME if words <= _WHEN or not column.numeric or words & {"timestamp", "epoch"} else IGNORE
    if not column.numeric:
        dated = column.filled and re.match(r"\d{1,4}[-/.:]\d\d?", column.filled[0].text)
        return TIME if dated else IGNORE
    kind = quantities.kind_of(column.unit or quantities.split_unit(column.heading)[1])
    if period or kind == "rate":
        if words & (_OTHER - {"users", "sessions", "index", "p"} | _DEVICE):
            return IGNORE
        period = period or seconds_in(column.unit or "s")
        return next((role for role, unit in RATES.items() if seconds_in(unit) == period), PER_INTERVAL)
    if words & _OTHER or kind == "time" or "ms" in words or not words:
        return IGNORE
    if words & _LOAD or kind == "share" or (words & _DEVICE and not words & (_TRAFFIC | {"load", "time"})):
        return IDLE if "idle" in words and (column.unit or column.bare.max(initial=0) > FULL) else _SOME_LOAD
    return IGNORE if words & _DEVICE else PER_INTERVAL if {"per", "interval"} <= words else ""


def _unmarked(column: Column, has_rates: bool, has_times: bool) -> tuple[str, str]:
    """A column of numbers whose header gives no unit."""
    numbers, heading = column.bare, column.heading
    if (has_rates and not column.words & _TRAFFIC) or len(numbers) == 0:
        return IGNORE, ""
    whole = bool((numbers == numbers.round()).all())
    if whole and len(numbers) > 9 and (np.diff(numbers) >= 0).all():
        return IGNORE, f"'{heading}' never falls, so it is taken as a running total and left out."
    if "count" in column.words or (whole and has_times and not column.words & {"rate", "throughput"}):
        return UNCLEAR, (
            f"'{heading}' could be a count for each interval or a rate, and every demand depends on which. "
            "Say how to read it: 'per interval', 'per second', 'per minute' or 'per hour'."
        )
    return (
        "per second",
        f"'{heading}' has no unit, and is taken as jobs per second. Its demands rest on that.",
    )


def _in_percent(column: Column) -> bool:
    return bool(column.words & {"%", "pct", "percent", "percentage"})


def _scale(column: Column, loads: list[Column]) -> tuple[str, str]:
    """Whether 0.62 is 62% or 0.62%. Other columns with the same kind of header can settle it, or cast doubt."""
    heading, marked = column.heading, _in_percent(column)
    if len(column.bare) == 0:
        return PERCENT, ""
    top = float(column.bare.max())
    peers = any(each.bare.max(initial=0) >= 10 for each in loads if _in_percent(each) == marked)
    if "idle" not in column.words:
        if top <= 0 or (marked and top > FULL):
            return PERCENT, ""
        if not marked and top <= FULL and not peers:
            return FRACTION, ""
        if top >= 10 or (peers and (marked or top > FULL)):
            return PERCENT, f"'{heading}' is taken in percent: its highest value is {top:g}%."
    other = f"{100 * top:g}%" if top <= FULL else f"{top:g} busy servers"
    choice = FRACTION if top <= FULL else BUSY
    return UNCLEAR, (
        f"The highest value under '{heading}' is {top:g}, which could be {top:g}% or {other}. "
        + (
            "Give the busy share instead."
            if "idle" in column.words
            else f"Say how to read it: 'percent' or '{choice}'."
        )
    )


def _name(column: Column, role: str) -> str:
    if role in (TIME, IGNORE):
        return ""
    plain = _FILLER.sub(" ", re.sub(r"[_@]|(?<=[a-z])(?=Util|Pct|Per|Busy|Usage)", " ", column.heading))
    words = [each for each in plain.split() if each.strip("-:.,/")]
    if role in UTILIZATIONS and (column.words & {"cpu", "processor"} or column.words <= _PARTS | _LOAD):
        words = [each for each in words if each.casefold() not in _PARTS | {"total", "time"}] or [
            "CPU"
        ] * bool(column.words & (_PARTS | {"idle"}))
    name = " ".join(each.upper() if each in ("cpu", "db", "gpu", "api") else each for each in words)
    name = name.strip("-:.,/ ") or ("Jobs" if role in THROUGHPUTS else "Server")
    return name.capitalize() if name in ("source", "sink") else name


def _counted_once(sheet: Sheet, guesses: dict[str, Guess], given: Mapping[str, str]) -> dict[str, Guess]:
    """Columns of one name are added, so only a CPU's user and system shares may be guessed to have the same."""
    rates = [each for each in sheet.columns if guesses[each.heading].role in THROUGHPUTS]
    totals = [each for each in rates if each.words & {"total", "all", "sum", "overall"}]
    loads = [each for each in sheet.columns if guesses[each.heading].role in UTILIZATIONS]
    wholes = {guesses[each.heading].name for each in loads if not each.words & _PARTS}
    parts = [each for each in loads if each.words & _PARTS]
    twice = totals * (len(rates) - len(totals) > 1) + [e for e in parts if guesses[e.heading].name in wholes]
    for each in twice:
        if each.heading not in given:
            guesses[each.heading] = Guess(IGNORE)
    named = [each.heading for each in (*rates, *loads) if each not in parts]
    uses = Counter((guesses[each].name, guesses[each].role in THROUGHPUTS) for each in named)
    for heading in named:
        guess = guesses[heading]
        if guess.name and uses[guess.name, guess.role in THROUGHPUTS] > 1:
            guesses[heading] = guess._replace(name=heading.replace("@", " "))
    return guesses
