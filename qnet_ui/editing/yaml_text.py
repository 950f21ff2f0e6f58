"""Edits the model as YAML. The text stays as typed, comments included, until the model changes elsewhere."""

import re
from dataclasses import dataclass

import streamlit as st

from qnet_core import Model, ModelError
from qnet_core.formats.yaml_file import from_yaml, to_yaml
from qnet_ui import controls, state
from qnet_ui.editing import status

_STYLE = """<style>.st-key-yaml textarea {
font-family: "Source Code Pro", monospace; font-size: .9rem; white-space: pre; overflow-x: auto; }</style>"""


@dataclass
class Draft:
    text: str
    model: Model  # the last that the text made
    opened: int
    problem: str = ""


def show() -> None:
    draft = _draft()
    status.show(draft.problem, _restart, "Edit the text, then press Ctrl+Enter or Apply.")
    with st.container():
        _quote_line(draft)
    st.html(_STYLE)
    controls.show_value("yaml", draft.text)
    st.text_area(
        "The model as YAML",
        draft.text,
        height=min(max(21 * draft.text.count("\n") + 60, 260), 560),
        label_visibility="collapsed",
        key="yaml",
        on_change=_take,
        args=(draft,),
    )
    st.button("Apply", type="primary")  # leaving the box is what sends the text


def _draft() -> Draft:
    draft: Draft | None = st.session_state.get("yaml draft")
    session = state.session()
    if (
        draft is None
        or draft.opened != session.opened
        or (draft.model != session.model and not draft.problem)
    ):
        return _restart()
    return draft


def _restart() -> Draft:
    session = state.session()
    draft = st.session_state["yaml draft"] = Draft(to_yaml(session.model), session.model, session.opened)
    return draft


def _take(draft: Draft) -> None:
    draft.text = st.session_state["yaml"]
    try:
        draft.model, draft.problem = from_yaml(draft.text), ""
    except ModelError as error:
        draft.problem = str(error)
    else:
        state.set_model(draft.model)


def _quote_line(draft: Draft) -> None:
    """The box has no line numbers, so show the line that the message names."""
    lines, named = draft.text.split("\n"), re.match(r"Line (\d+)", draft.problem)
    if named and (number := int(named[1])) <= len(lines):
        st.code(f"{number} | {lines[number - 1][:300]}", language=None)
