"""How often the simulator's 95% intervals hold the true value, over 400 seeds of runs to ±5%."""

import numpy as np

import qnet_core as qn
from benchmarks.measure import ROOT, Row

SEEDS, LEAST = 400, 0.91


def _open(stations, rate, service):
    jobs = {"name": "Jobs", "arrival_rate": rate, "service": service}
    return qn.Model.from_dict({"stations": stations, "classes": [jobs]})


def _runs(model, **more):
    return (qn.simulate(model, seed, precision=0.05, **more) for seed in range(SEEDS))


def _row(what, covered):
    return Row(what, f"{np.mean(covered):.1%}", f"{LEAST:.0%} or more", np.mean(covered) >= LEAST)


def run():
    cases = {
        name: qn.load(ROOT / "sample_models" / f"{name}.yaml") for name in ("web_service", "finite_disks")
    }
    cases["M/G/1 at 80%, scv 3"] = _open([{"name": "CPU", "scv": 3}], 0.8, {"CPU": 1})
    for name, model in cases.items():
        # The Pollaczek–Khinchine formula gives 1 + 0.8·(1 + 3)/(2·0.2).
        truth = 9.0 if name.startswith("M/G/1") else qn.solve(model, "exact").classes.response_time
        covered = [
            (each.classes.response_time - truth).abs() <= each.half_width.classes.response_time
            for each in _runs(model)
        ]
        yield _row(f"{name}: mean response time", covered)
    series = _open([{"name": "One"}, {"name": "Two"}], 1, {"One": 1 / 2, "Two": 2 / 3})
    shares = np.array([0.5, 0.99, 0.999])
    truth = -2 * np.log(1 - np.sqrt(shares))  # from P(T ≤ t) = (1 − e^(−t/2))²
    ends = np.array([each.response_time("Jobs").ppf_interval(shares) for each in _runs(series)])
    for share, covered in zip(shares, ((ends[:, 0] <= truth) & (truth <= ends[:, 1])).T, strict=True):
        yield _row(f"Two M/M/1 in series: p{100 * share:g}", covered)
