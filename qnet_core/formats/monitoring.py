"""A monitoring export: for each interval, each class's throughput and each station's utilization."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from qnet_core import limits
from qnet_core.arrays import Floats
from qnet_core.errors import ModelError, listing, suggest
from qnet_core.formats import monitoring_roles as roles
from qnet_core.formats.measurements import (
    IGNORE,
    RATES,
    Column,
    Sheet,
    Source,
    period_of,
    read_sheet,
    seconds_in,
)
from qnet_core.formats.timestamps import times_of

_MOST_CLASSES = 40


@dataclass(frozen=True)
class Monitoring:
    """The tables are indexed by the file's row, and hold NaN in its gaps."""

    columns: pd.DataFrame  # by heading: role, name
    throughput: pd.DataFrame  # per second, a column for each class
    utilization: pd.DataFrame  # per server, a column for each station
    servers: dict[str, int]
    times: "pd.Series[pd.Timestamp] | None"
    simulated: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def open_sheet(source: Source) -> Sheet:
    return read_sheet(source, roles.is_known)


def read_columns(
    sheet: Sheet, columns: Mapping[str, str] | None = None, names: Mapping[str, str] | None = None
) -> dict[str, roles.Guess]:
    """Each column's role and name: the caller's where given, else guessed."""
    guesses = roles.guess_roles(sheet, sheet.chosen(columns, roles.ROLES))
    for heading, name in (names or {}).items():
        sheet.check_heading(heading)
        guesses[heading] = guesses[heading]._replace(
            name=" ".join(str(name).split()) or guesses[heading].name
        )
    return guesses


def read(
    source: Source,
    servers: Mapping[str, int] | None = None,
    columns: Mapping[str, str] | None = None,
    names: Mapping[str, str] | None = None,
    interval: float | None = None,
) -> Monitoring:
    sheet = open_sheet(source)
    guesses = read_columns(sheet, columns, names)
    if unclear := [each.doubt for each in guesses.values() if each.role == roles.UNCLEAR]:
        raise ModelError(unclear[0])
    rates, loads, clocks, unused = (
        [(each, guesses[each.heading]) for each in sheet.columns if guesses[each.heading].role in kind]
        for kind in (roles.THROUGHPUTS, roles.UTILIZATIONS, (roles.TIME,), (IGNORE,))
    )
    if not rates:
        raise sheet.lacks("a class's throughput", "'Orders/s'")
    if not loads:
        raise sheet.lacks("a station's utilization", "'CPU %'")
    limits.require(len(rates), _MOST_CLASSES, "columns of throughput")
    counts = _servers([guess.name for _, guess in loads], servers or {})
    times, index = times_of([each for each, _ in clocks]), pd.Index(sheet.rows, name="row")
    notes = [*sheet.notes, *(guess.doubt for _, guess in loads + unused)]
    warnings = [guess.doubt for _, guess in rates]
    if blank := [each.heading for each, _ in unused if roles.is_known(each.heading) and not each.filled]:
        warnings.append(f"There are no numbers under {listing(blank)}, so the model lacks that part.")
    if clocks and times is None:
        notes.append(
            f"The times under '{clocks[0][0].heading}' can't be read for sure, so the rows are taken in their "
            "order. Times such as 2025-03-31 14:05 can."
        )
    if unused:
        notes.append(f"Not used: {listing((each.heading for each, _ in unused), most=12)}.")
    if times is not None and times.dropna().duplicated().mean() > 0.2:
        warnings.append(
            "Many rows have the same time. If they are of different machines, give each machine a column instead."
        )
    if unstated := [name for name in counts if name not in (servers or {})]:
        warnings.append(
            f"One server is presumed at {listing(unstated)}. Utilization is per server, so with 4 cores or "
            "machines the demands are 4 times as large. Give the numbers of servers."
        )
    throughput = [each.values("rate", 1 / _period(each, g.role, times, interval, notes)) for each, g in rates]
    utilization = [_utilization(each, guess.role, counts[guess.name]) for each, guess in loads]
    return Monitoring(
        pd.DataFrame(
            [each[:2] for each in guesses.values()], pd.Index(guesses, name="column"), ["role", "name"]
        ),
        _added(rates, throughput, index, notes),
        _added(loads, utilization, index, notes),
        counts,
        None if times is None else pd.Series(times, index),
        sheet.simulated,
        tuple(filter(None, dict.fromkeys(notes))),
        tuple(filter(None, warnings)),
    )


def _servers(stations: list[str], given: Mapping[str, int]) -> dict[str, int]:
    for name, count in given.items():
        if name not in stations:
            raise ModelError(f"The table has no station '{name}'. {suggest(str(name), stations)}")
        if not (isinstance(count, Real) and 1 <= count <= limits.SERVERS and count == int(count)):
            raise ModelError(
                f"The servers of '{name}' must be a whole number from 1 to {limits.SERVERS:,}, not {count!r}."
            )
    return {name: int(given.get(name, 1)) for name in stations}


def _added(
    columns: list[tuple[Column, roles.Guess]], values: list[Floats], index: "pd.Index[int]", notes: list[str]
) -> pd.DataFrame:
    """Columns of the same name become one. A negative number is a counter's reset or a mark for no data."""
    sums: dict[str, Floats] = {}
    for (column, guess), own in zip(columns, values, strict=True):
        if (own < 0).any():
            notes.append(f"Negative numbers under '{column.heading}' are taken as gaps.")
        if guess.name in sums:
            same = [each.heading for each, other in columns if other.name == guess.name]
            notes.append(f"'{guess.name}' is the sum of {listing(same)}.")
        sums[guess.name] = sums.get(guess.name, 0.0) + np.where(own < 0, math.nan, own)
    return pd.DataFrame(sums, index)


def _utilization(column: Column, role: str, servers: int) -> Floats:
    shares = column.values("share", 1.0 if role in (roles.FRACTION, roles.BUSY) else 0.01)
    shares /= servers if role in (roles.SUMMED, roles.BUSY) else 1
    if (over := np.flatnonzero(shares > roles.FULL)).size:
        hint = {
            roles.FRACTION: f"If it is in percent, read it as '{roles.PERCENT}'.",
            roles.PERCENT: f"If it adds up all the cores, read it as '{roles.SUMMED}' and give their number.",
            roles.IDLE: "Correct the cell, or empty it.",
        }.get(role, f"It must have more servers than {servers}.")
        raise column.cells[over[0]].error(
            f"'{column.heading}' comes to {100 * shares[over[0]]:.4g}% of each server, and none can pass 100%. {hint}"
        )
    return np.where(shares < 0, shares, np.maximum(1 - shares, 0)) if role == roles.IDLE else shares


def _period(
    column: Column, role: str, times: pd.DatetimeIndex | None, interval: float | None, notes: list[str]
) -> float:
    """The seconds over which a column counts its jobs."""
    if role in RATES:
        return seconds_in(RATES[role])
    if interval is not None and not (isinstance(interval, Real) and 1e-6 <= interval <= 1e9):
        raise ModelError(f"The interval must be a number of seconds above 0, not {interval!r}.")
    steps = [] if times is None else np.diff(times.dropna().unique().sort_values()) / np.timedelta64(1, "s")
    seconds = interval or period_of(column.heading) or (float(np.median(steps)) if len(steps) else None)
    if not seconds:
        raise ModelError(
            f"'{column.heading}' counts jobs per interval, but no column of times such as 2025-03-31 14:05 shows "
            "how long an interval is. Give its length in seconds."
        )
    notes.append(f"'{column.heading}' is taken as a count over {seconds:g} s.")
    return seconds
