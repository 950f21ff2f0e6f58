"""What the benchmarks share."""

import statistics
import time
from pathlib import Path
from typing import NamedTuple

import qnet_core as qn

ROOT = Path(__file__).parent.parent
PEERS_PYTHON = ROOT / ".venv-peers" / "bin" / "python"


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def cpu_seconds(work, fresh=lambda: None, budget=1.0):
    """The median CPU time of `work(fresh())`, after a first run that loads the kernels."""
    work(fresh())
    times = []
    while len(times) < 3 or (sum(times) < budget and len(times) < 200):
        given = fresh()
        start = time.thread_time()
        work(given)
        times.append(time.thread_time() - start)
    return statistics.median(times)


def with_tables(result):
    return result.classes, result.stations, result.detail


def solve_seconds(workload, method="auto"):
    """The whole `solve` call with its three tables, on a model object that it hasn't seen."""
    return cpu_seconds(lambda model: with_tables(qn.solve(model, method)), workload.model)


def shown(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
