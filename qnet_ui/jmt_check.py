"""Tells a JMVA user whether the results stored in an uploaded file agree with ours."""

import streamlit as st

import qnet_core as qn
from qnet_core.formats.document import Document
from qnet_core.plots import jmt_words
from qnet_ui import compute, display, state

_TABLE = "stored results beside ours"


def notes(document: Document) -> list[str]:
    """Call it once the document's model is open."""
    if document.stored is None:
        return []
    return [_agreement(document), jmt_words.definitions(document.model)]


def offer_table() -> None:
    opened, table = st.session_state.get(_TABLE, (None, None))
    if opened == state.session().opened:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("The file's stored results beside ours", width="content")
            display.csv_button(table, "stored-results")


def _agreement(document: Document) -> str:
    if not document.stored:
        return ""
    try:
        if document.sweep:
            swept = compute.sweep(document.model, document.sweep)
            solutions = [swept.solution(value) for value in next(iter(document.sweep.values()))]
        else:
            solutions = [compute.solve(document.model)]
    except qn.ModelError as error:
        return f"The results stored in the file aren't compared with those here. {error}"
    table = jmt_words.side_by_side(document.stored, solutions)
    if table.empty:
        return ""
    st.session_state[_TABLE] = state.session().opened, table
    words = jmt_words.agreement(table, all(each.exact for each in solutions))
    return f"{words} Upload, in the sidebar, has both as a table."
