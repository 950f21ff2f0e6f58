"""The canvas's half in Python: sketches, their gaps, conversions, and drafts beside the other editors."""

import json

import pytest

import qnet_core as qn
from qnet_ui.canvas import conversion, gaps
from qnet_ui.canvas.sketch import model_of, name_of, patched, records, sketch_of
from qnet_ui.editing.merging import merged
from qnet_ui.editing.starters import central_server, chain_of_tiers, mixed_network
from qnet_ui.samples import samples
from tests.ui.test_editing import EVERY_FIELD
from tests.ui.test_shell import linked, press, words


def id_of(sketch, kind, name):
    return next(key for key in records(sketch, kind) if name_of(sketch, key) == name)


def route_of(sketch, start, end):
    ends = {
        (name_of(sketch, r["from"]), name_of(sketch, r["to"])): k for k, r in records(sketch, "route").items()
    }
    return ends[start, end]


@pytest.mark.parametrize("model", [EVERY_FIELD, *samples().values()], ids=lambda model: model.name)
def test_a_sketch_gives_the_model_back(model):
    assert gaps.checked(patched(json.loads(json.dumps(sketch_of(model))), {})) == (model, [])


def test_a_rename_reaches_every_class_and_a_deleted_class_leaves_no_limit():
    sketch = sketch_of(EVERY_FIELD)
    renamed = patched(sketch, {id_of(sketch, "station", "CPU"): {"name": "Core"}})
    assert model_of(renamed) == qn.Model.model_validate_json(
        EVERY_FIELD.model_dump_json().replace("CPU", "Core")
    )
    smaller = model_of(patched(sketch, {id_of(sketch, "class", "007"): None}))
    assert smaller.station("Disk").class_capacity == {"a: b, c": 0}


def marks(sketch, patch):
    sketch = patched(sketch, patch)
    return {(name_of(sketch, gap.node), gap.mark) for gap in gaps.checked(sketch)[1]}


def test_every_gap_is_marked_at_its_station():
    sketch = sketch_of(central_server())
    patch = {
        id_of(sketch, "stop", "Terminals"): {"service": None},
        route_of(sketch, "Disk 2", "CPU"): None,
        route_of(sketch, "CPU", "Disk 1"): {"chance": 0.65},
    }
    expected = {("Terminals", "needs a time"), ("Disk 2", "needs an arrow out"), ("CPU", "adds to 1.2")}
    assert marks(sketch, patch) == expected
    trap = {route_of(sketch, "Disk 2", "CPU"): {"to": id_of(sketch, "stop", "Disk 2")}}
    assert marks(sketch, trap) == {("Disk 2", "no way back")}
    assert marks(sketch, {id_of(sketch, "station", "CPU"): {"servers": 10**9}}) == {("CPU", "check this")}
    clash = {
        id_of(sketch, "station", "Disk 1"): {"name": "CPU@x"},
        id_of(sketch, "stop", "CPU"): {"stage": "x"},
    }
    assert marks(sketch, clash) == {("CPU", "name clash")}


def convert(model, name):
    sketch = sketch_of(model)
    patch, note = conversion.converted(sketch, id_of(sketch, "class", name))
    return model_of(patched(sketch, patch)), note


@pytest.mark.parametrize("model", [mixed_network(), chain_of_tiers()], ids=["star", "chain"])
def test_visits_and_routing_give_the_same_results(model):
    expected = qn.solve(model).detail.to_numpy(float)
    for routed in (False, True):
        for each in model.classes:
            model, _ = convert(model, each.name)
            assert bool(model.job_class(each.name).routing) == routed
        assert qn.solve(model).detail.to_numpy(float) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(("visits", "factor", "said"), [(1, 1, "counted at 'B'"), (2, 5, "5 times")])
