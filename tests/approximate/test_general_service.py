"""Service that isn't exponential, and priorities."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qnet_core as qn
from qnet_core.solve import METHODS
from tests.support.laws import assert_consistent
from tests.support.models import SPEEDS, THINK, mixed_networks, model, seeded, single_queue, terminals

GENERAL = st.one_of(
    SPEEDS,
    st.builds(
        dict,
        scv=st.sampled_from([0, 0.5, 1, 4]),
        servers=st.integers(1, 3),
        discipline=st.sampled_from(["fcfs", "ps", "priority", "hol"]),
    ),
)


@st.composite
def general_networks(draw):
    network = draw(mixed_networks(GENERAL, most_jobs=12))
    for each in network.classes:
        limit = draw(st.sampled_from([None, None, 3])) if each.is_open else None
        network = network.with_class(each.name, priority=draw(st.sampled_from([None, 1, 2])), max_jobs=limit)
    return network


@seeded(60)
@given(general_networks())
def test_every_approximation_says_so_and_keeps_littles_law_and_the_populations(network):
    exact = None
    for name in ("exact", "auto", *(name for name, method in METHODS.items() if not method.exact)):
        try:
            solution = qn.solve(network, name)
        except (qn.NotApplicableError, qn.UnstableError) as error:
            assert name != "auto" or "priority" in str(error)
            continue
        assert_consistent(solution)
        exact = solution if name == "exact" else exact
        if solution.exact:
            np.testing.assert_allclose(solution.detail, exact.detail, rtol=1e-8, atol=1e-12)
        count = solution.queue_length("S0")
        assert count.mean() == pytest.approx(solution.stations.queue_length["S0"], rel=1e-3, abs=1e-9)
        assert count.exact == solution.exact
        if name == "auto" and network.station("S0").to_dict().keys() <= {"name", "scv", "discipline"}:
            assert count.sf(0) == pytest.approx(solution.stations.utilization["S0"], rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("scv", [0, 0.3, 2.25, 9])
def test_qna_gives_the_pollaczek_khinchine_mean(scv):
    solution = qn.solve(single_queue(0.8, scv=scv))
    assert (solution.method, solution.exact) == ("qna", False)
    assert solution.classes.response_time["A"] == pytest.approx(1 + 0.8 * (1 + scv) / (2 * 0.2))


def test_classes_with_their_own_times_share_one_wait_in_turn():
    streams = ({"arrival_rate": rate, "service": {"CPU": time}} for rate, time in [(0.3, 1), (0.1, 4)])
    solution = qn.solve(model([{"name": "CPU", "discipline": "fcfs"}], *streams))
    wait = (0.3 * 1 + 0.1 * 16) / (1 - 0.7)
    assert solution.classes.response_time.tolist() == pytest.approx([wait + 1, wait + 4])


@pytest.mark.parametrize("station", [{"discipline": "ps"}, {"discipline": "lcfs"}, {"kind": "delay"}])
def test_scv_changes_no_mean_where_jobs_do_not_wait_their_turn(station):
    plain, varied = (qn.solve(terminals(9, 4.0, scv=scv, **station)) for scv in (1, 5))
    assert varied.exact
    assert varied.detail.equals(plain.detail)


def test_auto_refines_one_closed_class_by_eq_64():
    assert qn.solve(terminals(9, 4.0, scv=0)).method == "qna-idle"


def test_nearly_exponential_times_give_nearly_the_exact_answer():
    network = model(
        [THINK, {"name": "CPU", "servers": 3}, "Disk"],
        {"population": 4, "service": {"Think": 5, "CPU": 1, "Disk": 0.3}},
        {"arrival_rate": 1, "max_jobs": 5, "service": {"CPU": 1}},
        {"arrival_rate": 0.4, "service": {"CPU": 1, "Disk": 0.3}},
    )
    exact, near = qn.solve(network), qn.solve(network.with_station("CPU", scv=1.001))
    assert not near.exact
    np.testing.assert_allclose(near.classes, exact.classes, rtol=0.002)
    np.testing.assert_allclose(near.detail, exact.detail, rtol=0.002)


def test_the_variance_at_a_bottleneck_with_variable_service_is_near_the_simulated_one():
    network = qn.load(Path(__file__).parents[2] / "sample_models" / "variable_service.yaml")
    fitted, seen = (each.queue_length("Fitting") for each in (qn.solve(network), qn.simulate(network)))
    assert fitted.var() == pytest.approx(seen.var(), rel=0.1)


def two_levels(discipline, scv=1):
    return model(
        [{"name": "CPU", "discipline": discipline, "scv": scv}],
        {"arrival_rate": 0.3, "service": {"CPU": 1}, "priority": 1},
        {"arrival_rate": 0.2, "service": {"CPU": 2}, "priority": 2},
    )


@pytest.mark.parametrize("scv", [0, 1, 3])
def test_priority_without_preemption_gives_cobhams_means(scv):
    residual, solution = (0.3 * 1 + 0.2 * 4) * (1 + scv) / 2, qn.solve(two_levels("hol", scv))
    assert not solution.exact
    assert solution.classes.response_time.tolist() == pytest.approx([1 + residual / 0.7, 2 + residual / 0.21])


def test_preemption_hides_the_low_class_and_slows_it_by_the_high_ones_load():
    solution, slowed = qn.solve(two_levels("priority")), 2 / 0.7
    assert (solution.method, solution.exact) == ("reduced-rate", False)
    assert solution.classes.response_time.tolist() == pytest.approx([1 / 0.7, slowed / (1 - 0.2 * slowed)])


def test_the_wait_that_preemption_leaves_out_is_stated_where_it_matters():
    network = two_levels("priority").with_class("A", arrival_rate=0.06, service={"CPU": 10})
    solution = qn.solve(network.with_class("B", arrival_rate=1, service={"CPU": 0.1}))
    truth = 0.1 / 0.4 + (0.06 * 100 + 0.01) / (0.4 * 0.3)
    assert any(
        f"about {truth / solution.classes.response_time['B']:.3g} times" in each for each in solution.notes
    )


def test_estimates_that_can_be_far_off_say_so():
    quick, slow = ({"population": 5, "service": {"Think": 10, "CPU": time}} for time in (0.01, 5))
    mixed = model([THINK, {"name": "CPU", "discipline": "fcfs"}], quick | {"population": 100}, slow)
    assert any("vary so widely at 'CPU'" in note for note in qn.solve(mixed).notes)
    trunks = single_queue(0.5).with_class("A", max_jobs=9)
    assert any("Losses" in note for note in qn.solve(trunks, "linearizer").notes)


def test_a_sweep_has_gaps_only_where_the_high_class_starves_the_low_one():
    network = model(
        [THINK, {"name": "CPU", "discipline": "priority"}],
        {"population": 1, "service": {"Think": 9, "CPU": 1}, "priority": 1},
        {"arrival_rate": 0.5, "service": {"CPU": 1}, "priority": 2},
    )
    assert qn.sweep(network, {qn.Population("A"): [1, 3, 8, 30]}).points.stable.tolist() == [1, 1, 0, 0]


def test_a_closed_class_that_is_left_nothing_gets_no_made_up_time():
    users = [
        {"population": n, "service": {"Think": 9, "CPU": 1}, "priority": k} for n, k in [(60, 1), (2, 2)]
    ]
    with pytest.raises(qn.NotApplicableError, match="nearly all of a station"):
        qn.solve(model([THINK, {"name": "CPU", "discipline": "priority"}], *users))


def test_the_bottleneck_method_uses_the_corrected_eq_50():
    classes = (
        {"population": jobs, "service": {"CPU": time, "Disk": 0.1}} for jobs, time in [(60, 1), (40, 3)]
    )
    solution = qn.solve(model(["CPU", "Disk"], *classes), "bottleneck")
    assert solution.classes.throughput.tolist() == pytest.approx([0.600, 0.133], abs=5e-4)
