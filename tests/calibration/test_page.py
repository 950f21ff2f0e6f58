"""The Calibrate page, with tables put on a visitor's desk as an upload puts them."""

import pytest

import qnet_core as qn
from benchmarks.calibration import exact_test, monitored, terminals
from qnet_core.formats import load_test, monitoring
from qnet_ui.calibration.desk import Desk
from tests.ui.conftest import open_app  # noqa: F401


@pytest.fixture
def with_table(open_app):  # noqa: F811
    def with_table(kind, table, model=None, **settings):
        app = open_app(model, "calibrate", data=kind, **settings) if model else open_app(page="calibrate")
        sheet = {"monitoring": monitoring, "load_test": load_test}[kind].open_sheet(table)
        app.session_state[f"calibration desk:{kind}"] = Desk(kind, sheet, "mine.csv", 1)
        return app.run()

    return with_table


def named(widgets, label):
    return next(each for each in widgets if each.label.replace("\\", "") == label)


def model_of(app):
    assert not app.exception
    return app.session_state["session"].model


def test_an_unclear_column_is_asked_about_and_the_answers_reach_the_model(with_table):
    app = with_table("monitoring", monitored(noise=0) / [1, 1, 100])
    assert "could be" in app.error[0].value
    named(app.selectbox, "Read CPU % as").select("fraction").run()
    named(app.number_input, "Servers at CPU").set_value(4).run()
    named(app.text_input, "Name for Web/s").set_value("*Shop*").run()
    app.switch_page("pages/overview.py").run().switch_page("pages/calibrate.py").run()
    named(app.button, "Make the model").click().run()
    demands = {each.name: each.service["CPU"] for each in model_of(app).classes}
    assert demands == {"*Shop*": 0.04, "Orders": 0.1, "Background (fitted)": 0.4}
    assert r"\*Shop\*" in " ".join(each.value for each in app.caption)


def test_warnings_go_with_the_model(with_table):
    app = with_table("monitoring", monitored(rows=8))
    named(app.button, "Make the model").click().run().switch_page("pages/overview.py").run()
    assert "Only 8 intervals" in app.warning[0].value and "One server" in app.warning[0].value


def test_a_fit_is_applied_to_the_current_model_and_can_be_undone(with_table):
    app = with_table("load_test", exact_test(), terminals(cpu=0.03))
    assert app.subheader[0].value.startswith("The model is off by")
    app.multiselect[0].select("CPU").run()
    named(app.button, "Apply the fit").click().run()
    assert model_of(app) == terminals()
    assert "Apply the fit" not in [each.label for each in app.button]
    named(app.button, "Undo the last change").click().run()
    assert model_of(app) == terminals(cpu=0.03)


def test_the_load_test_example_leaves_the_model_alone_until_asked(open_app):  # noqa: F811
    app = open_app(terminals(), "calibrate", data="load_test")
    assert model_of(app) == terminals() and "simulated data" in " ".join(each.value for each in app.markdown)
    named(app.button, "Open this model").click().run()
    assert model_of(app).job_class("Orders").service["Database"] == pytest.approx(0.075, rel=0.02)
    assert qn.solve(model_of(app)).exact and app.subheader[0].value.startswith("Fitted")
