"""The cheapest servers, against Erlang's formulas and against exhaustive search."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import qnet_core as qn
from qnet_core.planning.sizing import cheapest_servers
from qnet_core.planning.targets import Target
from qnet_core.planning.verdicts import Effort
from qnet_core.plots.buying_words import sizing_finding
from tests.support import textbook
from tests.support.models import THINK, model, single_queue, terminals

NAMES, MOST = ("X", "Y", "Z"), 5


def solved(network, counts):
    for name, count in zip(NAMES, counts, strict=True):
        network = network.with_station(name, servers=count)
    try:
        return qn.solve(network, "exact")
    except qn.UnstableError:
        return None


def value(solution, target):
    if target.measure == "utilization":
        return solution.stations["utilization"][target.station]
    if target.percentile:
        return solution.sojourn_time(target.station, target.cls).ppf(target.percentile)
    return solution.classes["loss_probability" if target.measure == "loss" else "response_time"][target.cls]


def random_network(random, kind):
    service = dict(zip(NAMES, random.uniform(0.3, 1.2, 3).tolist(), strict=True))
    stations = [THINK, *({"name": name, "servers": int(random.integers(1, 3))} for name in NAMES)]
    first = {"population": int(random.integers(4, 9)), "service": {"Think": 1.5} | service}
    second = {"arrival_rate": random.uniform(0.5, 1.8), "service": {name: service[name] for name in "YZ"}}
    if kind == "open":
        first = {"arrival_rate": random.uniform(0.5, 1.5), "service": service}
    return model(stations, first, second | ({"max_jobs": 4} if kind == "trunks" else {}))


@pytest.mark.parametrize("kind", ["open", "mixed", "trunks"])
@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_exhaustive_search(seed, kind):
    random = np.random.default_rng([seed, len(kind)])
    network = random_network(random, kind)
    box = {counts: solved(network, counts) for counts in itertools.product(range(1, MOST + 1), repeat=3)}
    box = {counts: solution for counts, solution in box.items() if solution}
    kinds = [
        Target("response_time", 1, "A"),
        Target("loss", 0.5, "B") if kind == "trunks" else Target("response_time", 1, "B"),
        Target("utilization", 0.5, station="Y"),
        Target("response_time", 1, "A", "Z", 0.9),
    ]
    inside = 0
    for keep in (True, False, False):
        model_answer = list(box.values())[random.integers(len(box))]  # so that the targets can be met
        chosen = [kinds[k] for k in random.choice(4, 2, replace=False)]
        targets = [
            replace(t, limit=min(value(model_answer, t) * 1.0001, 1e9 if t.is_time else 0.999))
            for t in chosen
        ]
        prices = dict(zip(NAMES, random.choice([1, 1.5, 2.5], 3).tolist(), strict=True))
        least = [network.station(name).servers if keep else 1 for name in NAMES]
        costs = {
            counts: np.dot(counts, list(prices.values()))
            for counts, solution in box.items()
            if min(np.subtract(counts, least)) >= 0 and all(value(solution, t) <= t.limit for t in targets)
        }
        sizing = cheapest_servers(network, targets, prices, keep=keep)
        if not costs:
            continue
        found = [tuple(each.values()) for each in (sizing.servers, *sizing.ties)]
        cost = np.dot(found[0], list(prices.values()))
        assert sizing.proven and all(value(solved(network, found[0]), t) <= t.limit for t in targets)
        assert cost <= min(costs.values())
        assert {each for each in found if max(each) <= MOST} == {c for c in costs if costs[c] == cost}
        inside += max(found[0]) <= MOST
    assert inside


@pytest.mark.parametrize("load", [0.5, 7.3, 480])
def test_an_overloaded_call_centre_gets_the_agents_of_erlang_c(load):
    def late(agents):
        return textbook.erlang_c(agents, load) * math.exp(-(agents - load) * 0.05)

    agents = next(n for n in itertools.count(math.floor(load) + 1) if late(n) <= 0.2)
    sizing = cheapest_servers(
        single_queue(load), [Target("waiting_time", 0.05, "A", "CPU", 0.8)], {"CPU": 30}
    )
    assert sizing.servers == {"CPU": agents} and sizing.proven and sizing.cost == 30 * (agents - 1)


def test_a_server_too_many_can_be_what_misses_the_target():
    """More servers at X would send the closed class to Y, where the open one waits."""
    network = model(
        [{"name": "X", "servers": 4}, "Y"],
        {"population": 6, "service": {"X": 2, "Y": 0.5}},
        {"arrival_rate": 0.4, "service": {"Y": 0.5}},
    )
    times = {n: qn.solve(network.with_station("X", servers=n)).classes["response_time"] for n in (1, 2, 3)}
    targets = [Target("response_time", 1.01 * times[2][name], name) for name in "AB"]
    assert times[1]["A"] > targets[0].limit and times[3]["B"] > targets[1].limit
    sizing = cheapest_servers(network, targets, {"X": 1}, keep=False)
    assert sizing.servers == {"X": 2} and sizing.proven and sizing.cost == -2


def test_ties_are_listed_and_a_cut_search_is_no_proof():
    line = model(list(NAMES), {"arrival_rate": 0.8, "service": dict.fromkeys(NAMES, 1)})
    target = Target("response_time", 12)  # 5 + 5 + 1.19 with one server more
    sizing = cheapest_servers(line, [target], dict(zip(NAMES, [0.1 + 0.2, 0.3, 0.3], strict=True)))
    assert sizing.proven and len(sizing.ties) == 2 and "same price" in sizing_finding(sizing)[1]
    cut = cheapest_servers(line, [Target("response_time", 3.01)], max_tries=5)
    assert cut.verdict.met and not cut.proven and "not proven" in sizing_finding(cut)[1]


def test_no_servers_beat_the_service_time():
    sizing = cheapest_servers(terminals(5, 1), [Target("response_time", 0.9)])
    assert sizing.servers is None and sizing.model is None and not sizing.proven
    assert "mean response time of A is 1 s" in sizing_finding(sizing)[1]


def test_many_users_need_many_servers():
    sizing = cheapest_servers(terminals(1000, 9), [Target("utilization", 0.8)])
    busy = [qn.solve(terminals(1000, 9, servers=n)).stations["utilization"]["CPU"] for n in (124, 125)]
    assert busy[0] > 0.8 >= busy[1] and sizing.servers == {"CPU": 125} and sizing.proven


def test_simulation_and_approximation_prove_nothing():
    tandem = model(["X", "Y"], {"arrival_rate": 0.8, "service": {"X": 1, "Y": 1}})
    # One lone queue has p99 = 23 by itself; with two servers each, the sum of both p99s is under 11.
    sizing = cheapest_servers(tandem, [Target("response_time", 12, percentile=0.99)], effort=Effort(200_000))
    assert sizing.servers == {"X": 2, "Y": 2} and sizing.complete and not sizing.proven
    assert "sure" in sizing_finding(sizing)[1]
    rough = cheapest_servers(single_queue(2.5, scv=4), [Target("response_time", 2)])
    assert rough.basis == "approximate" and not rough.proven and "approximation" in sizing_finding(rough)[1]


@pytest.mark.parametrize(
    ("prices", "message"), [({"CPU": 0}, "above 0"), ({"Think": 1}, "no number"), ({"GPU": 1}, "no station")]
)
def test_bad_prices_are_refused(prices, message):
    with pytest.raises(qn.ModelError, match=message):
        cheapest_servers(terminals(2, 1), [Target("utilization", 0.5)], prices)