def test_a_reference_with_several_visits_is_moved_or_explained(visits, factor, said):
    jobs = {"name": "c", "population": 1, "service": dict.fromkeys("ABC", 1)}
    jobs["visits"] = {"A": 5, "B": visits, "C": 0}
    routed, note = convert(
        qn.Model.from_dict({"stations": [{"name": n} for n in "ABC"], "classes": [jobs]}), "c"
    )
    assert qn.solve(routed).classes["throughput"]["c"] == pytest.approx(factor / (5 + visits))
    assert said in note


def test_a_draft_is_joined_with_changes_made_elsewhere(shop):
    draft = shop.with_station("Bench", servers=2).with_class("Machines", priority=1)
    elsewhere = shop.with_class("Machines", population=9).replace(name="Other")
    assert merged(shop, draft, elsewhere) == draft.with_class("Machines", population=9).replace(name="Other")
    fewer = shop.replace(classes=shop.classes[1:])
    assert merged(shop, fewer, elsewhere) == fewer.replace(name="Other")


def shown(app):
    [canvas] = app.get("bidi_component")
    return json.loads(canvas.proto.json)


def send(app, patch, epoch=None):
    data = shown(app)
    edits = [{"number": data["taken"] + 1, "patch": patch}]
    app.session_state["canvas"] = {
        "outbox": {"epoch": epoch or data["epoch"], "edits": edits, "showing": None}
    }
    assert not app.run().exception


def test_a_finished_drawing_keeps_the_knob_s_move(open_app, shop):
    app = open_app(shop, "model")
    stop = id_of(shown(app)["sketch"], "stop", "Floor")
    send(app, {stop: {"service": None}})
    assert (shown(app)["status"]["kind"], linked(app)) == ("draft", shop)
    app.sidebar.slider[0].set_value(7).run()
    send(app, {stop: {"service": 9}})
    assert linked(app) == shop.with_class("Machines", population=7, service={"Floor": 9, "Bench": 1})


def test_mended_yaml_keeps_the_knob_s_move(open_app, shop):
    app = open_app(shop, "model", editor="yaml")
    text = app.text_area("yaml").value
    app.text_area("yaml").set_value(text.replace("Floor: 4", "Floor: -9")).run()
    app.sidebar.slider[0].set_value(7).run()
    app.text_area("yaml").set_value(text.replace("Floor: 4", "Floor: 9")).run()
    assert linked(app) == shop.with_class("Machines", population=7, service={"Floor": 9, "Bench": 1})
    assert "population: 7" in app.text_area("yaml").value


def test_a_late_edit_never_reaches_a_newly_opened_model(open_app, shop):
    app = open_app(shop, "model")
    old = shown(app)
    app.sidebar.selectbox("sample").set_value("casale").run()
    send(app, {id_of(old["sketch"], "station", "Bench"): {"name": "Late"}}, old["epoch"])
    assert linked(app) == samples()["casale"] == model_of(shown(app)["sketch"])


def test_the_other_editors_wait_for_an_unfinished_drawing(open_app, shop):
    app = open_app(shop, "model")
    press(app, "Empty canvas")
    app.segmented_control[0].set_value("yaml").run()
    assert "don't make a model yet" in words(app.warning) and linked(app) == shop
    press(app, "Discard")
    assert "Bench" in app.text_area("yaml").value


def test_the_station_that_is_overloaded_is_marked(open_app, shop):
    data = shown(open_app(shop.with_class("Orders", arrival_rate=2), "model"))
    assert [(name_of(data["sketch"], g["node"]), g["mark"]) for g in data["gaps"]] == [
        ("Bench", "overloaded")
    ]


def test_aggregating_keeps_the_throughput_or_says_why_not(open_app, shop):
    assert "one class" in words(open_app(shop, "model").info)
    app = open_app(before := central_server(), "model")
    app.multiselect[0].set_value(["Disk 1", "Disk 2"]).run()
    press(app, "Replace them")
    assert [each.name for each in linked(app).stations] == ["Terminals", "CPU", "Disk 1 + Disk 2"]
    assert list(qn.solve(linked(app)).classes["throughput"]) == pytest.approx(
        list(qn.solve(before).classes["throughput"])
    )
