import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import qnet_core as qn
from qnet_core.formats.files import read_bytes, write_bytes
from tests.support import models

AWKWARD = [
    "NO",
    "007",
    "1e3",
    "null",
    "~",
    "12 ms",
    "Sink",
    " a ",
    "a: b",
    "#",
    "<<",
    "=SUM(A1)",
    "<b>&'\"",
    "1,5",
    "$n",
]
LETTERS = st.characters(exclude_categories=("Cc", "Cs", "Cn", "Zl", "Zp"), exclude_characters="@")
NAMES = st.one_of(st.sampled_from(AWKWARD), st.text(LETTERS, min_size=1, max_size=12).filter(str.strip))
AMOUNTS = st.floats(1e-20, 1e20)
CHANCES = st.lists(st.floats(1e-9, 1), min_size=1, max_size=3)


@st.composite
def any_models(draw):
    """With every field of the format, and names that look like other things."""
    places, kinds = (draw(st.lists(NAMES, min_size=1, max_size=3, unique=True)) for _ in range(2))
    assume(not {"source", "sink"} & set(places))
    optional = {
        "scv": AMOUNTS,
        "capacity": st.integers(1, 10**8),
        "class_capacity": st.dictionaries(st.sampled_from(kinds), st.integers(0, 9)),
        "accept": CHANCES,
        "class_accept": st.dictionaries(st.sampled_from(kinds), CHANCES),
        "position": st.tuples(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6)),
    }
    order = st.builds(dict, discipline=st.sampled_from(["fcfs", "ps", "lcfs", "priority", "hol"]))
    stations = [
        {"name": name, **draw(models.SPEEDS | order), **draw(st.fixed_dictionaries({}, optional=optional))}
        for name in places
    ]
    classes = []
    for name in kinds:
        stops = draw(st.permutations([*places, f"{places[0]}@{draw(NAMES)}"]))
        by_stop = st.dictionaries(st.sampled_from(stops), AMOUNTS)
        each = {
            "name": name,
            "service": {stop: draw(AMOUNTS) for stop in stops},
            "scv": draw(st.none() | by_stop),
        }
        if draw(st.booleans()):
            each |= {"arrival_rate": draw(AMOUNTS), "max_jobs": draw(st.none() | st.integers(1, 9))}
            way = ["source", *stops, "sink"]
        else:
            each |= {
                "population": draw(st.integers(0, 10**8)),
                "priority": draw(st.none() | st.integers(1, 9)),
            }
            way = [*stops, stops[0]]
        routing = {stop: {way[k + 1]: 1} for k, stop in enumerate(way[:-1])}
        classes.append(each | ({"routing": routing} if draw(st.booleans()) else {"visits": draw(by_stop)}))
    about = {"name": draw(NAMES), "description": draw(st.text(LETTERS | st.sampled_from("\n\t ")))}
    unit = draw(st.sampled_from(["ms", "s", "min", "h"]))
    return qn.Model.from_dict(about | {"time_unit": unit, "stations": stations, "classes": classes})


@models.seeded(100)
@given(any_models())
def test_yaml_json_and_the_link_give_back_the_same_model(model):
    for name in ("m.yaml", "m.json"):
        assert read_bytes(write_bytes(model, name), name).model == model
    assert qn.from_link(qn.to_link(model)) == model


def assert_same_results(model):
    before, after = qn.solve(model), qn.solve(read_bytes(write_bytes(model, "m.jmva"), "m.jmva").model)
    assert before.exact == after.exact
    for table in ("classes", "stations", "detail"):
        ours, theirs = getattr(before, table), getattr(after, table)
        assert ours.index.equals(theirs.index)
        # Saturation is a share of the top speed, which a table that ends at today's population doesn't hold.
        columns = ours.columns.drop(
            ["saturation"] * any(s.adaptive is not None for s in model.stations), errors="ignore"
        )
        np.testing.assert_allclose(theirs[columns], ours[columns], rtol=1e-9, atol=1e-13)


TABLES = models.SPEEDS.filter(lambda speed: "adaptive" not in speed)


@models.seeded(80)
@given(models.mixed_networks(TABLES) | models.mixed_networks(closed=(1, 3), opened=(0, 0)))
def test_jmva_gives_back_the_same_results(model):
    assert_same_results(model)


def test_jmva_keeps_the_results_of_routing_stages_and_priorities():
    routing = {"Think": {"X@a": 1}, "X@a": {"X@b": 0.6, "Think": 0.4}, "X@b": {"X@a": 1}}
    service = {"X@a": 0.1, "X@b": 0.3, "Think": 2}
    assert_same_results(
        models.model(
            ["X", models.THINK],
            {"population": 4, "service": service, "routing": routing, "reference": "Think"},
        )
    )
    classes = [
        {"arrival_rate": 0.2, "service": {"X": time}, "priority": rank}
        for time, rank in ((1, 7), (2, 3), (1, None))
    ]
    assert_same_results(models.model([{"name": "X", "discipline": "hol"}], *classes))


@pytest.mark.parametrize("name", ["?a", "? a", ":a", "?", ":", "-a", "a:", "a?"])
def test_names_that_begin_like_yaml_s_own_marks(name):
    model = models.model([name], {"name": name, "population": 1, "service": {name: 1, f"{name}@x": 2}})
    assert read_bytes(write_bytes(model, "m.yaml"), "m.yaml").model == model
