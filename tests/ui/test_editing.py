"""The tables hold all of a model, and carry renames through."""

import pytest

import qnet_core as qn
from qnet_core.model.parts import JobClass, Station
from qnet_ui.editing import mending
from qnet_ui.editing.columns import columns
from qnet_ui.editing.rows import KNOWN_AS, model_of, tables_of
from qnet_ui.editing.tables import edited
from qnet_ui.samples import samples

EVERY_FIELD = qn.Model.from_dict(
    {
        "name": "Every field",
        "description": "Two\nlines",
        "time_unit": "ms",
        "stations": [
            {"name": "Think", "kind": "delay", "position": [-1.5, 2]},
            {"name": "CPU", "servers": 2, "discipline": "hol", "scv": 0.5, "capacity": 9, "accept": [1, 0.5]},
            {"name": "Disk", "adaptive": 0, "class_capacity": {"007": 2, "a: b, c": 0}},
            {"name": "Tape", "rates": [1, 1 / 3, 2e-7], "class_accept": {"Hub": [1, 0.25]}},
        ],
        "classes": [
            {
                "name": "007",
                "population": 0,
                "priority": 2,
                "service": {"Think": 5, "CPU@in": 0.1, "CPU@out": 0.2},
                "scv": {"CPU@in": 0},
                "reference": "CPU@out",
                "routing": {"Think": {"CPU@in": 1}, "CPU@in": {"CPU@out": 1}, "CPU@out": {"Think": 1}},
            },
            {
                "name": "a: b, c",
                "arrival_rate": 0,
                "max_jobs": 3,
                "service": {"Disk": 1},
                "visits": {"Disk": 0},
            },
            {
                "name": "Hub",
                "population": 2,
                "routing_slope": -1,
                "service": {"CPU": 1, "Disk": 1, "Tape": 1},
                "routing": {"CPU": {"Disk": 2, "Tape": 3}, "Disk": {"CPU": 1}, "Tape": {"CPU": 1}},
            },
        ],
    }
)


def edit(tables, table, cells=None, added=(), deleted=()):
    changes = {"edited_rows": cells or {}, "added_rows": added, "deleted_rows": deleted}
    mending.replace_rows(tables, table, edited(tables[table], changes))


def test_the_example_uses_every_field_and_each_has_a_column():
    for parts, schema in ((EVERY_FIELD.stations, Station), (EVERY_FIELD.classes, JobClass)):
        assert {field for part in parts for field in part.to_dict()} == set(schema.model_fields)
    tables = tables_of(EVERY_FIELD)
    for table, shown in columns(tables, "ms").items():
        assert {key for row in tables[table] for key in row} - {KNOWN_AS} == {each.field for each in shown}


@pytest.mark.parametrize("model", [EVERY_FIELD, *samples().values()], ids=lambda model: model.name)
def test_the_tables_give_the_model_back(model):
    assert model_of(tables_of(model), model) == model


@pytest.mark.parametrize("detour", ["CPU", "", "Disk", "sink"])
def test_a_rename_reaches_stages_routes_and_references(detour):
    tables = tables_of(EVERY_FIELD)
    edit(tables, "stations", {1: {"name": detour}})
    edit(tables, "stations", {1: {"name": "Core"}})
    edit(tables, "classes", {0: {"name": "Bond"}})
    text = EVERY_FIELD.model_dump_json().replace("CPU", "Core").replace('"007"', '"Bond"')
    assert model_of(tables, EVERY_FIELD) == qn.Model.model_validate_json(text)


def test_deleting_takes_the_rows_that_depend_on_it(shop):
    tables = tables_of(shop)
    edit(tables, "stations", deleted=[0])
    edit(tables, "classes", deleted=[1])
    [left] = model_of(tables, shop).classes
    assert (left.service, left.reference) == ({"Bench": 1}, "Bench")


def test_a_class_is_added_step_by_step(shop):
    tables = tables_of(shop)
    edit(tables, "classes", added=[{"name": "Tests", "population": 2}, {}])
    with pytest.raises(qn.ModelError, match="'Tests' visits no station"):
        model_of(tables, shop)
    edit(tables, "stops", added=[{"class": "Tests", "station": "Bench"}])
    with pytest.raises(qn.ModelError, match="row 4: fill in the time"):
        model_of(tables, shop)
    edit(tables, "stops", {3: {"service": 0.25}})
    assert model_of(tables, shop).job_class("Tests").service == {"Bench": 0.25}


@pytest.mark.parametrize(
    ("table", "cells", "message"),
    [
        ("stations", {1: {"rates": "1, fast"}}, "Station 'Bench': can't read"),
        ("stations", {1: {"class_capacity": "Orders"}}, "Write it like Web: 3"),
        ("classes", {0: {"population": 2.5}}, "whole number"),
        ("classes", {0: {"name": "Orders"}}, "Two classes are named 'Orders'"),
        ("stops", {0: {"station": "Bench"}}, "row 2: 'Machines' already has a time at 'Bench'"),
    ],
)
def test_a_bad_cell_is_named(shop, table, cells, message):
    tables = tables_of(shop)
    edit(tables, table, cells)
    with pytest.raises(qn.ModelError, match=message):
        model_of(tables, shop)
