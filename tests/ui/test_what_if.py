"""A file's what-if as the settings of Load curves."""

import pytest
from streamlit.testing.v1 import AppTest

import qnet_core as qn
from tests.formats.jmt_files import opened, terminals


def store(document):
    import streamlit as st

    from qnet_ui import state, uploads

    uploads.open_document(document)
    st.session_state["stored"] = state.session().settings, state.session().notes


def settings_for(*what_ifs):
    document = opened(terminals("".join(f"<whatIf {each}/>" for each in what_ifs)), "jmva")
    app = AppTest.from_function(store, args=(document,), default_timeout=60).run()
    settings, notes = app.session_state["stored"]
    assert "on Load curves" in notes[0]
    return document.model, {key: values[0] for key, values in settings.items()}


@pytest.fixture
def swept(monkeypatch):
    """What the page asked to have swept, most recent last."""
    from qnet_ui import compute

    calls, sweep = [], compute.sweep
    monkeypatch.setattr(compute, "sweep", lambda *given: calls.append(given[1]) or sweep(*given))
    return calls


@pytest.mark.parametrize(
    ("what_if", "points"),
    [
        ('type="Number of Customers" values="1;1.5;4"', {qn.PopulationScale(): [1, 1.5, 4]}),
        ('type="Service Demands" stationName="CPU" values="1;2"', {qn.Speed("CPU"): [0.5, 1]}),
        (
            'type="Service Demands" className="A" stationName="CPU" values="0.6;3"',
            {qn.ServiceTime("CPU", "A"): [0.3, 0.5, 1.5]},
        ),
    ],
)
def test_the_curves_have_the_file_s_points_and_today_s(open_app, swept, what_if, points):
    model, settings = settings_for(what_if)
    assert not open_app(model, "load_curves", **settings).error
    assert swept[0] == points


def test_a_second_what_if_is_the_heat_map_s_other_side(open_app, swept):
    model, settings = settings_for(
        'type="Customer Numbers" className="A" values="1;2;9"',
        'type="Number of Servers" stationName="CPU" values="1;3"',
    )
    app = open_app(model, "load_curves", **settings)
    assert swept[-1] == {qn.Population("A"): [1, 2, 9], qn.Servers("CPU"): [1, 3]}
    next(button for button in app.button if button.label.startswith("Back to the usual")).click().run()
    assert len(swept[-2][qn.Population("A")]) > 3


@pytest.mark.parametrize("points", ["", "x", "1_nan", "-1_2", "1.5_2", "1_1e99"])
def test_points_that_don_t_fit_give_way_to_the_usual_range(open_app, swept, shop, points):
    assert not open_app(shop, "load_curves", **{"at:population:Machines": points}).error
    assert len(swept[0][qn.Population("Machines")]) > 3
