"""The intervals cover the truth about 95% of the time, and the distributions match theory."""

import numpy as np
import pytest
from scipy import stats

import qnet_core as qn
from tests.support.models import THINK, model, single_queue, terminals
from tests.support.simulated import assert_tail, simulated

SEEDS = 120
SERIES = model(["One", "Two"], {"arrival_rate": 1, "service": {"One": 0.5, "Two": 2 / 3}})
CENTRAL = model(
    [THINK, {"name": "CPU", "servers": 2}, "Disk"],
    {"population": 8, "service": {"Think": 3, "CPU": 0.2, "Disk": 0.15}, "visits": {"CPU": 3, "Disk": 2}},
    {"arrival_rate": 0.5, "service": {"CPU": 0.4}},
)
BLOCKING = terminals(8, 4.0, capacity=3)


def series_tail(t):
    """The two sojourns are independent exponentials of rates 1 and 1/2 (Reich 1957)."""
    return 2 * np.exp(-t / 2) - np.exp(-t)


def assert_about_95(covered):
    """Of 120 right intervals, under 105 cover once in 2,500 tries."""
    assert np.mean(covered) >= 105 / SEEDS, np.mean(covered)


@pytest.mark.parametrize(
    ("network", "truth"),
    [(CENTRAL, None), (BLOCKING, None), (single_queue(0.6, scv=3), 1 + 0.6 * 4 / 0.8)],
    ids=["product form", "blocking", "M/G/1"],
)
def test_coverage_of_a_run_that_stops_at_its_precision(network, truth):
    truth = truth or qn.solve(network, "exact").classes.response_time["A"]
    results = [qn.simulate(network, seed, precision=0.08, max_events=8_400_000) for seed in range(SEEDS)]
    errors = np.array(
        [
            (each.classes.response_time["A"] - truth) / each.half_width.classes.response_time["A"]
            for each in results
        ]
    )
    assert_about_95(abs(errors) <= 1)
    assert 0.38 < errors.std() < 0.68  # about 1/2, so the intervals aren't just wide


def test_coverage_of_percentiles_and_tails():
    times = [simulated(SERIES, 100_000, seed).response_time("A") for seed in range(SEEDS)]
    p99 = -2 * np.log(1 - np.sqrt(0.99))
    assert series_tail(p99) == pytest.approx(0.01)
    assert_about_95([low <= p99 <= high for low, high in (each.ppf_interval(0.99) for each in times)])
    assert_about_95([low <= 0.01 <= high for low, high in (each.sf_interval(p99) for each in times)])
    # A limit that is only just met should seldom be called sure, and a clear case nearly always.
    assert_about_95([each.confidence(0.99, p99) < 0.975 for each in times])
    assert_about_95([each.confidence(0.99, 1.5 * p99) > 0.95 for each in times])
    assert_about_95([each.confidence(0.99, 0.7 * p99) < 0.05 for each in times])


def test_the_end_to_end_tail_of_two_queues_in_series():
    time = simulated(SERIES, 3_000_000).response_time("A")
    assert_tail(time, series_tail, [0.1, 1, 3, 8, 12])
    assert [time.mean(), time.var(), time.moment(3)] == pytest.approx([3, 5, 90], rel=0.06)
    assert time.sf(time.ppf([0.1, 0.5, 0.999])) == pytest.approx([0.9, 0.5, 0.001])
    assert time.cdf([1.0, 5.0]) + time.sf([1.0, 5.0]) == pytest.approx([1, 1])


def test_what_the_run_never_saw_is_not_ruled_out():
    result = simulated(single_queue(0.3, capacity=40), 20_000)
    time = result.response_time("A")
    assert time.sf(100.0) == 0 < time.sf_interval(100.0).high
    assert time.ppf_interval(0.999999).high == np.inf
    assert time.confidence(0.999999, 100.0) < 0.6
    assert result.classes.loss_probability["A"] == 0 < result.half_width.classes.loss_probability["A"]


def test_waits_at_several_servers():
    """M/M/2 at 70% waits with chance 49/85, for an exponential time of rate 0.6."""
    result = simulated(single_queue(1.4, servers=2), 1_000_000)
    assert_tail(result.waiting_time("CPU", "A"), lambda t: 49 / 85 * np.exp(-0.6 * t), [0, 1, 4])


def test_sojourns_under_processor_sharing():
    """Coffman, Muntz and Trotter 1970: the variance is (2 + ρ)/(2 − ρ) times that under FCFS."""
    result = simulated(single_queue(0.5, discipline="ps"), 2_000_000)
    assert result.sojourn_time("CPU", "A").var() == pytest.approx(4 * 2.5 / 1.5, rel=0.06)
    wait = result.waiting_time("CPU", "A")
    assert wait.mean() == pytest.approx(1, rel=0.04)
    assert wait.cdf(0.0) == pytest.approx(0.5 / 1.5, abs=0.005)  # it finds nobody, and nobody comes
    assert "sharing" in wait.note


def test_a_constant_service_time_is_a_step():
    """M/D/1 at 30%: 70% of jobs take just the service time."""
    time = simulated(single_queue(3, 0.1, scv=0)).response_time("A")
    assert time.ppf(0.5) == pytest.approx(0.1)
    assert time.sf([0.0999, 0.1]) == pytest.approx([1, 0.3], abs=0.01)


def test_queue_lengths_by_class():
    classes = [{"arrival_rate": rate, "service": {"CPU": 1}} for rate in (0.2, 0.4)]
    result, jobs = simulated(model(["CPU"], *classes)), np.arange(12)
    for cls, ratio in ((None, 0.6), ("A", 1 / 3), ("B", 1 / 2)):
        expected = stats.geom(1 - ratio, loc=-1).pmf(jobs)
        np.testing.assert_allclose(result.queue_length("CPU", cls).pmf(jobs), expected, atol=0.01)
