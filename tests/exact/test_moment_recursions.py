"""Heffes 1982: the recursions agree with the moments of the distributions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qnet_core as qn
from qnet_core.exact.moment_recursions import MomentRecursions
from tests.support.brute_force import OPEN_JOBS, BruteForce
from tests.support.models import PLAIN, THINK, mixed_networks, model, seeded, single_queue

SPEEDS = st.one_of(PLAIN, st.builds(dict, adaptive=st.sampled_from([0.3, 1.7])))
MIXED = model(
    [THINK, "CPU", "Disk"],
    {"population": 4, "service": {"Think": 2, "CPU": 0.3, "Disk": 0.5}},
    {"population": 2, "service": {"Think": 1, "CPU": 0.3}, "visits": {"CPU": 2}},
    {"arrival_rate": 0.8, "service": {"CPU": 0.3, "Disk": 0.5}},
)


def falling(values, count):
    return np.prod([np.maximum(values - j, 0.0) for j in range(count)], axis=0) + 0.0 * values


@seeded(40)
@given(mixed_networks(SPEEDS))
def test_queue_moments_10_26_42_45(network):
    recursions, solution, truth = MomentRecursions(network, "S0", 3), qn.solve(network), BruteForce(network)
    expected = [solution.queue_length("S0").factorial_moment(j) for j in range(4)]
    np.testing.assert_allclose(recursions.factorial(), expected, rtol=1e-9, atol=1e-13)
    opened = np.arange(OPEN_JOBS)
    for r, each in enumerate(network.classes):
        share = truth.open_load[0, r] / (truth.open_load[0].sum() or 1)
        expected = [
            [
                sum(
                    chances
                    @ (
                        (share**j * falling(opened, j) if each.is_open else falling(np.array(counts[r]), j))
                        * falling(sum(counts) + opened, n)
                    )
                    for counts, chances in truth.joint[0].items()
                )
                for n in range(4)
            ]
            for j in range(4)
        ]
        np.testing.assert_allclose(recursions.joint(each.name), expected, rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("name", ["A", "B", "C"])
def test_delay_moments_59_60_and_the_higher_order_littles_law_102(name):
    solution, (wait, sojourn) = qn.solve(MIXED), MomentRecursions(MIXED, "CPU", 4).delays(name)
    assert wait == pytest.approx([solution.waiting_time("CPU", name).moment(j) for j in range(5)], rel=1e-10)
    assert sojourn == pytest.approx(
        [solution.sojourn_time("CPU", name).moment(j) for j in range(5)], rel=1e-10
    )
    each, flow, fewer = MIXED.job_class(name), 1.0, MIXED
    for j in range(1, 3):  # the j-th factorial moment takes the throughputs and the sojourn j − 1 jobs down
        below = qn.solve(fewer)
        flow *= below.detail.throughput["CPU", name]
        expected = flow * below.sojourn_time("CPU", name).moment(j)
        assert solution.queue_length("CPU", name).factorial_moment(j) == pytest.approx(expected, rel=1e-10)
        fewer = fewer if each.is_open else MIXED.with_class(name, population=each.population - j)


@pytest.mark.parametrize("discipline", ["fcfs", "ps", "lcfs"])
def test_the_backlog_69_70_is_the_same_under_every_discipline(discipline):
    backlog = qn.solve(MIXED.with_station("CPU", discipline=discipline)).backlog("CPU")
    wait, _ = MomentRecursions(MIXED, "CPU", 3).delays()
    assert [backlog.moment(j) for j in range(4)] == pytest.approx(wait, rel=1e-10)


def test_the_wait_in_m_m_1_is_the_corrected_67():
    wait, _ = MomentRecursions(single_queue(1.2, 0.5), "CPU", 3).delays("A")
    assert wait[1:] == pytest.approx(
        [0.6 * factorial / (2 * 0.4) ** j for j, factorial in [(1, 1), (2, 2), (3, 6)]]
    )
