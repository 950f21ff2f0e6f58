"""Twenty people on one server over loopback, each moving a slider of a model of their own.

Half watch Overview and half Load curves. Every page's model and throughput are checked against the library.
The server's cache is held to 20 MB, so that it fills early. Times run from the move to the whole page.
"""

import json
import random
import statistics
import threading
import time
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import psutil

import qnet_core as qn
from benchmarks import workloads
from benchmarks.measure import Row, shown
from benchmarks.serving import QNET, server
from benchmarks.tab import Tab
from qnet_core.plots import units
from qnet_ui import warm_up

PEOPLE, MOVES, STAGES = 20, 8, 4  # moves in each stage
PAUSE = 3.0  # the mean seconds between a page and the next move, in the stage that has pauses
SLOWDOWN, GROWTH = 3.0, 0.05
HEAVY = replace(workloads.W3, populations=(150,) * 4)
_PAGES = ("overview", "load_curves")


def run():
    warm_up.run_kernels()
    with server(QNET, QNET_CACHE_MB="20") as (port, process):
        yield from _beside_a_heavy_solve(port)
        yield from _crowd(port, psutil.Process(process.pid))


def own_model(person, users=40):
    service = {"Think": 1 + person / 7, "CPU": 0.02 + person / 1000, "Disk": 0.015}
    return qn.Model.from_dict(
        {
            "name": f"Person {person}",
            "stations": [{"name": "Think", "kind": "delay"}, {"name": "CPU"}, {"name": "Disk"}],
            "classes": [{"name": "Users", "population": users, "service": service}],
        }
    )


def is_right(tab, model):
    """Whether the address holds this model, and the page its throughput."""
    expected = qn.solve(model).classes["throughput"]["Users"]
    if qn.from_link(f"?{tab.query}") != model:
        return False
    if metrics := tab.all("metric"):
        return metrics[0].body.replace("\\", "") == units.rate(expected, "s")
    curve = json.loads(tab.all("plotly_chart")[0].spec)["data"]
    points = {point for each in curve for point in zip(_numbers(each["x"]), _numbers(each["y"]), strict=True)}
    return any(x == model.classes[0].load and abs(y / expected - 1) < 1e-9 for x, y in points if y)


def _numbers(array):
    """Plotly sends an array as a list or as bytes."""
    return np.frombuffer(b64decode(array["bdata"]), array["dtype"]).tolist() if "bdata" in array else array


def _crowd(port, process):
    """Each stage ends with all at rest, where the server's memory is read."""
    memory = []
    rest = threading.Barrier(PEOPLE, lambda: memory.append(process.memory_info().rss), timeout=900)

    def visit(person):
        luck, log = random.Random(person), []
        loads = luck.sample(range(41, 100), (STAGES + 1) * MOVES)
        try:
            with Tab(port, own_model(person), _PAGES[person % 2]) as tab:
                tab.show()
                for move, users in enumerate(loads):
                    paused = move >= STAGES * MOVES
                    time.sleep(paused * luck.uniform(0, 2 * PAUSE))
                    seconds, failed = tab.show(users), bool(tab.all("exception") or tab.all("alert"))
                    log.append(
                        (paused, seconds, failed, not failed and not is_right(tab, own_model(person, users)))
                    )
                    if (move + 1) % MOVES == 0:
                        rest.wait()
        except Exception:
            rest.abort()
            raise
        return log

    alone = {}
    for page in _PAGES:
        with Tab(port, own_model(PEOPLE), page) as tab:
            alone[page] = _median_move(tab, range(41, 56))
    with ThreadPoolExecutor(PEOPLE) as pool:
        paused, seconds, failed, crossed = np.concatenate(list(pool.map(visit, range(PEOPLE)))).T
    one = statistics.mean(alone.values())
    yield Row("One person alone, mean of the two pages' medians", shown(one))
    for what, times in (
        ("who never pause", seconds[paused == 0]),
        (f"who pause {PAUSE:g} s", seconds[paused == 1]),
    ):
        median, p95 = np.percentile(times, [50, 95])
        measured = f"{shown(median)} and {shown(p95)}, {median / one:.1f}× and {p95 / one:.1f}×"
        yield Row(f"{PEOPLE} people {what}: median and p95", measured)
    yield Row(f"Errors in {len(seconds)} reruns", f"{failed.sum():.0f}", "0", not failed.any())
    yield Row("Wrong or crossed results", f"{crossed.sum():.0f}", "0", not crossed.any())
    growth = memory[-1] / memory[-3] - 1
    measured = f"{', '.join(f'{each / 1e6:.0f}' for each in memory)} MB; {growth:+.1%} over the last two"
    yield Row(f"Memory after each {PEOPLE * MOVES} reruns", measured, f"{GROWTH:.0%}", growth < GROWTH)


def _beside_a_heavy_solve(port):
    with Tab(port, own_model(PEOPLE + 1)) as light:
        _median_move(light, range(1, 40))  # outlasts the server's warm-up
        alone = _median_move(light, range(41, 56))
        for what, model, page, loads in (
            ("a heavy exact solve", HEAVY.model(), "overview", range(56, 71)),
            ("a heavy sweep of approximations", workloads.W6.model(), "load_curves", range(71, 86)),
        ):
            done = threading.Event()
            with Tab(port, model, page, seconds=60) as heavy, ThreadPoolExecutor(1) as pool:
                busy = pool.submit(_keep_busy, heavy, int(model.classes[0].load), done)
                try:
                    time.sleep(1)
                    beside = _median_move(light, loads)
                finally:
                    done.set()
                heavy_seconds = busy.result()
            measured = f"{shown(beside)}, {beside / alone:.2f}× alone"
            what = f"A light page beside {what} ({shown(heavy_seconds)})"
            yield Row(what, measured, f"{SLOWDOWN:g}×", beside < SLOWDOWN * alone)


def _keep_busy(tab, load, done):
    seconds = tab.show()
    while not done.is_set():
        tab.show(load := load - 1)
    return seconds


def _median_move(tab, loads):
    tab.show()
    return statistics.median(tab.show(users) for users in loads)
