"""Every discipline and field, against a formula or an exact method."""

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import qnet_core as qn
from tests.support.models import THINK, mixed_networks, model, seeded, single_queue, terminals
from tests.support.simulated import assert_agrees, assert_near, assert_tail, simulated

SPEEDS = [{}, {"servers": 3}, {"adaptive": 0.4}, {"adaptive": 1.5}, {"rates": [2, 0.8, 3]}]


@seeded(25)
@given(mixed_networks().filter(lambda network: any(each.load for each in network.classes)))
def test_product_form_networks(network):
    run = simulated(network, 200_000)
    if run.precision > 0.1:  # a class with few of the events
        run = simulated(network, 4_000_000)
    assert_agrees(run, qn.solve(network, "exact"))


@pytest.mark.parametrize("speed", SPEEDS, ids=str)
@pytest.mark.parametrize("discipline", ["ps", "lcfs"])
def test_sharing_and_lcfs_feel_only_the_mean_service_time(discipline, speed):
    """Baskett et al. 1975."""
    network = model(
        [THINK, {"name": "CPU", "discipline": discipline, **speed}],
        {"population": 4, "service": {"Think": 1, "CPU": 1}, "scv": {"CPU": 0, "Think": 0.3}},
        {"population": 3, "service": {"Think": 1, "CPU": 0.3}, "scv": {"CPU": 6}},
    )
    assert_agrees(simulated(network), qn.solve(network, "exact"))


@pytest.mark.parametrize("speed", SPEEDS, ids=str)
@pytest.mark.parametrize("discipline", ["fcfs", "priority", "hol"])
def test_queues_of_one_rank_keep_the_product_form_at_any_speed(discipline, speed):
    network = terminals(6, 3.0, discipline=discipline, **speed)
    result, exact = simulated(network, 200_000), qn.solve(network, "exact")
    assert_agrees(result, exact)
    jobs = np.arange(7)
    np.testing.assert_allclose(
        result.queue_length("CPU").pmf(jobs), exact.queue_length("CPU").pmf(jobs), atol=0.015
    )


@pytest.mark.parametrize("scv", [0, 0.2, 0.7, 1, 4])
def test_pollaczek_khinchine(scv):
    result = simulated(single_queue(0.6, scv=scv))
    assert_near(result, "classes", "A", "response_time", 1 + 0.6 * (1 + scv) / (2 * 0.4))
    low, high = result.waiting_time("CPU", "A").sf_interval(0.0, 0.9999)
    assert low <= 0.6 <= high


def test_the_shapes_of_service_times():
    def alone(scv):
        return simulated(single_queue(1, 2.0, kind="delay", scv=scv)).response_time("A")

    assert alone(0).ppf([0.01, 0.99]) == pytest.approx([2, 2])
    assert_tail(alone(0.4), stats.gamma(2.5, scale=0.8).sf, [0.5, 2, 6])
    p = (1 + np.sqrt(3 / 5)) / 2
    assert_tail(alone(4), lambda t: p * np.exp(-p * t) + (1 - p) * np.exp(-(1 - p) * t), [0.5, 2, 30])


@pytest.mark.parametrize("discipline", ["hol", "priority"])
def test_priorities_against_cobham(discipline):
    """Cobham 1954, and its preemptive-resume form. The class with no rank comes last."""
    rate, mean, scv = np.array([0.2, 0.4, 0.1]), np.array([1, 0.5, 2.5]), np.array([0, 3, 0.5])
    classes = [
        {"name": name, "arrival_rate": a, "service": {"CPU": s}, "scv": {"CPU": c}, "priority": rank}
        for name, a, s, c, rank in zip("ABC", rate, mean, scv, [2, 7, None], strict=True)
    ]
    result = simulated(model([{"name": "CPU", "discipline": discipline}], *classes[::-1]), 1_000_000)
    upto, residual = np.cumsum(rate * mean), np.cumsum(rate * mean**2 * (1 + scv) / 2)
    above = upto - rate * mean
    if discipline == "hol":
        times = mean + residual[-1] / ((1 - above) * (1 - upto))
    else:
        times = mean / (1 - above) + residual / ((1 - above) * (1 - upto))
    for name, time, service in zip("ABC", times, mean, strict=True):
        assert_near(result, "classes", name, "response_time", time)
        low, high = result.waiting_time("CPU", name).mean_interval(0.9999)
        assert low <= time - service <= high


