"""The sheet that a planner already has: a row for each station, a column for each class, demands in the cells."""

import re
from typing import Any

from qnet_core import limits
from qnet_core.errors import ModelError, listing
from qnet_core.formats import quantities
from qnet_core.formats.cells import Cell
from qnet_core.formats.demand_words import (
    COLUMNS,
    OTHER_SERVERS,
    ROWS,
    in_our_words,
    is_header,
    role_of,
    word,
)
from qnet_core.formats.document import Document
from qnet_core.formats.table import Row, Table, read_table
from qnet_core.model import Model

THINK = "Think"
_UNLIMITED = ("inf", "infinite", "infinity", "∞", "delay")
_TITLE_UNIT = re.compile(
    r"\b(?:(?:demands?|times?|values)(?: per \w+)? ?(?:(?:are )?in |[(\[](?:in )?)|units?: ?)(\w+)"
)


def read(source: bytes | str) -> Document:
    """From a CSV or xlsx file's bytes, or from pasted text. Times become seconds."""
    table = in_our_words(read_table(source, is_header))
    reading = _Reading(table)
    try:
        model = Model.from_dict(reading.fields())
    except ModelError as error:
        cell = reading.cells.get(error.path) or reading.cells.get(error.path[:2])
        raise cell.error(str(error)) if cell else error from None
    return Document(model, (*table.notes, *reading.notes, *_delay_notes(model)))


