"""The words that mark a demand table's special rows and columns, ours and those that people use for them."""

import re
from dataclasses import replace

from qnet_core.errors import listing
from qnet_core.formats import quantities
from qnet_core.formats.cells import Cell
from qnet_core.formats.table import Row, Table

# Keywords are matched with everything but their letters left out.
ROWS = {
    "think": ("thinktime", "thinktimes", "thinkingtime"),
    "population": ("population", "populations", "numberofusers", "numberofjobs", "numberofcustomers"),
    "rate": ("arrivalrate", "arrivalrates"),
    "total": ("total", "totals", "totaldemand", "sum"),
}
OTHER_SERVERS = ("cores", "cpus", "vcpus", "instances", "replicas", "numberofcores")
COLUMNS = {
    "servers": ("servers", "server", "numberofservers", *OTHER_SERVERS),
    "discipline": ("discipline",),
    "remark": ("note", "notes", "comment", "comments", "remarks", "description", *ROWS["total"]),
}
_CORNERS = ("station", "stations", "stationname", "resource", "resources", "device")
_USERS = ("users", "concurrentusers", "activeusers", "virtualusers", "concurrency")
_RATE_ENDING = re.compile(r"(?:/ ?|\bper )\w+\.?$|\b[trq]p[sm]$")


def word(cell: Cell) -> str:
    return re.sub(r"[\W_]", "", quantities.split_unit(cell.key)[0])


def role_of(cell: Cell, roles: dict[str, tuple[str, ...]]) -> str:
    own = word(cell)
    return next((role for role, words in roles.items() if own in words), "")


def is_header(row: Row) -> bool:
    named = any(word(cell) in _CORNERS or role_of(cell, COLUMNS) == "servers" for cell in row)
    return named and not any(cell.numeric for cell in row[:2])


def in_our_words(table: Table) -> Table:
    """The table with its names in the first column, and with rows such as `Requests/s` under our keywords."""
    table = _names_first(table)
    roles = {role_of(row[0], ROWS): row for row in table.rows}
    filled = [row for row in table.rows if any(cell.numeric for cell in row[1:])]
    if "rate" not in roles and (rows := [row for row in filled if _rate_unit(row[0])]):
        table = _renamed(table, rows, f"arrival rate ({_rate_unit(rows[0][0])})")
        roles["rate"] = rows[0]
    # 'Users' is also a common name for a station. Then it has servers, or times for the open classes.
    taken = [k for k, cell in enumerate(roles.get("rate", ())) if cell.numeric]
    taken += [k for k, cell in enumerate(table.header) if k and role_of(cell, COLUMNS) == "servers"]
    rows = [row for row in filled if word(row[0]) in _USERS and all(row[k].empty for k in taken)]
    return _renamed(table, rows, "population") if rows and "population" not in roles else table


def _rate_unit(cell: Cell) -> str:
    """ "/min" for `Orders per minute` or `Load (req/min)`, and "" where the label names no rate."""
    ending = _RATE_ENDING.search(cell.key)
    unit = quantities.split_unit(cell.key)[1] or (ending and quantities.unit_of(ending[0])) or ""
    return unit if quantities.kind_of(unit) == "rate" and not cell.numeric else ""


def _renamed(table: Table, rows: list[Row], keyword: str) -> Table:
    name, (row, *others) = quantities.split_unit(keyword)[0], rows
    if others:
        labels = listing(each[0].text[:40] for each in rows)
        raise others[0][0].error(f"the rows {labels} could each be the {name}. Keep the one to plan for.")
    new = (replace(row[0], value=keyword), *row[1:])
    return replace(
        table,
        rows=tuple(new if each is row else each for each in table.rows),
        notes=(*table.notes, f"The row '{row[0].text[:60]}' is taken as the {name}."),
    )


def _names_first(table: Table) -> Table:
    """The stations' names are in the column that has the row 'population' or 'arrival rate'."""
    for row in reversed(table.rows):
        for k, cell in enumerate(row):
            if not cell.empty and role_of(cell, ROWS) in ("population", "rate"):
                header, *rows = ((each[k], *each[:k], *each[k + 1 :]) for each in (table.header, *table.rows))
                return replace(table, header=header, rows=tuple(rows))
    return table
