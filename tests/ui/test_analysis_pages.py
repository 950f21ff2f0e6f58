"""Load curves, Queues, Delays and Bounds, opened from their links."""

import pytest

import qnet_core as qn
from qnet_ui import ranges
from qnet_ui.samples import samples

PAGES = ("load_curves", "queues", "delays", "bounds")
MARKUP = "![x](x.png) <b>*y*</b>"


def network(*classes, **station):
    stations = [{"name": "Think", "kind": "delay"}, {"name": "Desk"} | station]
    return qn.Model.from_dict({"stations": stations, "classes": list(classes)})


def users(population=3, name="Users", think=4):
    return {"name": name, "population": population, "service": {"Think": think, "Desk": 1}}


def calls(rate=0.5):
    return {"name": "Calls", "arrival_rate": rate, "service": {"Desk": 1}}


AWKWARD = {
    "open only": network(calls()),
    "one station": qn.Model.from_dict(
        {
            "stations": [{"name": MARKUP}],
            "classes": [{"name": MARKUP, "population": 2, "service": {MARKUP: 1}}],
        }
    ),
    "an empty class": network(users(0), calls()),
    "no jobs": network(users(0), calls(0)),
    "overloaded": network(users(), calls(1.5)),
    "processor sharing": network(users(), discipline="ps"),
    "no queue": network({"name": "Users", "population": 2, "service": {"Think": 1}}),
    "no service": network({"name": "Users", "population": 2, "service": {"Think": 1, "Desk": 0}}),
    "blocking": network(users(), capacity=2),
}


def words(app):
    parts = [*app.main.subheader, *app.main.markdown, *app.main.caption, *app.main.info, *app.main.error]
    return " ".join(part.value for part in parts)


def said(app):
    return words(app).replace("\\", "").replace("\u2060", "")


def charts(app):
    return len(app.get("plotly_chart"))


def press(app, label):
    next(button for button in app.main.button if label in button.label).click().run()
    assert not app.exception


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("model", [*samples().values(), *AWKWARD.values()], ids=[*samples(), *AWKWARD])
def test_a_page_answers_or_says_why_not(open_app, model, page):
    app = open_app(model, page)
    assert charts(app) or app.main.info or app.main.error
    assert MARKUP not in words(app)


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    "vary", ["arrivalrate:Calls", "populationscale", "mix:Users", "servers:Desk", "speed:Desk", "servicetime"]
)
def test_every_kind_of_parameter_can_be_swept(open_app, page, vary):
    app = open_app(network(users(), users(2, "Others", 9), calls()), page, vary=vary, log="1")
    assert next(box for box in app.main.selectbox if box.label == "Vary").value == vary
    assert charts(app) and not app.main.info and not app.main.error


def test_an_overloaded_model_still_shows_the_load_that_fits(open_app):
    app = open_app(AWKWARD["overloaded"], "load_curves")
    assert "Desk saturates when the Calls arrival rate reaches 1/s" in said(app)
    assert charts(app) == 4
    press(app, "Lower the arrivals")
    assert not app.main.error


def test_the_range_comes_from_the_link(open_app):
    ends = {"from:arrivalrate:Calls": "0.75", "to:arrivalrate:Calls": "0.6"}
    app = open_app(network(calls()), "load_curves", **ends)
    assert "response time of Calls goes from 2.5 s to 4 s" in said(app)
    press(app, "usual range")
    assert "saturates" in said(app)


def test_the_buffer_size_follows_the_overflow_in_the_link(open_app):
    # P(more than k) is 2^-(k + 1).
    assert "room for 6 is enough 99%" in said(open_app(network(calls()), "queues"))
    assert "room for 9 is enough 99.9%" in said(open_app(network(calls()), "queues", overflow="0.1"))


def test_the_classes_covariances(open_app):
    app = open_app(network(users(), calls()), "queues", covariance="1", jobs="Calls")
    assert app.main.dataframe[0].value.shape == (2, 3)
    assert "jobs of Calls" in said(app)


def test_the_target_comes_from_the_link(open_app):
    app = open_app(network(calls()), "delays", delay="sojourn_time", **{"target-s": "2"})
    assert "target of 2 s is missed in 36.8% of visits" in said(app)


def test_one_click_leads_from_processor_sharing_to_a_tail(open_app):
    app = open_app(AWKWARD["processor sharing"], "delays")
    press(app, "first come")
    assert charts(app) == 2
    app = open_app(samples()["mixed_network"], "delays", **{"wait-at": "CPU"})
    press(app, "Show Data disk")
    assert charts(app) == 2


def test_one_click_leads_from_an_open_model_to_bounds(open_app):
    app = open_app(AWKWARD["open only"], "bounds")
    press(app, "Open the sample")
    assert "proven lower bound" in said(app)
    assert "an estimate" in said(open_app(samples()["whitt_two_classes"], "bounds"))


def test_the_usual_range_holds_today_and_the_landmarks():
    model = network(users(), calls())
    for parameter, landmark in ((qn.Population("Users"), 3), (qn.ArrivalRate("Calls"), 1)):
        values = ranges.points(model, parameter, *ranges.usual_range(model, parameter), 21)
        assert parameter.current(model) in values and values[0] < landmark < values[-1]
