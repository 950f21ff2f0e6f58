"""The sidebar: which model this is, its load, and the ways in and out."""

import re

import streamlit as st

from qnet_ui import budget, downloads, knobs, state, uploads, warm_up
from qnet_ui.samples import samples
from qnet_ui.text import escape


def show() -> None:
    if st.context.url:  # a browser is there, and `streamlit run` hasn't started this as `qnet` does
        warm_up.start()
    uploads.go_to_what_if()
    st.header(escape(state.model().name or "Untitled model"), anchor=False)
    st.selectbox(
        "Open a sample",
        list(samples()),
        index=None,
        format_func=lambda stem: samples()[stem].name,
        placeholder="Open a sample…",
        label_visibility="collapsed",
        key="sample",
        on_change=_open_sample,
    )
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Upload", width="stretch", key=f"upload-menu-{uploads.attempts()}"):
            uploads.show()
        with (menu := st.popover("Save", width="stretch", key="save-menu", on_change="rerun")):
            downloads.model_buttons("save")
            if menu.open:  # these need the model solved and checked
                downloads.exports()
        with st.popover("Share", width="stretch", type="primary"):
            _share()
    knobs.show()
    st.button(
        "Undo the last change",
        icon=":material/undo:",
        type="tertiary",
        on_click=state.undo,
        disabled=not state.session().earlier,
    )
    budget.control()


def _open_sample() -> None:
    if stem := st.session_state["sample"]:
        state.open_model(samples()[stem])
    st.session_state["sample"] = None  # so that the same sample can be opened again


def _share() -> None:
    query = state.query_string()
    if query is None:
        st.warning("This model is too large for a link. Send it as a file.")
        downloads.model_buttons("share")
        return
    address = st.context.url or ""
    st.markdown("This link holds the whole model, the page and its settings. The server stores nothing.")
    st.code(f"{address}?{query}", language=None, wrap_lines=True, height=120)
    if re.match(r"https?://(localhost|127\.0\.0\.1|\[::1\])", address):
        st.caption("It points to localhost, so whoever opens it must be running QNet Studio too.")
