import itertools
from xml.etree import ElementTree

import pytest

import qnet_core as qn
from qnet_core.plots import arrows, layout, network, overview
from qnet_ui.editing.starters import central_server, chain_of_tiers, mixed_network
from qnet_ui.samples import samples

STARTERS = (central_server, mixed_network, chain_of_tiers)
MODELS = [*samples().values(), *(start(n) for start in STARTERS for n in (*range(1, 14), 25, 48))]


def test_no_two_stations_overlap():
    width, height = arrows.STATION_SIZE
    for model in MODELS:
        for a, b in itertools.combinations([layout.positions(model)[s.name] for s in model.stations], 2):
            assert abs(a[0] - b[0]) > width or abs(a[1] - b[1]) > height, model.stations


def test_a_star_surrounds_its_hub():
    places = layout.positions(central_server(7))
    x, y = places.pop("CPU")
    assert len({(px > x, py > y) for px, py in places.values()}) == 4


def test_the_source_and_sink_are_clear_and_stay_put_when_the_stations_are_pinned():
    for model in (each for each in MODELS if each.open_classes and len(each.stations) < 12):
        places = layout.positions(model)
        for a, b in itertools.combinations((arrows.box_of(*each) for each in places.items()), 2):
            assert (
                abs(a.x - b.x) > a.half_width + b.half_width or abs(a.y - b.y) > a.half_height + b.half_height
            )
        pinned = [each.to_dict() | {"position": places[each.name]} for each in model.stations]
        assert layout.positions(model.replace(stations=pinned)) == places


def test_fifty_stations_make_neither_a_tower_nor_a_ribbon():
    for model in (central_server(48), chain_of_tiers(50)):
        width, height = (
            max(side) - min(side) for side in zip(*layout.positions(model).values(), strict=True)
        )
        assert 1 < width / height < 2.5


def test_a_file_of_its_own_keeps_names_as_text_and_shows_visits():
    name = "<b>&\"'"
    jobs = {"name": name, "population": 1, "service": {name: 1}, "visits": {name: 2.5}}
    model = qn.Model.from_dict({"stations": [{"name": name}], "classes": [jobs]})
    root = ElementTree.fromstring(network.drawing(model, qn.solve(model), standalone=True))
    assert {name, f"● {name}", "2.5 visits"} <= {"".join(t.itertext()) for t in root.findall(".//{*}text")}


def test_given_positions_are_kept():
    assert layout.positions(central_server().with_station("CPU", position=[7, 9]))["CPU"] == (7, 9)


def test_stages_share_a_station_s_arrows_by_their_visits():
    routing = {"A": {"B@1": 1}, "B@1": {"B@2": 0.5, "A": 0.5}, "B@2": {"A": 1}}
    jobs = {"name": "c", "population": 1, "service": dict.fromkeys(routing, 1), "routing": routing}
    model = qn.Model.from_dict({"stations": [{"name": "A"}, {"name": "B"}], "classes": [jobs]})
    chances = {pair: by_class["c"] for pair, by_class in layout.arrows(model).items()}
    assert chances == pytest.approx({("A", "B"): 1, ("B", "B"): 1 / 3, ("B", "A"): 2 / 3})


def test_the_drawing_is_xml_with_an_arrowhead_for_each_route():
    for model in MODELS:
        root = ElementTree.fromstring(network.drawing(model))
        assert len(root.findall(".//{*}polygon")) == len(layout.arrows(model))


@pytest.mark.parametrize("stem", samples())
def test_where_the_time_goes_adds_up_to_the_response_time(stem):
    solution = qn.solve(samples()[stem])
    assert list(overview.time_spent(solution).sum()) == pytest.approx(list(solution.classes["response_time"]))
