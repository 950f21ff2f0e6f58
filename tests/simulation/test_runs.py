"""How a run starts, ends, repeats and refuses."""

import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import qnet_core as qn
from qnet_core import progress
from qnet_core.simulation import engine
from tests.support.models import THINK, model, single_queue, terminals
from tests.support.simulated import assert_agrees, assert_near, assert_tail, simulated

QUEUE = single_queue(0.7)


def same(one, other):
    return (
        one.detail.equals(other.detail)
        and one.half_width.classes.equals(other.half_width.classes)
        and one.response_time("A").ppf_interval(0.9) == other.response_time("A").ppf_interval(0.9)
    )


def test_the_seed_decides_the_result():
    assert same(qn.simulate(QUEUE, 5), qn.simulate(QUEUE, 5))
    assert not same(qn.simulate(QUEUE, 5), qn.simulate(QUEUE, 6))


def test_an_executor_changes_no_digit():
    alone = qn.simulate(QUEUE, replications=3)
    assert alone.ended_by == "precision"
    assert_near(alone, "classes", "A", "response_time", 1 / 0.3, sharp=0.021)
    for pool in (ThreadPoolExecutor(2), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with pool:
            assert same(qn.simulate(QUEUE, replications=3, executor=pool), alone)
            with pytest.raises(qn.UnstableError) as caught:
                qn.simulate(single_queue(3, accept=[1, 0.5]), replications=2, executor=pool)
            assert caught.value.station == "CPU"


def test_it_says_what_ended_the_run():
    precise = qn.simulate(QUEUE)
    assert precise.ended_by == "precision" and "reached a precision of 2%" in precise.notes[0]
    assert precise.half_width.classes.response_time["A"] <= 0.02 * precise.classes.response_time["A"]
    short = qn.simulate(QUEUE, precision=0.001, max_events=100_000)
    assert short.ended_by == "budget" and "budget ran out" in short.notes[0]
    assert 95_000 < short.events <= 100_000 and short.precision > 0.001


def test_the_precision_can_cover_a_percentile():
    time = qn.simulate(QUEUE, percentile=0.99, precision=0.03).response_time("A")
    low, high = time.ppf_interval(0.99)
    assert high - low <= 0.06 * time.ppf(0.99)


def test_a_fixed_duration_counts_as_a_monitor_would():
    """Departures from M/M/1 are Poisson (Burke 1956), so their number has a variance equal to its mean."""
    results = [qn.simulate(QUEUE, seed, duration=100, max_events=40_000) for seed in range(60)]
    assert {each.ended_by for each in results} == {"duration"}
    assert [each.duration for each in results] == pytest.approx([100] * 60)
    counts = np.array([100 * each.classes.throughput["A"] for each in results])
    assert counts == pytest.approx(counts.round())
    assert abs(counts.mean() - 70) < 4 and 35 < counts.var() < 120
    with pytest.raises(qn.TooLargeError, match="Raise the budget"):
        qn.simulate(QUEUE, duration=1e12)


def test_a_long_warm_up_is_dropped():
    """M/D/∞ fills for one service time, and holds a Poisson number from then on."""
    result = qn.simulate(single_queue(1, 20_000.0, kind="delay", scv=0))
    assert result.warm_up > 20_000
    assert_near(result, "stations", "CPU", "queue_length", 20_000, sharp=0.02)


def test_a_run_that_has_not_settled_says_so():
    result = qn.simulate(single_queue(0.9999), max_events=200_000)
    assert not result.settled and result.ended_by == "budget" and "still drifting" in result.warnings[0]


def test_memory_does_not_grow_with_the_run():
    def peak(events):
        tracemalloc.start()
        simulated(QUEUE, events)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    simulated(QUEUE, 10_000)
    assert peak(8_000_000) < 1.5 * peak(2_000_000)


def test_progress_rises_and_can_stop_the_run():
    shares = []

    def watch(share):
        shares.append(share)
        if share > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError), progress.watching(watch):
        simulated(QUEUE)
    assert len(shares) > 10 and shares == sorted(shares)


def test_a_class_with_only_visits_keeps_them_and_says_so():
    visits = {"CPU": 0.2, "Disk": 0.5}
    network = model(["CPU", "Disk"], {"population": 1, "service": {"CPU": 1, "Disk": 2}, "visits": visits})
    result = simulated(network)
    assert_agrees(result, qn.solve(network))
    assert result.response_time("A").cdf(0.0) == pytest.approx(0.8 * 0.5, abs=0.01)
    assert "path chosen" in result.response_time("A").note and "path chosen" in " ".join(result.notes)
    assert "path chosen" not in " ".join(simulated(terminals(2, 1.0), 10_000).notes)


def test_any_station_of_a_large_network_has_distributions():
    names = [f"Q{i}" for i in range(110)]
    network = model(names, {"arrival_rate": 1, "service": dict.fromkeys(names, 0.3) | {"Q7": 0.2}})
    result = simulated(network, 1_000_000)
    assert_tail(result.sojourn_time("Q7", "A"), lambda t: np.exp(-4 * t), [0.05, 0.2])
    assert result.queue_length("Q7").mean() == pytest.approx(result.stations.queue_length["Q7"])


