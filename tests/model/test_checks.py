import copy
import pickle

import numpy as np
import pytest

import qnet_core as qn
from tests.support.models import THINK, model, single_queue

GOOD = {
    "stations": [THINK, {"name": "CPU"}, {"name": "Disk"}],
    "classes": [
        {
            "name": "Clerks",
            "population": 4,
            "service": {"Think": 8, "CPU": 0.02, "Disk": 0.01},
            "routing": {"Think": {"CPU": 1}, "CPU": {"Disk": 0.8, "Think": 0.2}, "Disk": {"CPU": 1}},
        },
        {
            "name": "API",
            "arrival_rate": 5,
            "service": {"CPU": 0.05},
            "routing": {"source": {"CPU": 1}, "CPU": {"sink": 1}},
        },
    ],
}


def changed(path, value):
    data = place = copy.deepcopy(GOOD)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        place = place[step]
    place[last] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("stations.1.sevrers", 2, "Station 'CPU'.*'sevrers'.*Did you mean 'servers'"),
        ("stations.1.servers", 0, "'servers' must be from 1"),
        ("stations.1.servers", True, "must be a number"),
        ("stations.1.discipline", "fifo", "must be 'fcfs'"),
        ("stations.1.rates", [1, 0], "entry 2 must be above 0"),
        ("stations.1.accept", [1.5], "probability"),
        ("stations.1.class_capacity", {"Clerk": 1}, "Did you mean 'Clerks'"),
        ("stations.1", {"name": "CPU", "servers": 2, "adaptive": 1}, "Keep one"),
        ("stations.0.servers", 2, "a delay"),
        ("stations.2.name", "CPU", "Two stations"),
        ("stations.2.name", "sink", "another name"),
        ("stations.2.name", "a\x00", "control character"),
        ("stations", [], "must not be empty"),
        ("classes.0.population", 2.5, "Class 'Clerks'.*whole number, not 2.5"),
        ("classes.0.population", 10**400, "finite"),
        ("classes.0.arrival_rate", 1, "exactly one"),
        ("classes.0.service.CPU", -1, "negative"),
        ("classes.0.service.CPU", float("nan"), "finite"),
        ("classes.0.service.Dsk", 1, "no such station. Did you mean 'Disk'"),
        ("classes.0.service", {"Think": 0, "CPU": 0, "Disk": 0}, "no time"),
        ("classes.0.visits", {"CPU": 2}, "not both"),
        ("classes.0.reference", "Tink", "Did you mean 'Think'"),
        ("classes.0.max_jobs", 3, "open classes only"),
        ("classes.0.routing.CPU.Disk", 0.7, "out of 'CPU' add to 0.9, not 1"),
        ("classes.0.routing.Disk", {"Disk": 1}, "no way out of 'Disk'"),
        ("classes.0.routing.Disk", {}, "no route leaves 'Disk'"),
        ("classes.0.routing.Disk", {"sink": 1}, "closed class"),
        ("classes.0.routing.Disk", {"CUP": 1}, "Did you mean 'CPU'"),
        ("classes.0.routing_slope", -0.3, "whole multiple"),
        ("classes.1.routing.CPU", {"CPU": 1}, "no way out of 'CPU'.*'sink'"),
        ("classes.1.routing", {"CPU": {"sink": 1}}, "no route leaves 'source'"),
        ("format", "qnet/2", "upgrade"),
        ("time_unit", "weeks", "must be 'ms'"),
        ("clases", [], "Did you mean 'classes'"),
    ],
)
def test_a_mistake_is_named(path, value, words):
    with pytest.raises(qn.ModelError, match=words):
        qn.Model.from_dict(changed(path, value))


def test_overload_names_the_station_and_the_largest_load():
    with pytest.raises(qn.UnstableError, match=r"'CPU' is overloaded.*below 8 per s") as caught:
        qn.solve(single_queue(10, service=0.25, servers=2))
    assert pickle.loads(pickle.dumps(caught.value)).scale == pytest.approx(0.8)
    with pytest.raises(qn.UnstableError):
        qn.solve(single_queue(1 / 49, service=49))  # the product rounds to just below 1


def test_visits_follow_from_routing_and_the_reference():
    visits = [stop.visits for stop in qn.Model.from_dict(GOOD).stops["Clerks"]]
    assert visits == pytest.approx([1, 5, 4])
    visits = [
        stop.visits for stop in qn.Model.from_dict(changed("classes.0.reference", "CPU")).stops["Clerks"]
    ]
    assert visits == pytest.approx([0.2, 1, 0.8])


def test_a_reference_station_counts_all_its_stages():
    stages = {
        "population": 1,
        "service": {"a@b@x": 1, "a@b@y": 3},
        "routing": {"a@b@x": {"a@b@y": 1}, "a@b@y": {"a@b@x": 1}},
    }
    assert qn.solve(model(["a@b"], stages)).classes.throughput["A"] == pytest.approx(1 / 4)
    assert qn.solve(model(["a@b"], stages | {"reference": "a@b"})).classes.throughput["A"] == pytest.approx(
        2 / 4
    )


def test_a_long_chain_of_stops():
    names = [f"S{i}" for i in range(500)]
    routing = {a: {a: 0.5, b: 0.5} for a, b in zip(names, [*names[1:], "sink"], strict=True)} | {
        "source": {"S0": 1}
    }
    network = model(names, {"arrival_rate": 0.1, "service": dict.fromkeys(names, 1), "routing": routing})
    np.testing.assert_allclose([stop.visits for stop in network.stops["A"]], 2)


def test_a_model_is_a_value():
    network = qn.Model.from_dict(GOOD)
    assert network.to_dict()["classes"][0]["reference"] == "Think"
    assert {network, pickle.loads(pickle.dumps(network)), qn.Model.from_dict(network.to_dict())} == {network}
    assert network.with_class("Clerks", population=np.int64(9)).job_class("Clerks").population == 9
    with pytest.raises(TypeError):
        network.classes[0].service["CPU"] = 1
    with pytest.raises(ValueError, match="frozen"):
        network.name = "other"
