"""Shows results: charts with their data, tables with units, and how far to trust them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from qnet_core.formats import workbook
from qnet_core.plots import units
from qnet_ui.terms import TERMS, Kind, Term, tooltip
from qnet_ui.text import escape

__all__ = ["badge", "chart", "csv_button", "escape", "formatted", "heading", "metric", "notes", "table"]

Data = pd.DataFrame | Callable[[], pd.DataFrame]

# No button that sends the chart anywhere, and none that few people need.
_CHART_TOOLS: dict[str, Any] = {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]]}


def heading(title: str, help: str | None = None) -> None:
    st.subheader(escape(title), anchor=False, help=help)


def chart(figure: go.Figure, data: Data, *, name: str, title: str = "", help: str | None = None) -> None:
    """A figure with a CSV of its data. `name` is the file's stem, and is unique on the page.

    Give `data` as a function, and it is built only when asked for. That function can't use Streamlit.
    """
    with st.container(gap=None):
        with st.container(
            horizontal=True, horizontal_alignment="right", vertical_alignment="center", wrap=False
        ):
            if title:
                heading(title, help)
            csv_button(data, name)
        tools = _CHART_TOOLS
        if "Mobi" in st.context.headers.get("User-Agent", ""):
            # A swipe must scroll the page, and tools that never hide would cover the legend.
            figure, tools = go.Figure(figure).update_layout(dragmode=False), {"displayModeBar": False}
        st.plotly_chart(figure, key=f"chart-{name}", config=tools, alt=title or name)


def csv_button(data: Data, name: str) -> None:
    st.download_button(
        "CSV",
        lambda: csv_bytes(data if isinstance(data, pd.DataFrame) else data()),
        f"{name}.csv",
        "text/csv",
        key=f"csv-{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """With every digit, and with a mark that tells spreadsheets it is UTF-8."""
    return workbook.csv_text(frame).encode("utf-8-sig")


def table(
    frame: pd.DataFrame, time_unit: str, *, terms: Mapping[str, Term] | None = None, name: str = ""
) -> None:
    """A table whose columns get their labels, tooltips and units from TERMS, or else from `terms`.

    With a `name`, its unrounded numbers download as CSV.
    """
    known = TERMS | dict(terms or {})
    flat = frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
    shown: dict[str, list[Any]] = {}
    columns: dict[str, Any] = {}
    for position, (column, values) in enumerate(flat.items()):
        numeric = values.dtype.kind in "fiu"
        term = known.get(str(column), Term(str(column), "", "count"))
        key = f"column {position}" if str(column) in shown else str(column)
        shown[key] = [formatted(v, term.kind, time_unit) if numeric else str(v) for v in values.tolist()]
        columns[key] = st.column_config.TextColumn(
            term.label, help=term.help or None, alignment="right" if numeric else "left"
        )
    st.dataframe(pd.DataFrame(shown), hide_index=True, column_config=columns)
    if name:
        csv_button(frame, name)


def formatted(value: float, kind: Kind, time_unit: str) -> str:
    if kind == "time":
        return units.duration(value, time_unit)
    if kind == "rate":
        return units.rate(value, time_unit)
    return units.percent(value) if kind == "share" else units.number(value)


def metric(term: str, value: float, time_unit: str, label: str = "") -> None:
    """One quantity of TERMS as a large number."""
    known = TERMS[term]
    st.metric(escape(label or known.label), escape(formatted(value, known.kind, time_unit)), help=known.help)


def badge(exact: bool, method: str = "") -> None:
    """Says whether a result is exact, and by which method."""
    word = "exact" if exact else "approximate"
    st.badge(
        escape(f"{TERMS[word].label} · {method}" if method else TERMS[word].label),
        icon=":material/check_circle:" if exact else ":material/warning:",
        color="green" if exact else "orange",
        help=tooltip(word),
    )


def notes(sentences: Iterable[str]) -> None:
    """Plain sentences from the core, each once."""
    if lines := [escape(sentence) for sentence in dict.fromkeys(sentences) if sentence]:
        st.caption("  \n".join(lines))
