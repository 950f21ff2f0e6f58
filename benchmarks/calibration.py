"""How often calibration's 95% ranges hold the known demands from which noisy measurements were made."""

import numpy as np
import pandas as pd

import qnet_core as qn
from benchmarks.measure import Row
from qnet_core.planning.calibration.load_test import fit_load_test
from qnet_core.planning.calibration.monitoring import fit_monitoring

DEMANDS = np.array([0.04, 0.1])  # of Web and Orders, at 4 cores that have 10% background load
NOISES = {
    "independent, 100 rows": (100, 0.0, False),
    "independent, 15 rows": (15, 0.0, False),
    "growing with load, 100 rows": (100, 0.0, True),
    "lingering (correlation 0.8), 288 rows": (288, 0.8, False),
}
LEAST = 0.9
USERS = (1, 5, 10, 20, 30, 40, 50, 60, 80, 100)


def monitored(seed=0, rows=100, lingering=0.0, growing=False, noise=0.01):
    """The utilization law over two daily cycles, plus noise."""
    random, phase = np.random.default_rng(seed), np.linspace(0, 4 * np.pi, rows)
    rates = np.column_stack([20 + 12 * np.sin(phase), 8 + 5 * np.cos(phase)]) * random.lognormal(
        0, 0.1, (rows, 2)
    )
    share, errors = 0.1 + rates @ DEMANDS / 4, random.normal(0, noise, rows)
    for k in range(1, rows):
        errors[k] = lingering * errors[k - 1] + np.sqrt(1 - lingering**2) * errors[k]
    errors *= (2 * share) ** 3 if growing else 1
    return pd.DataFrame({"Web/s": rates[:, 0], "Orders/s": rates[:, 1], "CPU %": 100 * (share + errors)})


def terminals(think=2.0, cpu=0.04, disk=0.02, **more):
    stations = [{"name": "Think", "kind": "delay"}, {"name": "CPU"}, {"name": "Disk"}]
    users = {"name": "Users", "population": 10, "service": {"Think": think, "CPU": cpu, "Disk": disk}}
    return qn.Model.from_dict({"stations": stations, "classes": [users], **more})


def exact_test(users=USERS, think=2.0, demands=(0.04, 0.02)):
    """Mean value analysis by hand (Reiser and Lavenberg 1980), for single servers."""
    queues, rows = np.zeros(len(demands)), {}
    for count in range(1, max(users) + 1):
        times = np.array(demands) * (1 + queues)
        rate = count / (think + times.sum())
        queues, rows[count] = rate * times, (count, rate, times.sum())
    return pd.DataFrame(
        [rows[count] for count in users], columns=["Users", "Requests/s", "Response time (s)"]
    )


def monitoring_coverage(noise, seeds):
    hits = []
    for seed in range(seeds):
        fit = fit_monitoring(monitored(seed, *NOISES[noise]), {"CPU": 4})
        hits += [*((fit.demands.low <= DEMANDS) & (fit.demands.high >= DEMANDS))]
        hits += [*((fit.stations.background_low <= 0.1) & (fit.stations.background_high >= 0.1))]
    return np.mean(hits)


def load_test_coverage(seeds):
    hits = []
    for seed in range(seeds):
        table = exact_test()
        table.iloc[:, 1:] *= np.random.default_rng(seed).lognormal(0, (0.01, 0.03), (len(table), 2))
        found = fit_load_test(terminals(think=1.5, cpu=0.03), table, ["Think", "CPU"]).demands
        hits += [*((found.low <= [2, 0.04]) & (found.high >= [2, 0.04]))]
    return np.mean(hits)


def run():
    for noise in NOISES:
        yield _row(f"Monitoring, noise {noise}", monitoring_coverage(noise, 400))
    yield _row("Load test, 10 points", load_test_coverage(200))


def _row(what, share):
    return Row(what, f"{share:.1%}", f"at least {LEAST:.0%}", share >= LEAST)
