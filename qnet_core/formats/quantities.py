"""Numbers and units as people write them: `1 234,5`, `12 ms`, `62%`, `300/min`."""

import re
import unicodedata
from typing import NamedTuple

from qnet_core.model.schema import SECONDS

_SPELLINGS = {
    "ns": "ns nanosecond nanoseconds",
    "us": "us μs usec usecs microsecond microseconds",
    "ms": "ms msec msecs millis millisecond milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
}
_TIME_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_SECONDS = SECONDS | {"ns": 1e-9, "us": 1e-6, "d": 86400.0}
_RATE_UNITS = {"hz": "/s", "tps": "/s", "rps": "/s", "qps": "/s", "iops": "/s", "tpm": "/min", "rpm": "/min"}
# "k/s" would be a thousand times more, so only these words may stand before the slash.
_COUNTED = r"(?:jobs?|req|reqs|requests?|calls?|tx|trans|transactions?|ops|arrivals|customers|users|1)?"
_PER = re.compile(rf"{_COUNTED} ?(?:/|per )\s?(\w+)\.?")
_QUANTITY = re.compile(r"([+-]?)([.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(e[+-]?[0-9]+)? ?(.*)", re.S)
_WITH_MARK = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:([{group}' ])(?:[0-9]{{2,3}}\2)*[0-9]{{3}}))(?:[{mark}]([0-9]*))?"
    )
    for mark, group in (".,", ",.")
}
_LONGEST = 100


class Quantity(NamedTuple):
    value: float
    unit: str  # "", "%", a time such as "ms", or a rate such as "/min"


def folded(text: str) -> str:
    """Text for matching a keyword: in lower case, with single plain spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def unit_of(text: str) -> str | None:
    """The short form of a unit, "" for no text, or None if it isn't one."""
    word = folded(text)
    if word in ("", "%"):
        return word
    if per := _PER.fullmatch(word):
        return f"/{_TIME_UNITS[per[1]]}" if per[1] in _TIME_UNITS else None
    return _TIME_UNITS.get(word.removesuffix(".")) or _RATE_UNITS.get(word)


def readings(text: str) -> dict[str, Quantity]:
    """What the text means under each decimal mark, "." and ",", that can read it."""
    if len(text) > _LONGEST or "_" in text:
        return {}
    found = _QUANTITY.fullmatch(folded(text).replace("−", "-").replace("’", "'"))
    if not found or (unit := unit_of(found[4])) is None:
        return {}
    meanings = {}
    for mark, pattern in _WITH_MARK.items():
        if parts := pattern.fullmatch(found[2]):
            whole = parts[1].replace(parts[2], "") if parts[2] else parts[1]
            meanings[mark] = Quantity(float(f"{found[1]}0{whole}.{parts[3] or 0}{found[3] or ''}"), unit)
    return meanings


def kind_of(unit: str) -> str:
    """ "time", "rate", "share", or "" for no unit."""
    return "time" if unit in _SECONDS else "rate" if unit.startswith("/") else "share" if unit else ""


def converted(quantity: Quantity, time_unit: str) -> float:
    """A time in `time_unit`, a rate per `time_unit`, or a percentage as a share of 1."""
    value, unit = quantity
    if unit in ("", time_unit, f"/{time_unit}"):
        return value
    ratio = 0.01 if unit == "%" else _SECONDS[unit.lstrip("/")] / _SECONDS[time_unit]
    # Rounded, so that 9 ms is the very number that 0.009 is.
    return float(f"{value / ratio if unit.startswith('/') else value * ratio:.15g}")


def split_unit(heading: str) -> tuple[str, str]:
    """("Web", "ms") for `Web (ms)` or `Web [ms]`. Brackets that hold no unit stay in the name."""
    found = re.fullmatch(r"(.*)[(\[]([^()\[\]]{1,30})[)\]]", heading.strip(), re.S)
    unit = unit_of(found[2]) if found else None
    return (found[1].strip(), unit) if found and unit else (heading.strip(), "")
