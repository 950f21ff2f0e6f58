"""Edits the model as YAML. The text stays as typed, comments included, until the model changes elsewhere."""

import re
from dataclasses import dataclass

import streamlit as st

from qnet_core.formats.yaml_file import from_yaml, to_yaml
from qnet_ui import controls, state
from qnet_ui.editing import drafts

_STYLE = """<style>.st-key-yaml textarea {
font-family: "Source Code Pro", monospace; font-size: .9rem; white-space: pre; overflow-x: auto; }</style>"""


@dataclass
class Draft(drafts.Draft):
    text: str


def show() -> None:
    draft = _draft()
    draft.show_status(_restart, "Edit the text, then press Ctrl+Enter or Apply.")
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
    draft: Draft | None = drafts.held().get("yaml")
    return draft if draft and draft.is_current() else _restart()


def _restart() -> Draft:
    draft = drafts.held()["yaml"] = Draft(to_yaml(state.model()))
    return draft


def _take(draft: Draft) -> None:
    draft.text = st.session_state["yaml"]
    draft.submit(lambda: from_yaml(draft.text))


def _quote_line(draft: Draft) -> None:
    """The box has no line numbers, so show the line that the message names."""
    lines, named = draft.text.split("\n"), re.match(r"Line (\d+)", draft.problem)
    if named and (number := int(named[1])) <= len(lines):
        st.code(f"{number} | {lines[number - 1][:300]}", language=None)
