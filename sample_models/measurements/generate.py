"""Writes the two example tables beside this file, from the simulator. No real system was measured."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

import qnet_core as qn

SERVERS = {"App CPU": 8, "Database": 2, "Disk": 1}
DEMANDS = {
    "Browse": {"App CPU": 0.040, "Database": 0.006, "Disk": 0.002},
    "Search": {"App CPU": 0.090, "Database": 0.030, "Disk": 0.004},
    "Orders": {"App CPU": 0.120, "Database": 0.075, "Disk": 0.030},
}
BACKGROUND = {"App CPU": 0.04, "Database": 0.08, "Disk": 0.03}  # of each server
THINK_TIME = 5.0
STATIONS = [{"name": name, "servers": count, "discipline": "ps"} for name, count in SERVERS.items()]


def interval(rates: dict[str, float], seconds: float, seed: int) -> dict[str, float]:
    """What a monitor would record over one interval. It doesn't see the housekeeping jobs."""
    classes = [{"name": name, "arrival_rate": rate, "service": DEMANDS[name]} for name, rate in rates.items()]
    chores = {name: share * SERVERS[name] / 10 for name, share in BACKGROUND.items()}
    classes.append({"name": "Housekeeping", "arrival_rate": 10, "service": chores})
    run = qn.simulate(qn.Model.from_dict({"stations": STATIONS, "classes": classes}), seed, duration=seconds)
    row = {f"{name}/s": round(run.classes.throughput[name], 2) for name in rates}
    return row | {f"{name} %": round(100 * run.stations.utilization[name], 1) for name in SERVERS}


def monitoring() -> pd.DataFrame:
    """Two days in quarters of an hour. Each class peaks at its own hour, which is what tells them apart."""
    random, rows = np.random.default_rng(1), []
    times = pd.date_range("2025-03-03", periods=192, freq="15min", name="Time")
    for seed, time in enumerate(times):
        hour = time.hour + time.minute / 60
        rates = {
            name: top
            * (0.15 + 0.85 * math.cos(math.pi * (hour - peak) / 24) ** 4)
            * random.lognormal(0, 0.08)
            for name, top, peak in (("Browse", 60, 20), ("Search", 16, 12), ("Orders", 8, 16))
        }
        rows.append(interval(rates, 900, seed))
    table = pd.DataFrame(rows, times.strftime("%Y-%m-%d %H:%M"))
    table.iloc[70:73] = np.nan  # the monitor was down
    return table


def load_test(users: tuple[int, ...], seconds: float, seed: int = 0) -> pd.DataFrame:
    """Users who only place orders, with nothing else running."""
    rows = []
    for step, count in enumerate(users):
        buyers = {"name": "Orders", "population": count, "service": {"Think": THINK_TIME} | DEMANDS["Orders"]}
        model = qn.Model.from_dict(
            {"stations": [{"name": "Think", "kind": "delay"}, *STATIONS], "classes": [buyers]}
        )
        seen = qn.simulate(model, seed * len(users) + step, duration=seconds).classes.iloc[0]
        rows.append((round(seen.throughput, 2), round(1000 * seen.response_time, 1)))
    return pd.DataFrame(rows, pd.Index(users, name="Users"), ["Requests/s", "Mean response time (ms)"])


if __name__ == "__main__":
    tables = {
        "monitoring": monitoring(),
        "load_test": load_test((5, 10, 25, 50, 75, 100, 120, 140, 160, 180, 200), 1200),
    }
    for stem, table in tables.items():
        label = "# Simulated data from QNet Studio's simulator. No real system was measured.\n"
        Path(__file__).with_name(f"{stem}.csv").write_text(label + table.to_csv(lineterminator="\n"), "utf-8")
