"""CSV and pasted text as rows of text, whatever separates the cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from qnet_core import limits
from qnet_core.errors import ModelError

SPACES = " "
_DELIMITERS = "\t;|,"  # the comma last, since it also stands inside numbers
_SAMPLE = 20_000


def split(text: str) -> tuple[str, list[list[str]]]:
    """The delimiter, and a row for every record, empty ones too."""
    if stated := re.match(r'"?sep=(.)"?[ \t,;]*\n', text, re.I):
        delimiter, text = stated[1], text[stated.end() :]
        if delimiter not in _DELIMITERS:
            raise ModelError(f"Line 1: {delimiter!r} can't separate cells. Use commas, semicolons or tabs.")
    else:
        delimiter = _delimiter(text[:_SAMPLE])
    between = sum(1 for _ in re.finditer(r"\S[ \t]", text)) if delimiter == SPACES else text.count(delimiter)
    limits.require(between + text.count("\n"), limits.VALUES, "cells in the table")
    if delimiter == SPACES:
        return delimiter, _by_spaces(text)
    rows: list[list[str]] = []
    try:
        for row in _records(text, delimiter, strict=True):
            rows.append(row)
    except csv.Error as error:
        if "expected after" not in str(error):  # that is only a space after a closing quote
            raise ModelError(
                f"Row {len(rows) + 1} has a quote that is never closed, or a cell of over 100,000 characters."
            ) from None
        return delimiter, _lenient(text, delimiter)
    return delimiter, rows


def _records(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _lenient(text: str, delimiter: str) -> list[list[str]]:
    try:
        return list(_records(text, delimiter))
    except csv.Error:
        raise ModelError("The table has a quote that is never closed.") from None


def _delimiter(sample: str) -> str:
    """The first that splits most of the lines that any of them splits."""
    scores = {
        each: sum(sum(bool(cell.strip()) for cell in row) > 1 for row in _lenient(sample, each))
        for each in _DELIMITERS
    }
    # A header puts a letter beside a comma. Without one, the commas stand inside numbers.
    if not re.search(r"(?<![0-9]),|,(?![0-9])", sample) and "  " in sample:
        scores[","] = 0
    return next((each for each in _DELIMITERS if 2 * scores[each] > max(scores.values())), SPACES)


def _by_spaces(text: str) -> list[list[str]]:
    """Columns lined up with runs of spaces, or else one space between cells."""
    lines = [line.strip() for line in text.split("\n")]
    wide = [re.split(r"\s{2,}", line) for line in lines]
    narrow = [line.split() for line in lines]
    return max(wide, narrow, key=_rows_of_one_width)


def _rows_of_one_width(rows: list[list[str]]) -> int:
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
