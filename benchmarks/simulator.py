"""Events per CPU second beside Ciw, on one open network of four FCFS stations with feedback.

An event is an arrival or the end of a service. Our time is the whole `simulate` call, with its statistics.
"""

import json

import qnet_core as qn
from benchmarks import rivals
from benchmarks.measure import PEERS_PYTHON, ROOT, Row, cpu_seconds, with_tables

TARGET, EVENTS = 100, 5_000_000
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
    def simulate(given):
        return qn.simulate(given, precision=None, max_events=EVENTS)

    result, exact = simulate(model()), qn.solve(model()).classes.response_time["Jobs"]
    ours = result.events / cpu_seconds(lambda given: with_tables(simulate(given)), model)
    response = result.classes.response_time["Jobs"]
    yield Row("QNet", f"{ours:,.0f} events/s; response time {response:.3g}, exactly {exact:.3g}")
    peer = "not installed; use make bench"
    if PEERS_PYTHON.exists():
        peer = rivals._run([PEERS_PYTHON, ROOT / "benchmarks" / "ciw_peer.py"], json.dumps(NETWORK))
    if isinstance(peer, str):
        yield Row("Ciw", peer, str(TARGET), False)
        return
    seconds, (events, response) = peer
    theirs = events / seconds
    yield Row(
        "Ciw", f"{theirs:,.0f} events/s; response time {response:.3g}", met=abs(response / exact - 1) < 0.2
    )
    yield Row("Against Ciw", f"{ours / theirs:,.0f} times faster", str(TARGET), ours / theirs >= TARGET)
