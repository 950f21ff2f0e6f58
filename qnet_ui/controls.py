"""Widgets whose values live in the address and survive a page switch.

`key` is the parameter's name in the address, and so is public. Pages that use the same key share the value.
A stored value that doesn't fit the widget as it now stands gives way to the default. Labels are Markdown,
and `help` and other keyword arguments go to Streamlit as they are.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import streamlit as st

from qnet_ui import state
from qnet_ui.text import escape

T = TypeVar("T")
N = TypeVar("N", int, float)


def select(
    label: str,
    options: Iterable[T],
    *,
    key: str,
    default: T | None = None,
    format_func: Callable[[T], str] = str,
    code: Callable[[T], str] = str,
    buttons: bool = False,
    **more: Any,
) -> T:
    """One of the options, as a drop-down or as buttons. `code` gives an option's text in the address."""
    by_code = {code(option): option for option in options}
    codes = list(by_code)
    fallback = code(default) if default is not None and code(default) in by_code else codes[0]
    chosen = next((each for each in stored(key) if each in by_code), fallback)
    titles = {each: format_func(option) for each, option in by_code.items()}
    more |= _bound(key, chosen, titles)
    if buttons:
        st.segmented_control(
            label, codes, default=chosen, required=True, format_func=lambda c: escape(titles[c]), **more
        )
    else:
        st.selectbox(label, codes, codes.index(chosen), format_func=titles.__getitem__, **more)
    return by_code[chosen]


def select_if_several(label: str, options: Sequence[T], **more: Any) -> T:
    """As `select`, but a lone option is taken without showing a control that can't change."""
    return select(label, options, **more) if len(options) > 1 else options[0]


def multiselect(
    label: str,
    options: Iterable[T],
    *,
    key: str,
    default: Sequence[T] = (),
    format_func: Callable[[T], str] = str,
    code: Callable[[T], str] = str,
    **more: Any,
) -> list[T]:
    by_code = {code(option): option for option in options}
    chosen = [each for each in dict.fromkeys(stored(key)) if each in by_code]
    if not chosen and stored(key) != [""]:
        chosen = [code(option) for option in default if code(option) in by_code]
    titles = {each: format_func(option) for each, option in by_code.items()}
    st.multiselect(label, list(by_code), chosen, titles.__getitem__, **more, **_bound(key, chosen, titles))
    return [by_code[each] for each in chosen]


def slider(label: str, low: N, high: N, *, key: str, default: N, step: N | None = None, **more: Any) -> N:
    """Whole numbers if `default` is an int."""
    if high <= low:
        return low
    value = _stored_number(key, default, low, high)
    st.slider(label, low, high, value, step, **more, **_bound(key, value, (low, high, step)))
    return value


def number(
    label: str,
    low: N | None = None,
    high: N | None = None,
    *,
    key: str,
    default: N,
    step: N | None = None,
    **more: Any,
) -> N:
    """Whole numbers if `default` is an int."""
    value = _stored_number(key, default, low, high)
    if isinstance(default, float):
        more.setdefault("format", "%g")
    st.number_input(label, low, high, value, step, **more, **_bound(key, value, (low, high, step)))
    return value


def text(label: str, *, key: str, default: str = "", **more: Any) -> str:
    value = (stored(key) or [default])[-1]
    st.text_input(label, value, **more, **_bound(key, value, ()))
    return value


def toggle(label: str, *, key: str, default: bool = False, **more: Any) -> bool:
    value = {"1": True, "0": False}.get("".join(stored(key)), default)
    st.toggle(label, value, **more, **_bound(key, value, ()))
    return value


def stored(key: str) -> list[str]:
    """What the address holds for this key."""
    return state.session().settings.get(key, [])


def store(key: str, value: object) -> None:
    """Set a control from a callback. None returns it to its default."""
    settings = state.session().settings
    if value is None:
        settings.pop(key, None)
    elif isinstance(value, list):
        settings[key] = [str(each) for each in value] or [""]
    else:
        settings[key] = [str(int(value) if isinstance(value, bool) else value)]


def show_value(widget: str, value: object) -> None:
    """Make a widget show this value. One that already does is left alone, or it would jump while in use."""
    if widget in st.session_state and st.session_state[widget] != value:
        st.session_state[widget] = value


def _bound(key: str, value: object, shape: object) -> dict[str, Any]:
    widget = f"{key}:{hash(repr(shape)):x}"  # other options or limits make it another widget
    show_value(widget, value)
    return {"key": widget, "on_change": lambda: store(key, st.session_state[widget])}


def _stored_number(key: str, default: N, low: N | None, high: N | None) -> N:
    least = -(2**53 - 1) if low is None else low  # the browser's whole numbers end there
    most = 2**53 - 1 if high is None else high
    try:
        value = float(stored(key)[-1])
    except (IndexError, ValueError):
        value = math.nan
    if not least <= value <= most:
        value = min(max(default, least), most)
    return round(value) if isinstance(default, int) else float(value)
