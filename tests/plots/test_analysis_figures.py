"""The figures' numbers against the formulas for M/M/1 and for a balanced closed network."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import qnet_core as qn
from qnet_core.planning import comparison
from qnet_core.plots import bounds, bounds_words, delay_words, delays, load_curves, queues
from qnet_core.plots.axis import Axis

SAMPLES = Path(__file__).parents[2] / "sample_models"
RATE = qn.ArrivalRate("Calls")


def mm1(rate=0.5, time_unit="s"):
    classes = [{"name": "Calls", "arrival_rate": rate, "service": {"Desk": 1}}]
    return qn.Model.from_dict({"time_unit": time_unit, "stations": [{"name": "Desk"}], "classes": classes})


def balanced(*populations):
    classes = [
        {"name": name, "population": count, "service": {"A": 1, "B": 1}}
        for name, count in zip(("Jobs", "Others"), populations, strict=False)
    ]
    return qn.Model.from_dict({"stations": [{"name": "A"}, {"name": "B"}], "classes": classes})


def marks(figure):
    return {note.text: note.x for note in figure.layout.annotations}


def test_overload_is_a_marked_gap_from_the_saturation_point():
    sweep = qn.sweep(mm1(), {RATE: [1.5, 0.25, 0.5, 0.75, 1.25]})
    figure = load_curves.response_time_figure(sweep)
    assert figure.data[0].y == approx([4 / 3, 2, 4, math.nan, math.nan], nan_ok=True)
    assert marks(figure) == approx({"Today": 0.5, "Saturation": 1, "Overloaded": 1.25})
    assert Axis.of(sweep).gaps() == [(1, 1.5)]
    assert "Desk saturates when the Calls arrival rate reaches 1/s" in load_curves.finding(sweep)[0]


def test_a_slow_station_is_overloaded_on_the_left():
    assert Axis.of(qn.sweep(mm1(), {qn.Speed("Desk"): [0.25, 1, 2]})).gaps() == [(0.25, 0.5)]


def test_axes_and_marks_share_their_units():
    figure = load_curves.throughput_figure(qn.sweep(mm1(time_unit="ms"), {RATE: [0.25, 0.5]}))
    assert figure.layout.xaxis.title.text == "Calls arrival rate (jobs/s)"
    assert figure.data[0].x == approx([250, 500]) and figure.data[0].y == approx([250, 500])
    assert marks(figure)["Today"] == approx(500)


def test_each_line_belongs_to_its_own_class():
    model = balanced(1, 3)
    figure = load_curves.throughput_figure(qn.sweep(model, {qn.Population("Jobs"): [2, 1]}))
    speeds = {trace.name: trace.y for trace in figure.data}
    assert speeds["Jobs"] == approx([1 / 5, 2 / 6]) and speeds["Others"] == approx([3 / 5, 3 / 6])


def test_the_heat_map_has_the_first_parameter_across():
    sweep = qn.sweep(mm1(), {RATE: [0.5, 1.5], qn.Speed("Desk"): [1, 2, 3]})
    cells, overloaded, today = load_curves.heat_figure(sweep, "response_time", "Calls").data
    assert cells.z == approx(np.array([[2, math.nan], [2 / 3, 2], [0.4, 2 / 3]]), nan_ok=True)
    assert [*overloaded.x, *overloaded.y, *today.x, *today.y] == [1.5, 1, 0.5, 1]


@pytest.mark.parametrize(("load", "risk"), [(0.5, 0.01), (0.9, 1e-6), (0.999, 0.01)])
def test_the_buffer_size_and_bars_of_a_geometric_queue(load, risk):
    solution = qn.solve(mm1(load))
    size = queues.buffer_size(solution, "Desk", risk=risk)
    assert load ** (size + 1) <= risk < load**size
    table = queues.distribution_table(solution, "Desk", risk=risk)
    assert len(table) < 125 and size in table["to"].tolist()
    assert table["probability"].tolist() == approx(
        (load ** table["from"] - load ** (table["to"] + 1)).tolist()
    )


def test_the_variance_curve():
    loads = np.array([0.25, 0.5, 0.75])
    sweep = qn.sweep(mm1(), {RATE: loads}, variance=True)
    assert queues.variance_figure(sweep, "Desk").data[0].y == approx(loads / (1 - loads) ** 2)
    assert queues.spread_figure(sweep, "Desk", "Calls").data[1].y == approx(loads / (1 - loads))
    with pytest.raises(qn.ModelError, match="variance=True"):
        queues.variance_figure(qn.sweep(mm1(), {RATE: loads}), "Desk")


def test_the_tail_beside_the_exponential():
    wait = qn.solve(mm1()).waiting_time("Desk", "Calls")
    figure = delays.tail_figure(wait, "s", target=4.0, depth=1e-12)
    exact, guess = figure.data
    assert exact.y == approx(0.5 * np.exp(-exact.x / 2), rel=1e-9, abs=0)
    assert exact.y[-1] == approx(1e-12, rel=1e-6, abs=0)
    assert guess.y == approx(np.exp(-guess.x), rel=1e-9, abs=0)
    assert marks(figure) == {"Target": 4}
    assert "missed in 6.77% of visits" in delay_words.finding(wait, "waiting_time", "Desk", 4, "s")[1]


def test_percentiles_along_a_sweep():
    table = delays.sweep_table(qn.sweep(mm1(), {RATE: [0.5, 0.9, 1.1]}), "sojourn_time", "Desk", "Calls")
    for name, tail in {"p50": 0.5, "p90": 0.1, "p99": 0.01, "p99.9": 0.001, "exponential p99": 0.01}.items():
        assert table[name].to_numpy() == approx(-math.log(tail) * np.array([2, 10, math.nan]), nan_ok=True)


def compared(model, *names):
    sweep = qn.sweep(model, {qn.Population("Jobs"): [1, 2, 8]})
    return sweep, comparison.along(sweep, "Jobs", names or ("fpm", *comparison.BOUNDS))


def test_fpm_and_its_error_in_a_balanced_network():
    sweep, table = compared(balanced(2))
    jobs = np.array([1, 2, 8])
    assert table["exact", "exact"].to_numpy() == approx(jobs / (jobs + 1))
    assert table["fpm", "lower"].to_numpy() == approx(jobs / (jobs + 2))
    assert comparison.errors(table)["fpm", "lower"].to_numpy() == approx(-1 / (jobs + 2))
    assert bounds_words.finding(sweep, table).startswith("FPM is 25% too low today, and 33.3% too low")


def test_fpm_is_drawn_as_an_estimate_for_two_classes():
    sweep, table = compared(balanced(2, 1))
    names = {trace.name for trace in bounds.comparison_figure(sweep, table, "Jobs").data}
    assert "FPM, estimate" in names and "FPM, lower" not in names


def test_a_method_stays_a_bound_through_an_empty_network():
    table = comparison.along(qn.sweep(balanced(2), {qn.Population("Jobs"): [0, 2]}), "Jobs", ["fpm"])
    assert table.columns.tolist() == [("exact", "exact"), ("fpm", "lower")]
    assert table["fpm", "lower"].tolist() == approx([0, 0.5])


def test_only_exact_points_are_called_exact():
    sweep, table = compared(balanced(2).with_station("A", scv=0), "fpm")
    assert table["exact", "exact"].tolist() == approx([0.5, math.nan, math.nan], nan_ok=True)
    assert table["qna-idle", "estimate"].count() == 2 and ("fpm", "estimate") in table
    assert not bounds_words.finding(sweep, table)
    assert "yaxis2" not in bounds.comparison_figure(sweep, table, "Jobs").to_dict()["layout"]


def test_every_methods_error_side_by_side():
    model = balanced(2)
    answers = comparison.at(model, "Jobs", [*comparison.quick_methods(model), *comparison.BOUNDS])
    table = comparison.side_by_side({comparison.TRUTH: 2 / 3} | answers)
    assert table["error"]["fpm", "lower"] == approx(-1 / 4)
    assert table["error"]["fpm-corrected", "estimate"] == approx(0, abs=1e-9)
    assert table["error"]["asymptotic", "upper"] == approx(1 / 2)
    assert "bottleneck" in comparison.why_not(model, "bottleneck")
    figure = bounds.error_figure(table, "s")
    bars = {
        figure.layout.yaxis.ticktext[y]: (t.name, text)
        for t in figure.data
        for y, text in zip(t.y, t.text, strict=True)
    }
    assert bars["FPM: 0.5/s"] == ("Lower bound", "−25%") and sum(len(t.y) for t in figure.data) == len(
        answers
    )


def test_names_stay_text():
    name = "<b>x</b>"
    classes = [{"name": name, "population": 2, "service": {name: 1}}]
    model = qn.Model.from_dict({"stations": [{"name": name}], "classes": classes})
    sweep = qn.sweep(model, {qn.Population(name): [1, 2]}, variance=True)
    for figure in (
        load_curves.throughput_figure(sweep),
        load_curves.utilization_figure(sweep),
        load_curves.heat_figure(
            qn.sweep(model, {qn.Population(name): [1], qn.Speed(name): [1]}), "throughput", name
        ),
        queues.spread_figure(sweep, name, name),
        queues.distribution_figure(qn.solve(model), name),
        bounds.comparison_figure(sweep, comparison.along(sweep, name), name),
    ):
        assert name not in str(figure.to_dict())


def two_groups(think=450):
    classes = [
        {"name": "One", "population": 100, "service": {"Think": think, "CPU": 1}},
        {"name": "Two", "population": 50, "service": {"Think": 150, "CPU": 1.5}},
    ]
    return qn.Model.from_dict(
        {"stations": [{"name": "Think", "kind": "delay"}, {"name": "CPU"}], "classes": classes}
    )


def test_the_knee_warns_of_the_room_that_other_classes_take():
    # Two's jobs ask for 50 × 1.5 / 151.5 of the CPU, and each of One's for 1 / 451.
    knee, more = load_curves.finding(qn.sweep(two_groups(), {qn.Population("One"): [100, 200]}))
    assert "451 jobs of One" in knee and "CPU is crowded from about 228 on" in more
    assert (
        "other closed" not in load_curves.finding(qn.sweep(balanced(1), {qn.Population("Jobs"): [1, 2]}))[1]
    )


def test_the_swept_class_is_never_flattened_by_the_others():
    one = qn.Population("One")
    assert load_curves.throughput_figure(qn.sweep(two_groups(), {one: [1, 2]})).layout.yaxis.type == "log"
    assert load_curves.throughput_figure(qn.sweep(two_groups(), {one: [1, 200]})).layout.yaxis.type is None
    starved = qn.sweep(qn.load(SAMPLES / "priorities.yaml"), {qn.Population("Interactive"): [20, 80]})
    figure = load_curves.response_time_figure(starved)
    own, other = (max(trace.y) for trace in figure.data)
    assert own < figure.layout.yaxis.range[1] < 3 * own < other
