"""What the two views show alike."""

from collections.abc import Iterable, Mapping

import streamlit as st

from qnet_core.formats.measurements import Column
from qnet_ui.calibration.desk import Desk
from qnet_ui.terms import Term
from qnet_ui.text import escape

DEMAND = "The total time that one job needs from one of a station's servers, without any waiting."
_RANGE = "The true demand lies between the two ends 95 times in 100, if the model's form is right."
DEMAND_TERMS = {
    "before": Term("Before", "The demand as it stands in the model.", "time"),
    "demand": Term("Demand", DEMAND, "time"),
    "low": Term("At least", _RANGE, "time"),
    "high": Term("At most", _RANGE, "time"),
}


def role_picker(desk: Desk, column: Column, role: str, titles: Mapping[str, str]) -> None:
    """A column's heading and first values, and what it is read as. Call it in a horizontal container."""
    first = ", ".join(cell.text[:20] for cell in column.filled[: 3 if column.numeric else 1])
    st.markdown(f"**{escape(column.heading)}**  \n:gray[:small[{escape(first or 'empty')}]]", width=210)
    options, shown = list(titles), role if role in titles else None
    st.selectbox(
        f"Read {escape(column.heading)} as",
        options,
        options.index(shown) if shown else None,
        titles.__getitem__,
        placeholder="Choose how to read it…",
        label_visibility="collapsed",
        width=330,
        **desk.bound("roles", column.heading, shown),
    )


def roles(desk: Desk) -> dict[str, str]:
    """Those that the visitor chose."""
    return {heading: role for heading, role in desk.chosen("roles").items() if role}


def warnings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        st.warning(escape(sentence), icon=":material/warning:")
