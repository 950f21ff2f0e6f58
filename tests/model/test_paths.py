import pytest
from hypothesis import given
from hypothesis import strategies as st

from qnet_core.model.paths import routes_for
from tests.support.models import THINK, model, seeded


@seeded(100)
@given(st.lists(st.sampled_from([0.1, 0.5, 1, 2, 7.5]), min_size=1, max_size=5), st.booleans())
def test_the_chosen_routes_keep_the_visits(counts, is_open):
    visits = {"Think": 1} | {f"S{i}": count for i, count in enumerate(counts)}
    load = {"arrival_rate": 0.01} if is_open else {"population": 2}
    network = model(
        [THINK, *list(visits)[1:]], {**load, "service": dict.fromkeys(visits, 1), "visits": visits}
    )
    routed = network.with_class("A", visits=None, routing=routes_for(network, "A"))
    assert {stop.name: stop.visits for stop in routed.stops["A"]} == pytest.approx(visits)


def test_demands_alone_make_a_cycle_and_a_hub_makes_a_star():
    network = model("XYZ", {"population": 2, "service": dict.fromkeys("XZY", 1)})
    assert routes_for(network, "A") == {"X": {"Y": 1}, "Y": {"Z": 1}, "Z": {"X": 1}}
    network = model(
        "XYZ", {"arrival_rate": 0, "service": dict.fromkeys("XYZ", 1), "visits": {"Y": 4, "Z": 2}}
    )
    assert routes_for(network, "A")["Y"] == {"X": 0.25, "Z": 0.5, "sink": 0.25}
