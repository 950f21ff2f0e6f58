"""Carries a renamed or deleted station or class through to the other tables."""

from collections import Counter
from contextlib import suppress

from qnet_core import ModelError
from qnet_core.model.routing import SINK, SOURCE
from qnet_ui.editing import cells
from qnet_ui.editing.rows import KNOWN_AS, Row, Tables, is_blank, stop_name


def replace_rows(tables: Tables, table: str, rows: list[Row]) -> bool:
    """Take one table's edited rows. Returns whether a rename or a deletion had to be carried through."""
    before, tables[table] = tables[table], rows
    if table not in ("stations", "classes"):
        return False
    changes = _name_changes(before, rows)
    if changes:
        (_mend_stations if table == "stations" else _mend_classes)(tables, changes)
    return bool(changes)


def _name_changes(before: list[Row], rows: list[Row]) -> dict[str, str | None]:
    """Old name to new, or to None if deleted. A name that is blank, reserved or taken changes nothing yet."""
    if len(before) == len(rows):
        for old, row in zip(before, rows, strict=True):
            row[KNOWN_AS] = old.get(KNOWN_AS)
    uses = Counter(row.get("name") for row in rows)
    changes: dict[str, str | None] = {}
    for row in rows:
        name, known = row.get("name"), row.get(KNOWN_AS)
        if not is_blank(name) and uses[name] == 1 and name not in (SOURCE, SINK):
            row[KNOWN_AS] = name
            if known and known != name:
                changes[known] = name
    kept = {row.get(KNOWN_AS) for row in rows} | changes.keys()
    return changes | {
        row[KNOWN_AS]: None for row in before if row.get(KNOWN_AS) and row[KNOWN_AS] not in kept
    }


def _mend_stations(tables: Tables, changes: dict[str, str | None]) -> None:
    stops = dict(changes)
    for row in tables["stops"]:
        if row.get("station") in changes:
            stops[stop_name(row)] = stop_name(row | {"station": changes[row["station"]]}) or None
    tables["stops"] = _mended(tables["stops"], ("station",), changes)
    tables["routes"] = _mended(tables["routes"], ("from", "to"), stops)
    for row in tables["classes"]:
        if row.get("reference") in stops:
            row["reference"] = stops[row["reference"]]


def _mend_classes(tables: Tables, changes: dict[str, str | None]) -> None:
    for table in ("stops", "routes"):
        tables[table] = _mended(tables[table], ("class",), changes)
    for row in tables["stations"]:
        for field in (field for field in cells.BY_CLASS if row.get(field)):
            with suppress(ModelError):  # a cell that can't be read is reported when the model is built
                renamed = {changes.get(name, name): v for name, v in cells.read(field, row[field]).items()}
                row[field] = cells.write({name: v for name, v in renamed.items() if name is not None})


def _mended(rows: list[Row], columns: tuple[str, ...], changes: dict[str, str | None]) -> list[Row]:
    edits = (
        {column: changes[row[column]] for column in columns if row.get(column) in changes} for row in rows
    )
    return [row | edit for row, edit in zip(rows, edits, strict=True) if None not in edit.values()]