class _Reading:
    def __init__(self, table: Table) -> None:
        self.notes: list[str] = []
        self.cells: dict[tuple[str | int, ...], Cell] = {}  # by the path of the field that each gave
        self._header, self._unit = table.header, self._usual_unit(table)
        self._units: set[str] = set()
        self._left_out: list[str] = []
        self._rows: dict[str, Row] = {}
        self._stations: list[Row] = []
        self._columns: dict[str, int] = {}
        for row in table.rows:
            self._sort(row)
        limits.require(len(self._stations), limits.STATIONS, "stations")
        self._labels = [quantities.split_unit(row[0].text) for row in self._stations]
        if not self._stations or not self._rows.keys() & {"population", "rate"}:
            raise ModelError(
                "A demand table has a row for each station, and a row 'population' or 'arrival rate', named in its "
                f"first column. Under the header in row {self._header[0].row}, this one has "
                f"{listing(row[0].text[:40] for row in table.rows) or 'nothing'}."
            )

    def fields(self) -> dict[str, Any]:
        places = [k for k in range(1, len(self._header)) if self._is_class(k)]
        limits.require(len(places), limits.CLASSES, "classes")
        if not places:
            raise self._header[-1].error(
                "the header names no class. Add a column for each, with its demands."
            )
        classes = [self._job_class(r, k) for r, k in enumerate(places)]
        stations: list[dict[str, Any]] = []
        if "think" in self._rows and any(not self._rows["think"][k].empty for k in places):
            stations.append({"name": THINK, "kind": "delay"})
        for row, (name, _) in zip(self._stations, self._labels, strict=True):
            self.cells["stations", len(stations)] = row[0]
            stations.append({"name": name} | self._station(row, len(stations)))
        if self._left_out:
            names = listing(dict.fromkeys(self._left_out), most=10)
            self.notes.append(f"Totals, remarks and rows with no numbers are left out: {names}.")
        if "" in self._units and self._units - {"", "s"}:
            self.notes.append("Times with no unit are taken as seconds.")
        return {"stations": stations, "classes": classes}

    def _usual_unit(self, table: Table) -> str:
        """That of the header's first cell, or of a title such as `Demands in ms`."""
        words = _TITLE_UNIT.findall(quantities.folded(" ".join(table.titles)))
        for unit in (quantities.split_unit(table.header[0].text)[1], *map(quantities.unit_of, words)):
            if unit and quantities.kind_of(unit) == "time":
                self.notes += [f"Times with no unit are taken as {unit}, as the table's heading says."] * (
                    unit != "s"
                )
                return unit
        return ""

    def _sort(self, row: Row) -> None:
        role = role_of(row[0], ROWS)
        if row[0].empty:
            raise row[0].error("this row has no name. Name its station, or remove the row.")
        if role == "total" or all(cell.empty for cell in row[1:]):
            self._left_out += [row[0].text[:60]] * (role in ("", "total"))
        elif role in self._rows:
            raise row[0].error(f"'{row[0].text}' is given twice. Remove one.")
        elif role:
            self._rows[role] = row
        else:
            self._stations.append(row)

    def _is_class(self, k: int) -> bool:
        heading, role = self._header[k], role_of(self._header[k], COLUMNS)
        loaded = [row[k] for key, row in self._rows.items() if key != "think" and not row[k].empty]
        if heading.empty:
            raise heading.error("this column has no header. Name its class, or remove the column.")
        if not role or (
            role == "remark" and word(heading) not in ROWS["total"] and any(c.numeric for c in loaded)
        ):
            return True
        if role == "remark":
            self._left_out.append(heading.text)
        elif self._columns.setdefault(role, k) != k:
            first = self._header[self._columns[role]].text
            raise heading.error(f"'{first}' and '{heading.text}' both give the {role}. Keep one column.")
        elif stray := next((row[k] for row in self._rows.values() if not row[k].empty), None):
            raise stray.error(f"this stands under '{heading.text}'. Move it to its class's column.")
        elif word(heading) in OTHER_SERVERS:
            self.notes.append(f"The column '{heading.text}' is taken as the number of servers.")
        return False

    def _station(self, row: Row, i: int) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for field, k in self._columns.items():
            self.cells["stations", i, field] = cell = row[k]
            if cell.key in _UNLIMITED:
                fields["kind"] = "delay"
            elif not cell.empty:
                fields[field] = cell.count() if field == "servers" else cell.key
        return fields

    def _job_class(self, r: int, k: int) -> dict[str, Any]:
        self.cells["classes", r] = heading = self._header[k]
        name, unit = quantities.split_unit(heading.text)
        load, service = self._load(r, k, unit or self._unit), {}
        if "think" in self._rows and not (cell := self._rows["think"][k]).empty:
            own = quantities.split_unit(self._rows["think"][0].text)[1]
            time = self._time(cell, own or unit)
            if unit not in ("", "s") and not own and not cell.quantity().unit:
                self.notes.append(
                    f"The think time of '{name}' is taken in {unit}, like the rest of its column."
                )
            if "population" in load:
                service[THINK], self.cells["classes", r, "service", THINK] = time, cell
            elif time:
                raise cell.error(f"'{name}' has an arrival rate, so it has no think time. Empty this cell.")
        for row, (station, own) in zip(self._stations, self._labels, strict=True):
            if not row[k].empty and (time := self._time(row[k], own or unit)):
                service[station], self.cells["classes", r, "service", station] = time, row[k]
        if not service:
            raise heading.error(f"'{name}' has no demand at any station. Give it one, or remove the column.")
        return {"name": name, "service": service, **load}

    def _load(self, r: int, k: int, unit: str) -> dict[str, float]:
        load: dict[str, float] = {}
        if "population" in self._rows and not (cell := self._rows["population"][k]).empty:
            load["population"], self.cells["classes", r, "population"] = cell.count(), cell
        if "rate" in self._rows and not (cell := self._rows["rate"][k]).empty:
            own = quantities.split_unit(self._rows["rate"][0].text)[1]
            load["arrival_rate"], self.cells["classes", r, "arrival_rate"] = cell.rate("s", own), cell
            if unit not in ("", "s") and not own and not cell.quantity().unit:
                self.notes.append(
                    f"The arrival rate in cell {cell.address} has no unit, and is taken per second."
                )
        if len(load) == 2:  # some people write 0 for an empty cell
            load = {field: value for field, value in load.items() if value}
        if len(load) != 1:
            raise self._header[k].error(
                f"the class '{self._header[k].text}' needs either a population or an arrival rate, in the row "
                "of that name. If this column isn't a class, remove it."
            )
        return load

    def _time(self, cell: Cell, unit: str) -> float:
        self._units.add(cell.quantity().unit or unit or self._unit)
        return cell.time("s", unit or self._unit)


def _delay_notes(model: Model) -> list[str]:
    delays = {each.name for each in model.stations if each.is_delay} - {THINK}
    return [
        f"The time at '{name}' is taken as think time, since it is a delay and comes first: it is no response time."
        for name in dict.fromkeys(each.reference for each in model.closed_classes)
        if name in delays
    ]
