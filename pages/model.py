"""What is my system?"""

from collections.abc import Callable
from typing import Any

import streamlit as st

import qnet_core as qn
from qnet_core.model.schema import SECONDS
from qnet_core.plots import network
from qnet_ui import controls, display, drawing, shell, state
from qnet_ui.canvas import editor as canvas
from qnet_ui.editing import aggregation, drafts, starters, tables, yaml_text

EDITORS = {
    "canvas": ("Canvas", canvas.show),
    "tables": ("Tables", tables.show),
    "yaml": ("YAML", yaml_text.show),
}


def body(model: qn.Model) -> None:
    busy, opened = drafts.unfinished(), state.session().opened
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        editor = controls.select(
            "Edit as",
            EDITORS,
            key="editor",
            format_func=lambda name: EDITORS[name][0],
            buttons=True,
            label_visibility="collapsed",
        )
        with st.popover("Start a new model", icon=":material/add:", key=f"new-{opened}"):
            new_model()
        with st.popover("Name and units", icon=":material/label:"):
            heading_fields(model)
        with st.popover("Aggregate", icon=":material/merge:", key=f"merge-{opened}-{len(model.stations)}"):
            aggregation.show(model)
        download(model, busy is not None)
    if busy and busy != editor:
        unfinished(busy)
        return
    EDITORS[editor][1]()
    if editor != "canvas":
        display.heading("The network")
        drawing.show(model)


def unfinished(editor: str) -> None:
    title = EDITORS[editor][0]
    st.warning(
        f"Your edits under **{title}** don't make a model yet. {display.escape(drafts.held()[editor].problem)} "
        "Finish them there, or discard them to edit the last good model here.",
        icon=":material/edit:",
    )
    with st.container(horizontal=True):
        st.button(f"Back to {title}", type="primary", on_click=controls.store, args=("editor", editor))
        st.button("Discard edits", on_click=drafts.discard, args=(editor,))


def download(model: qn.Model, is_draft: bool) -> None:
    def svg() -> str:
        try:
            solution = qn.solve(model)
        except qn.ModelError:  # the page says why, and the drawing does without numbers
            solution = None
        return network.drawing(model, solution, standalone=True)

    try:
        network.require_drawable(model)
    except qn.TooLargeError:
        return
    st.download_button(
        "SVG",
        svg,
        "network.svg",
        "image/svg+xml",
        help="Finish the model first." if is_draft else "Download the drawing.",
        on_click="ignore",
        icon=":material/download:",
        disabled=is_draft,
    )


def heading_fields(model: qn.Model) -> None:
    def bound(field: str) -> dict[str, Any]:
        key = f"model {field}"
        controls.show_value(key, getattr(model, field))
        return {"key": key, "on_change": take, "args": (field, key)}

    st.text_input("Name", model.name, **bound("name"))
    st.text_area("Description", model.description, **bound("description"))
    st.selectbox(
        "Time unit",
        list(SECONDS),
        list(SECONDS).index(model.time_unit),
        help="The unit in which the model's times and rates are written. Changing it converts no number.",
        **bound("time_unit"),
    )


def take(field: str, key: str) -> None:
    try:
        state.set_model(state.model().replace(**{field: st.session_state[key]}))
    except qn.ModelError as error:
        state.session().problem = f"The model is unchanged. {error}"


def new_model() -> None:
    st.button("Empty canvas", type="primary", width="stretch", on_click=canvas.start_empty)
    st.number_input("Or start from a pattern, with this many disks or tiers", 1, 50, 3, key="starter disks")
    for label, pattern in (
        ("Central server with terminals", starters.central_server),
        ("Central server, batch only", lambda disks: starters.central_server(disks, terminals=False)),
        ("Mixed network: terminals and an open stream", starters.mixed_network),
        ("Chain of tiers", starters.chain_of_tiers),
    ):
        st.button(label, width="stretch", on_click=start, args=(pattern,))


def start(pattern: Callable[[int], qn.Model]) -> None:
    editor = controls.stored("editor")
    state.open_model(pattern(st.session_state["starter disks"]))
    controls.store("editor", editor or None)


shell.page(body)
