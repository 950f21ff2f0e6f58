"""A table of measurements as columns of numbers with gaps, from a file or a DataFrame."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from qnet_core import limits
from qnet_core.arrays import Floats, Ints
from qnet_core.errors import ModelError, listing, suggest
from qnet_core.formats import files, quantities, text
from qnet_core.formats.cells import Cell
from qnet_core.formats.table import Row, read_table

IGNORE = "ignore"
RATES = {"per second": "/s", "per minute": "/min", "per hour": "/h"}

_MOST_COLUMNS = 200
_GAP = re.compile(r"nan|na|n/a|n\.a\.|null|none|nil|undefined|no data|missing|\?|-+|#(n/a|div/0!|value!)")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|avg|mean|median|min|minimum|max|maximum|aggregated):?")
_PER = re.compile(r"(?:/|\bper ?)\s*(\d{1,4})? ?([a-z]+)\b")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")


@dataclass(frozen=True, eq=False)
class Column:
    heading: str  # unique in its sheet
    cells: tuple[Cell, ...]

    @cached_property
    def words(self) -> frozenset[str]:
        return words_of(self.heading)

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_gap(cell)]

    @cached_property
    def numeric(self) -> bool:
        """Whether it mostly holds numbers, going by cells from all along it."""
        sample = self.filled[:: len(self.filled) // 20 + 1]
        return 2 * sum(cell.numeric for cell in sample) > len(sample)

    @cached_property
    def quantities(self) -> list[quantities.Quantity | None]:
        """None where there is a gap or no number. For guessing: it never complains."""
        found: list[quantities.Quantity | None] = []
        for cell in self.cells:
            try:
                found.append(cell.quantity())
            except ModelError:
                found.append(None)
        return found

    @cached_property
    def bare(self) -> Floats:
        """The numbers that have no unit of their own."""
        return np.array([each.value for each in self.quantities if each and not each.unit]).clip(-1e15, 1e15)

    @cached_property
    def unit(self) -> str:
        """The commonest unit that the cells themselves give, if any does."""
        units = Counter(each.unit for each in self.quantities if each and each.unit)
        return max(units, key=units.__getitem__, default="")

    def values(self, kind: str, factor: float = 1.0) -> Floats:
        """In seconds, per second or shares of 1, with NaN in the gaps. `factor` is for numbers with no unit."""
        values = np.full(len(self.cells), math.nan)
        for k, (cell, found) in enumerate(zip(self.cells, self.quantities, strict=True)):
            if found is None and is_gap(cell):
                continue
            value, unit = found or cell.quantity()
            if unit and quantities.kind_of(unit) != kind:
                raise cell.error(
                    f"'{self.heading}' is read as a {kind or 'plain number'}, but this cell has the unit '{unit}'."
                )
            values[k] = (
                quantities.converted(quantities.Quantity(value, unit), "s") if unit else value * factor
            )
            if abs(values[k]) > 1e15 or 0 < abs(values[k]) < 1e-15:
                raise cell.error(
                    f"{value:g} is too far from any real measurement. Correct or empty the cell."
                )
        return values


@dataclass(frozen=True, eq=False)
class Sheet:
    columns: tuple[Column, ...]
    rows: Ints  # as a spreadsheet counts them
    simulated: bool  # as a line above the header says
    notes: tuple[str, ...]

    def chosen(self, given: Mapping[str, str] | None, roles: Collection[str]) -> dict[str, str]:
        """The caller's roles by heading, checked."""
        for heading, role in (given or {}).items():
            self.check_heading(heading)
            if role not in roles:
                raise ModelError(
                    f"The column '{heading}' can't be read as '{role}'. {suggest(str(role), roles)}"
                )
        return dict(given or {})

    def check_heading(self, heading: str) -> None:
        if heading not in (headings := [each.heading for each in self.columns]):
            raise ModelError(f"The table has no column '{heading}'. {suggest(str(heading), headings)}")

    def lacks(self, what: str, example: str) -> ModelError:
        found = listing((each.heading for each in self.columns), most=8)
        return ModelError(
            f"No column is read as {what}. Say which one is, or give it a header such as {example}. "
            f"The columns are {found}."
        )


