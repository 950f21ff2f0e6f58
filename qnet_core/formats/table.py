"""Any table that people bring, as cells with their addresses: CSV, xlsx or pasted text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.formats import delimited, quantities, xlsx
from qnet_core.formats.cells import Cell, Notation, Value
from qnet_core.formats.text import decode, tidy

Row = tuple[Cell, ...]

_RULE = re.compile(r"[-–—]?|[-=:+_ ]{3,}")  # nothing, or a line under the header as in Markdown
_TITLE_ROWS = 50


@dataclass(frozen=True)
class Table:
    """Every row has a cell under each cell of the header. Empty rows and columns are gone."""

    header: Row
    rows: tuple[Row, ...]
    titles: tuple[str, ...]  # the lines above the header
    notes: tuple[str, ...]  # what was presumed or left out

    def column(self, heading: Cell) -> list[Cell]:
        place = self.header.index(heading)
        return [row[place] for row in self.rows]


def read_table(source: bytes | str, is_header: Callable[[Row], bool] | None = None) -> Table:
    """The table in a file's bytes or in pasted text. Raises ModelError.

    The header is the widest row whose filled cells `is_header` accepts, on any sheet. Failing that, it is the first
    row of nearly full width that holds no number past its first cell.
    """
    limits.require(len(source), limits.FILE_BYTES, "bytes in the table")
    grids, delimiter = _grids(source)
    sheets = {
        title: rows
        for title, grid in grids.items()
        if (rows := _cells(grid, Notation(title * (len(grids) > 1), presume_point=delimiter != ";")))
    }
    if not sheets:
        raise ModelError("The table is empty.")
    found = (
        (title, place)
        for test in (is_header, None)
        for title, rows in sheets.items()
        if (place := _header_place(rows[:_TITLE_ROWS], test)) is not None
    )
    title, place = next(found, (None, 0))
    if title is None:
        raise ModelError("The table has no header. Its first row must name two or more columns.")
    unread = (cell for other, rows in sheets.items() if other != title for row in rows for cell in row)
    notes = [f"Only the sheet '{title}' is read."] * any(cell.numeric for cell in unread)
    return _with_units(_table(sheets[title], place, delimiter, notes))


def _grids(source: bytes | str) -> tuple[dict[str, Sequence[Sequence[Value]]], str]:
    if isinstance(source, bytes) and source.startswith(b"PK\x03\x04"):
        return {**xlsx.read(source)}, ""
    if isinstance(source, bytes) and source.startswith(b"\xd0\xcf\x11\xe0"):
        raise ModelError(
            "This workbook is in the old xls format, or has a password. Save it as plain xlsx or CSV."
        )
    delimiter, rows = delimited.split(decode(source) if isinstance(source, bytes) else tidy(source))
    return {"": rows}, delimiter


def _cells(grid: Sequence[Sequence[Value]], notation: Notation) -> list[Row]:
    rows = []
    for number, given in enumerate(grid, 1):
        values = [value.strip().strip("\u200b\ufeff") if isinstance(value, str) else value for value in given]
        if not all(isinstance(value, str) and _RULE.fullmatch(value) for value in values):
            rows.append(tuple(Cell(value, number, k, notation) for k, value in enumerate(values)))
    return rows


def _header_place(rows: list[Row], test: Callable[[Row], bool] | None) -> int | None:
    filled = [tuple(cell for cell in row if not cell.empty) for row in rows]
    if test:
        accepted = (k for k, row in enumerate(filled) if len(row) > 1 and test(row))
        return max(accepted, key=lambda k: filled[k][-1].column, default=None)
    least = 0.6 * max(map(len, filled))
    for k, (row, cells) in enumerate(zip(rows, filled, strict=True)):
        # The corner above the rows' names may be empty.
        width = len(cells) + bool(cells and cells[0].column)
        if width >= max(2, least) and cells and not any(cell.numeric for cell in row[1:]):
            return k
    return None


def _table(rows: list[Row], place: int, delimiter: str, notes: list[str]) -> Table:
    header, body = rows[place], rows[place + 1 :]
    last = max(cell.column for cell in header if not cell.empty)
    for row in body:
        if beyond := next((cell for cell in row[last + 1 :] if not cell.empty), None):
            hint = " If it is the end of a number with a comma in it, put that number in quotes."
            raise beyond.error(f"its column has no header.{hint * (delimiter == ',')}")
        if delimiter == delimited.SPACES and len(row) <= last:
            raise row[-1].error(
                "the row ends here, and with spaces between cells there is no telling which are empty. "
                "Write - in empty cells, or separate the cells with tabs or commas."
            )
    used = sorted({cell.column for row in (header, *body) for cell in row if not cell.empty})
    limits.require(len(used) * len(body), limits.VALUES, "cells in the table")
    full = tuple(
        tuple(row[k] if k < len(row) else Cell("", row[0].row, k, row[0].notation) for k in used)
        for row in (header, *body)
    )
    titles = tuple(" ".join(cell.text for cell in row if not cell.empty) for row in rows[:place])
    return Table(full[0], full[1:], titles, (*notes, *_learn_marks(full[1:], delimiter)))


def _with_units(table: Table) -> Table:
    """A row of units under the header joins it: `Web` above `ms` becomes `Web (ms)`."""
    units = [
        quantities.unit_of(cell.text.strip("()[]")) if not cell.empty else ""
        for row in table.rows[:1]
        for cell in row
    ]
    if (
        not any(units)
        or None in units[1:]
        or (units[0] is None and table.rows[0][0].key not in ("unit", "units"))
    ):
        return table
    header = (
        replace(c, value=f"{c.text} ({unit})") if unit else c
        for c, unit in zip(table.header, units, strict=True)
    )
    return replace(table, header=tuple(header), rows=table.rows[1:])


def _learn_marks(rows: tuple[Row, ...], delimiter: str) -> list[str]:
    """Lets the cells that read only one way settle those that read two ways. Gives a note if none does."""
    doubtful = None
    for row in rows:
        for cell in row:
            if not isinstance(cell.value, str) or not ("." in cell.value or "," in cell.value):
                continue
            # A name such as 1.1 in the first column says nothing about the numbers, nor does a number's own text.
            if cell is row[0] or (not delimiter and "e" in cell.value):
                continue
            options = quantities.readings(cell.value)
            if len(options) == 1:
                cell.notation.marks.update(options)
            elif len(set(options.values())) == 2 and "." in cell.value:
                doubtful = doubtful or cell
    if doubtful is None or doubtful.notation.marks or delimiter in (",", ";"):
        return []
    return [f"The point in '{doubtful.text}' (cell {doubtful.address}) is taken as a decimal point."]
