"""A load test's summary: for each number of users, the throughput and perhaps the mean response time."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qnet_core import limits
from qnet_core.arrays import Floats
from qnet_core.errors import ModelError, listing
from qnet_core.formats import measurements as m
from qnet_core.formats import quantities
from qnet_core.formats.measurements import IGNORE, Column, Sheet, Source

# Each role's quantity, and the unit of its bare numbers.
MEANINGS = {
    "users": ("users", ""),
    **{role: ("throughput", unit) for role, unit in m.RATES.items()},
    "response s": ("response_time", "s"),
    "response ms": ("response_time", "ms"),
    "think s": ("think_time", "s"),
    "think ms": ("think_time", "ms"),
}
ROLES = (*MEANINGS, IGNORE)

_MOST_POINTS = 2000
_USERS = re.compile(
    r"\b(v?users?|vus?|threads?|clients?|concurren(cy|t)|population|connections|sessions)\b|^n$"
)
_THROUGHPUT = re.compile(r"\b(throughput|tput|rate)\b|^x\b")
_RESPONSE = re.compile(r"\b(response|resp|latency|elapsed|rt|average|avg|mean)\b|^r\b")
_THINK = re.compile(r"\b(think(ing)?|thinktime)\b|^z\b")
_OTHER = re.compile(
    r"\b(p ?\d+|\d+ ?th|percentile|pct|median|min(?<!/min)(?<!per min)|minimum|max|maximum|std|stdev|dev|err|errors?|"
    r"fail\w*|bytes|[kmg]i?b|size|cpu|disk|mem|memory)\b|%"
)


@dataclass(frozen=True)
class LoadTest:
    columns: dict[str, str]  # each heading's role
    points: pd.DataFrame  # by the file's row: users, throughput, response_time, think_time, in seconds
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def open_sheet(source: Source) -> Sheet:
    return m.read_sheet(source, lambda heading: _quantity(heading) in ("users", "throughput"))


def read_columns(sheet: Sheet, columns: Mapping[str, str] | None = None) -> dict[str, str]:
    """Each column's role: the caller's where given. Else the first that looks like a quantity is taken for it."""
    given = sheet.chosen(columns, ROLES)
    taken = {MEANINGS[role][0] for role in given.values() if role != IGNORE}
    found: dict[str, Column] = {}
    for each in sheet.columns:
        quantity = _quantity(each.heading)
        if quantity and each.numeric and each.heading not in given and quantity not in taken:
            found.setdefault(quantity, each)
    roles = {each.heading: given.get(each.heading, IGNORE) for each in sheet.columns}
    for quantity in ("users", "throughput", "response_time", "think_time"):
        if column := found.get(quantity):
            unit = _stated_unit(column, quantity) or _likely_unit(column, quantity, sheet, roles)
            fitting = (role for role, meaning in MEANINGS.items() if meaning == (quantity, unit))
            roles[column.heading] = next(fitting, IGNORE)
    return roles


def read(source: Source, columns: Mapping[str, str] | None = None) -> LoadTest:
    sheet = open_sheet(source)
    limits.require(len(sheet.rows), _MOST_POINTS, "rows in the load test")
    roles = read_columns(sheet, columns)
    used = _used(sheet, roles)
    for quantity, example in (("users", "'Users'"), ("throughput", "'Requests/s'")):
        if quantity not in used:
            raise sheet.lacks(f"the {quantity}", example)
    points = pd.DataFrame(
        {quantity: _checked(column, roles[column.heading]) for quantity, column in used.items()},
        pd.Index(sheet.rows, name="row"),
    ).reindex(columns=["users", "throughput", "response_time", "think_time"])
    measured = (points["users"] > 0) & (points["throughput"] > 0)
    if not measured.any():
        raise ModelError("No row has both users and a throughput above 0.")
    notes = list(sheet.notes)
    if not measured.all():
        notes.append(f"Left out for lack of users or throughput: {m.row_list(points.index[~measured])}.")
    if unused := [heading for heading, role in roles.items() if role == IGNORE]:
        notes.append(f"Not used: {listing(unused, most=12)}.")
    warnings = [
        f"'{column.heading}' has no unit, and is taken in {MEANINGS[roles[column.heading]][1].replace('/', 'jobs/')}."
        for quantity, column in used.items()
        if quantity != "users"
        and column.heading not in (columns or {})
        and not _stated_unit(column, quantity)
    ]
    points["response_time"] = points["response_time"].where(points["response_time"] > 0)
    points = points[measured].astype({"users": int}).sort_values("users", kind="stable")
    return LoadTest(roles, points, tuple(notes), tuple(warnings))


def _quantity(heading: str) -> str:
    text = m.spaced(heading)
    if _OTHER.search(text):
        return ""
    if m.period_of(heading) or _THROUGHPUT.search(text):
        return "throughput"
    tests = (("think_time", _THINK), ("users", _USERS), ("response_time", _RESPONSE))
    return next((quantity for quantity, pattern in tests if pattern.search(text)), "")


def _stated_unit(column: Column, quantity: str) -> str:
    """The header's. Cells that all have their own need none."""
    if quantity == "users":
        return ""
    if quantity == "throughput":
        period = m.period_of(column.heading)
        stated = next(
            (unit for unit in m.RATES.values() if m.seconds_in(unit) == period), "other" * bool(period)
        )
        return stated or "/s" * (len(column.bare) == 0)
    units = (quantities.unit_of(word) or "" for word in sorted(column.words))
    return next((each for each in units if quantities.kind_of(each) == "time"), "s" * (len(column.bare) == 0))


def _likely_unit(column: Column, quantity: str, sheet: Sheet, roles: Mapping[str, str]) -> str:
    """A time that is far longer than a user's whole cycle can't be in seconds."""
    if quantity in ("users", "throughput"):
        return "/s" * (quantity == "throughput")
    try:
        used = _used(sheet, roles)
        users, rate = (_values(used[key], roles[used[key].heading]) for key in ("users", "throughput"))
        return "ms" if np.mean(column.values("time") * rate / 2 > users) > 0.3 else "s"
    except (KeyError, ModelError):  # reading the columns says what is wrong
        return "s"


def _used(sheet: Sheet, roles: Mapping[str, str]) -> dict[str, Column]:
    used: dict[str, Column] = {}
    for each in sheet.columns:
        if (role := roles[each.heading]) != IGNORE and used.setdefault(MEANINGS[role][0], each) is not each:
            first, what = used[MEANINGS[role][0]].heading, MEANINGS[role][0].replace("_", " ")
            raise ModelError(
                f"Both '{first}' and '{each.heading}' are read as the {what}. Ignore one of them."
            )
    return used


def _values(column: Column, role: str) -> Floats:
    unit = MEANINGS[role][1]
    if not unit:
        counts = [math.nan if m.is_gap(cell) else cell.count() for cell in column.cells]
        return np.array(counts, dtype=float)
    return column.values(quantities.kind_of(unit), quantities.converted(quantities.Quantity(1, unit), "s"))


def _checked(column: Column, role: str) -> Floats:
    values = _values(column, role)
    most = limits.POPULATION if role == "users" else math.inf
    if (wrong := np.flatnonzero((values < 0) | (values > most))).size:
        complaint = "negative" if values[wrong[0]] < 0 else f"above {most:,}"
        raise column.cells[wrong[0]].error(f"'{column.heading}' can't be {complaint}.")
    return values
