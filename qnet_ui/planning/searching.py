"""Long searches on a page: remembered, with a bar, and stopped at a click."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import streamlit as st

from qnet_core.planning.readings import Basis
from qnet_core.planning.verdicts import Effort
from qnet_ui import budget, compute, controls, display

T = TypeVar("T")

EVENTS = {"Quick": 1_000_000, "Longer": 10_000_000, "Longest": 100_000_000}
_TRIES = {"Quick": 200, "Longer": 2000, "Longest": 20_000}
_EFFORT, _SIMULATE, _STOPPED = "effort", "simulated", "stopped-searches"


def effort() -> Effort:
    return Effort(EVENTS[_level()], controls.stored(_SIMULATE) == ["1"], budget=budget.current())


def tries() -> int:
    """The most choices of servers."""
    return _TRIES[_level()]


def settings() -> None:
    controls.select(
        "Effort",
        EVENTS,
        key=_EFFORT,
        code=str.lower,
        buttons=True,
        help="Each step tries ten times as many choices of servers, and simulates ten times as long, "
        "which makes ranges a third as wide.",
    )
    controls.toggle("Simulate instead of approximating", key=_SIMULATE, help="Exact results are still used.")


def trust(basis: Basis, key: str, open_question: bool = False) -> None:
    """The badge, and the click that makes the answer surer. It belongs in a horizontal container."""
    if basis == "simulated":
        help = f"Measured by playing the model out with random numbers, for up to {effort().max_events:,} events a try."
        st.badge("Simulated", icon=":material/casino:", color="blue", help=help)
    else:
        display.badge(basis == "exact")
    later = list(EVENTS)[list(EVENTS).index(_level()) + 1 :]
    if basis == "approximate":
        label, setting = "Check by simulation", (_SIMULATE, "1")
    elif later and (basis == "simulated" or open_question):
        label, setting = (
            "Simulate longer" if basis == "simulated" else "Search longer",
            (_EFFORT, later[0].lower()),
        )
    else:
        return
    st.button(
        label,
        f"surer-{key}",
        on_click=controls.store,
        args=setting,
        type="tertiary",
        icon=":material/play_arrow:",
    )


def run(doing: str, function: Callable[..., T], *arguments: Hashable, **options: Hashable) -> T | None:
    """`function(*arguments, **options)`, or None if the visitor has stopped that very search."""
    call = function, arguments, tuple(options.items())
    stopped: set[int] = st.session_state.setdefault(_STOPPED, set())
    if hash(call) in stopped:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Stopped: {doing.lower()}.", width="content")
            st.button("Search again", f"again-{doing}", on_click=stopped.discard, args=(hash(call),))
            if _level() != "Quick":
                st.button(
                    "Back to quick searches", f"quick-{doing}", on_click=controls.store, args=(_EFFORT, None)
                )
        return None
    with compute.working(doing, partial(stopped.add, hash(call))):
        return compute.remembered(function, *arguments, **options)


def _level() -> str:
    return next((name for name in EVENTS if controls.stored(_EFFORT) == [name.lower()]), "Quick")
