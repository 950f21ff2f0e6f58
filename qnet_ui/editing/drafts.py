"""What an editor holds. It becomes the model whenever it is valid, and is kept while it isn't."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from qnet_core import Model, ModelError
from qnet_ui import state
from qnet_ui.text import escape


@dataclass(kw_only=True)
class Draft:
    model: Model = field(default_factory=state.model)  # the last that it made
    opened: int = field(default_factory=lambda: state.session().opened)
    problem: str = ""

    def is_current(self) -> bool:
        """Unfinished edits outlast a change made elsewhere, but not the opening of another model."""
        return self.opened == state.session().opened and bool(self.problem or self.model == state.model())

    def submit(self, build: Callable[[], Model]) -> None:
        try:
            self.model, self.problem = build(), ""
        except ModelError as error:
            self.problem = str(error)
        else:
            state.set_model(self.model)

    def show_status(self, discard: Callable[[], Any], advice: str) -> None:
        """Always one box, so that the editor below doesn't move while it is in use."""
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if self.problem:
                kept = "**The last good model is still in use.**"
                st.error(f"{escape(self.problem)} {kept}", icon=":material/error:")
                st.button("Discard edits", on_click=discard)
            else:
                st.success(f"The model is valid. {advice}", icon=":material/check_circle:")
