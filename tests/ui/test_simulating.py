"""Delays, and the simulation widgets on it."""

import re

import pytest

from tests.support.models import model, single_queue, terminals

SERIES = model(["One", "Two"], {"arrival_rate": 1, "service": {"One": 0.5, "Two": 2 / 3}})
NO_FORMULA = model(
    ["One", {"name": "Two", "capacity": 2}], {"arrival_rate": 0.5, "service": {"One": 0.5, "Two": 1}}
)


def said(app):
    parts = [*app.main.subheader, *app.main.markdown, *app.main.caption, *app.main.info, *app.main.error]
    return " ".join(part.value for part in parts).replace("\\", "").replace("\u2060", "")


def press(app, label):
    next(button for button in app.main.button if label in button.label).click().run()
    assert not app.exception


def p99_interval(app):
    return [float(end) for end in re.search(r"that time is (\S+) s to (\S+) s", said(app)).groups()]


def test_a_longer_run_narrows_the_interval_and_travels_in_the_link(open_app):
    app = open_app(SERIES, "delays")
    quick = p99_interval(app)
    assert "path chosen" in said(app)
    press(app, "Simulate longer")
    low, high = p99_interval(app)
    assert high - low < (quick[1] - quick[0]) / 2
    assert (low + high) / 2 == pytest.approx(10.59, rel=0.04)  # −2·log(1 − √0.99)
    setting = {"simulate": app.query_params["simulate"]}
    assert p99_interval(open_app(SERIES, "delays", **setting)) == [low, high]
    assert "quick run" in said(open_app(SERIES.with_class("A", arrival_rate=0.9), "delays", **setting))


def test_an_exact_tail_leads_and_the_simulated_one_lies_beside_it(open_app):
    app = open_app(single_queue(0.5), "delays")
    assert "99% of A jobs finish within 9.21 s" in said(app)  # 2·log(100)
    for table in app.main.dataframe:
        assert list(table.value) == ["percentile", "model", "simulated", "interval"]
    assert "Approximate" not in said(app) and "Check by simulation" not in [b.label for b in app.main.button]


@pytest.mark.parametrize(
    "network",
    [
        terminals(3, 4.0, discipline="ps"),
        NO_FORMULA,
        model(
            [{"name": "CPU", "discipline": "priority"}],
            *({"arrival_rate": 0.3, "service": {"CPU": 1}, "priority": rank} for rank in (2, 1)),
        ),
    ],
    ids=["sharing", "no formula", "priority"],
)
def test_waits_are_simulated_where_no_formula_gives_them(open_app, network):
    app = open_app(network, "delays")
    assert re.search("The mean wait at .* is about", said(app)) and "Exact" not in said(app)
    assert len(app.get("plotly_chart")) >= 2 and not app.main.info


def test_the_curves_unfold_on_request(open_app):
    app = open_app(single_queue(0.5), "delays")
    assert "along the sweep" not in said(app)
    next(each for each in app.main.toggle if "load changes" in each.label).set_value(True).run()
    assert "along the sweep" in said(app)


def test_a_backlog_with_no_formula_leads_to_the_wait(open_app):
    app = open_app(NO_FORMULA, "delays", delay="backlog")
    press(app, "Show the wait")
    assert "The mean wait" in said(app)


def test_an_approximation_can_be_checked(open_app):
    """Two constant times of 1 in a cycle of two jobs never wait, so that one job is done in each second."""
    stations = [{"name": name, "scv": 0} for name in ("One", "Two")]
    app = open_app(model(stations, {"population": 2, "service": {"One": 1, "Two": 1}}), "delays")
    press(app, "Check by simulation")
    rows = app.main.dataframe[-1].value
    assert rows.iloc[0].tolist()[:2] == ["A", "Throughput"] and rows.simulated[0].startswith("1/s ± ")
    press(app, "Hide the check")
    assert "beside a simulation" not in said(app)


def test_what_only_a_run_finds_is_explained(open_app):
    app = open_app(NO_FORMULA.with_class("A", arrival_rate=1.5), "delays")
    assert "'One' is overloaded" in said(app)
    app = open_app(single_queue(0.9999, discipline="ps"), "delays")
    assert "still drifting" in app.main.warning[0].value
