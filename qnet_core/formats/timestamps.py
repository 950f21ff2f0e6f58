"""The times of a table's rows, where they can be read without a guess."""

import datetime as dt
import re

import numpy as np
import pandas as pd

from qnet_core.errors import ModelError
from qnet_core.formats.cells import Cell
from qnet_core.formats.measurements import Column

_EPOCH = dt.datetime(1970, 1, 1)
_YEAR_LAST = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4}),? ([0-9]{1,2})(:[0-9:.]+)")


def times_of(columns: list[Column]) -> pd.DatetimeIndex | None:
    """From a date and a time of day taken together, or else the first column that reads nearly throughout."""
    candidates = [each.cells for each in columns]
    if len(columns) > 1:
        pairs = zip(columns[0].cells, columns[1].cells, strict=True)
        candidates.insert(0, tuple(Cell(f"{a.text[:10]} {b.text}", a.row, 0, a.notation) for a, b in pairs))
    for cells in candidates:
        orders = (True, False) if any(_YEAR_LAST.fullmatch(cell.text) for cell in cells[:5]) else (True,)
        readings = {tuple(_moment(cell, day_first) for cell in cells) for day_first in orders}
        fewest = min(each.count(None) for each in readings)
        best = [each for each in readings if each.count(None) == fewest]
        if len(best) == 1 and fewest <= len(cells) // 10:
            return pd.DatetimeIndex(np.array(best[0], dtype="datetime64[ms]"))
    return None


def _moment(cell: Cell, day_first: bool) -> dt.datetime | None:
    """A date and time, or seconds or milliseconds since 1970."""
    if found := _YEAR_LAST.fullmatch(cell.text):
        day, month = (found[1], found[3]) if day_first or found[2] == "." else (found[3], found[1])
        cell = Cell(f"{found[4]}-{month:0>2}-{day:0>2} {found[5]:0>2}{found[6]}", cell.row, 0, cell.notation)
    try:
        if not cell.numeric:
            moment = cell.moment()
            return moment if 1900 < moment.year < 2200 else None
        seconds = next((s for s in (cell.number(), cell.number() / 1000) if 5e8 < s < 5e9), None)
    except ModelError:
        return None
    return None if seconds is None else _EPOCH + dt.timedelta(seconds=seconds)
