"""Casale 2006, on his worked example."""

import itertools
import math

import numpy as np
import pytest

import qnet_core as qn
from qnet_core.exact.functional import load_dependent_rates, with_functional_server
from tests.support.brute_force import BruteForce
from tests.support.models import THINK, model, terminals

SUBNET = np.array([1 / 3, 1 / 2, 3 / 5])
EXAMPLE = model(
    ["Queue", {"name": "Subnet", "rates": SUBNET.tolist()}, THINK],
    {"population": 3, "service": {"Queue": 5, "Subnet": 1, "Think": 3}},
)
STATIONS = [(5, np.ones(3)), (1, SUBNET), (3, np.arange(1.0, 4))]
TRUTH = BruteForce(EXAMPLE)


def constant(stations, jobs):
    """G, for stations as (demand, rates). A rate may be negative."""
    return sum(
        math.prod(demand**k / np.prod(rates[:k]) for (demand, rates), k in zip(stations, state, strict=True))
        for state in itertools.product(range(jobs + 1), repeat=len(stations))
        if sum(state) == jobs
    )


@pytest.mark.parametrize("f", [lambda n: n, lambda n: n * n, lambda n: 90 + 40 * math.sqrt(n)])
def test_a_functional_servers_utilization_gives_the_expectation_32(f):
    busy = qn.solve(with_functional_server(EXAMPLE, "Queue", f)).stations.utilization["f"]
    expected = TRUTH.pmf(0)[:4] @ [f(n) for n in range(4)]
    assert f(0) + busy / (1 - busy) == pytest.approx(expected, rel=1e-10)
    assert qn.solve(EXAMPLE).queue_length("Queue").expect(f) == pytest.approx(expected, rel=1e-10)


def test_a_copy_of_a_station_gives_its_first_two_moments_35_39():
    copy = qn.solve(with_functional_server(EXAMPLE, "Queue", lambda n: n)).stations.loc["f"]
    assert (copy.utilization, copy.queue_length) == pytest.approx((0.65, 1.09), abs=0.01)
    assert copy.utilization / (1 - copy.utilization) == pytest.approx(TRUTH.mean(0), rel=1e-10)
    square = (2 * copy.queue_length - 1) * (1 + TRUTH.mean(0)) + 1
    assert square == pytest.approx(TRUTH.pmf(0)[:4] @ np.arange(4) ** 2, rel=1e-10)


@pytest.mark.parametrize("c", [0.0, 0.5, 2.0])
def test_the_load_dependent_functional_server_40_41(c):
    whole, added = constant(STATIONS, 3), (1, load_dependent_rates(SUBNET, c))
    without = constant([STATIONS[0], STATIONS[2]], 3)
    queue = constant([*STATIONS, added], 3) / whole - 1 + c * (without / whole - 1)
    assert whole == pytest.approx(418.5)
    assert queue == pytest.approx(TRUTH.mean(1), rel=1e-10)
    assert queue == pytest.approx(0.620, abs=5e-4)


def test_the_population_constraint_42_43():
    terms = []
    for demand, rates in STATIONS[:2]:
        functional = load_dependent_rates(rates)
        terms.append(demand / functional[0] * constant([*STATIONS, (demand, functional[1:])], 2))
    assert sum(terms) == pytest.approx(1032.0)
    assert sum(terms) + 3 * constant(STATIONS, 2) == pytest.approx(3 * 418.5)


def test_queue_bounds_match_the_papers_example():
    service = {"Queue": 5, "D1": 1, "D2": 1, "D3": 1, "Think": 3}  # the subnetwork is three equal queues
    network = model(["Queue", "D1", "D2", "D3", THINK], {"population": 3, "service": service})
    lower, upper = qn.queue_bounds(network).loc["Queue"]
    assert 1.33 <= lower <= TRUTH.mean(0) <= upper
    assert upper / (1 + upper) == pytest.approx(0.74, abs=0.005)  # his 2.84 comes from the rounded 0.74


def test_rate_shift_mva_stays_right_near_saturation():
    weights = np.cumprod([1.0] + [(400 - k) / 20 / min(k + 1, 16) for k in range(400)])
    solution = qn.solve(terminals(400, 20.0, servers=16), "rate-shift-mva")
    assert solution.exact
    assert solution.stations.queue_length["CPU"] == pytest.approx(weights @ np.arange(401) / weights.sum())
