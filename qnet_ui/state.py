"""One visitor's model and settings. They are read from the address once, and written back on every run."""

from dataclasses import dataclass, field
from urllib.parse import urlencode

import streamlit as st

from qnet_core import Model, ModelError, from_link, to_link
from qnet_ui.samples import samples

# Web servers refuse a request past 16 KiB, headers included, and the address is sent twice (as Referer).
LONGEST_QUERY = 8000
BASELINE = "base"  # the model that Plan compares with
_MODEL = "m"
_TOO_LONG = "file"  # stands in for a model that doesn't fit in an address
_REMEMBERED = 50


@dataclass
class Session:
    model: Model
    settings: dict[str, list[str]] = field(default_factory=dict)
    earlier: list[Model] = field(default_factory=list)
    problem: str = ""  # why the last link, upload or knob was refused
    notes: tuple[str, ...] = ()  # what the last import changed
    opened: int = 0  # counts the models opened, so that widgets can start afresh with each
    refused: int = 0  # counts the uploads refused, likewise
    packed: tuple[Model, str] | None = None


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = _from_address()
    current: Session = st.session_state["session"]
    return current


def model() -> Model:
    """The current model, which is always the last good one."""
    return session().model


def set_model(changed: Model) -> None:
    """Take an edit of the current model. Call it from a widget's callback."""
    current = session()
    if changed != current.model:
        current.earlier = [*current.earlier[1 - _REMEMBERED :], current.model]
    current.model, current.problem = changed, ""


def open_model(other: Model, notes: tuple[str, ...] = ()) -> None:
    """Take a different model, to which the pages' settings no longer apply. A pinned baseline does."""
    set_model(other)
    current = session()
    current.settings = {key: value for key, value in current.settings.items() if key == BASELINE}
    current.notes = notes
    current.opened += 1


def undo() -> None:
    current = session()
    if current.earlier:
        current.model, current.problem, current.notes = current.earlier.pop(), "", ()
        current.opened += 1


def query() -> dict[str, list[str]]:
    """The address's parameters. The model goes last, so that its checksum notices any cut.

    Where there is no room for the baseline, the session alone keeps it.
    """
    whole = {**session().settings, _MODEL: [_link()]}
    if len(urlencode(whole, doseq=True)) > LONGEST_QUERY:
        whole.pop(BASELINE, None)
    return whole


def query_string() -> str | None:
    """What follows the `?` in the link, or None if that is too long to work."""
    text = urlencode(query(), doseq=True)
    return text if len(text) <= LONGEST_QUERY else None


def write_address() -> None:
    wanted = query() if query_string() else {_MODEL: [_TOO_LONG]}
    if wanted != _address():
        st.query_params.from_dict(wanted)


def _link() -> str:
    """A run asks for it several times, and a large model is slow to pack."""
    current = session()
    if current.packed is None or current.packed[0] is not current.model:
        current.packed = current.model, to_link(current.model)
    return current.packed[1]


def _address() -> dict[str, list[str]]:
    return {key: st.query_params.get_all(key) for key in st.query_params}


def _from_address() -> Session:
    settings, sample = _address(), next(iter(samples().values()))
    link = settings.pop(_MODEL, [None])[-1]
    if link is None:
        lost = "The link holds settings but no model, so it may be cut off. This is a sample."
        return Session(sample, settings, problem=lost if any(map(_is_ours, settings)) else "")
    if link == _TOO_LONG:
        return Session(
            sample, problem="That model was too large for a link. Upload its file. This is a sample."
        )
    try:
        return Session(from_link(link), settings)
    except ModelError as error:
        return Session(sample, problem=f"The link's model can't be opened, so this is a sample. {error}")


def _is_ours(key: str) -> bool:
    """Mail and chat programs add parameters of their own, and a lesson needs no model."""
    return not key.startswith(("utm_", "lesson")) and not key.endswith("clid")
