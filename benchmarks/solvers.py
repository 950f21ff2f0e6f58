"""The solvers beside a plain C loop of MVA, beside Octave's Schweitzer, and beside each other, in CPU time."""

import math
import tracemalloc

import numpy as np

import qnet_core as qn
from benchmarks import rivals
from benchmarks import workloads as w
from benchmarks.measure import Row, cpu_seconds, shown, solve_seconds, with_tables
from benchmarks.random_networks import random_network

ROUNDS = 9  # in turn, for the one ratio that is near its target; the median counts


def run():
    yield _against("W3, against the C loop", w.W3, "auto", rivals.c_loop(w.W3), 1, 1e-10)
    yield _memory()
    yield _against("W8, against the C loop", w.W8, "auto", rivals.c_loop(w.W8), 50, 1e-10)
    one = solve_seconds(w.W2)
    yield _times("W7 over W2", solve_seconds(w.W7), one, 60)
    yield _times("A 50-point sweep of W2 over one solve", _sweep_seconds(variance=False), one, 3)
    yield _times("The same with variances", _sweep_seconds(variance=True), one, 10)
    rounds = [
        (rivals.octave(w.W6, approximate=True), solve_seconds(w.W6, "schweitzer")) for _ in range(ROUNDS)
    ]
    if not isinstance(rounds[0][0], str):
        rounds.sort(key=lambda pair: pair[0][0] / pair[1])
    octave, ours = rounds[ROUNDS // 2]
    yield _against("W6 by Schweitzer, against Octave's", w.W6, "schweitzer", octave, 10, 1e-3, ours)
    if not isinstance(octave, str):
        yield _times(
            "W6 by Linearizer over Octave's Schweitzer", solve_seconds(w.W6, "linearizer"), octave[0], 20
        )
    yield from _errors()
    for what, workload in (
        ("100 classes of 50 on 1,000 stations", w.Workload(1000, (50,) * 100)),
        ("One class of a million jobs on 20 stations", w.Workload(20, (10**6,))),
    ):
        yield Row(what, f"{shown(solve_seconds(workload))}, by {qn.solve(workload.model()).method}")


def _against(what, workload, method, theirs, target, tolerance, ours=None):
    if isinstance(theirs, str):
        return Row(what, theirs, str(target), False)
    (seconds, throughputs), ours = theirs, ours or solve_seconds(workload, method)
    gap = np.abs(qn.solve(workload.model(), method).classes.throughput / throughputs - 1).max()
    measured = f"{seconds / ours:,.1f} times faster ({shown(ours)} against {shown(seconds)}); answers within {gap:.0e}"
    return Row(what, measured, str(target), seconds / ours >= target and gap < tolerance)


def _times(what, seconds, unit, most):
    measured = f"{seconds / unit:.1f} times ({shown(seconds)} against {shown(unit)})"
    return Row(what, measured, f"at most {most}", seconds <= most * unit)


def _sweep_seconds(variance):
    values = {qn.Population("C0"): range(1, 51)}
    return cpu_seconds(lambda model: with_tables(qn.sweep(model, values, variance=variance)), w.W2.model)


def _memory():
    model, lattice = w.W3.model(), 8 * w.W3.stations * math.prod(n + 1 for n in w.W3.populations)
    tracemalloc.start()
    qn.solve(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Row(
        "W3, peak memory", f"{peak / 1e6:.1f} MB, where the whole lattice takes {lattice / 1e6:.0f} MB"
    )


def _errors():
    """A network's error is that of its worst class."""
    models = [random_network(seed) for seed in range(1000)]
    exact = [qn.solve(model, "exact").classes.throughput for model in models]
    for method in ("schweitzer", "linearizer"):
        errors = [
            (qn.solve(m, method).classes.throughput / x - 1).abs().max()
            for m, x in zip(models, exact, strict=True)
        ]
        median, high, worst = 100 * np.percentile(errors, [50, 99, 100])
        target = ("0.5%; 3%", median < 0.5 and high < 3) if method == "linearizer" else ()
        measured = f"median {median:.2f}%, 99th percentile {high:.2f}%, worst {worst:.1f}%"
        yield Row(f"{method.title()}'s throughput error on 1,000 networks", measured, *target)
