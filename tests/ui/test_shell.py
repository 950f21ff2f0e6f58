"""The address, the sidebar, the Overview and the Model page, without a browser."""

import random
import re

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import qnet_core as qn
from qnet_ui import display
from qnet_ui.samples import samples


def words(elements):
    return re.sub(r"\\(.)|\u2060", r"\1", " ".join(each.value for each in elements))


def in_address(app, key="m"):
    value = app.query_params[key]
    return value if isinstance(value, str) else value[0]


def linked(app):
    return qn.from_link(in_address(app))


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click().run()
    assert not app.exception


def test_opens_on_a_solved_sample(open_app):
    app = open_app()
    assert linked(app) in samples().values()
    assert "bottleneck" in words(app.subheader)


def test_the_overview_gives_the_numbers_of_theory(open_app, shop):
    app = open_app(shop)
    # The machine gets half of the bench, so it is there 2 s in 6. An order's time is (1 + 1/3) / (1 − 0.5).
    assert words(app.metric) == "0.167/s 2 s 0.5/s 2.67 s"
    assert "Bench is the bottleneck, at 66.7%" in words(app.subheader)
    assert "50% more work" in words(app.markdown)
    assert "overload Bench at 2 times" in words(app.markdown)


def test_a_knob_changes_the_link_and_keeps_its_range(open_app, shop):
    app = open_app(shop)
    top = app.sidebar.slider[0].max
    app.sidebar.slider[0].set_value(int(top)).run()
    assert linked(app) == shop.with_class("Machines", population=top)
    assert app.sidebar.slider[0].max == app.sidebar.number_input[0].value == top
    app.sidebar.number_input[0].set_value(137).run()
    assert app.sidebar.slider[0].value == linked(app).classes[0].population == 137
    press(app, "Undo")
    assert linked(app).classes[0].population == top


def test_a_knob_s_range_shrinks_for_a_typed_value_but_not_under_the_slider(open_app, shop):
    app = open_app(shop.with_class("Machines", population=400))
    app.sidebar.slider[0].set_value(3).run()
    assert app.run().sidebar.slider[0].max == 1000
    app.sidebar.number_input[0].set_value(4).run()
    assert app.sidebar.slider[0].max == 10


def test_an_overload_is_explained_and_one_click_mends_it(open_app, shop):
    app = open_app(shop.with_class("Orders", arrival_rate=2))
    assert "Bench" in words(app.error)
    press(app, "Lower the arrivals")
    assert linked(app).job_class("Orders").arrival_rate == 0.9
    assert not app.error


def test_a_cut_off_link_says_so(open_app, shop):
    assert "cut off" in words(open_app(m=qn.to_link(shop)[:-9]).error)


def test_a_model_too_large_for_a_link_is_offered_as_a_file(open_app, shop):
    app = open_app(shop.replace(description=random.Random(0).randbytes(9000).hex()))
    assert "as a file" in words(app.warning)
    assert "too large for a link" in words(open_app(m=in_address(app)).error)


def test_bad_yaml_names_the_line_and_keeps_the_model_and_the_text(open_app, shop):
    app = open_app(shop, "model", editor="yaml")
    good = app.text_area("yaml").value
    bad = good.replace("population: 1", "population: 1.5")
    app.text_area("yaml").set_value(bad).run()
    line = bad[: bad.index("1.5")].count("\n") + 1
    assert f"Line {line}" in words(app.error) and "whole number" in words(app.error)
    assert (linked(app), app.text_area("yaml").value) == (shop, bad)
    app.text_area("yaml").set_value(good.replace("population: 1", "population: 7  # mine")).run()
    assert app.sidebar.slider[0].value == 7 and "# mine" in app.text_area("yaml").value
    app.sidebar.slider[0].set_value(3).run()
    assert "population: 3" in app.text_area("yaml").value


def test_a_starter_replaces_the_model(open_app):
    app = open_app(page="model")
    app.number_input("starter disks").set_value(7).run()
    press(app, "Mixed network")
    model = linked(app)
    assert (len(model.stations), len(model.open_classes), len(model.closed_classes)) == (9, 1, 1)


def all_controls():
    import streamlit as st

    from qnet_ui import controls

    st.session_state["values"] = (
        controls.select("", ["a", "b"], key="k", default="b"),
        controls.multiselect("", ["a", "b"], key="many", default=["a"]),
        controls.slider("", 1, 9, key="whole", default=3),
        controls.number("", 0.0, key="real", default=0.5),
        controls.toggle("", key="on"),
    )


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["a", "b", "7", "1e-3", "1"], ("a", ["b"], 7, 0.001, True)),
        (["z", "z", "99", "nan", "maybe"], ("b", ["a"], 3, 0.5, False)),
        (["", "", "x", "inf", ""], ("b", [], 3, 0.5, False)),
    ],
)
def test_controls_take_the_address_or_fall_back(given, expected):
    app = AppTest.from_function(all_controls, default_timeout=60)
    app.query_params.update(zip(["k", "many", "whole", "real", "on"], given, strict=True))
    assert app.run().session_state["values"] == expected


def test_a_csv_keeps_every_digit_and_runs_no_formula():
    frame = pd.DataFrame({"x": [-1 / 3]}, index=pd.Index(["=SUM(A1)"], name="station"))
    assert display.csv_bytes(frame).decode("utf-8-sig").split() == ["station,x", f"'=SUM(A1),{-1 / 3!r}"]
