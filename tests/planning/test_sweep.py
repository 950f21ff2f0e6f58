import numpy as np
import pytest

import qnet_core as qn
from qnet_core.exact import mva
from qnet_core.planning import landmarks
from tests.support.brute_force import BruteForce
from tests.support.models import THINK, model, single_queue, terminals


def mixed(**disk):
    return model(
        [THINK, "CPU", {"name": "Disk", **disk}],
        {"population": 3, "service": {"Think": 2, "CPU": 0.3, "Disk": 0.5}},
        {"population": 2, "service": {"Think": 1, "CPU": 0.1, "Disk": 0.5}},
        {"arrival_rate": 0.5, "service": {"CPU": 0.2, "Disk": 0.5}},
    )


@pytest.mark.parametrize("disk", [{}, {"servers": 2}, {"adaptive": 0.5}])
@pytest.mark.parametrize(
    "axes",
    [
        {qn.Population("A"): [4, 0, 1]},
        {qn.Population("A"): [0, 2], qn.Population("B"): [3, 0]},
        {qn.ArrivalRate("C"): [0, 0.7], qn.PopulationScale(): [0.5, 1.5]},
        {qn.Mix("B"): [0, 0.4, 1], qn.Speed("CPU"): [0.5, 2]},
        {qn.Servers("CPU"): [1, 3], qn.ArrivalScale(): [1.5]},
        {qn.ServiceTime("Disk", "A"): [0.5, 0.9]},
    ],
)
def test_every_point_matches_a_sum_over_states(disk, axes):
    swept = qn.sweep(mixed(**disk), axes, variance=True)
    assert swept.exact
    for key in swept.points.index:
        values, network = key if len(axes) == 2 else (key,), mixed(**disk)
        for parameter, value in zip(axes, values, strict=True):
            network = parameter.apply(network, value)
        truth, stations = BruteForce(network), swept.stations.loc[key]
        np.testing.assert_allclose(
            swept.classes.loc[key].throughput, [truth.throughput(r) for r in range(3)], 1e-9
        )
        np.testing.assert_allclose(stations.utilization, [truth.utilization(i) for i in range(3)], 1e-9)
        np.testing.assert_allclose(
            stations.queue_variance, [truth.covariance(i).sum() for i in range(3)], 1e-9
        )
        assert swept.solution(*values).queue_length("Disk").pmf(1) == pytest.approx(truth.pmf(2)[1], rel=1e-9)


def test_parameters_change_what_they_name():
    assert [c.population for c in qn.PopulationScale().apply(mixed(), 1.5).closed_classes] == [5, 3]
    assert [c.population for c in qn.Mix("B").apply(mixed(), 0.8).closed_classes] == [1, 4]
    assert qn.Speed("CPU").apply(mixed(), 2).job_class("A").service == {"Think": 2, "CPU": 0.15, "Disk": 0.5}
    assert qn.ArrivalScale().apply(mixed(), 3).job_class("C").arrival_rate == 1.5


def test_a_population_sweep_walks_the_lattice_once(monkeypatch):
    walks, walk = [], mva.walk
    monkeypatch.setattr(mva, "walk", lambda *arguments: walks.append(1) or walk(*arguments))
    qn.sweep(mixed(), {qn.Population("A"): range(1, 201)}, "mva", variance=True)
    assert len(walks) == 1


def test_an_overloaded_point_is_a_gap_and_the_limit_is_stated():
    swept = qn.sweep(single_queue(0.1, service=0.5), {qn.ArrivalRate("A"): [1, 2, 3]})
    np.testing.assert_allclose(swept.classes.response_time, [1, np.nan, np.nan])
    assert swept.points.stable.tolist() == [True, False, False]
    assert "A arrival rate below 2: there 'CPU' saturates" in swept.notes[0]
    with pytest.raises(qn.UnstableError):
        swept.solution(3)
    assert qn.sweep(single_queue(2), {qn.ArrivalRate("A"): [5]}).detail.isna().all(axis=None)


def test_a_sweep_keeps_one_discipline():
    swept = qn.sweep(mixed(), {qn.ServiceTime("Disk", "A"): [0.5, 0.9]})
    assert {swept.solution(value).disciplines["Disk"] for value in (0.5, 0.9)} == {"ps"}


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        ({}, "one or two"),
        ({qn.Population("A"): []}, "one or more"),
        ({qn.Population("A"): [1.5]}, "whole"),
        ({qn.Population("A"): [-1]}, "population"),
        ({qn.Population("C"): [1]}, "is open"),
        ({qn.Population("a"): [1]}, "Did you mean 'A'"),
        ({qn.Mix("A"): [2]}, "from 0 to 1"),
        ({qn.Speed("CPU"): [0]}, "above 0"),
        ({qn.Servers("Think"): [2]}, "delay"),
        ({qn.Population("A"): range(10**12)}, "limit"),
    ],
)
def test_bad_sweeps_say_why(axes, words):
    with pytest.raises(qn.ModelError, match=words):
        qn.sweep(mixed(), axes)


def test_landmarks():
    assert landmarks.knee(terminals(1, 9), qn.Population("A")) == pytest.approx(10)
    assert landmarks.ceiling(mixed(), "A") == (pytest.approx(0.75 / 0.5), "Disk")
    assert landmarks.stable_limit(mixed(servers=2), qn.ArrivalScale()) == (pytest.approx(8), "Disk")
    assert landmarks.stable_limit(single_queue(2.5), qn.Servers("CPU")) == (pytest.approx(2.5), "CPU")
    assert landmarks.stable_limit(mixed(), qn.Population("A")) is None