def test_empty_and_starved_classes_have_no_times():
    network = model(
        [{"name": "CPU", "discipline": "priority"}],
        *({"population": n, "service": {"CPU": 1}, "priority": k + 1} for k, n in enumerate([1, 2, 0])),
    )
    result = qn.simulate(network, max_events=50_000)
    assert result.classes.jobs.tolist() == pytest.approx([1, 2, 0])
    assert result.classes.response_time.isna().tolist() == [False, True, True]
    assert "No job of 'B' finished" in result.warnings[0]
    with pytest.raises(qn.NotApplicableError, match="has no jobs"):
        result.response_time("C")
    with pytest.raises(qn.NotApplicableError, match="no jobs to simulate"):
        qn.simulate(single_queue(0))


def series(rate, first, second, service=(0.6, 0.9)):
    stations = [{"name": "One", **first}, {"name": "Two", **second}]
    return model(stations, {"arrival_rate": rate, "service": dict(zip(["One", "Two"], service, strict=True))})


def test_overload_is_refused():
    with pytest.raises(qn.UnstableError, match="110%"):
        qn.simulate(single_queue(1.1))
    with pytest.raises(qn.UnstableError, match="'One' is overloaded: its queue grew"):
        qn.simulate(series(0.8, {}, {"capacity": 1}))  # a job leaves One every 0.6 + 0.9 at best
    hog = {"population": 1, "service": {"Think": 1, "CPU": 1}, "priority": 1}
    network = model(
        [THINK, {"name": "CPU", "discipline": "priority"}], hog, QUEUE.classes[0].to_dict() | {"name": "B"}
    )
    with pytest.raises(qn.UnstableError, match="'CPU' is overloaded"):
        qn.simulate(network)


def test_a_long_queue_that_levels_off_is_not_overload():
    assert qn.simulate(series(0.6, {}, {"capacity": 1}), precision=0.1).ended_by == "precision"
    assert_near(qn.simulate(single_queue(2, capacity=30_000)), "classes", "A", "loss_probability", 0.5)


def test_the_jobs_held_are_bounded(monkeypatch):
    monkeypatch.setattr(engine, "MOST_JOBS", 1000)
    with pytest.raises(qn.TooLargeError, match="over 1,000 jobs, most of them at 'CPU'"):
        qn.simulate(single_queue(1, 1e6, kind="delay"))
    with pytest.raises(qn.TooLargeError, match="closed jobs"):
        qn.simulate(terminals(1001, 1.0))


def cycle(jobs):
    stations = [{"name": "One", "capacity": 2}, {"name": "Two", "capacity": 2}]
    return model(stations, {"population": jobs, "service": {"One": 1, "Two": 1}})


def test_jobs_that_do_not_fit_or_deadlock():
    with pytest.raises(qn.NotApplicableError, match="5 jobs don't fit"):
        qn.simulate(cycle(5))
    with pytest.raises(qn.NotApplicableError, match="deadlocks"):
        qn.simulate(cycle(4))
    assert_near(simulated(cycle(3)), "classes", "A", "throughput", 0.5)  # the one hole goes round
    routing = {
        "source": {"One": 1},
        "One": {"Two": 0.5, "sink": 0.5},
        "Two": {"Three": 1},
        "Three": {"Two": 1},
    }
    routing["Two"] = {"Three": 0.5, "One": 0.5}
    stations = [{"name": name, "capacity": 1} for name in ("One", "Two", "Three")]
    jobs = {"arrival_rate": 1, "service": dict.fromkeys(["One", "Two", "Three"], 1), "routing": routing}
    assert qn.simulate(model(stations, jobs), precision=0.1).settled  # full at times, but One has a way out
    routing |= {"One": {"Two": 1}, "Two": {"Three": 0.5, "One": 0.5}, "Three": {"sink": 1}}
    routing |= {"source": {"One": 1}, "Two": {"One@out": 1}, "One@out": {"Three": 1}}
    with pytest.raises(qn.NotApplicableError, match="deadlocks: jobs of 'A' at 'One', 'Two'"):
        qn.simulate(model(stations, jobs | {"service": jobs["service"] | {"One@out": 1}}))
    with pytest.raises(qn.NotApplicableError, match="takes no time at 'One'"):
        qn.simulate(series(0.5, {}, {"capacity": 1}, service=(0, 1)))


def test_jobs_that_fit_in_only_one_way():
    network = model(
        [{"name": "One", "capacity": 1}, "Two"],
        {"population": 1, "service": {"One": 5, "Two": 1}},
        {"population": 1, "service": {"One": 1}},
    )
    with pytest.raises(qn.NotApplicableError, match="jobs of 'A' at 'Two'"):  # B never leaves One
        qn.simulate(network, max_events=100_000)


@pytest.mark.parametrize(
    "bad",
    [{"seed": -1}, {"seed": "x"}, {"precision": 2}, {"precision": 0}, {"percentile": 99}, {"max_events": 10},
     {"max_events": float("inf")}, {"duration": float("nan")}, {"replications": 0}, {"replications": 1.5}],
    ids=str,
)  # fmt: skip
def test_bad_arguments(bad):
    with pytest.raises(qn.ModelError, match=next(iter(bad))):
        qn.simulate(QUEUE, **bad)
