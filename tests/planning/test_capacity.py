"""Every answer is tested at its edge: it meets the targets, and one step more doesn't."""

import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import qnet_core as qn
from qnet_core import progress
from qnet_core.planning.capacity import max_load
from qnet_core.planning.loads import LoadScale
from qnet_core.planning.targets import Target
from qnet_core.planning.verdicts import Effort, check_targets
from qnet_core.plots import capacity_words
from tests.support import textbook
from tests.support.models import THINK, mixed_networks, model, seeded, single_queue, terminals

QUICK = Effort(max_events=200_000)
TANDEM = model(["One", "Two"], {"arrival_rate": 0.3, "service": {"One": 1, "Two": 1}})


def said(limit, growth=0.0):
    return " ".join(capacity_words.finding(limit, growth, date(2030, 1, 1)))


def assert_edge(limit, value_at, bound):
    step = 1 if limit.load.whole else 10 ** (math.floor(math.log10(limit.value)) - 2)
    assert limit.beyond == pytest.approx(limit.value + step)
    assert value_at(limit.value) <= bound * (1 + 1e-9) < value_at(limit.beyond)
    assert limit.basis == "exact" and limit.interval == (limit.value, limit.beyond)


OPEN = {
    "mean": (single_queue, Target("response_time", 7), lambda rate: 1 / (1 - rate)),
    "p99": (single_queue, Target("response_time", 30, percentile=0.99), lambda r: math.log(100) / (1 - r)),
    "p90 of a visit": (
        single_queue,
        Target("response_time", 9, "A", "CPU", 0.9),
        lambda rate: math.log(10) / (1 - rate),
    ),
    "utilization on the limit": (
        lambda r: single_queue(r, servers=3),
        Target("utilization", 0.8),
        lambda r: r / 3,
    ),
    "mean wait": (
        lambda rate: single_queue(rate, servers=4),
        Target("waiting_time", 0.2, "A", "CPU"),
        lambda rate: textbook.erlang_c(4, rate) / (4 - rate),
    ),
    "p80 wait": (
        lambda rate: single_queue(rate, servers=12),
        Target("waiting_time", 0.1, "A", "CPU", 0.8),
        lambda rate: math.log(textbook.erlang_c(12, rate) / 0.2) / (12 - rate),
    ),
    "loss on trunks": (
        lambda rate: single_queue(rate, kind="delay").with_class("A", max_jobs=10),
        Target("loss", 0.01, "A"),
        lambda rate: textbook.erlang_b(10, rate),
    ),
    "refusals": (
        lambda rate: single_queue(rate, servers=5, capacity=5),
        Target("loss", 0.02, station="CPU"),
        lambda rate: textbook.erlang_b(5, rate),
    ),
}


@pytest.mark.parametrize(
    "today", [0, 0.003, 0.5, 0.97, 400], ids=["none", "tiny", "fair", "heavy", "overloaded"]
)
@pytest.mark.parametrize("case", OPEN)
def test_the_highest_arrival_rate_is_at_the_edge_wherever_today_is(case, today):
    build, target, value_at = OPEN[case]
    limit = max_load(build(today), [target])
    assert_edge(limit, value_at, target.limit)
    assert [(each.measure, each.limit) for each in limit.binding] == [(target.measure, target.limit)]
    assert limit.today.met == (today <= limit.value)


@pytest.mark.parametrize("today", [0, 1, 20, 300])
def test_the_most_users_and_the_target_that_binds(today):
    slow, busy = Target("response_time", 3, "A"), Target("utilization", 0.5, station="CPU")
    limit = max_load(terminals(today, 50), [slow])
    assert_edge(limit, lambda jobs: textbook.repairman(jobs, 50)[1], 3)
    limit = max_load(terminals(today, 50), [slow, busy])
    assert_edge(limit, lambda jobs: textbook.repairman(jobs, 50)[0], 0.5)
    assert limit.binding == (busy,)


@seeded(25)
@given(mixed_networks(), st.floats(1.05, 3))
def test_random_networks_are_at_their_edge(network, slack):
    active = [each.name for each in network.classes if each.load]
    times = qn.solve(network).classes["response_time"]
    if not active or not times[active[0]]:
        return
    target = Target("response_time", slack * times[active[0]], active[0])
    limit = max_load(network, [target], effort=Effort(budget=qn.Budget(seconds=0.05)))

    def time_at(value):
        try:
            return qn.solve(limit.load.apply(network, value)).classes["response_time"][active[0]]
        except qn.UnstableError:
            return math.inf

    assert limit.value >= limit.current
    if limit.beyond and limit.basis == "exact" and limit.tried[limit.value].model != network:
        assert_edge(limit, time_at, target.limit)


def test_all_classes_grow_together_and_populations_round_up():
    both = model(
        [THINK, "CPU"],
        {"population": 3, "service": {"Think": 20, "CPU": 1}},
        {"arrival_rate": 0.1, "service": {"CPU": 1}},
    )

    def busy(factor):  # open load slows the server for the others by 1 − ρ
        rate = 0.1 * factor
        return rate + textbook.repairman(math.ceil(3 * factor), 20, 1 / (1 - rate))[0]

    limit = max_load(both, [Target("utilization", 0.7)])
    assert limit.load == LoadScale()
    assert_edge(limit, busy, 0.7)


def test_targets_that_bind_together_are_both_named():
    limit = max_load(TANDEM, [Target("utilization", 0.6)])
    assert limit.value == 0.6 and [each.station for each in limit.binding] == ["One", "Two"]


def test_overload_can_come_before_any_target():
    two = model(["CPU", "Disk"], {"arrival_rate": 0.5, "service": {"CPU": 1, "Disk": 0.1}})
    limit = max_load(two, [Target("utilization", 0.9, station="Disk")])
    assert (limit.value, limit.beyond, limit.binding) == (0.999, 1, ())
    assert "CPU is overloaded" in said(limit)


