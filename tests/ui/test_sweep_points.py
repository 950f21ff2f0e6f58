"""A knob's move along a curve solves only the new point."""

import pytest
from pytest import approx

import qnet_core as qn
from qnet_core.planning import sweep as sweeps
from qnet_ui import compute
from qnet_ui.memory import Memory
from tests.support.awkward import calls, network, users

RATE = qn.ArrivalRate("Calls")


@pytest.fixture
def solved(monkeypatch):
    requests, answer = [], sweeps.answer
    monkeypatch.setattr(compute, "_memory", Memory(1e8, 100))
    monkeypatch.setattr(
        sweeps, "answer", lambda request, *more: requests.append(request) or answer(request, *more)
    )
    return requests


def sweep(model, parameter, *values, variance=False):
    return compute._sweep(model, ((parameter, values),), "auto", variance, qn.Budget(3))


def test_known_points_take_their_new_places(solved):
    sweep(network(calls(0.1)), RATE, 0.1, 0.5, 0.75, 2)
    moved = sweep(network(calls(0.8)), RATE, 0.5, 0.75, 0.8, 2)
    assert len(solved) == 4
    assert moved.classes["response_time"].tolist() == approx(
        [2, 4, 5, float("nan")], nan_ok=True
    )  # 1/(1 − λ)
    assert moved.solution(0.5).queue_length("Desk").var() == approx(2)


def test_a_point_is_not_reused_for_another_model_or_question(solved):
    sweep(network(calls()), RATE, 0.5, 0.75)
    assert sweep(network(calls(), rates=[2]), RATE, 0.5, 0.75).classes["jobs"].tolist() == approx(
        [1 / 3, 0.6]
    )
    spread = sweep(network(calls()), RATE, 0.5, 0.75, variance=True)
    assert spread.stations["queue_variance"].xs("Desk", level=-1).tolist() == approx([2, 12])


def test_populations_that_are_solved_one_by_one(solved):
    def erratic(population):
        return network(users(population), discipline="fcfs", scv=4)

    sweep(erratic(2), qn.Population("Users"), 2, 4, 6)
    moved = sweep(erratic(7), qn.Population("Users"), 4, 6, 7)
    assert len(solved) == 4
    alone = [qn.solve(erratic(count)).classes["throughput"]["Users"] for count in (4, 6, 7)]
    assert moved.classes["throughput"].tolist() == approx(alone)
