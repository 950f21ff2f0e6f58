"""Each lesson's numbers follow the formula that it shows, and each opens from its link."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

import qnet_core as qn
from qnet_core.papers.catalogue import TABLES, recompute
from qnet_ui.lessons import papers
from qnet_ui.lessons.course import LESSONS


def run(name, *values):
    return LESSONS[name].run(*values)


def erlang_c(servers, load):
    terms = [load**k / math.factorial(k) for k in range(servers + 1)]
    waiting = terms[-1] / (1 - load / servers)
    return waiting / (sum(terms[:-1]) + waiting)


def test_the_knee():
    shown = run("knee", 1, 8)
    assert shown.figure.layout.annotations[0].x == approx(8.4 / 0.25)
    assert shown.data["Throughput"][[1, 100]].tolist() == approx([1 / 8.4, 4])


def test_open_against_closed():
    shown = run("open-and-closed", 3, 5)
    jobs = shown.data.index.to_numpy()
    assert approx(np.array([jobs / (jobs + 4), jobs / (jobs + 5)])) == shown.data.to_numpy().T
    assert "12.5% too low" in shown.takeaway


def test_the_tail():
    data = run("tail", 75, 12).data
    assert data.iloc[:, 0].to_numpy() == approx(100 * erlang_c(12, 9) * np.exp(-0.75 * data.index.to_numpy()))


def test_the_squeeze_is_a_slower_cpu():
    shown = run("squeeze", 60, 25)
    slower = shown.solution.model.with_class("API", arrival_rate=0)
    slower = slower.with_class("Users", service={"Think": 5, "CPU": 0.1 / 0.4})
    assert shown.data.iloc[:, 0][60] == approx(qn.solve(slower).classes["response_time"]["Users"])


def test_one_fast_server_against_four():
    shown, fast = run("pooling", 4, 70), 1 / (4 * 0.3)
    expected = [fast, 1 + erlang_c(4, 2.8) * fast, 4 * fast]
    assert shown.data.loc[70].tolist() == approx(expected)
    assert shown.solution.classes["response_time"].tolist() == approx(expected)


def test_the_equivalent_station():
    shown = run("flow-equivalence", 10, 4)
    assert shown.data.iloc[:, 1].tolist() == approx(shown.data.iloc[:, 0].tolist())
    model = shown.solution.model
    rates = np.array(model.station("Disks").rates[:5]) / model.classes[0].service["Disks"]
    assert rates == approx([4 * k / (k + 3) for k in range(1, 6)])


def test_looking_first_never_hurts():
    smart, blind = run("emptier-disk", 6, 2).data.to_numpy().T
    assert smart[0] == approx(10) == blind[0] and (smart[1:] > blind[1:]).all()


def test_variability_follows_pollaczek_and_khinchine():
    data = run("variability", 4.0, 70).data
    load = data.index.to_numpy() / 100
    assert data.to_numpy() == approx(np.outer(load / (1 - load), [2.5, 1, 0.5]))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_holds_at_its_sliders_ends(name):
    for values in itertools.product(*((each.low, each.high) for each in LESSONS[name].sliders)):
        shown = run(name, *values)
        assert np.isfinite(shown.data.to_numpy()).all()
        assert "–" not in shown.takeaway and "nan" not in shown.takeaway


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_from_its_link_and_gives_its_model(open_app, shop, name):
    lesson = LESSONS[name]
    slider = lesson.sliders[0]
    # Between two steps, where the curves have no point.
    app = open_app(
        shop, "learn", lesson=name, **{f"lesson-{name}-{slider.name}": str(slider.low + 1.2 * slider.step)}
    )
    assert len(app.main.slider) == len(lesson.sliders) and len(app.get("plotly_chart")) == 1
    assert app.main.latex and app.main.success
    model = lesson.run(slider.low + slider.step, lesson.sliders[1].default).solution.model
    assert qn.from_link(app.main.code[0].value) == model
    next(button for button in app.main.button if button.label == "Open this model").click().run()
    assert not app.exception and app.session_state["session"].model == model
    assert app.session_state["session"].earlier == [shop]


def test_next_leads_through_every_lesson_to_the_papers(open_app, shop):
    app = open_app(shop, "learn")
    for _ in LESSONS:
        next(button for button in app.main.button if button.label == "Next").click().run()
    assert not app.exception and "papers printed" in app.main.subheader[0].value


@pytest.mark.parametrize("name", TABLES)
def test_a_table_shows_each_printed_value_and_marks_the_misprints(name):
    table = recompute(name)
    page = papers.markup(table)
    assert all(f"{each.printed}</td>" in page for each in table.entries)
    assert page.count('<td class="first misprint">') == sum(each.misprint for each in table.entries)