@pytest.mark.parametrize("discipline", ["hol", "priority"])
def test_priorities_at_two_servers(discipline):
    """M/M/2 at 70%: Erlang's C is 49/85. Under preemption the first class has the servers to itself."""
    classes = [{"arrival_rate": 0.7, "service": {"CPU": 1}, "priority": rank} for rank in (1, 2)]
    result = simulated(model([{"name": "CPU", "servers": 2, "discipline": discipline}], *classes), 1_000_000)
    first = 1 + 49 / 85 / (2 * 0.65) if discipline == "hol" else 1 / (1 - 0.35**2)
    assert_near(result, "classes", "A", "response_time", first)
    assert_near(result, "classes", "B", "response_time", 2 / (1 - 0.7**2) - first)


def star(hub=None, first=None, second=None, *classes):
    stations = [{"name": n, **(more or {})} for n, more in (("Hub", hub), ("D1", first), ("D2", second))]
    usual = {"population": 5, "service": {"Hub": 0.3, "D1": 0.8, "D2": 1.1}}
    back = {"D1": {"Hub": 1}, "D2": {"Hub": 1}}
    return model(
        stations,
        *(
            usual | each | {"routing": back | {"Hub": each.get("routing", {"D1": 0.6, "D2": 0.4})}}
            for each in classes or [{}]
        ),
    )


BLOCKING = {
    "capacity": star({"capacity": 3}, {"capacity": 2}, {"capacity": 2, "servers": 2}),
    "accept": star(None, {"accept": [1, 0.7, 0.2]}, {"accept": [0.9, 0.5, 0]}),
    "by class": star(
        None,
        {"class_capacity": {"A": 1}},
        {"class_accept": {"B": [1, 0.4]}},
        {"population": 3},
        {"population": 2},
    ),
    "hub to itself": star(
        {"accept": [1, 0.8, 0.4]}, None, None, {"routing": {"Hub": 0.4, "D1": 0.3, "D2": 0.3}}
    ),
    "least loaded": star(None, None, None, {"routing": {"D1": 2, "D2": 1}, "routing_slope": -1}),
    "most loaded": star(None, {"capacity": 3}, None, {"routing": {"D1": 2, "D2": 1}, "routing_slope": 0.5}),
    "no routing": terminals(6, 2.0, capacity=2),
    "finite queue": single_queue(2.5, servers=2, capacity=5),
    "balking": single_queue(1.5, accept=[1, 0.8, 0.4]),
    "max_jobs": model(
        ["CPU", "Disk"], {"arrival_rate": 1.2, "max_jobs": 4, "service": {"CPU": 1, "Disk": 0.5}}
    ),
}


@pytest.mark.parametrize("name", BLOCKING)
def test_limits_and_steering(name):
    assert_agrees(simulated(BLOCKING[name]), qn.solve(BLOCKING[name], "exact"))


def test_erlang_loss_feels_only_the_mean_service_time():
    result = simulated(single_queue(2, servers=3, capacity=3, scv=0))
    assert_near(result, "classes", "A", "loss_probability", 4 / 19)


@pytest.mark.parametrize("reference", ["Think", "CPU", "CPU@out"])
def test_stages_and_references(reference):
    routing = {"Think": {"CPU@in": 1}, "CPU@in": {"Disk": 1}, "Disk": {"CPU@out": 0.4, "CPU@in": 0.6}}
    jobs = {
        "population": 4,
        "reference": reference,
        "service": {"Think": 2, "CPU@in": 0.1, "Disk": 0.2, "CPU@out": 0.5},
        "routing": routing | {"CPU@out": {"Think": 1}},
    }
    network = model([THINK, "CPU", "Disk"], jobs)
    result, exact = simulated(network), qn.solve(network)
    assert_agrees(result, exact)
    low, high = result.response_time("A").mean_interval(0.9999)
    assert low <= exact.classes.response_time["A"] <= high


def test_stops_that_take_no_time():
    network = model(
        [THINK, {"name": "Gate", "discipline": "fcfs"}, "CPU"],
        {"population": 3, "service": {"Think": 0, "Gate": 0, "CPU": 1}},
        {"arrival_rate": 0.3, "service": {"Gate": 0, "CPU": 0}},
    )
    result = simulated(network)
    assert_agrees(result, qn.solve(network))
    assert result.response_time("B").ppf(0.99) == 0


def test_times_of_very_different_sizes_keep_their_digits():
    assert_near(simulated(terminals(3, 1e12, 1e-9), 50_000), "classes", "A", "response_time", 1e-9)


def test_a_hundred_thousand_thinking_users():
    network = terminals(100_000, 1000.0, 0.028, servers=4)
    result = qn.simulate(network)
    assert result.ended_by == "precision"
    assert_agrees(result, qn.solve(network))
    assert result.queue_length("Think").std() == pytest.approx(result.queue_length("CPU").std())
