"""The Plan page, opened from its links, and its report."""

import random
from html.parser import HTMLParser

import pytest

import qnet_core as qn
from qnet_core.planning.plan import plan
from qnet_core.planning.targets import Target
from qnet_core.plots.report import report
from qnet_ui.planning import searching, target_link
from tests.support.awkward import AWKWARD, MARKUP
from tests.support.models import model, single_queue
from tests.ui.test_analysis_pages import charts, press, said, words


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setitem(searching.EVENTS, "Quick", 20_000)
    monkeypatch.setattr(searching, "tries", lambda: 30)


def settings(app):
    return app.session_state["session"].settings


def warnings(app):
    return " ".join(each.value for each in app.main.warning).replace("\\", "").replace("\u2060", "")


@pytest.mark.parametrize("name", AWKWARD)
def test_it_takes_every_kind_of_target(open_app, name):
    codes = ["response_time:99:20::", "waiting_time::3::Desk", "loss::0.1::", "loss::0.2::Desk"]
    app = open_app(AWKWARD[name], "plan", target=codes, upgrades="1", base=qn.to_link(AWKWARD["blocking"]))
    assert charts(app) or app.main.info
    assert MARKUP not in words(app)


def test_a_target_is_added_changed_and_removed(open_app):
    app = open_app(single_queue(0.5), "plan", growth="10")
    assert "A at 0.8/s, 60% more than today" in said(app)
    next(box for box in app.main.number_input if box.label == "Within").set_value(23.03).run()
    press(app, "Add")
    assert settings(app)["target"] == ["response_time:99:23.03:A:"]  # ln 100 / 0.2 = 23.026
    assert "A at 0.8/s" in said(app) and "99% of A within 23 s" in said(app)
    assert "12 months of 10% growth, add 1 server at CPU" in said(app)  # 0.5 × 1.1¹² = 1.57
    app.main.number_input[0].set_value(-1).run()
    assert "unchanged" in app.error[0].value
    app.main.number_input[0].set_value(46.06).run()
    assert "A at 0.9/s" in said(app)
    press(app, "Remove")
    assert "target" not in settings(app)


def test_an_overloaded_model_is_told_what_to_add(open_app):
    app = open_app(single_queue(2.5), "plan", growth="0", **{"price:CPU": "1200"})
    assert "overloaded" in said(app) and "add 3 servers at CPU" in said(app) and "costs 3,600" in said(app)
    press(app, "Put these")
    assert app.session_state["session"].model.station("CPU").servers == 4


def test_settings_outlive_a_renamed_class_or_station(open_app):
    codes = ["response_time::4:Orders:", "nonsense"]
    app = open_app(single_queue(0.5), "plan", target=codes, grow="Orders", base="1.abc", **{"price:GPU": "5"})
    for part in ("no class 'Orders'", "damaged", "price for GPU", "baseline can't be opened"):
        assert part in warnings(app)
    assert "grows the class 'Orders'" in said(app) and charts(app)
    next(box for box in app.main.selectbox if box.label == "Apply it to").select("A").run()
    assert "A at 0.75/s" in said(app)


def test_a_target_keeps_its_meaning_in_the_link():
    target = Target("waiting_time", 800, "a:b%3A", "c: 5%", 0.999)
    code = target_link.encode(target, "ms")
    assert target_link.decode(code, "ms") == target and target_link.decode(code, "s").limit == 0.8


def test_the_link_carries_the_baseline(open_app):
    app = open_app(single_queue(0.5), "plan")
    press(app, "Pin as")
    other = open_app(single_queue(0.75), "plan", base=settings(app)["base"][0], upgrades="1")
    assert "from 2 s to 4 s (+100%)" in said(other) and charts(other) == 3
    press(other, "Go back")
    assert "same as the baseline" in said(other)


def test_a_baseline_too_long_for_the_link_doesnt_cost_the_model(open_app):
    names = [random.Random(k).randbytes(95).hex() for k in range(32)]
    large = model(
        [{"name": name, "kind": "delay"} for name in names], {"arrival_rate": 1, "service": {names[0]: 1}}
    )
    app = open_app(large, "plan")
    press(app, "Pin as")
    assert "don't fit in one link" in warnings(app) and "same as the baseline" in said(app)
    elsewhere = open_app(large, "model", base=qn.to_link(large))
    assert set(app.query_params) == set(elsewhere.query_params) == {"m"}
    assert qn.from_link("".join(elsewhere.query_params["m"])) == large


def test_the_baseline_outlives_the_opening_of_another_model(open_app):
    base = qn.to_link(single_queue(0.5))
    app = open_app(single_queue(0.5), "plan", base=base, growth="7")
    app.sidebar.selectbox(key="sample").select("casale").run()
    assert settings(app) == {"base": [base]} and "differ from the baseline" in said(app)


def test_upgrades_are_ranked_on_request(open_app):
    app = open_app(single_queue(0.5), "plan")
    assert charts(app) == 1
    next(each for each in app.main.toggle if each.label == "Rank the upgrades").set_value(True).run()
    assert "CPU: one more server" in said(app) and "by 46.7%" in said(app)  # from 2 to M/M/2's 16/15


def test_the_report_keeps_names_as_text_and_names_nothing_outside():
    name = '</script><img src="x.png">'
    queue = model([name], {"name": name, "arrival_rate": 0.5, "service": {name: 1}}).replace(
        name=name, description=name
    )
    before = queue.with_class(name, arrival_rate=0.25)
    text = report(plan(queue, [Target("response_time", 4, name)], growth=0.1, baseline=before))
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(text)
    assert name not in text and "svg" in dict(tags) and "img" not in dict(tags)
    assert [a.get("src") or a["href"] for _, a in tags if "src" in a or "href" in a] == ["data:,"]
    for part in ("at 0.75/s", "proven cheapest", "one more server", "from 1.33 s to 2 s", "Methods"):
        assert part in text
