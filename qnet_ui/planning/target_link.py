"""Targets in the link: `target=measure:percentile:limit:class:station`, as `response_time:99:0.8:Orders:`.

Times are in seconds and shares from 0 to 1, so that a target means the same under any unit of the model.
"""

from dataclasses import replace
from typing import NamedTuple, cast
from urllib.parse import unquote

from qnet_core import Model, ModelError
from qnet_core.model.schema import SECONDS
from qnet_core.planning.targets import RULE_OF_THUMB, Measure, Target
from qnet_ui import controls, state

KEY = "target"
MOST = 12


class Entry(NamedTuple):
    """`target` is None if the code can't be read, and `problem` says why the entry isn't in force."""

    code: str
    target: Target | None
    problem: str


def encode(target: Target, time_unit: str) -> str:
    limit = target.limit * (SECONDS[time_unit] if target.is_time else 1)
    names = [(name or "").replace("%", "%25").replace(":", "%3A") for name in (target.cls, target.station)]
    percentile = "" if target.percentile is None else f"{100 * target.percentile:.12g}"
    return ":".join([target.measure, percentile, f"{limit:.12g}", *names])


def decode(code: str, time_unit: str) -> Target:
    """Raises ValueError."""
    measure, percentile, limit, cls, station = code.split(":")
    share = float(f"{float(percentile) / 100:.14g}") if percentile else None
    target = Target(
        cast(Measure, measure), float(limit), unquote(cls) or None, unquote(station) or None, share
    )
    return replace(target, limit=target.limit / SECONDS[time_unit]) if target.is_time else target


def entries(model: Model) -> list[Entry]:
    """Those of the link, and the rule of thumb if none of them is in force."""
    found = [_entry(code, model, k) for k, code in enumerate(_codes())]
    if all(each.problem for each in found):
        found.append(Entry("", RULE_OF_THUMB, ""))
    return found


def put(old: str, new: Target | None) -> None:
    """Replaces the target with this code, or adds one. A target on the same thing gives way."""
    codes = _codes()
    code = new and encode(new, state.model().time_unit)
    codes = [code or "" if each == old else each for each in codes] if old in codes else [*codes, code or ""]
    kept = [each for each in codes if each and (each == code or not code or _subject(each) != _subject(code))]
    controls.store(KEY, kept or None)


def _codes() -> list[str]:
    return [code for code in dict.fromkeys(controls.stored(KEY)) if code]


def _subject(code: str) -> list[str]:
    fields = code.split(":")
    return fields[:2] + fields[3:]


def _entry(code: str, model: Model, place: int) -> Entry:
    try:
        target = decode(code, model.time_unit)
    except ValueError as error:
        return Entry(code, None, str(error) if isinstance(error, ModelError) else "It is damaged or cut off.")
    try:
        target.check(model)
    except ModelError as error:
        return Entry(code, target, str(error))
    return Entry(code, target, f"The page takes {MOST} targets." * (place >= MOST))
