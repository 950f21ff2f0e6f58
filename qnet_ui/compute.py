"""The core's work, within the visitor's budget and behind one bounded cache.

Only the whole model finds a result, so visitors can share the cache and never see each other's.
"""

import copy
import math
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

import streamlit as st

import qnet_core as qn
from qnet_core import progress
from qnet_core.model.parameters import Parameter
from qnet_ui import budget, hosting
from qnet_ui.memory import Memory
from qnet_ui.sweep_points import Recalling

T = TypeVar("T")

_QUIET_SECONDS = 0.7
_UPDATE_SECONDS = 0.1
_MOST_RESULTS = 2048
_MOST_KEPT_POINTS = 70  # of one sweep, so that it can't push out many other results

_memory = Memory(hosting.cache_bytes(), _MOST_RESULTS)


class OutOfTimeError(qn.TooLargeError):
    """No method answers within the budget. One would within `needed` seconds, unless that is None."""

    needed: float | None = None


def solve(model: qn.Model, method: str = "auto") -> "qn.Solution":
    """Results are shared: don't change their tables in place."""
    return cached(_solve, model, method, budget.current(), doing="Solving the model")


def sweep(
    model: qn.Model, values: Mapping[Parameter, Iterable[float]], method: str = "auto", variance: bool = False
) -> "qn.Sweep":
    """The whole sweep gets the budget of one solve."""
    axes = tuple((parameter, tuple(points)) for parameter, points in values.items())
    return cached(_sweep, model, axes, method, variance, budget.current(), doing="Working out the curves")


def cached(function: Callable[..., T], *arguments: Hashable, doing: str = "Working") -> T:
    """`remembered`, with a bar."""
    with working(doing):
        return remembered(function, *arguments)


def remembered(function: Callable[..., T], *arguments: Hashable, **options: Hashable) -> T:
    """The call's result or its ModelError. Give a module's function: a page's own is new on each run."""

    def outcome() -> T | qn.ModelError:
        try:
            return function(*arguments, **options)
        except qn.ModelError as error:
            return copy.copy(error)  # without its traceback, which holds all the work so far

    result = _memory.recall((function, arguments, tuple(options.items())), outcome)
    if isinstance(result, qn.ModelError):
        raise copy.copy(result)
    return result


@contextmanager
def working(doing: str, on_stop: Callable[[], None] | None = None) -> Iterator[None]:
    """Shows a bar once the work inside takes long, and lets Streamlit end it when a knob has moved on.

    With `on_stop` the bar has a button. Its click calls that, and ends the work as a knob's move would.
    """
    place, bar = st.empty(), None
    checked = start = time.monotonic()

    def watch(share: float) -> None:
        nonlocal bar, checked
        if (now := time.monotonic()) - checked < _UPDATE_SECONDS:
            return
        checked = now
        if bar is None and now - start > _QUIET_SECONDS:
            with place.container(horizontal=True, vertical_alignment="center", wrap=False):
                bar = st.progress(0.0)
                if on_stop:
                    st.button("Stop", f"stop-{start}", on_click=on_stop, icon=":material/stop:")
        # Either call is a point at which Streamlit ends a stale run, by raising an exception.
        if bar is None:
            place.empty()
        else:
            bar.progress(max(share, 0.0), f"{doing}…")

    try:
        with progress.watching(watch):
            yield
    finally:
        if bar is not None:
            place.empty()


def _solve(model: qn.Model, method: str, allowed: qn.Budget) -> "qn.Solution":
    try:
        return qn.solve(model, method, budget=allowed)
    except qn.TooLargeError as error:
        raise _out_of_time(str(error), budget.needed(model, method)) from None


def _sweep(
    model: qn.Model,
    values: tuple[tuple[Parameter, tuple[float, ...]], ...],
    method: str,
    variance: bool,
    allowed: qn.Budget,
) -> "qn.Sweep":
    axes = dict(values)
    passes = budget.passes(model, axes, method, variance, allowed)
    share = budget.share(allowed, passes)
    shared = f"The {allowed.seconds:g} s allowed in the sidebar are shared among {passes:,} solves here."
    if (least := budget.setting_up(model)) > share.seconds:
        reason = f"This model is so large that the curves would take {math.ceil(passes * least):,} s or more."
        reason += f" The sidebar allows {allowed.seconds:g} s."
        raise _out_of_time(reason, budget.needed(model, method, axes, variance))
    by_knob = any(isinstance(each, qn.Population | qn.ArrivalRate) for each in axes)
    points = (
        Recalling(_memory, (method, variance, share)) if by_knob and passes <= _MOST_KEPT_POINTS else None
    )
    try:
        result = qn.sweep(model, axes, method, variance=variance, budget=share, executor=points)
    except qn.TooLargeError as error:
        reason = f"{shared} {error}" if passes > 1 and "budget" in str(error) else str(error)
        raise _out_of_time(reason, budget.needed(model, method, axes, variance)) from None
    if passes > 1 and any("the budget is" in note for note in result.notes):
        result.notes = (shared, *result.notes)
    return result


def _out_of_time(reason: str, needed: float | None) -> OutOfTimeError:
    error = OutOfTimeError(reason)
    error.needed = needed
    return error
