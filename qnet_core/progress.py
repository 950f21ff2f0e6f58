"""Lets a caller watch long work, and stop it."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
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


def each(work: Callable[[T], R], items: Sequence[T], executor: Executor | None = None) -> list[R]:
    """`work(item)` in order, as equal steps. If the work is abandoned, what the executor hasn't begun is dropped."""
    futures = [executor.submit(work, item) for item in items] if executor else []
    results = []
    try:
        for done, item in enumerate(items):
            with step(done, len(items)):
                results.append(futures[done].result() if futures else work(item))
    finally:
        for future in futures[len(results) :]:
            future.cancel()
    return results
