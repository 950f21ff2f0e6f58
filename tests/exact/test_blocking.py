"""Akyildiz and von Brand 1989, against the balance equations."""

import numpy as np
import pytest

import qnet_core as qn
from tests.support.balance import Balance
from tests.support.laws import assert_consistent
from tests.support.models import model


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-8, atol=1e-12)


def random_star(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    populations = dict(zip("ABC", pick([4], [2, 2], [3, 1], [2, 1], [1, 1], [2, 1, 1]), strict=False))
    stations, shared = [], {}
    for name in ["Hub", "D1", "D2", "D3"][: pick(2, 3, 3, 4)]:
        station = {"name": name} | pick(
            {"discipline": "fcfs"},
            {"discipline": "fcfs", "servers": 2},
            {"discipline": "ps"},
            {"discipline": "ps", "adaptive": 0.4},
            {"discipline": "ps", "rates": [1, 2.5, 0.7]},
            {"kind": "delay"},
        )
        station |= pick({}, {"capacity": pick(1, 2, 3)}, {"accept": [1, 0.6, pick(0.3, 0)]})
        station |= pick({}, {}, {"class_capacity": {"A": pick(1, 2)}}, {"class_accept": {"A": [0.9, 0.4]}})
        shared[name] = rng.uniform(0.2, 2) if station.get("discipline") == "fcfs" else None
        stations.append(station)
    classes, disks = [], list(shared)[1:]
    for jobs in populations.values():
        slope = pick(None, None, 0.7, -1)
        weights = {name: pick(1, 2, 3) for name in disks + ["Hub"] * (slope is None and pick(0, 1))}
        total = sum(weights.values()) if slope is None else 1
        routing = {"Hub": {to: weight / total for to, weight in weights.items()}}
        classes.append(
            {
                "population": jobs,
                "service": {name: time or rng.uniform(0.2, 2) for name, time in shared.items()},
                "routing": routing | {name: {"Hub": 1} for name in disks},
                "routing_slope": slope,
            }
        )
    return model(stations, *classes)


@pytest.mark.parametrize("seed", range(150))
def test_a_random_star_matches_its_balance_equations_or_is_refused(seed):
    star = random_star(seed)
    truth = Balance(star)
    if truth.chances is None or truth.holds_a_job_for_good():
        with pytest.raises(qn.NotApplicableError, match=r"don't fit|communicate|never move"):
            qn.solve(star)
        return
    solution = qn.solve(star)
    assert solution.exact
    assert_consistent(solution)
    variances = qn.sweep(star, {qn.Speed("Hub"): [1]}, variance=True).stations.queue_variance.tolist()
    for i, station in enumerate(star.stations):
        chances = np.array([truth.mean(lambda state, k=k, i=i: len(state[i]) == k) for k in range(5)])
        close(solution.queue_length(station.name).pmf([0, 1, 2, 3, 4]), chances)
        close(variances[i], chances @ np.arange(5) ** 2 - (chances @ np.arange(5)) ** 2)
        plain = station.adaptive is None and station.rates is None
        busy = np.minimum(np.arange(5), 5 if station.is_delay else station.servers) / station.servers
        close(solution.stations.utilization[station.name], chances @ busy if plain else 1 - chances[0])
        for each in star.classes:
            row = solution.detail.loc[station.name, each.name]
            taken, refused = (truth.flow(each.name, accepted, into=i) for accepted in (True, False))
            close(row.queue_length, truth.mean(lambda state, i=i, name=each.name: state[i].count(name)))
            close(row.throughput, taken)
            if "refusal_probability" in row:
                close(row.refusal_probability, refused / (taken + refused))
                again = truth.flow(each.name, False, out_of=i)
                close(row.repeated_utilization, row.utilization * again / (again + taken))


def disks(count, populations, hub=None, **limits):
    names = [f"D{j}" for j in range(count)]
    routing = {"Hub": dict.fromkeys(names, 1 / count)} | {name: {"Hub": 1} for name in names}
    service = {"Hub": 0.2} | {name: 1 + j / 4 for j, name in enumerate(names)}
    return model(
        [{"name": "Hub", **(hub or {})}, *({"name": name, **limits} for name in names)],
        *({"population": jobs, "service": service, "routing": routing} for jobs in populations),
    )


def test_two_jobs_that_can_never_swap_disks_are_refused():
    with pytest.raises(qn.NotApplicableError, match="don't all communicate"):
        qn.solve(disks(2, [1, 1], {"capacity": 1}, capacity=1))


def test_a_population_that_does_not_fit_is_refused_and_is_a_gap_in_a_sweep():
    small = disks(2, [7], {"capacity": 2}, capacity=2)
    with pytest.raises(qn.NotApplicableError, match="7 jobs don't fit"):
        qn.solve(small)
    swept = qn.sweep(small, {qn.Population("A"): range(1, 8)}).classes.throughput
    assert swept.isna().tolist() == [False] * 5 + [True] * 2  # six fit, but can't move
    close(swept.iloc[3], Balance(small.with_class("A", population=4)).flow("A", True, into=0))


def test_two_classes_of_thirty_on_eight_disks_behave_as_one_class_of_sixty():
    two, one = (qn.solve(disks(8, populations, capacity=5)) for populations in ([30, 30], [60]))
    assert_consistent(two)
    close(two.stations, one.stations)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda m: m.with_station("D0", scv=2), "'scv' other than 1"),
        (
            lambda m: m.with_class("A", routing={"Hub": {"D0": 1}, "D0": {"D1": 1}, "D1": {"Hub": 1}}),
            "one hub",
        ),
        (lambda m: m.with_class("A", routing=None, visits={"Hub": 2}), "no 'routing'"),
    ],
)
def test_a_network_outside_the_theorem_is_refused_with_the_reason(change, reason):
    with pytest.raises(qn.NotApplicableError, match=reason):
        qn.solve(change(disks(2, [4], capacity=2)))


def test_a_simulation_warns_where_its_answer_depends_on_the_start():
    run = qn.simulate(disks(2, [1, 1], {"capacity": 1}, capacity=1), max_events=20_000)
    assert any("communicate" in warning for warning in run.warnings)


def test_an_lcfs_hub_that_cannot_empty_is_refused_and_one_that_can_is_solved():
    stack = {"discipline": "lcfs"}
    with pytest.raises(qn.NotApplicableError, match="oldest jobs"):
        qn.solve(disks(2, [3, 3], stack, capacity=1))
    roomy, shared = (qn.solve(disks(2, [2, 2], hub, capacity=2)) for hub in (stack, {"discipline": "ps"}))
    close(roomy.detail, shared.detail)


def test_an_empty_class_has_the_times_of_a_first_job_that_meets_the_limits():
    empty, first = (qn.solve(disks(2, [2, jobs], capacity=2)) for jobs in (0, 1))
    close(empty.classes.response_time["B"], first.classes.response_time["B"])


def test_lcfs_jobs_that_keep_their_order_or_stay_buried_bring_a_word_of_warning():
    stacks = [{"name": name, "discipline": "lcfs"} for name in ("S", "T")]
    network = model(stacks, *({"population": 8, "service": {"S": time, "T": 0.1}} for time in (1, 2)))
    assert any("never change their order" in note for note in qn.solve(network).notes)
    assert any("oldest jobs at 'S'" in each for each in qn.simulate(network, max_events=50_000).warnings)
