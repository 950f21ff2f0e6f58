"""Lets a caller watch long work, and stop it."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
Watcher = Callable[[float], object]

_POLL_SECONDS = 0.1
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
                results.append(_outcome(futures[done]) if futures else work(item))
    finally:
        for future in futures[len(results) :]:
            future.cancel()
    return results


def _outcome(future: Future[R]) -> R:
    """Reports while it waits, so that the watcher can stop the work."""
    while True:
        try:
            return future.result(_POLL_SECONDS)
        except TimeoutError:
            if future.done():
                return future.result()
            report(0.0)
