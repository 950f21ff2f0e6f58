"""Says why there is no result, and offers the one click that helps."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import streamlit as st

import qnet_core as qn
from qnet_core.planning import blocking
from qnet_ui import budget, compute, state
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
    with st.container(horizontal=True, vertical_alignment="center"):
        sample_button(stem)
        _link_to_model_page()


def sample_button(stem: str) -> None:
    sample = samples()[stem]
    label = f"Open the sample “{escape(sample.name)}”"
    st.button(label, key=f"offer-{stem}", on_click=state.open_model, args=(sample,))


def offer_plain(reason: str) -> None:
    """For a page that doesn't apply to limits or state-dependent routing: the reason, and the model without them."""
    st.info(escape(reason), icon=":material/info:")
    with st.container(horizontal=True, vertical_alignment="center"):
        plain = blocking.with_fixed_routing(blocking.without_limits(state.model()))
        offer_model("Remove the limits and steering", plain, "offer-plain")
        link_to("blocking", "See what the limits cost", ":material/block:")


def offer_model(label: str, changed: qn.Model, key: str, primary: bool = True) -> None:
    """A button that makes this change to the model. The label is plain text."""
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    st.button(escape(label), key=key, type=kind, on_click=state.set_model, args=(changed,))


def link_to(page: str, label: str, icon: str) -> None:
    st.page_link(SITE / "pages" / f"{page}.py", label=label, icon=icon)


def _explain(error: qn.ModelError, model: qn.Model, key: str) -> None:
    if isinstance(error, qn.UnstableError):
        st.error(escape(error), icon=":material/trending_up:")
    else:
        st.info(escape(error), icon=":material/info:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(error, compute.OutOfTimeError) and error.needed is not None:
            budget.offer(error.needed, key, "an answer")
        elif isinstance(error, qn.UnstableError) and 0 < error.scale <= 1:
            label = f"Lower the arrivals to {_SAFE_SHARE:.0%} of what fits"
            offer_model(label, _with_fewer_arrivals(model, _SAFE_SHARE * error.scale), key)
        elif isinstance(error, qn.TooLargeError) and any(each.load > 1 for each in model.closed_classes):
            offer_model("Halve the populations", qn.PopulationScale().apply(model, 0.5), key)
        elif isinstance(error, qn.NotApplicableError) and (simpler := _nearest_solvable(model)):
            offer_model(*simpler, key)
        _link_to_model_page()


def _nearest_solvable(model: qn.Model) -> tuple[str, qn.Model] | None:
    """If the model itself has no answer: the least that must go for it to have one."""
    if _solvable(model):
        return None
    fixed, unlimited = blocking.with_fixed_routing(model), blocking.without_limits(model)
    changes = (
        ("Switch to fixed routing", fixed),
        ("Remove the limits", unlimited),
        ("Remove the limits and steering", blocking.without_limits(fixed)),
    )
    return next((each for each in changes if each[1] != model and _solvable(each[1])), None)


def _solvable(model: qn.Model) -> bool:
    try:
        compute.solve(model)
    except qn.ModelError:
        return False
    return True


def _with_fewer_arrivals(model: qn.Model, factor: float) -> qn.Model:
    for each in model.open_classes:
        model = model.with_class(each.name, arrival_rate=float(f"{each.load * factor:.3g}"))
    return model


def _link_to_model_page() -> None:
    link_to("model", "Edit the model", ":material/edit:")
