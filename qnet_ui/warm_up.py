"""Gets the library and its kernels ready before anyone needs them.

`python -m qnet_ui.warm_up` compiles every kernel into the cache, as when building an image.
"""

import gc
import importlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any

# Seconds in which the first page has the processor to itself. There is no hurry once kernels are cached.
_FIRST_HEAD_START, _LATER_HEAD_START = 3.0, 15.0
_SWITCH_SECONDS = 0.001
_CHILD = "from qnet_ui.warm_up import compile_for_parent; compile_for_parent()"

_begun = threading.Lock()


def start(wait_for: Callable[[], bool] = lambda: True) -> None:
    """In the background, once a process, from the moment that `wait_for()` holds."""
    if _begun.acquire(blocking=False):
        threading.Thread(target=_prepare, args=(wait_for,), name="warm-up", daemon=True).start()


def run_kernels() -> None:
    """Use every kernel once, on small models, so that each is compiled or read from the cache."""
    import qnet_core as qn

    def model(classes: int, **cpu: Any) -> qn.Model:
        jobs = {"population": 3, "service": {"CPU": 1, "Disk": 1}}
        return qn.Model.from_dict(
            {
                "stations": [{"name": "CPU", **cpu}, {"name": "Disk"}],
                "classes": [{"name": f"Class {r}", **jobs} for r in range(classes)],
            }
        )

    qn.solve(model(2), "mva")
    qn.solve(model(1), "mva")
    for method in ("convolution", "fpm", "schweitzer", "rate-shift-mva"):
        qn.solve(model(1, servers=2), method)
    qn.solve(model(1, capacity=2))
    qn.simulate(model(1), precision=None, max_events=10_000)


def compile_for_parent() -> None:
    """At a low priority, and only while the parent holds our input open."""

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    run_kernels()


def _prepare(wait_for: Callable[[], bool]) -> None:
    while not wait_for():
        time.sleep(0.01)
    # A light page waits this long for a busy one, each time that it needs the interpreter.
    sys.setswitchinterval(_SWITCH_SECONDS)
    _load_first_page()
    from qnet_core.jit import KERNELS

    caches = [each.stats for each in KERNELS if hasattr(each, "stats")]
    time.sleep(_FIRST_HEAD_START if any(each.cache_misses for each in caches) else _LATER_HEAD_START)
    if all(each.cache_path for each in caches):
        _compile_elsewhere()
    run_kernels()


def _load_first_page() -> None:
    """While the browser loads its own half of the app."""
    gc.disable()  # it would search the growing heap again and again
    try:
        import qnet_core as qn

        importlib.import_module("qnet_ui.shell")
        from qnet_ui.samples import samples

        _unlock_properties()
        qn.solve(next(iter(samples().values())))
    finally:
        gc.freeze()  # Streamlit collects after every run, and the libraries' objects are never garbage
        gc.enable()


def _unlock_properties() -> None:
    """Python 3.11 has one lock for a cached property of all instances, so one visitor would wait for another."""
    if sys.version_info < (3, 12):
        for each in gc.get_objects():
            if type(each) is cached_property and each.func.__module__.startswith("qnet_"):
                vars(each)["lock"] = nullcontext()


def _compile_elsewhere() -> None:
    """Compiling holds the interpreter and Numba's one lock, so another process fills the cache."""
    with subprocess.Popen(
        [sys.executable, "-c", _CHILD], stdin=subprocess.PIPE, cwd=Path(__file__).parent.parent
    ) as child:
        child.wait()


if __name__ == "__main__":
    run_kernels()
