"""Offers to replace several stations by their flow-equivalent one."""

import streamlit as st

import qnet_core as qn
from qnet_ui import state
from qnet_ui.editing import drafts
from qnet_ui.text import escape


def show(model: qn.Model) -> None:
    st.markdown(
        "Replace several stations by one whose speed depends on its queue (their *flow-equivalent* "
        "station). The results everywhere else stay the same.",
        width=400,
    )
    if reason := _why_not(model):
        st.info(escape(reason), icon=":material/info:", width=400)
        return
    names = [each.name for each in model.stations]
    chosen = st.multiselect("Stations to aggregate", names, key=f"aggregate:{hash(tuple(names)):x}")
    st.button(
        "Replace them by one station",
        type="primary",
        disabled=not chosen,
        on_click=_aggregate,
        args=(chosen,),
    )


def _why_not(model: qn.Model) -> str:
    if drafts.unfinished():
        return "Finish or discard your edits first."
    try:
        qn.aggregate(model, [])
    except qn.NotApplicableError as error:
        return str(error)
    except qn.ModelError:
        pass  # it would apply, once stations are chosen
    return ""


def _aggregate(stations: list[str]) -> None:
    try:
        state.set_model(qn.aggregate(state.model(), stations))
    except qn.ModelError as error:
        state.session().problem = f"The model is unchanged. {error}"
