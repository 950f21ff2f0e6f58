"""Upgrades and scenarios, against closed forms."""

import pytest

import qnet_core as qn
from qnet_core.planning.scenarios import compare
from qnet_core.planning.upgrades import rank_upgrades
from qnet_core.planning.verdicts import Effort
from qnet_core.plots.buying_words import scenario_finding, upgrade_finding
from tests.support import textbook
from tests.support.models import THINK, model, single_queue, terminals


def test_each_upgrade_of_two_queues_in_series():
    upgrades = rank_upgrades(model(["X", "Y"], {"arrival_rate": 1, "service": {"X": 0.8, "Y": 0.75}}))
    after = {  # today 4 + 3
        "X: one more server": 0.8 / (1 - 0.4**2) + 3,
        "Y: one more server": 4 + 0.75 / (1 - 0.375**2),
        "X: 10% faster": 1 / (1.1 / 0.8 - 1) + 3,
        "Y: 10% faster": 4 + 1 / (1.1 / 0.75 - 1),
    }
    ranking = upgrades.ranking()
    assert list(ranking.index) == list(after) and upgrades.basis == "exact"
    assert ranking["gain"].tolist() == pytest.approx([1 - time / 7 for time in after.values()])
    assert ranking["bottleneck"].tolist() == [("Y",), ("X",), ("Y",), ("X",)]
    assert "moves to Y, 75% busy" in upgrade_finding(upgrades, "response_time")[1]


def test_ties_share_a_rank():
    upgrades = rank_upgrades(model(["X", "Y"], {"population": 3, "service": {"X": 1, "Y": 1}}))
    assert upgrades.ranking("throughput")["rank"].tolist() == [1, 1, 3, 3]
    assert "Just as good" in upgrade_finding(upgrades, "throughput")[1]


def test_only_speed_is_raised_where_there_are_no_servers_and_never_that_of_thinking():
    stations = [
        THINK,
        {"name": "Wire", "kind": "delay"},
        {"name": "R", "rates": [1, 2]},
        {"name": "D", "adaptive": 0.5},
    ]
    upgrades = rank_upgrades(
        model(stations, {"population": 1, "service": {"Think": 9, "Wire": 3, "R": 2, "D": 1}})
    )
    gains = {f"{name}: 10% faster": time / 6 / 11 for name, time in (("Wire", 3), ("R", 2), ("D", 1))}
    assert upgrades.ranking()["gain"].to_dict() == pytest.approx(gains) and upgrades.notes


def test_one_more_line_or_place():
    trunks = rank_upgrades(single_queue(4, kind="delay").with_class("A", max_jobs=5))
    change = textbook.erlang_b(6, 4) / textbook.erlang_b(5, 4) - 1
    assert trunks.change("loss_probability")["A"]["A: one more line"] == pytest.approx(change)
    finite = rank_upgrades(single_queue(1, capacity=3))  # at ρ = 1, 1 / (K + 1) is lost
    assert finite.change("loss_probability")["A"]["CPU: one more place"] == pytest.approx(4 / 5 - 1)


def test_an_upgrade_that_hurts_another_class_says_so():
    shared = model(
        ["X", "Y"],
        {"population": 6, "service": {"X": 2, "Y": 0.5}},
        {"arrival_rate": 0.4, "service": {"Y": 0.5}},
    )
    assert "worse for B" in upgrade_finding(rank_upgrades(shared), "response_time", "A")[1]


def test_simulated_upgrades_carry_their_noise():
    upgrades = rank_upgrades(single_queue(0.5, scv=0), effort=Effort(400_000, simulate=True))
    rho = 0.5 / 1.1
    change = (1 + rho / 2 / (1 - rho)) / 1.1 / 1.5 - 1  # Pollaczek and Khinchine
    noise = upgrades.noise()["A"]["CPU: 10% faster"]
    assert upgrades.basis == "simulated" and noise < 0.03
    assert upgrades.change()["A"]["CPU: 10% faster"] == pytest.approx(change, abs=2 * noise + 1e-9)


def test_a_scenario_lists_its_changes_and_overlays_the_curves():
    found = compare(single_queue(0.5), single_queue(0.6, 0.5).with_station("CPU", position=[3, 4]))
    assert found.inputs.to_numpy().tolist() == [
        ["A", "arrival_rate", 0.5, 0.6],
        ["A", "service: CPU", 1, 0.5],
    ]
    assert found.results.loc["A", "response_time"].tolist() == pytest.approx([2, 1 / 1.4, 1 / 2.8 - 1, 0])
    for side, speed in (("baseline", 1), ("now", 2)):
        curve = found.curves[side, "A"].dropna()
        assert len(curve) > 9 and curve.tolist() == pytest.approx((1 / (speed - curve.index)).tolist())
    assert "from 2 s to 714 ms" in scenario_finding(found)[0]


def test_the_same_system_in_another_unit_has_the_same_results():
    found = compare(single_queue(0.5), single_queue(0.0005, 1000).replace(time_unit="ms"))
    assert not found.results["change"].any()
    both = found.curves.dropna()
    assert both["baseline", "A"].tolist() == pytest.approx(both["now", "A"].tolist()) and len(both) > 5


def test_a_scenario_survives_overload_and_other_classes():
    found = compare(single_queue(2), single_queue(2, servers=3))
    assert "overloaded" in found.notes[0] and found.results["baseline"].isna().all()
    other = compare(single_queue(0.5), terminals(2, 1).with_class("A", name="B"))
    assert other.load is None and set(other.inputs["of"]) == {"Think", "A", "B"}
    with pytest.raises(qn.UnstableError):
        rank_upgrades(single_queue(2))
