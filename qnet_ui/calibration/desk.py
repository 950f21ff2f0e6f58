"""One visitor's table and what they said about it.

It stays in their session: measurements are too large for a link, and no cache that visitors share may hold them.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from qnet_core import ModelError
from qnet_core.formats.measurements import Sheet, Source
from qnet_ui import compute, controls
from qnet_ui.site_files import SITE
from qnet_ui.text import escape

T = TypeVar("T")
Opener = Callable[[Source], Sheet]

EXAMPLES = SITE / "sample_models" / "measurements"


@dataclass
class Desk:
    kind: str  # the stem of its example's file
    sheet: Sheet
    file_name: str = ""  # none for the example
    serial: int = 0  # counts the uploads, so that widgets start afresh with each
    problem: str = ""
    choices: dict[str, dict[str, Any]] = field(default_factory=dict)
    _last: tuple[Hashable, Any] | None = None

    def chosen(self, topic: str) -> dict[str, Any]:
        return self.choices.setdefault(topic, {})

    def bound(self, topic: str, item: str, value: object) -> dict[str, Any]:
        """A widget's key and callback, such that it shows `value` and its changes go to `chosen(topic)[item]`."""
        key = f"{self.kind}:{self.serial}:{topic}:{item}"
        controls.show_value(key, value)
        return {"key": key, "on_change": lambda: self.chosen(topic).update({item: st.session_state[key]})}

    def remembered(self, work: Callable[[], T], *inputs: Hashable) -> T:
        """The result of `work`, which is redone only when the inputs change."""
        if self._last is None or self._last[0] != inputs:
            with compute.working("Fitting the demands"):
                self._last = inputs, work()
        result: T = self._last[1]
        return result


def show_source(kind: str, opener: Opener, what: str, expected: str) -> Desk:
    """Which table is in use, and the way to bring another. `expected` describes its columns in Markdown."""
    if (key := _key(kind)) not in st.session_state:
        _open_example(kind, opener)
    desk: Desk = st.session_state[key]
    upload = f"{kind}:upload:{desk.serial}"
    with st.popover(
        f"Open your {what}",
        icon=":material/upload_file:",
        type="secondary" if desk.file_name else "primary",
        key=f"{upload}:menu",
    ):
        st.markdown(expected)
        st.file_uploader(
            "A CSV or Excel file. It stays out of the link, and is forgotten when you leave.",
            ["csv", "tsv", "txt", "xlsx"],
            key=upload,
            on_change=_open_upload,
            args=(desk, upload, opener),
        )
        st.download_button(
            "Download the example",
            (EXAMPLES / f"{kind}.csv").read_bytes,
            f"simulated_{kind}.csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    if desk.file_name:
        st.badge(escape(desk.file_name[:60]), icon=":material/table:", color="gray")
        st.button(
            "Back to the example",
            type="tertiary",
            on_click=_open_example,
            args=(kind, opener, desk.serial + 1),
        )
    if desk.sheet.simulated:
        label = "Simulated data" if desk.file_name else "Example with simulated data"
        st.badge(label, icon=":material/science:", color="violet", help="No real system was measured.")
    return desk


def show_problem(desk: Desk) -> None:
    if desk.problem:
        st.error(escape(desk.problem), icon=":material/error:")


def _key(kind: str) -> str:
    return f"calibration desk:{kind}"


def _open_example(kind: str, opener: Opener, serial: int = 0) -> None:
    st.session_state[_key(kind)] = Desk(kind, opener(EXAMPLES / f"{kind}.csv"), serial=serial)


def _open_upload(desk: Desk, widget: str, opener: Opener) -> None:
    if (upload := st.session_state[widget]) is None:
        return
    desk.serial += 1
    try:
        st.session_state[_key(desk.kind)] = Desk(
            desk.kind, opener(upload.getvalue()), upload.name, desk.serial
        )
    except ModelError as error:
        desk.problem = f"'{upload.name}' can't be opened, so the table below is unchanged. {error}"
