"""What is my system?"""

import streamlit as st

import qnet_core as qn
from qnet_core.model.schema import SECONDS
from qnet_ui import controls, display, drawing, shell, state
from qnet_ui.editing import starters, tables, yaml_text

EDITORS = {"tables": ("Tables", tables.show), "yaml": ("YAML", yaml_text.show)}


def body(model: qn.Model) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        editor = controls.select(
            "Edit as",
            EDITORS,
            key="editor",
            format_func=lambda name: EDITORS[name][0],
            buttons=True,
            label_visibility="collapsed",
        )
        with st.popover("Name and units", icon=":material/label:"):
            heading_fields(model)
        with st.popover("Start a new model", icon=":material/add:", key=f"new-{state.session().opened}"):
            new_model()
    EDITORS[editor][1]()
    display.heading("The network")
    drawing.show(model)


def heading_fields(model: qn.Model) -> None:
    for field in ("name", "description", "time_unit"):
        controls.show_value(f"model {field}", getattr(model, field))
    st.text_input("Name", model.name, key="model name", on_change=take, args=("name",))
    st.text_area(
        "Description", model.description, key="model description", on_change=take, args=("description",)
    )
    st.selectbox(
        "Time unit",
        list(SECONDS),
        list(SECONDS).index(model.time_unit),
        help="The unit in which the model's times and rates are written. Changing it converts no number.",
        key="model time_unit",
        on_change=take,
        args=("time_unit",),
    )


def take(field: str) -> None:
    try:
        state.set_model(state.model().replace(**{field: st.session_state[f"model {field}"]}))
    except qn.ModelError as error:
        state.session().problem = f"The model is unchanged. {error}"


def new_model() -> None:
    st.number_input("Disks", 1, 40, 2, key="starter disks")
    for label, start in (
        ("Central server with terminals", starters.central_server),
        ("Central server, batch only", lambda disks: starters.central_server(disks, terminals=False)),
        ("Mixed network: terminals and an open stream", starters.mixed_network),
    ):
        st.button(
            label,
            width="stretch",
            on_click=lambda start=start: state.open_model(start(st.session_state["starter disks"])),
        )


shell.page(body)
