"""What-ifs about limits, and their figures, against Erlang's loss formula and M/M/1/K."""

import math

import numpy as np
from pytest import approx

import qnet_core as qn
from qnet_core.planning import blocking as what_if
from qnet_core.plots import blocking
from qnet_ui.samples import samples

SIZES = np.arange(1, 5)


def lone(station=(), calls=(), name="Desk"):
    classes = [{"name": "Calls", "arrival_rate": 0.5, "service": {name: 1}, **dict(calls)}]
    return qn.Model.from_dict({"stations": [{"name": name, **dict(station)}], "classes": classes})


def curves(model):
    return [blocking.Curves.of(qn.sweep(model, {limit: SIZES})) for limit in what_if.sizes(model)]


def test_each_kind_of_limit_gives_the_losses_of_mm1k():
    lost = 0.5**SIZES * 0.5 / (1 - 0.5 ** (SIZES + 1))
    for model in (lone({"capacity": 2}), lone({"class_capacity": {"Calls": 2}}), lone(calls={"max_jobs": 2})):
        (each,) = curves(model)
        assert each.axis.today == 2
        assert blocking.refusal_figure(each).data[0].y == approx(100 * lost)
        limited, unlimited = blocking.throughput_figure(each, qn.solve(what_if.without_limits(model))).data
        assert limited.y == approx(0.5 * (1 - lost)) and unlimited.y == approx([0.5] * 4)


def test_a_trunk_group_follows_erlangs_formula():
    terms = np.array([0.5**k / math.factorial(k) for k in range(5)])
    (each,) = curves(lone({"kind": "delay"}, {"max_jobs": 3}))
    assert blocking.refusal_table(each)["Calls"].to_numpy() == approx((terms / terms.cumsum())[1:])


def test_curves_through_single_solutions_match_a_sweep():
    model, limit = lone({"capacity": 2}), qn.Capacity("Desk")
    through = blocking.Curves.through(model, limit, {k: qn.solve(limit.apply(model, k)) for k in (3, 1, 2)})
    assert blocking.response_time_figure(through).data[0].y == approx([1, 4 / 3, 11 / 7])


def test_equal_stations_vary_together_and_share_a_line():
    model = samples()["finite_disks"]
    limit = what_if.sizes(model)[0]
    assert [each.capacity for each in limit.apply(model, 2).stations] == [None, 2, 2, 2]
    (line,) = blocking.refusal_figure(blocking.Curves.of(qn.sweep(model, {limit: [2, 4]}))).data
    assert line.name == "Disk 1, Disk 2, Disk 3"


def test_steering_keeps_the_proportions_and_never_meets_a_full_disk():
    routing = {"Hub": {"A": 0.75, "B": 0.25}, "A": {"Hub": 1}, "B": {"Hub": 1}}
    model = qn.Model.from_dict(
        {
            "stations": [{"name": "Hub"}, {"name": "A", "capacity": 3}, {"name": "B", "capacity": 1}],
            "classes": [
                {"name": "Jobs", "population": 4, "service": dict.fromkeys(routing, 1), "routing": routing}
            ],
        }
    )
    steered = what_if.with_least_loaded_routing(model)
    assert steered.classes[0].routing["Hub"] == {"A": 3, "B": 1}
    assert qn.solve(model).stations["refusal_probability"].any()
    assert not qn.solve(steered).stations["refusal_probability"].any()
    assert what_if.with_fixed_routing(steered) == model


def test_no_steering_is_offered_where_it_would_change_a_jobs_work():
    assert what_if.with_least_loaded_routing(samples()["central_server"]) is None


def test_names_stay_text():
    name = "<b>x</b>"
    (each,) = curves(lone({"capacity": 2}, {"name": name}, name))
    for draw in (blocking.refusal_figure, blocking.throughput_figure, blocking.response_time_figure):
        assert name not in str(draw(each).to_dict())
