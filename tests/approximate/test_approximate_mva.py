"""Schweitzer's method and Linearizer."""

import numpy as np
import pytest

import qnet_core as qn
from benchmarks.random_networks import random_network
from benchmarks.workloads import W6, Workload
from tests.support.laws import assert_consistent
from tests.support.models import model, terminals

SMALL = Workload(4, (5, 1, 8))


def plain_iteration(demand, jobs, change):
    """The published core: `change[i, s, r]` is how class s's share at i moves with one job of r fewer."""
    shares = np.full(demand.shape, 1 / len(demand))
    for _ in range(500):
        found = np.einsum(
            "sr,isr->ir", np.maximum(jobs[:, None] - np.eye(len(jobs)), 0), shares[..., None] + change
        )
        residence = demand * (1 + np.append(0, np.ones(len(demand) - 1))[:, None] * found)
        shares = residence / residence.sum(axis=0)
    return shares, jobs / residence.sum(axis=0)


def test_both_match_their_published_iterations():
    demand, jobs = np.vstack([np.ones(3), SMALL.demand]), np.array(SMALL.populations)
    change = np.zeros((5, 3, 3))
    shares, throughput = plain_iteration(demand, jobs, change)
    np.testing.assert_allclose(
        qn.solve(SMALL.model(), "schweitzer").classes.throughput, throughput, rtol=1e-8
    )
    for _ in range(3):
        change = np.dstack([plain_iteration(demand, jobs - one, change)[0] - shares for one in np.eye(3)])
        shares, throughput = plain_iteration(demand, jobs, change)
    np.testing.assert_allclose(
        qn.solve(SMALL.model(), "linearizer").classes.throughput, throughput, rtol=1e-8
    )


def test_linearizer_is_close_on_random_networks_with_several_servers_and_open_load():
    errors = []
    for network in map(random_network, range(100)):
        ours, exact = (qn.solve(network, method).classes.throughput for method in ("linearizer", "exact"))
        errors.append((ours / exact - 1).abs().max())
    assert np.median(errors) < 0.005
    assert np.percentile(errors, 99) < 0.03


@pytest.mark.parametrize("method", ["schweitzer", "linearizer"])
@pytest.mark.parametrize("servers", [1, 64])
def test_a_million_jobs_on_nearly_equal_queues(method, servers):
    service = {"A": 1.0 * servers, "B": 0.99999, "C": 0.5}
    network = model([{"name": "A", "servers": servers}, "B", "C"], {"population": 10**6, "service": service})
    solution = qn.solve(network, method)
    assert_consistent(solution)
    assert solution.classes.throughput.iloc[0] == pytest.approx(1, rel=2e-6)
    assert solution.classes.throughput.iloc[0] <= 1 + 1e-12


def test_auto_falls_back_says_why_and_still_gives_distributions():
    solution = qn.solve(W6.model())
    assert (solution.method, solution.exact) == ("linearizer", False)
    assert "Solving this exactly would take years" in solution.notes[0]
    assert_consistent(solution)
    assert solution.queue_length("Q0").mean() == pytest.approx(solution.stations.queue_length["Q0"])
    assert not solution.queue_length("Q0").exact
    with pytest.raises(qn.TooLargeError, match="'linearizer' covers this model"):
        qn.solve(W6.model(), "exact")


def test_a_raised_budget_brings_the_exact_answer_back():
    network = Workload(10, (150,) * 3).model()
    assert not qn.solve(network, budget=qn.Budget(seconds=0.01)).exact
    assert qn.solve(network, budget=qn.Budget(seconds=5)).exact


def test_pools_too_large_even_for_linearizer_get_fpm():
    solution = qn.solve(Workload(20, (10**6,), pools=(50_000,) * 20).model(), budget=qn.Budget(1))
    assert (solution.method, solution.exact) == ("qna", False)
    assert_consistent(solution)


def test_a_hundred_classes_on_a_thousand_stations():
    solution = qn.solve(Workload(1000, (50,) * 100, pools=(4,) * 20).model(), "schweitzer")
    assert_consistent(solution)


def test_a_station_that_slows_as_it_fills_brings_a_warning():
    assert any(
        "far off" in note for note in qn.solve(terminals(9, 5.0, rates=[1, 2, 0.5]), "linearizer").notes
    )
