import numpy as np
import pytest
from hypothesis import assume, given

import qnet_core as qn
from tests.support.models import THINK, mixed_networks, model, seeded, terminals

ROUTED = model(
    [THINK, {"name": "CPU", "servers": 2}, "D1", "D2"],
    {
        "population": 12,
        "service": {"Think": 5, "CPU": 0.2, "D1": 0.3, "D2": 0.5},
        "routing": {
            "Think": {"CPU": 1},
            "CPU": {"D1": 0.5, "D2": 0.3, "Think": 0.2},
            "D1": {"CPU": 0.5, "D2": 0.5},
            "D2": {"CPU": 1},
        },
    },
)


def assert_equivalent(network, chosen):
    before, after = qn.solve(network), qn.solve(qn.aggregate(network, chosen, "Merged"))
    others = [name for name in before.stations.index if name not in chosen]
    np.testing.assert_allclose(after.classes, before.classes, rtol=1e-9)
    np.testing.assert_allclose(after.stations.loc[others], before.stations.loc[others], rtol=1e-9)
    assert after.stations.queue_length["Merged"] == pytest.approx(before.stations.queue_length[chosen].sum())
    for name in others:
        assert after.queue_length(name).var() == pytest.approx(before.queue_length(name).var())


@pytest.mark.parametrize("chosen", [["D1", "D2"], ["CPU", "D2"], ["CPU", "D1", "D2"], ["D1"]])
def test_the_rest_of_a_routed_network_is_unchanged(chosen):
    assert_equivalent(ROUTED, chosen)


@seeded(40)
@given(mixed_networks(closed=(0, 1), opened=(0, 0), most_jobs=6))
def test_the_rest_of_a_random_network_is_unchanged(network):
    (each,) = network.classes
    chosen = [name for name in each.service if not network.station(name).is_delay][:2]
    assume(chosen)
    assert_equivalent(network, chosen)


def test_several_classes_and_think_time_are_refused():
    with pytest.raises(qn.NotApplicableError, match="one class"):
        qn.aggregate(model(["CPU"], *[{"population": 1, "service": {"CPU": 1}}] * 2), ["CPU"])
    with pytest.raises(qn.ModelError, match="Leave 'Think' out"):
        qn.aggregate(terminals(3, 1.0), ["Think", "CPU"])
