"""Edits the model in four tables. Edits that don't make a model yet are kept as a draft."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from qnet_ui import controls, display, state
from qnet_ui.editing import drafts, mending
from qnet_ui.editing.columns import Column, columns
from qnet_ui.editing.rows import Row, Tables, is_blank, model_of, tables_of

_TITLES = {
    "stations": ("Stations", "Renaming or deleting a station carries through to the other tables."),
    "classes": ("Classes", "Give a closed class a population, and an open class an arrival rate."),
    "stops": ("Service times", "A row for each station that a class visits."),
    "routes": ("Routing", "Optional, in place of visits: where a class's jobs go next."),
}


@dataclass
class Draft(drafts.Draft):
    tables: Tables
    version: int
    # An editor reports its changes against the rows that it started with, and those must stay as they were.
    started_with: Tables = field(default_factory=dict)
    shown: dict[str, set[str]] = field(default_factory=dict)


def show() -> None:
    draft = _draft()
    draft.show_status(_restart, "Double-click a cell to change it, or click the last row to add one.")
    everything = controls.toggle(
        "Show all fields",
        key="fields",
        help="Load-dependent speed, stages, variability, blocking, priorities.",
    )
    visible = {
        table: _visible(draft, table, all_columns, everything)
        for table, all_columns in columns(draft.tables, state.model().time_unit).items()
    }
    for pair in (("stations", "classes"), ("stops", "routes")):
        side_by_side = all(len(visible[table]) <= 4 for table in pair)
        places = st.columns(2) if side_by_side else [st.container(), st.container()]
        for table, place in zip(pair, places, strict=True):
            with place:
                display.heading(*_TITLES[table])
                _editor(draft, table, visible[table])


def edited(rows: list[Row], changes: dict[str, Any]) -> list[Row]:
    """The rows after the changes that `st.data_editor` reports."""
    cells = {int(number): row for number, row in changes["edited_rows"].items()}
    kept = [row | cells.get(k, {}) for k, row in enumerate(rows) if k not in changes["deleted_rows"]]
    return kept + [{key: v for key, v in row.items() if key != "_index"} for row in changes["added_rows"]]


def _draft() -> Draft:
    draft: Draft | None = drafts.held().get("tables")
    return draft if draft and draft.is_current() else _restart()


def _restart() -> Draft:
    old = drafts.held().get("tables")
    draft = Draft(tables_of(state.model()), old.version + 1 if old else 0)
    drafts.held()["tables"] = draft
    return draft


def _visible(draft: Draft, table: str, all_columns: list[Column], everything: bool) -> list[Column]:
    """A rare column that is in use shows, and doesn't vanish when its last cell is emptied."""
    used = draft.shown.setdefault(table, set())
    used |= {key for row in draft.tables[table] for key, cell in row.items() if not is_blank(cell)}
    return [column for column in all_columns if everything or not column.rare or column.field in used]


def _editor(draft: Draft, table: str, shown: list[Column]) -> None:
    key = f"{table}:{draft.version}:{hash(tuple(shown)):x}"
    if key not in st.session_state or table not in draft.started_with:
        draft.started_with[table] = [dict(row) for row in draft.tables[table]]
    rows = draft.started_with[table]
    frame = pd.DataFrame(
        {
            column.field: pd.Series(
                [row.get(column.field) for row in rows], dtype=float if column.holds is float else "string"
            )
            for column in shown
        }
    )
    st.data_editor(
        frame,
        column_config={column.field: _configured(column) for column in shown},
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key=key,
        on_change=_take,
        args=(draft, table, key),
    )


def _configured(column: Column) -> Any:
    if isinstance(column.holds, tuple):
        return st.column_config.SelectboxColumn(column.label, help=column.help, options=column.holds)
    if column.holds is float:
        return st.column_config.NumberColumn(column.label, help=column.help, format="%g")
    return st.column_config.TextColumn(column.label, help=column.help)


def _take(draft: Draft, table: str, key: str) -> None:
    if mending.replace_rows(draft.tables, table, edited(draft.started_with[table], st.session_state[key])):
        draft.version += 1
    draft.submit(lambda: model_of(draft.tables, state.model()))