def test_a_target_that_even_one_job_misses():
    limit = max_load(terminals(5, 10), [Target("response_time", 0.9)])
    assert limit.value is None and limit.binding[0].cls == "A" and limit.months(0.1) == 0
    assert "Even with 1 A, the mean response time of A is 1 s" in said(limit)


def test_a_target_that_never_binds():
    limit = max_load(single_queue(1, kind="delay"), [Target("response_time", 2)])
    assert limit.beyond is None and limit.value >= 1000 and limit.reached_on(0.1) is None
    assert "No target limits" in said(limit, 0.1)


def test_growth_stops_at_the_first_miss_though_more_load_meets_the_target_again():
    """A CPU that thrashes sends the disk less and less."""
    stations = [THINK, {"name": "CPU", "rates": [1, 1, 1, 0.8, 0.6, 0.4, 0.3, 0.2]}, "Disk"]
    thrashing = model(stations, {"population": 2, "service": {"Think": 30, "CPU": 1, "Disk": 1}})
    busy = qn.sweep(thrashing, {qn.Population("A"): range(1, 60)}).stations["utilization"].xs("Disk", level=1)
    bound = 0.93 * busy.max()
    missing = busy.index[busy > bound]
    assert busy.iloc[-1] < bound
    limit = max_load(thrashing, [Target("utilization", bound, station="Disk")])
    assert (limit.value, limit.beyond) == (missing[0] - 1, missing[0])
    assert min(limit.exceptions) > missing[-1] and "doesn't always hurt" in said(limit)


def test_more_load_of_one_class_can_mend_the_target_of_another():
    squeezed = model(
        ["CPU", "Disk"],
        {"population": 4, "service": {"CPU": 1, "Disk": 1}},
        {"arrival_rate": 0.2, "service": {"CPU": 1}},
    )
    limit = max_load(squeezed, [Target("utilization", 0.5, station="Disk")], qn.ArrivalRate("B"))
    assert not limit.today.met and limit.value == 0.999 and "More load meets them all" in said(limit)


def test_the_month_in_which_growth_reaches_the_limit():
    limit = max_load(single_queue(0.4), [Target("utilization", 0.8)])
    assert limit.months(0.1) == pytest.approx(math.log(2) / math.log(1.1))  # 7.3
    assert 0.4 * 1.1**7 < 0.8 < 0.4 * 1.1**8
    assert limit.reached_on(0.1, date(2030, 1, 1)).month == 8 and "August 2030" in said(limit, 0.1)
    assert limit.months(0) == limit.months(-0.1) == math.inf


def test_a_simulated_percentile_brackets_the_edge_of_theory():
    edge = brentq(lambda rate: textbook.tandem_tail(rate, 12) - 0.01, 0.01, 0.99)
    target, covered = Target("response_time", 12, percentile=0.99), 0
    for seed in range(4):
        limit = max_load(TANDEM, [target], effort=Effort(200_000, seed=seed))
        low, high = limit.interval
        assert (
            limit.basis == "simulated" and limit.tried[limit.value].met and not limit.tried[limit.beyond].met
        )
        assert limit.beyond <= 1.01 * limit.value and high < 1.3 * low
        covered += low <= edge <= high
    assert covered >= 3  # each side fails once in 20
    assert "95% sure" in said(limit)


def test_one_visit_on_average_is_not_one_visit():
    routing = {"source": {"CPU": 0.5, "sink": 0.5}, "CPU": {"CPU": 0.5, "sink": 0.5}}
    looping = single_queue(0.5).with_class("A", routing=routing)
    assert (
        check_targets(looping, [Target("response_time", 9, percentile=0.9)], effort=QUICK).basis
        == "simulated"
    )


def test_an_approximation_says_so_and_can_be_replaced():
    steady, target = single_queue(0.5, scv=0, servers=2), Target("response_time", 1.5)
    assert "approximation" in said(max_load(steady, [target]))
    verdict = check_targets(single_queue(0.5, scv=0), [target], effort=Effort(200_000, simulate=True))
    assert verdict.readings[0].value == pytest.approx(1.5, rel=0.03)  # Pollaczek and Khinchine


def test_a_search_reports_progress_and_can_be_abandoned():
    shares = []

    def watch(share):
        shares.append(share)
        if share > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.watching(watch):
        max_load(TANDEM, [Target("utilization", 0.6)])
    assert 0.2 < shares[-1] < 0.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Target("latency", 1), "can't measure"),
        (lambda: Target("utilization", 80), "such as 0.8"),
        (lambda: Target("response_time", math.nan), "a time above 0"),
        (lambda: Target("response_time", 1, percentile=99), "such as 0.99"),
        (lambda: Target("loss", 0.1, percentile=0.9), "Only times"),
        (lambda: Target("waiting_time", 1), "needs a station"),
        (lambda: max_load(TANDEM, []), "one or more targets"),
        (lambda: max_load(TANDEM, [Target("response_time", 1, "B")]), "no class 'B'"),
        (lambda: max_load(TANDEM, [Target("utilization", 0.5)], qn.Servers("One")), "The load is"),
        (lambda: max_load(terminals(1, 1), [Target("loss", 0.5, "A")]), "closed"),
        (lambda: max_load(terminals(1, 1), [Target("utilization", 0.5, station="Think")]), "is a delay"),
        (lambda: max_load(single_queue(0), [Target("utilization", 0.5)], LoadScale()), "no load to scale"),
    ],
)
def test_bad_questions_are_refused(call, message):
    with pytest.raises(qn.ModelError, match=message):
        call()
