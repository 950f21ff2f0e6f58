"""What a notebook shows."""

import pytest

import qnet_core as qn
from tests.support.models import THINK, model, terminals

NAME = "<b>Disk & $x$</b>"
MODEL = model(
    [THINK, {"name": NAME, "capacity": 7}],
    {"population": 1, "service": {"Think": 3, NAME: 1}, "routing": {"Think": {NAME: 1}, NAME: {"Think": 1}}},
)


@pytest.mark.parametrize(
    ("thing", "expected"),
    [
        (MODEL, ["<th>capacity</th>", "<td>7</td>", "<p>Routing</p>", "times in s"]),
        (qn.solve(MODEL), ["Exact, by", "<td>0.25</td>"]),
        (qn.sweep(MODEL, {qn.Speed(NAME): [1, 2]}), ["Sweep of", "<td>0.2857</td>"]),
    ],
    ids=["model", "solution", "sweep"],
)
def test_it_displays_as_tables_and_names_stay_text(thing, expected):
    shown = thing._repr_html_()
    assert all(each in shown for each in [*expected, "<table", "&lt;b&gt;Disk &amp; $x$"])
    assert NAME not in shown


def test_every_chart_has_data_and_says_how_far_to_trust_it():
    solution, charts = qn.solve(terminals(5, 4.0)), qn.charts
    swept = qn.sweep(solution.model, {qn.Population("A"): range(1, 9)}, variance=True)
    figures = [
        charts.time_spent(solution),
        charts.throughput(swept),
        charts.response_time(swept, log=True),
        charts.utilization(swept),
        charts.heat_map(qn.sweep(solution.model, {qn.Population("A"): [1, 2], qn.Speed("CPU"): [1, 2]}), "A"),
        charts.queue_distribution(solution, "CPU"),
        charts.queue_spread(swept, "CPU"),
        charts.queue_variance(swept, "CPU"),
        charts.delay_tail(solution, "CPU", "A"),
        charts.percentiles(swept, "CPU", "A", "sojourn_time"),
        charts.bounds(swept, "A"),
        charts.load_limit(qn.max_load(solution.model, [qn.Target("utilization", 0.9)])),
    ]
    assert all(figure.data and "<sup>Exact" in figure.layout.title.text for figure in figures)
    assert figures[1].data[0].y[0] == pytest.approx(1 / 5)
    run = qn.simulate(solution.model, max_events=50_000)
    assert "Simulated" in charts.response_tail(run, "A").layout.title.text
    assert "&lt;b&gt;Disk" in charts.network(qn.solve(MODEL))._repr_svg_()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda swept: qn.charts.queue_variance(swept, "CPU"), "variance=True"),
        (lambda swept: qn.charts.heat_map(swept, "A"), "two parameters"),
        (lambda swept: qn.charts.percentiles(swept, "CPU", "A"), "discipline is PS"),
        (lambda swept: qn.charts.bounds(swept, "a"), "Did you mean 'A'"),
    ],
)
def test_a_chart_that_cannot_be_drawn_says_why(draw, message):
    with pytest.raises(qn.ModelError, match=message):
        draw(qn.sweep(terminals(5, 4.0, discipline="ps"), {qn.Population("A"): [1, 2]}))
