"""The pinned baseline, which travels in the link as `base`, and the comparison with it."""

import pandas as pd
import streamlit as st

import qnet_core as qn
from qnet_core.planning.scenarios import Comparison, compare
from qnet_core.plots import buying_words, plan
from qnet_ui import controls, display, remedies, state, sweeping
from qnet_ui.planning import searching, tables
from qnet_ui.text import escape


def pinned() -> qn.Model | None:
    """Raises ModelError if the link's is damaged."""
    links = controls.stored(state.BASELINE)
    return qn.from_link(links[-1]) if links else None


def show(model: qn.Model, cls: str | None) -> Comparison | None:
    try:
        baseline = pinned()
    except qn.ModelError as error:
        st.warning(escape(f"The link's baseline can't be opened. {error}"), icon=":material/link_off:")
        baseline = None
    if baseline is None:
        sweeping.answer(
            "Compare a change with today.",
            "Pin the model as it is. Then change anything, on any page, or open another file.",
        )
        st.button("Pin as the baseline", on_click=_pin, args=(model,), icon=":material/push_pin:")
        return None
    top, row = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="center")
    alike = any(
        each.name == cls and each.is_open == model.job_class(cls).is_open for each in baseline.classes
    )
    with top:
        found = searching.run(
            "Comparing", compare, baseline, model, cls if alike else None, effort=searching.effort()
        )
        if found:
            sweeping.answer(*buying_words.scenario_finding(found))
    with row:
        if baseline != model:
            if found:
                searching.trust(found.basis, "baseline")
            st.button("Pin this instead", on_click=_pin, args=(model,), icon=":material/push_pin:")
            remedies.offer_model("Go back to the baseline", baseline, "to-baseline", primary=False)
        st.button("Unpin", on_click=_pin, args=(None,), type="tertiary")
    if state.BASELINE not in state.query():
        st.warning("Both models don't fit in one link, so the baseline lasts only while this tab is open.")
    if found and not found.inputs.empty:
        _details(found)
    return found


def _details(found: Comparison) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        tables.show(buying_words.inputs_table(found))
        if not found.curves.empty:
            display.chart(
                plan.overlay_figure(found),
                lambda: pd.DataFrame(found.curves.stack(0)),
                name="scenario-curves",
            )
    with right, st.container(gap=None):
        tables.show(buying_words.results_table(found))
        display.csv_button(found.results, "scenario")


def _pin(model: qn.Model | None) -> None:
    controls.store(state.BASELINE, model and qn.to_link(model))
