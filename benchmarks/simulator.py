"""Events per CPU second beside Ciw, on one open network of four FCFS stations with feedback.

An event is an arrival or the end of a service. Our time is the whole `simulate` call, with its statistics.
"""

import json
import time

import numpy as np

import qnet_core as qn
from benchmarks import rivals
from benchmarks.measure import PEERS_PYTHON, ROOT, Row, with_tables

TARGET, EVENTS, ROUNDS = 100, 10_000_000, 5
NETWORK = {
    "arrivals": [1.0, 0, 0, 0],
    "service": [0.3, 1.2, 0.7, 0.5],
    "servers": [1, 2, 1, 1],
    "routing": [[0.0, 0.5, 0.5, 0.0], [0.0, 0.0, 0.0, 1.0], [0.5, 0.0, 0.0, 0.5], [0.25, 0.0, 0.0, 0.0]],
    "duration": 20_000,
}


def model():
    names = [f"Q{i}" for i in range(len(NETWORK["service"]))]
    routing = {
        name: dict(zip(names, row, strict=True)) | {"sink": 1 - sum(row)}
        for name, row in zip(names, NETWORK["routing"], strict=True)
    }
    jobs = {
        "name": "Jobs",
        "arrival_rate": NETWORK["arrivals"][0],
        "service": dict(zip(names, NETWORK["service"], strict=True)),
        "routing": {"source": {names[0]: 1}, **routing},
    }
    stations = [{"name": name, "servers": c} for name, c in zip(names, NETWORK["servers"], strict=True)]
    return qn.Model.from_dict({"stations": stations, "classes": [jobs]})


def run():
    exact, rounds = qn.solve(model()).classes.response_time["Jobs"], []
    qn.simulate(model(), max_events=10_000)  # loads the kernels
    for _ in range(ROUNDS):  # in turns, so that a machine's changing speed falls on both
        peer = "not installed; use make bench"
        if PEERS_PYTHON.exists():
            peer = rivals._run([PEERS_PYTHON, ROOT / "benchmarks" / "ciw_peer.py"], json.dumps(NETWORK))
        if isinstance(peer, str):
            yield Row("Ciw", peer, str(TARGET), False)
            return
        seconds, (events, response) = peer
        start = time.thread_time()
        result = qn.simulate(model(), precision=None, max_events=EVENTS)
        own = with_tables(result)[0].response_time["Jobs"]
        rounds.append((result.events / (time.thread_time() - start), events / seconds))
    for name, speeds, mean in zip(("QNet", "Ciw"), np.transpose(rounds), (own, response), strict=True):
        shown = f"{np.median(speeds):,.0f} events/s; response time {mean:.3g}, exactly {exact:.3g}"
        yield Row(name, shown, met=abs(mean / exact - 1) < 0.1)
    ratio = np.median([ours / theirs for ours, theirs in rounds])
    yield Row("Against Ciw", f"{ratio:,.0f} times faster", str(TARGET), ratio >= TARGET)
