"""Results for a spreadsheet: all of them as one workbook, or one table as CSV."""

from collections.abc import Iterator
from typing import Any, Protocol

import pandas as pd

from qnet_core import limits
from qnet_core.formats import xlsx
from qnet_core.model import Model

_TABLES = {
    "classes": "Classes",
    "stations": "Stations",
    "detail": "By station and class",
    "stops": "Stages",
    "points": "Points",
}
_TIMES, _RATES = ("response_time", "residence_time"), ("throughput",)


class Results(Protocol):
    """A solution or a sweep."""

    @property
    def model(self) -> Model: ...
    @property
    def exact(self) -> bool: ...
    @property
    def method_title(self) -> str: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


def write(results: Results) -> bytes:
    """A sheet that says how the results were found, one for each table, and the model's own numbers."""
    model = results.model
    sheets = {title: _rows(frame, model.time_unit) for title, frame in tables_of(results).items()}
    return xlsx.write({"About": _about(results), **sheets, "Model": _inputs(model)})


def tables_of(results: Results) -> dict[str, pd.DataFrame]:
    """By the title of their sheets. Raises TooLargeError."""
    tables = {title: getattr(results, name, None) for name, title in _TABLES.items()}
    if (half_width := getattr(results, "half_width", None)) is not None:
        tables |= {f"{title} ±95%": getattr(half_width, name, None) for name, title in _TABLES.items()}
    frames = {title: table for title, table in tables.items() if table is not None and len(table)}
    cells = sum(len(frame) * (frame.shape[1] + frame.index.nlevels) for frame in frames.values())
    limits.require(cells, limits.RESULT_CELLS, "cells for one workbook (CSV has no limit)")
    return frames


def csv_text(frame: pd.DataFrame) -> str:
    """With every digit, and with users' names kept from running as formulas."""
    return _flat(frame).map(xlsx.as_text).rename(columns=xlsx.as_text).to_csv(index=False)


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame


def _about(results: Results) -> Iterator[tuple[Any, ...]]:
    model = results.model
    yield "Model", model.name or "Untitled model"
    if model.description:
        yield "Description", model.description
    yield "Method", results.method_title or "No point has an answer"
    simulated = hasattr(results, "half_width")
    yield "Accuracy", "Simulated" if simulated else "Exact" if results.exact else "Approximate"
    yield "Units", f"Times are in {model.time_unit}, and rates per {model.time_unit}. Shares run from 0 to 1."
    for note in results.notes:
        yield "Note", note


def _rows(frame: pd.DataFrame, unit: str) -> Iterator[tuple[Any, ...]]:
    flat = _flat(frame)
    units = dict.fromkeys(_TIMES, f" ({unit})") | dict.fromkeys(_RATES, f" (per {unit})")
    yield tuple(f"{column}{units.get(column, '')}" for column in flat.columns)
    yield from flat.itertuples(index=False, name=None)


def _inputs(model: Model) -> Iterator[tuple[Any, ...]]:
    unit = model.time_unit
    yield (
        "class",
        "population",
        f"arrival_rate (per {unit})",
        "stop",
        "servers",
        "visits",
        f"service ({unit})",
        "scv",
    )
    servers = {
        each.name: "delay"
        if each.is_delay
        else each.servers
        if each.rates is None is each.adaptive
        else "varies"
        for each in model.stations
    }
    for each in model.classes:
        for stop in model.stops[each.name]:
            load = each.name, each.population, each.arrival_rate
            yield *load, stop.name, servers[stop.station], stop.visits, stop.service, stop.scv
