"""The ways out: the model as a file, and all results as one workbook."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from qnet_core import ModelError
from qnet_core.formats import files, workbook
from qnet_ui import best, state
from qnet_ui.text import escape


def model_buttons(key: str) -> None:
    """The formats that hold the whole model."""
    for extension in (".yaml", ".json"):
        data = partial(files.write_bytes, state.model(), f"model{extension}")
        _button(f"Download as {extension[1:].upper()}", data, extension, key)


def exports() -> None:
    """The two that can fail. Each then says why."""
    model = state.model()
    try:
        notes, write = files.left_out(model, "model.jmva"), partial(files.write_bytes, model, "model.jmva")
        _button("Download for JMT (JMVA)", write, ".jmva", "save", " ".join(notes))
    except ModelError as error:
        _button("Download for JMT (JMVA)", None, ".jmva", "save", str(error))
    try:
        workbook.tables_of(solution := best.solve(model))
        data = partial(workbook.write, solution)
        _button("Download all results (Excel)", data, "-results.xlsx", "save")
    except ModelError as error:
        _button("Download all results (Excel)", None, "-results.xlsx", "save", f"{error}")


def _button(label: str, data: Callable[[], bytes] | None, ending: str, key: str, note: str = "") -> None:
    stem = re.sub(r"\W+", "-", state.model().name.lower()).strip("-")[:60] or "model"
    st.download_button(
        label,
        data or b"",
        stem + ending,
        key=key + ending,
        on_click="ignore",
        icon=":material/download:",
        disabled=data is None,
        width="stretch",
    )
    if note:
        st.caption(escape(note), width=300)
