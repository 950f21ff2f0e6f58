"""Lets a caller watch long work, and stop it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float], object]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Within this block, long work calls `watcher(share done)` often. An exception from it abandons the work."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(share: float) -> None:
    if (watcher := _watcher.get()) is not None:
        watcher(min(share, 1.0))


@contextmanager
def step(number: int, of: int) -> Iterator[None]:
    """One of several equal steps: what is reported inside counts as a share of this step alone."""
    report(number / of)
    outer = _watcher.get()
    if outer is None:
        yield
        return
    with watching(lambda share: outer((number + share) / of)):
        yield
