"""The core's work behind bounded caches. Only the whole model finds a result, so visitors can share them."""

import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar

import streamlit as st

import qnet_core as qn
from qnet_core import progress
from qnet_core.model.parameters import Parameter

T = TypeVar("T")

_QUIET_SECONDS = 0.7
_UPDATE_SECONDS = 0.1


def solve(model: qn.Model, method: str = "auto") -> "qn.Solution":
    """Results are shared: don't change their tables in place."""
    with working("Solving the model"):
        return _solve(model, method)


def sweep(
    model: qn.Model, values: Mapping[Parameter, Iterable[float]], method: str = "auto", variance: bool = False
) -> "qn.Sweep":
    axes = tuple((parameter, tuple(points)) for parameter, points in values.items())
    with working("Working out the curves"):
        return _sweep(model, axes, method, variance)


def cached(function: Callable[..., T], *arguments: Hashable, doing: str = "Working") -> T:
    """`function(*arguments)`, remembered. Give a module's function: a page's own is new on each run."""
    with working(doing):
        result: T = _call(function, arguments)
    return result


@contextmanager
def working(doing: str) -> Iterator[None]:
    """Shows a bar once the work inside takes long, and lets Streamlit stop it when a knob has moved on."""
    place, start = st.empty(), time.monotonic()
    checked = start

    def watch(share: float) -> None:
        nonlocal checked
        if (now := time.monotonic()) - checked < _UPDATE_SECONDS:
            return
        checked = now
        # Either call is a point at which Streamlit ends a stale run, by raising an exception.
        if now - start > _QUIET_SECONDS:
            place.progress(max(share, 0.0), f"{doing}…")
        else:
            place.empty()

    try:
        with progress.watching(watch):
            yield
    finally:
        if checked > start:
            place.empty()


@lru_cache(maxsize=64)
def _solve(model: qn.Model, method: str) -> "qn.Solution":
    return qn.solve(model, method)


@lru_cache(maxsize=24)
def _sweep(
    model: qn.Model, axes: tuple[tuple[Parameter, tuple[float, ...]], ...], method: str, variance: bool
) -> "qn.Sweep":
    return qn.sweep(model, dict(axes), method=method, variance=variance)


@lru_cache(maxsize=64)
def _call(function: Callable[..., Any], arguments: tuple[Hashable, ...]) -> Any:
    return function(*arguments)
