"""Sizes at which textbook algorithms overflow, underflow or cancel."""

import mpmath as mp
import numpy as np
import pytest

import qnet_core as qn
from qnet_core import progress
from tests.support.brute_force import rate
from tests.support.laws import assert_consistent
from tests.support.models import THINK, model, single_queue, terminals


def two_station_chances(network):
    """The birth-and-death chain of the jobs at CPU, in arbitrary precision."""
    jobs, service = network.classes[0].population, network.classes[0].service
    first, cpu = network.stations
    weights = [mp.mpf(1)]
    for k in range(1, jobs + 1):
        weights.append(
            weights[-1] * rate(first, jobs - k + 1) / service[first.name] * service["CPU"] / rate(cpu, k)
        )
    total = mp.fsum(weights)
    return np.array([float(weight / total) for weight in weights])


@pytest.mark.parametrize(
    "network",
    [
        terminals(5000, 1000, 1000, servers=2400),
        terminals(3000, 1e-9, 1e9, servers=7),
        terminals(3000, 1e9, 1e-9, servers=7),
        terminals(1500, 1e6, rates=[1 / k for k in range(1, 1501)]),
        terminals(1200, 1e5, rates=[1.0] * 600 + [1e-3]),
        terminals(400, 300, rates=[1.0] * 20 + [1e-20]),
        terminals(2000, 500, adaptive=0.2),
        terminals(2000, 1e9, adaptive=3),
        terminals(2000, 1e15, adaptive=0.5),
    ],
)
@pytest.mark.parametrize("method", ["auto", "convolution"])
def test_one_class_against_arbitrary_precision(network, method):
    chances, solution = two_station_chances(network), qn.solve(network, method)
    assert_consistent(solution)
    assert solution.stations.queue_length["CPU"] == pytest.approx(chances @ np.arange(len(chances)), rel=1e-9)
    np.testing.assert_allclose(
        solution.queue_length("CPU").pmf(np.arange(len(chances))), chances, 1e-8, 1e-100
    )
    if network.stations[1].servers == 1:
        assert solution.stations.utilization["CPU"] == pytest.approx(chances[1:].sum(), rel=1e-9, abs=0)


def test_the_multiserver_model_on_which_subtraction_fails():
    demands = np.random.default_rng(1).uniform(0.01, 0.1, 10)
    servers = [4, 8, 16, 32] + [1] * 6
    network = model(
        [THINK, *({"name": f"Q{i}", "servers": c} for i, c in enumerate(servers))],
        {
            "population": 1,
            "service": {"Think": 1, **{f"Q{i}": demands[i] * c for i, c in enumerate(servers)}},
        },
    )
    swept = qn.sweep(network, {qn.Population("A"): [100, 300, 1000]})
    np.testing.assert_allclose(swept.classes.throughput, [10.225948, 10.431653, 10.462159], atol=5e-7)
    np.testing.assert_allclose(
        swept.stations.queue_length.xs("Q3", level="station"), [46.346, 137.448, 374.349], atol=5e-4
    )


def test_a_sweep_whose_small_populations_underflow():
    swept = qn.sweep(
        terminals(1, 1000, servers=3), {qn.Population("A"): [4000, 1, 50, 0, 3000]}, variance=True
    )
    for jobs in (1, 50, 3000, 4000):
        chances = two_station_chances(terminals(jobs, 1000, servers=3))
        mean = chances @ np.arange(jobs + 1)
        assert swept.stations.queue_length[jobs, "CPU"] == pytest.approx(mean, rel=1e-9)
        assert swept.stations.queue_variance[jobs, "CPU"] == pytest.approx(
            chances @ (np.arange(jobs + 1) - mean) ** 2, rel=1e-9
        )


@pytest.mark.parametrize("populations", [(1,) * 12, (40, 17, 33), (300, 2), (16, 15, 2, 1, 3), (400, 500)])
@pytest.mark.parametrize("method", ["mva", "convolution"])
def test_identical_classes_behave_as_one(populations, method):
    service = {"Think": 30, "CPU": 0.11, "Disk": 0.1}
    split = qn.solve(
        model([THINK, "CPU", "Disk"], *({"population": n, "service": service} for n in populations)), method
    )
    jobs, queues = sum(populations), np.zeros(2)
    for n in range(1, jobs + 1):
        residence = np.array([0.11, 0.1]) * (1 + queues)
        queues = n * residence / (30 + residence.sum())
    np.testing.assert_allclose(split.stations.queue_length[1:], queues, rtol=1e-10)
    np.testing.assert_allclose(
        split.classes.throughput, np.array(populations) / (30 + residence.sum()), rtol=1e-10
    )


def test_thousands_of_servers_under_open_load():
    servers, load = 5000, 4950
    blocked = 1.0
    for k in range(1, servers + 1):  # Erlang's recursion
        blocked = load * blocked / (k + load * blocked)
    waits = blocked / (1 - load / servers * (1 - blocked))
    solution = qn.solve(single_queue(load, servers=servers))
    assert solution.waiting_time("CPU", "A").sf(0) == pytest.approx(waits, rel=1e-9)
    assert solution.classes.response_time["A"] == pytest.approx(1 + waits / (servers - load), rel=1e-9)


def test_a_queue_a_hair_from_saturation_is_geometric():
    load = 1 - 2.0**-30
    count = qn.solve(single_queue(load)).queue_length("CPU")
    assert count.var() == pytest.approx(load / (1 - load) ** 2, rel=1e-9)
    assert count.sf(1e10) == pytest.approx(load ** (1e10 + 1), rel=1e-9)


def test_a_model_past_the_budget_is_refused_before_it_starts():
    network = model([THINK, "CPU"], *[{"population": 3000, "service": {"Think": 1, "CPU": 1}}] * 6)
    with pytest.raises(qn.TooLargeError, match="budget"):
        qn.solve(network, "mva")


def test_a_watcher_can_abandon_a_solve():
    def stop(share):
        if share > 0:
            raise KeyboardInterrupt

    network = model([THINK, "CPU"], *[{"population": 60, "service": {"Think": 1, "CPU": 1}}] * 4)
    with pytest.raises(KeyboardInterrupt), progress.watching(stop):
        qn.solve(network, "mva")
