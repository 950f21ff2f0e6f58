"""Says whether the edits have become the model."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from qnet_ui.text import escape


def show(problem: str, discard: Callable[[], Any], advice: str) -> None:
    """Always one box, so that the editor below doesn't move while it is in use."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if problem:
            st.error(f"{escape(problem)} **The last good model is still in use.**", icon=":material/error:")
            st.button("Discard edits", on_click=discard)
        else:
            st.success(f"The model is valid. {advice}", icon=":material/check_circle:")
