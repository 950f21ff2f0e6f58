"""What an editor holds. It becomes the model whenever it is valid, and is kept while it isn't."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from qnet_core import Model, ModelError
from qnet_ui import state
from qnet_ui.editing.merging import merged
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
        """Make the draft the model, along with whatever has changed elsewhere since the draft began."""
        if self.opened != state.session().opened:
            return
        try:
            built = build()
            state.set_model(merged(self.model, built, state.model()))
        except ModelError as error:
            self.problem = str(error)
        else:
            self.model, self.problem = built, ""

    def show_status(self, discard: Callable[[], Any], advice: str) -> None:
        """Always one box, so that the editor below doesn't move while it is in use."""
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if self.problem:
                kept = "**The last good model is still in use.**"
                st.error(f"{escape(self.problem)} {kept}", icon=":material/error:")
                st.button("Discard edits", on_click=discard)
            else:
                st.success(f"The model is valid. {advice}", icon=":material/check_circle:")


def held() -> dict[str, Any]:
    """Each editor's draft, by the editor's name in the address."""
    by_editor: dict[str, Any] = st.session_state.setdefault("drafts", {})
    return by_editor


def unfinished() -> str | None:
    """The editor whose edits don't make a model yet. The others wait for it, so that they never disagree."""
    return next((name for name, draft in held().items() if draft.problem and draft.is_current()), None)


def discard(editor: str) -> None:
    held()[editor].opened = -1  # the editor starts afresh when it is next shown
