import pickle

import pytest

import qnet_core as qn
from tests.support.models import THINK, model, single_queue, terminals


def test_response_time_leaves_out_only_a_reference_that_is_a_delay():
    service = {"Think": 8, "CPU": 1}
    for reference, expected in (("Think", 1), ("CPU", 9)):
        network = model([THINK, "CPU"], {"population": 1, "service": service, "reference": reference})
        assert qn.solve(network).classes.response_time["A"] == pytest.approx(expected)


def test_stages_share_a_station_by_their_work():
    network = model(
        ["CPU"],
        {
            "arrival_rate": 1,
            "service": {"CPU@in": 0.1, "CPU@out": 0.3},
            "routing": {
                "source": {"CPU@in": 1},
                "CPU@in": {"CPU@in": 0.5, "CPU@out": 0.5},
                "CPU@out": {"sink": 1},
            },
        },
    )
    solution = qn.solve(network)
    row = solution.stops.loc["CPU", "A", "in"]
    assert (row.visits, row.utilization, row.queue_length, row.response_time) == pytest.approx(
        (2, 0.2, 0.4, 0.2)
    )
    assert solution.stops.residence_time["CPU", "A", "out"] == pytest.approx(0.6)
    assert solution.disciplines == {"CPU": "ps"}
    assert any("PS" in note for note in solution.notes)
    assert qn.solve(terminals(1, 1)).stops.empty


def test_an_empty_class_changes_nothing_and_shows_what_a_first_job_would_see():
    network = model(
        [{"name": "CPU", "discipline": "fcfs"}],
        {"arrival_rate": 0.5, "service": {"CPU": 1}},
        {"arrival_rate": 0, "service": {"CPU": 10}},
    )
    solution = qn.solve(network)
    assert solution.exact
    assert solution.classes.response_time.tolist() == pytest.approx([2, 1 + 10])
    assert any("first job" in note for note in solution.notes)


def test_saturation_is_the_share_of_top_speed():
    assert qn.solve(single_queue(3, rates=[1, 2, 4])).stations.saturation["CPU"] == pytest.approx(0.75)
    assert qn.solve(single_queue(3, kind="delay")).bottleneck is None
    assert qn.solve(terminals(5, 10)).bottleneck == "CPU"


def test_one_solution_does_not_share_its_tables_with_another():
    qn.solve(terminals(2, 1)).classes.index.name = "changed"
    assert qn.solve(terminals(2, 1)).classes.index.name == "class"


def test_a_solution_survives_pickling():
    solution = pickle.loads(pickle.dumps(qn.solve(single_queue(0.5))))
    assert solution.queue_length("CPU").mean() == pytest.approx(1)


def test_wrong_names_are_named():
    solution = qn.solve(terminals(2, 1))
    with pytest.raises(qn.ModelError, match="Did you mean 'CPU'"):
        solution.queue_length("cpu")
    with pytest.raises(qn.ModelError, match="Did you mean 'convolution'"):
        qn.solve(solution.model, "convolve")
    with pytest.raises(qn.NotApplicableError, match="'convolution' covers"):
        qn.solve(terminals(5, 1, servers=2), "mva")
