"""Lets a sweep reuse the points of earlier ones. When a knob moves along a curve, only today's point is new."""

from collections.abc import Callable, Hashable
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import partial
from typing import Any

from qnet_core.model.parameters import with_populations
from qnet_core.planning.grid import Group
from qnet_ui.memory import Memory


class Recalling(Executor):
    """An executor for `qn.sweep`. `settings` must hold all that decides a point's answer, besides its model."""

    def __init__(self, memory: Memory, settings: Hashable) -> None:
        self._memory, self._settings = memory, settings

    def submit(self, solve: Callable[..., Any], /, *groups: Any, **_: Any) -> Future[Any]:
        return _WhenAsked(partial(self._parts, solve, *groups))

    def _parts(self, solve: Callable[[Group], list[Any]], group: Group) -> list[Any]:
        if len(group.places) > 1:
            return solve(group)
        model, populations = group.model, group.populations[0]
        if [each.population or 0 for each in model.classes] != populations.tolist():
            model = with_populations(model, populations)
        parts = self._memory.recall((Recalling, model, self._settings), partial(solve, group))
        return [replace(part, group=group) for part in parts]  # its place differs from sweep to sweep


class _WhenAsked(Future[Any]):
    """Works in the caller's thread, so that the work reports its progress and can be stopped."""

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self._work = work

    def result(self, timeout: float | None = None) -> Any:
        return self._work()
