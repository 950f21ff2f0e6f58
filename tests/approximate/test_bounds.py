import numpy as np
import pytest
from hypothesis import given

import qnet_core as qn
from qnet_core.approximate.fpm import verdict
from tests.support.brute_force import BruteForce
from tests.support.laws import assert_consistent
from tests.support.models import PLAIN, THINK, mixed_networks, model, seeded, terminals


def assert_on_their_sides(network):
    truth = BruteForce(network)
    exact = {each.name: truth.throughput(r) for r, each in enumerate(network.classes)}
    table = qn.bounds(network)
    assert set(table.index.get_level_values("class")) == {each.name for each in network.closed_classes}
    for (name, bound), (lower, upper) in table.iterrows():
        assert not lower > exact[name] * (1 + 1e-9), bound
        assert not upper < exact[name] * (1 - 1e-9), bound


@seeded(120)
@given(mixed_networks())
def test_every_bound_is_on_its_side(network):
    assert_on_their_sides(network)


@seeded(100)
@given(mixed_networks(closed=(1, 1), most_jobs=8))
def test_one_closed_class(network):
    assert_on_their_sides(network)


@seeded(60)
@given(mixed_networks(PLAIN, closed=(1, 1), most_jobs=8))
def test_one_closed_class_on_single_servers(network):
    assert_on_their_sides(network)


@seeded(60)
@given(mixed_networks(most_jobs=100_000))
def test_fpm_keeps_the_mean_populations_at_any_size(network):
    assert_consistent(qn.solve(network, "fpm"))


def test_fpm_is_no_bound_for_two_classes_or_convex_rates():
    two = model(
        ["S1", "S2"],
        {"population": 100, "service": {"S1": 3, "S2": 5}},
        {"population": 50, "service": {"S1": 10}},
    )
    for network, name in ((two, "B"), (terminals(3, 1, rates=[1, 1, 1, 4]), "A")):
        assert qn.solve(network, "fpm").classes.throughput[name] > qn.solve(network).classes.throughput[name]
        assert "fpm" not in qn.bounds(network).index.get_level_values("bound")
        assert not verdict(network)[0]


@pytest.mark.parametrize(
    ("jobs", "upper", "lower", "fpm"),
    [
        (10, 0.0417, 0.0415, 0.0415),
        (50, 0.2083, 0.2072, 0.2072),
        (100, 0.4167, 0.4137, 0.4137),
        (200, 0.8333, 0.8125, 0.8150),
    ],
)
def test_whitt_table_1(jobs, upper, lower, fpm):
    table = qn.bounds(terminals(jobs, 240)).loc["A"]
    assert table.loc["fpm-first-iterates"].tolist() == pytest.approx([lower, upper], abs=1e-4)
    assert table.lower["fpm"] == pytest.approx(fpm, abs=1e-4)


def test_the_lower_iterate_is_left_out_where_it_goes_negative():
    row = qn.bounds(terminals(10, 1 / 0.0927)).loc["A", "fpm-first-iterates"]
    assert np.isnan(row.lower)
    assert row.upper == pytest.approx(0.927)


def test_balanced_job_bounds_meet_in_a_balanced_network():
    network = model("XYZ", {"population": 7, "service": dict.fromkeys("XYZ", 2)})
    table = qn.bounds(network).loc["A"]
    assert table.loc["balanced-job"].tolist() == pytest.approx([7 / (2 * 9)] * 2)
    assert table.loc["asymptotic"].tolist() == pytest.approx([1 / 6, 1 / 2])
    assert table.lower["fpm"] == pytest.approx(7 / (2 * 10))


def test_an_overloaded_model_has_no_bounds():
    network = model(
        [THINK, "CPU"], {"population": 1, "service": {"CPU": 1}}, {"arrival_rate": 2, "service": {"CPU": 1}}
    )
    with pytest.raises(qn.UnstableError):
        qn.bounds(network)


def test_fpm_queues_even_where_the_closed_jobs_never_do():
    """Two servers and one job: the open M/M/2 holds 2u/(1 − u²) jobs."""
    busy = qn.solve(terminals(1, 0, servers=2), "fpm").stations.utilization["CPU"]
    assert busy == pytest.approx(2**0.5 - 1)
