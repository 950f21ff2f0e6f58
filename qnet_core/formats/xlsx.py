"""Workbooks in and out. openpyxl is slow to import, so that waits until one is needed."""

import datetime as dt
import io
import itertools
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.formats import quantities, xml_tree
from qnet_core.formats.cells import Value

Rows = list[list[Value]]

_DAMAGED = "This isn't an xlsx workbook, or it is damaged. Save it again as xlsx or CSV."
_UNCOMPUTED = "a formula that was never calculated"
_FORMULA_STARTS = ("=", "+", "-", "@")
_MEASURED_ROWS = 200  # for the widths of columns
_OTHER_ELEMENTS = 200_000  # styles and the like, each of which openpyxl keeps as a large object
_OF_CELLS = ("row", "c", "v", "f", "is", "si", "t")


def read(data: bytes) -> dict[str, Rows]:
    """The visible sheets. A cell shown as `62%` or `12 ms` comes as that text, with all its digits."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of every feature that it skips
            checked, has_formulas = _checked(data)
            sheets = {
                title: [list(map(_value, row)) for row in rows] for title, rows in _sheets(checked, True)
            }
            for title, rows in _sheets(checked, False) if has_formulas else ():
                for values, row in zip(sheets[title], rows, strict=True):
                    for k, cell in enumerate(row):
                        if cell.data_type == "f" and values[k] is None:
                            values[k] = _UNCOMPUTED
    except ModelError:
        raise
    except Exception as error:  # zipfile and openpyxl meet damage with errors of a dozen kinds
        raise ModelError(_DAMAGED) from error
    return {
        title: [["" if value is None else value for value in row] for row in rows]
        for title, rows in sheets.items()
    }


def as_text(cell: Any) -> Any:
    """A cell for a CSV file. A spreadsheet would run a name such as =SUM(A1)."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS) else cell


def write(sheets: Mapping[str, Iterable[Iterable[object]]]) -> bytes:
    """A sheet for each title, whose first row is its header. Text stays text, even `=SUM(A1)`."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book: Any = Workbook(write_only=True)
    for title, content in sheets.items():
        sheet, rows = book.create_sheet(title), map(tuple, content)
        first = list(itertools.islice(rows, _MEASURED_ROWS))
        for k, column in enumerate(itertools.zip_longest(*first), 1):
            width = max(len(value) if isinstance(value, str) else 10 for value in column)
            sheet.column_dimensions[get_column_letter(k)].width = min(width + 3, 110)
        sheet.freeze_panes = "A2"
        for r, row in enumerate(itertools.chain(first, rows)):
            sheet.append([_written(sheet, value, bold=not r) for value in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _written(sheet: Any, value: object, bold: bool) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if not isinstance(value, str):
        return value
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    cell: Any = WriteOnlyCell(sheet, value)
    cell.data_type = "s"
    if value.startswith(_FORMULA_STARTS):
        cell.quotePrefix = True  # or editing the cell would make it a formula
    if bold:
        cell.font = Font(bold=True)
    return cell


def _checked(data: bytes) -> tuple[bytes, bool]:
    """The XML parts in a new archive, once each is known to be within the limits, and whether any has a formula."""
    census, stream = xml_tree.Census(), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(stream, "w") as copy:
        limits.require(len(archive.infolist()), limits.WORKBOOK_PARTS, "parts in the workbook")
        parts = [each for each in archive.infolist() if each.filename.endswith((".xml", ".rels"))]
        limits.require(
            sum(each.file_size for each in parts), limits.WORKBOOK_BYTES, "bytes in the unpacked workbook"
        )
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ModelError(_DAMAGED)
            with archive.open(part) as file:
                content = file.read(part.file_size)  # without a size, it would inflate all that is there
            xml_tree.feed(content, census)
            copy.writestr(part.filename, content)
    limits.require(census.tags["sheet"], limits.SHEETS, "sheets in the workbook")
    others = census.size - sum(census.tags[tag] for tag in _OF_CELLS)
    limits.require(others, _OTHER_ELEMENTS, "styles and settings in the workbook")
    return stream.getvalue(), census.tags["f"] > 0


def _sheets(data: bytes, computed: bool) -> Iterator[tuple[str, list[Any]]]:
    from openpyxl import load_workbook

    book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
    cells = 0
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the size that a file states is often wrong
            rows = []
            for row in sheet.iter_rows():
                cells += len(row) or 1
                limits.require(cells, limits.VALUES, "cells in the workbook")
                rows.append(row)
            yield sheet.title, rows


def _value(cell: Any) -> Value | None:
    value = cell.value
    if value is None:
        return "" if cell.data_type == "str" else None  # a formula may come to empty text
    if isinstance(value, dt.time):
        return dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.datetime | dt.timedelta):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    style = cell.number_format.partition(";")[0]
    words = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', style))
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", style):
        return f"{100 * value:.14e}%"
    unit = quantities.unit_of(words)
    return f"{value:.16e} {unit}" if unit else float(value)