Source = files.FileName | bytes | pd.DataFrame | Sheet


def read_sheet(source: Source, known: Callable[[str], bool]) -> Sheet:
    """`known` says whether a heading is one that this kind of table has, which tells the header from a title."""
    if isinstance(source, Sheet):
        return source
    if isinstance(source, pd.DataFrame):
        data = _as_csv(source)
    else:
        data = source if isinstance(source, bytes) else files.file_bytes(source)
    table = read_table(data, lambda row: any(not cell.numeric and known(cell.text) for cell in row))
    limits.require(len(table.header), _MOST_COLUMNS, "columns")
    measured = [row for row in table.rows if not _is_aside(row, table.header)]
    if not measured:
        raise ModelError(f"The table has no rows under its header, which is row {table.header[0].row}.")
    notes = [*text.doubts(data), *table.notes]
    if aside := sorted({row[0].row for row in table.rows} - {row[0].row for row in measured}):
        notes.append(f"Totals, remarks and repeated headers are left out: {row_list(aside)}.")
    columns: dict[str, Column] = {}
    for cell, cells in zip(table.header, zip(*measured, strict=True), strict=True):
        heading = cell.text[:100].lstrip("# ")
        if not heading or heading in columns:
            heading = f"{heading} ({cell.address})".strip()
        columns[heading] = Column(heading, cells)
    simulated = any("simulated data" in each.casefold() for each in table.titles)
    return Sheet(tuple(columns.values()), np.array([row[0].row for row in measured]), simulated, tuple(notes))


def is_gap(cell: Cell) -> bool:
    return cell.empty or bool(_GAP.fullmatch(cell.key))


def spaced(heading: str) -> str:
    """`cpuUtil` and `cpu_util` as `cpu util`."""
    return quantities.folded(_CAMEL.sub(" ", heading))


def words_of(heading: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W\d]+|%", spaced(heading)))


def period_of(heading: str) -> float | None:
    """The seconds over which a heading counts: 1 for `Orders/s` or `tps`, 300 for `orders per 5 min`."""
    for count, word in _PER.findall(spaced(heading)):
        unit = quantities.unit_of("min" if word == "m" else word)
        if unit and quantities.kind_of(unit) == "time" and int(count or 1):
            return int(count or 1) * quantities.converted(quantities.Quantity(1, unit), "s")
    for word in sorted(words_of(heading)):
        if (unit := quantities.unit_of(word)) and quantities.kind_of(unit) == "rate":
            return seconds_in(unit)
    return None


def seconds_in(unit: str) -> float:
    """60 for "min" and for "/min"."""
    return quantities.converted(quantities.Quantity(1, unit.lstrip("/")), "s")


def row_list(rows: Collection[int], most: int = 6) -> str:
    shown = ", ".join(str(row) for row in list(rows)[:most])
    return f"row{'s' * (len(rows) > 1)} {shown}" + f" and {len(rows) - most} more" * (len(rows) > most)


def _as_csv(frame: pd.DataFrame) -> bytes:
    limits.require(frame.size, limits.VALUES, "cells in the table")
    if isinstance(frame.columns, pd.MultiIndex):
        frame = frame.set_axis([" ".join(map(str, each)) for each in frame.columns], axis=1)
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis(str(frame.index.name or "time"))
    return frame.to_csv(index=any(frame.index.names), float_format="%.12g").encode(errors="replace")


def _is_aside(row: Row, header: Row) -> bool:
    first = row[0]
    if not isinstance(first.value, str) or first.value[:1].isdigit():
        return False
    repeated = all(cell.value == above.value for cell, above in zip(row[1:], header[1:], strict=True))
    lone = not first.numeric and all(cell.empty for cell in row[1:])
    return (
        repeated
        or lone
        or bool(_SUMMARY.fullmatch(first.key))
        or (first.text.startswith("#") and not is_gap(first))
    )
