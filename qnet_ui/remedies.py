"""Says why there is no result, and offers the one click that helps."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

import qnet_core as qn
from qnet_ui import state
from qnet_ui.samples import samples
from qnet_ui.site_files import SITE
from qnet_ui.text import escape

_SAFE_SHARE = 0.9


@contextmanager
def explained(key: str) -> Iterator[None]:
    """A ModelError inside becomes an explanation, and the page goes on. `key` is unique on the page."""
    try:
        yield
    except qn.ModelError as error:
        _explain(error, state.model(), f"remedy-{key}")


def offer_sample(reason: str, stem: str) -> None:
    """For a page that doesn't apply to the model: the reason in plain text, and a sample to which it does."""
    st.info(escape(reason), icon=":material/info:")
    sample = samples()[stem]
    with st.container(horizontal=True, vertical_alignment="center"):
        label = f"Open the sample “{escape(sample.name)}”"
        st.button(label, key=f"offer-{stem}", on_click=state.open_model, args=(sample,))
        _link_to_model_page()


def offer_model(label: str, changed: qn.Model, key: str) -> None:
    """A button that makes this change to the model. The label is plain text."""
    st.button(escape(label), key=key, type="primary", on_click=state.set_model, args=(changed,))


def _explain(error: qn.ModelError, model: qn.Model, key: str) -> None:
    if isinstance(error, qn.UnstableError):
        st.error(escape(error), icon=":material/trending_up:")
    else:
        st.info(escape(error), icon=":material/info:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(error, qn.UnstableError) and 0 < error.scale <= 1:
            label = f"Lower the arrivals to {_SAFE_SHARE:.0%} of what fits"
            offer_model(label, _with_fewer_arrivals(model, _SAFE_SHARE * error.scale), key)
        elif isinstance(error, qn.TooLargeError) and any(each.load > 1 for each in model.closed_classes):
            offer_model("Halve the populations", qn.PopulationScale().apply(model, 0.5), key)
        _link_to_model_page()


def _with_fewer_arrivals(model: qn.Model, factor: float) -> qn.Model:
    for each in model.open_classes:
        model = model.with_class(each.name, arrival_rate=float(f"{each.load * factor:.3g}"))
    return model


def _link_to_model_page() -> None:
    st.page_link(SITE / "pages" / "model.py", label="Edit the model", icon=":material/edit:")
