"""Heffes 1982's trunk groups, and lone finite queues."""

import math

import numpy as np
import pytest
from scipy import stats

import qnet_core as qn
from tests.support.brute_force import BruteForce
from tests.support.laws import assert_consistent
from tests.support.models import THINK, model, single_queue


def birth_and_death(load, servers, capacity):
    weights = np.cumprod([1.0] + [load / min(k, servers) for k in range(1, capacity + 1)])
    return weights / weights.sum()


@pytest.mark.parametrize(
    ("load", "servers", "capacity"), [(0.5, 1, 3), (3.0, 1, 40), (8.0, 10, 10), (0.01, 2, 12), (30.0, 4, 9)]
)
@pytest.mark.parametrize("field", ["capacity", "max_jobs"])
def test_m_m_c_k(load, servers, capacity, field):
    queue = single_queue(load, servers=servers)
    limited = queue.with_class("A", max_jobs=capacity)
    solution = qn.solve(limited if field == "max_jobs" else queue.with_station("CPU", capacity=capacity))
    chances = birth_and_death(load, servers, capacity)
    assert solution.exact
    assert_consistent(solution)
    assert solution.classes.loss_probability["A"] == pytest.approx(chances[-1], rel=1e-9, abs=0)
    np.testing.assert_allclose(solution.queue_length("CPU").pmf(np.arange(capacity + 1)), chances, rtol=1e-9)
    found = chances[servers:-1] / chances[:-1].sum()
    wait = solution.waiting_time("CPU", "A")
    assert wait.sf(0) == pytest.approx(found.sum(), rel=1e-9)
    assert wait.mean() == pytest.approx(found @ np.arange(1, len(found) + 1) / servers, rel=1e-9)


def test_trunks_to_a_delay_lose_erlangs_b_whatever_the_service_time():
    calls = model([THINK | {"scv": 3}], {"arrival_rate": 4, "max_jobs": 12, "service": {"Think": 2}})
    erlang_b = 8**12 / math.factorial(12) / sum(8**k / math.factorial(k) for k in range(13))
    assert qn.solve(calls).classes.loss_probability["A"] == pytest.approx(erlang_b, rel=1e-12)


def test_trunks_in_a_mixed_network_are_the_open_weights_cut_off():
    stations = [THINK, {"name": "CPU", "servers": 2, "discipline": "ps"}, "Disk"]
    others = (
        {"population": 2, "service": {"Think": 1, "CPU": 0.3, "Disk": 0.2}},
        {"arrival_rate": 0.5, "service": {"CPU": 0.4, "Disk": 0.2}},
    )
    service = {"CPU": 0.9, "Disk": 0.2}
    solution = qn.solve(model(stations, {"arrival_rate": 5, "max_jobs": 3, "service": service}, *others))
    # The number in the network is a birth-and-death process whose deaths are the closed throughputs.
    fixed = [BruteForce(model(stations, {"population": n, "service": service}, *others)) for n in range(4)]
    weights = np.cumprod([1] + [5 / each.throughput(0) for each in fixed[1:]])
    chances = weights / weights.sum()
    assert solution.exact
    assert_consistent(solution)
    assert solution.classes.loss_probability.tolist() == pytest.approx([chances[-1], 0, 0], rel=1e-9)
    assert solution.classes.throughput["B"] == pytest.approx(chances @ [e.throughput(1) for e in fixed])
    np.testing.assert_allclose(
        solution.queue_length("CPU").pmf(np.arange(9)), (chances @ [e.pmf(1) for e in fixed])[:9], rtol=1e-9
    )


def test_discouraged_arrivals_make_a_poisson_queue():
    queue = qn.solve(single_queue(2.0, accept=[1 / (k + 1) for k in range(60)])).queue_length("CPU")
    assert (queue.mean(), queue.var()) == pytest.approx((2, 2), rel=1e-12)


def test_a_queue_that_still_lets_in_too_much_is_overloaded():
    with pytest.raises(qn.UnstableError, match="'CPU' is overloaded"):
        qn.solve(single_queue(3.0, accept=[1, 0.5]))


def test_an_arrival_lost_to_max_jobs_is_not_one_that_the_station_refuses():
    queue = single_queue(1.0, accept=[1, 0.5]).with_class("A", max_jobs=2)
    solution = qn.solve(queue)  # 0, 1 and 2 jobs have the chances 0.4, 0.4 and 0.2
    assert solution.classes.loss_probability["A"] == pytest.approx(0.2 + 0.2)
    assert solution.stations.refusal_probability["CPU"] == pytest.approx(0.2 / 0.8)


def test_many_classes_at_one_finite_queue_share_it_by_their_work():
    rates = np.arange(1, 9) / 8
    streams = ({"arrival_rate": rate, "service": {"CPU": 1}} for rate in rates)
    solution = qn.solve(model([{"name": "CPU", "servers": 4, "capacity": 100}], *streams))
    chances, k = birth_and_death(rates.sum(), 4, 100), np.arange(101)
    own = chances @ stats.binom.pmf(k, k[:, None], rates[2] / rates.sum())
    assert solution.exact
    assert_consistent(solution)
    np.testing.assert_allclose(solution.classes.loss_probability, chances[-1], rtol=1e-9)
    np.testing.assert_allclose(solution.queue_length("CPU", "C").pmf(k), own, rtol=1e-9)
    assert solution.detail.queue_length["CPU", "C"] == pytest.approx(own @ k)
    assert solution.queue_covariance("CPU").loc["C", "C"] == pytest.approx(own @ k**2 - (own @ k) ** 2)
    assert solution.sojourn_time("CPU", "C").mean() == pytest.approx(solution.classes.response_time["C"])


def test_with_no_waiting_room_the_service_time_s_shape_does_not_matter():
    solution = qn.solve(single_queue(3.0, servers=3, capacity=3, scv=0))
    assert solution.exact
    assert solution.classes.loss_probability["A"] == pytest.approx(birth_and_death(3, 3, 3)[-1])


def test_a_finite_queue_with_bypass_and_feedback_is_no_lone_queue():
    half = {"CPU": 0.5, "sink": 0.5}
    with pytest.raises(qn.NotApplicableError, match="Simulation"):
        qn.solve(single_queue(3.0, capacity=2).with_class("A", routing={"source": half, "CPU": half}))
