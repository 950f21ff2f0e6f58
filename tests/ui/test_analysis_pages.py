"""The pages that analyse the current model, opened from their links."""

import pytest

import qnet_core as qn
from qnet_ui import ranges
from qnet_ui.samples import samples
from tests.support.awkward import AWKWARD, calls, network, users

PAGES = ("load_curves", "queues", "delays", "bounds")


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


def test_one_click_leads_from_an_open_model_to_bounds(open_app):
    app = open_app(AWKWARD["open only"], "bounds")
    press(app, "Open the sample")
    assert "proven lower bound" in said(app)
    assert "an estimate" in said(open_app(samples()["whitt_two_classes"], "bounds"))


def test_bounds_gives_the_guide_and_brackets_the_queues(open_app):
    app = open_app(samples()["casale"], "bounds", methods="1")
    station, low, exact, high = app.main.dataframe[0].value.iloc[0]
    assert (station, exact) == ("Queue", "1.85") and float(low) < 1.85 < float(high)
    assert "c² = " in said(app) and "Errors today, against the exact" in said(app)


def test_bounds_measures_errors_by_simulation_where_nothing_is_exact(open_app):
    model = samples()["variable_service"]
    assert "Errors today" not in said(open_app(model, "bounds"))
    assert "Errors today, against the simulated" in said(open_app(model, "bounds", simulated="1"))


def test_one_click_leads_from_blocking_to_bounds(open_app):
    app = open_app(AWKWARD["blocking"], "bounds")
    press(app, "Remove the limits")
    assert "proven lower bound" in said(app)


@pytest.mark.parametrize("page", ["overview", "queues"])
def test_only_an_exact_answer_is_called_exact(open_app, page):
    for model, word in (
        (samples()["finite_disks"], "Exact"),
        (samples()["trunk_groups"], "Exact"),
        (samples()["priorities"], "Approximate"),
        (samples()["variable_service"], "Approximate"),
        (AWKWARD["no formula"], "Simulated"),
    ):
        text = said(open_app(model, page))
        assert {each for each in ("Exact", "Approximate", "Simulated") if f"{each} ·" in text} == {word}


def test_a_full_buffer_is_not_called_enough(open_app):
    text = said(open_app(network(calls(1), capacity=3), "queues"))
    assert "Calls loses 25% of its arrivals" in text and "enough" not in text


def test_a_cost_by_queue_length(open_app):
    app = open_app(network(calls()), "queues", cost="1", costs="0, 8, 20")
    assert app.main.metric[-1].value == "7"  # 8/4 + 20/4
    assert (
        "Give a number" in open_app(network(calls()), "queues", cost="1", costs="1, x").main.warning[0].value
    )


def test_the_cost_of_a_finite_queue(open_app):
    # M/M/1/2 at a load of 0.5 holds 0, 1 and 2 jobs for 4/7, 2/7 and 1/7 of the time.
    app = open_app(network(calls(), capacity=2), "blocking")
    assert "Calls loses 14.3% of its arrivals" in said(app)
    assert "response time is 1.33 s, against 2 s without them" in said(app)
    assert charts(app) == 3
    assert "Desk would be overloaded" in said(open_app(network(calls(2), capacity=2), "blocking"))


@pytest.mark.parametrize("stem", ["central_server", "mixed_network", "contact_centre", "casale"])
def test_one_click_gives_a_model_a_limit_that_it_feels(open_app, stem):
    app = open_app(samples()[stem], "blocking")
    app.main.button(key="first-limit").click().run()
    assert not app.exception and not app.main.info
    assert " refuses " in said(app) or " loses " in said(app)


def test_the_routing_switches_both_ways(open_app):
    app = open_app(samples()["finite_disks"], "blocking")
    press(app, "Switch to fixed")
    assert "routing is fixed" in said(app) and "more throughput than fixed" in said(app)
    press(app, "Switch to that")
    assert "routing is state-dependent" in said(app) and charts(app) == 3


def test_curves_by_simulation_where_no_formula_covers_the_limits(open_app):
    assert not charts(open_app(AWKWARD["no formula"], "blocking"))
    app = open_app(AWKWARD["no formula"], "blocking", **{"simulated-curves": "1", "to:capacity:Desk": "3"})
    assert charts(app) == 3 and "Each point is simulated" in said(app)


def test_the_usual_range_holds_today_and_the_landmarks():
    model = network(users(), calls())
    for parameter, landmark in ((qn.Population("Users"), 3), (qn.ArrivalRate("Calls"), 1)):
        values = ranges.points(model, parameter, *ranges.usual_range(model, parameter), 21)
        assert parameter.current(model) in values and values[0] < landmark < values[-1]


def test_delays_gives_the_overview_s_mean_beside_a_simulated_one(open_app):
    stations = [{"name": "A"}, {"name": "B"}]
    tandem = {"stations": stations, "classes": [calls() | {"service": {"A": 1, "B": 1}}]}
    assert "exact mean, as on the Overview, is 4 s" in said(open_app(qn.Model.from_dict(tandem), "delays"))


def test_a_caveat_about_another_load_than_today_s_says_so(open_app):
    lines = said(open_app(samples()["priorities"], "load_curves")).split("\n")
    assert next(line for line in lines if "wait matters" in line).startswith("At the end of the curves")
