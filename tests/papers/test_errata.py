"""Errors in the papers, each shown by arithmetic that owes nothing to the library's solvers."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import qnet_core as qn
from qnet_core.papers.catalogue import recompute
from qnet_core.papers.networks import cycle, throughput, waiting_room


def printed(name, *columns):
    """Rows of the row's own number and its printed values."""
    values = recompute(name).frame()["printed"].unstack()[list(columns)]
    return [
        (float(row), *map(float, cells)) for row, cells in zip(values.index, values.to_numpy(), strict=True)
    ]


def cut_queues(jobs):
    """Whitt's (1) to (3) for service rates 1 and 0.5: the first mean queue, and the bound on throughput."""
    counts = np.arange(jobs + 1)

    def chances(load):
        return load**counts / (load**counts).sum()

    rate = optimize.brentq(lambda x: (chances(x) + chances(2 * x)) @ counts - jobs, 0.1, 2)
    return chances(rate) @ counts, min(1 - chances(rate)[0], (1 - chances(2 * rate)[0]) / 2)


def test_whitts_section_12_1_was_computed_with_10_jobs():
    for jobs, rounded in ((10, (2.17, 0.495)), (11, (2.22, 0.497))):
        queue, bound = cut_queues(jobs)
        assert (round(queue, 2), round(bound, 3)) == rounded
        ours = qn.solve(waiting_room(0.5, jobs=jobs), "fpm-fwr").stations.iloc[0]
        assert (ours["queue_length"], ours["throughput"]) == approx((queue, bound), rel=1e-6)


def fpm_for_constant_service(rate, corrected):
    """Throughput and first queue of the D-and-M cycle, with or without Krämer and Langenbach-Belz's factor."""

    def queues(flow):
        loads, service = np.array([flow, flow / rate]), np.array([0.0, 1.0])
        keep = 1 - loads**2  # c_d² = keep·c_a² + ρ²·c_s², and each feeds the other
        arrival = np.linalg.solve([[1, -keep[1]], [-keep[0], 1]], (loads**2 * service)[::-1])
        factor = np.exp(-2 * (1 - loads) * (1 - arrival) ** 2 / (3 * loads * (arrival + service)))
        return loads + loads**2 / (1 - loads) * (arrival + service) / 2 * factor**corrected

    flow = optimize.brentq(lambda x: queues(x).sum() - 11, 0.1, min(rate, 1) - 1e-9)
    return flow, queues(flow)[0]


def test_table_5b_uses_the_correction_that_its_text_rules_out():
    misses = []
    for rate, flow, queue in printed("whitt-5b", "FPM throughput", "FPM queue"):
        corrected, plain = (fpm_for_constant_service(rate, each) for each in (True, False))
        assert corrected[0] == approx(flow, abs=0.001) and corrected[1] == approx(queue, abs=0.01)
        ours = qn.solve(waiting_room(rate, 0), "fpm").stations.iloc[0]
        assert (ours["throughput"], ours["queue_length"]) == approx(plain, rel=1e-5)
        misses.append(abs(plain[1] - queue))
    assert sorted(misses)[-3] > 0.1


def finite_queue(rate, scv, room=11):
    """Throughput and mean number in M/G/1 with this much room, from the chain at departures."""
    counts = np.arange(room)
    arrivals = stats.poisson.pmf(counts, rate)
    if scv:
        share = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
        arrivals = sum(p * stats.geom.pmf(counts + 1, 2 * p / (2 * p + rate)) for p in (share, 1 - share))
    moves = np.zeros((room, room))
    for left in counts:
        start = max(left - 1, 0)
        moves[left, start:-1] = arrivals[: room - 1 - start]
    moves[:, -1] = 1 - moves.sum(axis=1)
    chances = np.linalg.matrix_power(moves, 4096)[0]
    chances /= chances[0] + rate
    return 1 - chances[0], chances @ counts + room * (1 - chances.sum())


@pytest.mark.parametrize(("name", "scv"), [("whitt-5b", 0), ("whitt-5c", 2.25)])
def test_table_5s_exact_columns_are_right(name, scv):
    for rate, flow, queue in printed(name, "Exact throughput", "Exact queue"):
        assert finite_queue(rate, scv) == (approx(flow, abs=1e-4), approx(queue, abs=0.01))


def test_table_2s_means_come_from_rounded_chances():
    for load, waits, mean in printed("whitt-2", "D/M/1 chance of waiting", "D/M/1 mean"):
        assert load / (1 - waits) == approx(mean, abs=0.005)
        assert math.exp(-(1 - waits) / load) == approx(waits, abs=0.001)


def test_the_gap_of_section_3_2_is_at_most_a_half():
    """The text conjectures Δ ≥ 1/2, where its own (16) and Table III have Δ ≤ 1/2."""
    for queues, jobs in itertools.product((1, 2, 5), repeat=2):
        model = cycle([1] * queues, jobs)
        gap = throughput(model) - throughput(model, "fpm")
        assert gap == approx(jobs / (queues + jobs) / (queues + jobs - 1))
        assert gap < 0.5 or queues == jobs == 1


def test_zahorjan_and_wongs_listed_demand_misses_their_results():
    listed = qn.solve(recompute("zahorjan-wong").model.with_class("A", service={"C1": 10, "C2": 2, "C3": 5}))
    assert listed.detail["queue_length"]["C1", "A"] != approx(0.172, abs=0.01)


def test_casales_variance_is_station_1s():
    states = np.array([each for each in itertools.product(range(4), repeat=3) if sum(each) == 3])
    weights = np.array([5**a * math.comb(b + 2, 2) * 3**c / math.factorial(c) for a, b, c in states])
    assert weights.sum() == 418.5
    variances = np.cov(states.T, aweights=weights, ddof=0).diagonal()
    assert (round(variances[0], 2), round(variances[2], 3)) == (0.95, 0.485)


def test_casales_queue_bounds_come_from_utilizations_cut_to_two_digits():
    busy = np.array([15 / (16 + 2 * 5), 15 / (16 + 2 * 2.6 / (1 + 3 / 13))])
    cut = np.floor(100 * busy) / 100
    assert cut.tolist() == [0.57, 0.74]
    assert cut / (1 - cut) == approx([1.33, 2.84], abs=0.01)
    assert busy / (1 - busy) == approx([1.364, 2.871], abs=0.001)
