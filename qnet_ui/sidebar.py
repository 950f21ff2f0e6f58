"""The sidebar: which model this is, its load, and the ways in and out."""

import re
from functools import partial

import streamlit as st

from qnet_core import ModelError
from qnet_core.formats import files
from qnet_ui import knobs, state
from qnet_ui.samples import samples
from qnet_ui.text import escape


def show() -> None:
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
        with st.popover("Upload", width="stretch", key=f"upload-menu-{state.session().opened}"):
            _upload()
        with st.popover("Save", width="stretch"):
            _downloads("save")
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


def _open_sample() -> None:
    if stem := st.session_state["sample"]:
        state.open_model(samples()[stem])
    st.session_state["sample"] = None  # so that the same sample can be opened again


def _upload() -> None:
    key = f"upload-{state.session().opened}"
    st.file_uploader("A model file", list(files.READERS), key=key, on_change=_open_upload, args=(key,))


def _open_upload(key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    try:
        document = files.read_bytes(upload.getvalue(), upload.name)
    except ModelError as error:
        state.session().problem = f"'{upload.name}' can't be opened, so the model is unchanged. {error}"
        state.session().opened += 1
    else:
        state.open_model(document.model, document.notes)


def _downloads(key: str) -> None:
    model = state.model()
    stem = re.sub(r"\W+", "-", model.name.lower()).strip("-")[:60] or "model"
    # One button a format, under its first extension.
    extensions = {writer: extension for extension, writer in reversed(files.WRITERS.items())}
    for extension in (each for each in files.WRITERS if each in extensions.values()):
        st.download_button(
            f"Download as {extension[1:].upper()}",
            partial(files.write_bytes, model, stem + extension),
            stem + extension,
            key=f"{key}{extension}",
            on_click="ignore",
            icon=":material/download:",
            width="stretch",
        )


def _share() -> None:
    query = state.query_string()
    if query is None:
        st.warning("This model is too large for a link. Send it as a file.")
        _downloads("share")
        return
    address = st.context.url or ""
    st.markdown("This link holds the whole model, the page and its settings. The server stores nothing.")
    st.code(f"{address}?{query}", language=None, wrap_lines=True, height=120)
    if re.match(r"https?://(localhost|127\.0\.0\.1|\[::1\])", address):
        st.caption("It points to localhost, so whoever opens it must be running QNet Studio too.")
