"""The ways in: a file, or a demand table pasted from a spreadsheet."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from qnet_core import ModelError, limits
from qnet_core.formats import demand_table, files
from qnet_core.formats.demand_template import template
from qnet_core.formats.document import Document
from qnet_ui import jmt_check, state, what_if
from qnet_ui.site_files import SITE
from qnet_ui.text import escape

_PASTED, _PASTE_PROBLEM, _TO_CURVES = "pasted table", "paste problem", "open the what-if"


def show() -> None:
    jmt_check.offer_table()
    key = f"upload-{attempts()}"
    st.file_uploader(
        "A model, a Java Modelling Tools file or a demand table",
        list(files.READERS),
        key=key,
        on_change=_open_upload,
        args=(key,),
    )
    with st.form("paste", border=False):
        st.text_area(
            "Or paste a demand table from a spreadsheet",
            key=_PASTED,
            placeholder=template(".csv").decode(),
            height=170,
            help="A row for each station and a column for each class of work. A cell holds the total time that "
            "one job needs there, in seconds or with a unit, such as 12 ms.",
        )
        if problem := st.session_state.pop(_PASTE_PROBLEM, ""):
            st.error(escape(problem), icon=":material/error:")
        st.form_submit_button("Open the pasted table", on_click=_open_pasted)
    with st.container(horizontal=True):
        for extension, label in ((".xlsx", "Excel template"), (".csv", "CSV template")):
            st.download_button(
                label,
                partial(template, extension),
                f"demands{extension}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )


def attempts() -> int:
    """Part of the widgets' keys, so that they are empty and closed after each file."""
    return state.session().opened + state.session().refused


def go_to_what_if() -> None:
    """A callback can't switch the page, so the run after it does."""
    if st.session_state.pop(_TO_CURVES, False):
        st.switch_page(SITE / "pages" / "load_curves.py")


def open_document(document: Document) -> None:
    """Take a file's model, with its notes and its what-if. Call it from a widget's callback."""
    state.open_model(document.model)
    curves = ""
    if document.sweep:
        curves = what_if.store(document.model, document.sweep)
        st.session_state[_TO_CURVES] = True
    state.session().notes = notes = tuple(filter(None, (curves, " ".join(document.notes))))
    # After the notes are in place, since the visitor can interrupt a long solve.
    if check := " ".join(filter(None, jmt_check.notes(document))):
        state.session().notes = (*notes, check)


def _open_upload(key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    try:
        document = files.read_bytes(upload.getvalue(), upload.name)
        open_document(_named(document, upload.name))
    except ModelError as error:
        state.session().problem = f"'{upload.name}' can't be opened, so the model is unchanged. {error}"
        state.session().refused += 1


def _named(document: Document, file_name: str) -> Document:
    """Sheets and JMT's files hold no name, and a report needs a title."""
    path = PurePath(file_name)
    if document.model.name or path.suffix.lower() in (".yaml", ".yml", ".json"):
        return document
    stem = "".join(filter(str.isprintable, path.stem))[: limits.NAME_LENGTH].strip()
    return replace(document, model=document.model.replace(name=stem))


def _open_pasted() -> None:
    try:
        open_document(demand_table.read(st.session_state[_PASTED]))
    except ModelError as error:
        st.session_state[_PASTE_PROBLEM] = str(error)
