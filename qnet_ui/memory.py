"""Remembers results, up to a number of bytes."""

import gc
import sys
import threading
import time
import weakref
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from qnet_core import Model

T = TypeVar("T")

_SETTLE_SECONDS = 5.0
_CODE = (type, ModuleType, BuiltinFunctionType)
_CONTAINERS = (pd.DataFrame, pd.Series, pd.Index, pd.api.extensions.ExtensionArray)

_model_sizes: dict[int, int] = {}


@dataclass
class _Entry:
    key: Hashable
    value: Any
    size: int
    used: float | None  # when it was last handed out, unless it has been weighed since


class Memory:
    """Drops the least recently used. Any thread may call it, and none waits for another's work.

    Results build their tables when asked, so each is weighed again once its reader has had time to do so.
    """

    def __init__(self, most_bytes: float, most_entries: int, clock: Callable[[], float] = time.monotonic):
        self._most_bytes, self._most_entries, self._clock = most_bytes, most_entries, clock
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._lock = threading.Lock()

    def recall(self, key: Hashable, work: Callable[[], T]) -> T:
        """What `work()` gave for an equal key, or gives now. Work that raises leaves nothing behind."""
        known = _Key(key)
        with self._lock:
            if entry := self._entries.get(known):
                self._entries.move_to_end(entry.key)
                entry.used = self._clock()
                value: T = entry.value
                return value
        value = work()
        entry = _Entry(known, value, size_of((key, value)), self._clock())
        self._weigh_again()
        with self._lock:
            if entry.size <= self._most_bytes:
                self._entries.setdefault(known, entry)
            total = sum(each.size for each in self._entries.values())
            while total > self._most_bytes or len(self._entries) > self._most_entries:
                total -= self._entries.popitem(last=False)[1].size
        return value

    def _weigh_again(self) -> None:
        with self._lock:
            before = self._clock() - _SETTLE_SECONDS
            due = [each for each in self._entries.values() if each.used is not None and each.used < before]
            for entry in due:
                entry.used = None
        for entry in due:
            entry.size = size_of((entry.key, entry.value))


class _Key:
    """Hashes once, and outside the lock: a large model takes a while."""

    def __init__(self, key: Hashable) -> None:
        self._key, self._hash = key, hash(key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._key == other._key


def size_of(root: object) -> int:
    """The bytes of all the data that an object keeps alive, each part counted once."""
    seen: set[int] = set()
    level, total = [root], 0
    while level:
        kinds: defaultdict[type, list[Any]] = defaultdict(list)
        for each in level:
            if id(each) not in seen:
                seen.add(id(each))
                kinds[type(each)].append(each)
        level = []
        for kind, found in kinds.items():
            if issubclass(kind, _CODE):
                continue
            if kind is Model:
                total += sum(map(_model_size, found))
                continue
            if not issubclass(kind, _CONTAINERS):  # these would count their arrays, which we reach anyway
                total += sum(map(sys.getsizeof, found))
            if kind is FunctionType:  # not its globals, which lead everywhere
                level += [each.__closure__ for each in found]
            elif issubclass(kind, np.ndarray):  # a view keeps its whole base
                level += [each.base for each in found]
            else:
                level += gc.get_referents(*found)
    return total


def _model_size(model: Model) -> int:
    """Many results hold one model, which doesn't change and can be slow to weigh."""
    if id(model) not in _model_sizes:
        _model_sizes[id(model)] = size_of(vars(model))
        weakref.finalize(model, _model_sizes.pop, id(model), None)
    return _model_sizes[id(model)]
