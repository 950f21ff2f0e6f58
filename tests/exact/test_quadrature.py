import numpy as np
import pytest

import qnet_core as qn
from tests.support.laws import assert_consistent
from tests.support.models import THINK, model


def many_classes(populations, queues, think, seed=0, spread=3):
    rng, names = np.random.default_rng(seed), [f"Q{i}" for i in range(queues)]
    times = np.exp(rng.uniform(-spread, 0, (len(populations), queues))).tolist()
    classes = [
        {"population": jobs, "service": {"Think": think} | dict(zip(names, own, strict=True))}
        for jobs, own in zip(populations, times, strict=True)
    ]
    return model([THINK, *names], *classes)


@pytest.mark.parametrize(
    ("populations", "queues", "think", "spread"),
    [([40, 30, 20, 10], 3, 0, 3), ([300, 400], 2, 50, 3), ([2000, 900], 1, 1000, 3), ([12, 9, 7], 4, 2, 25)],
)
def test_it_matches_mva_in_means_and_variances(populations, queues, think, spread):
    network = many_classes(populations, queues, think, spread=spread)
    points = {qn.Population("A"): [0, 1, populations[0]]}
    ours, mva = (qn.sweep(network, points, method, variance=True) for method in ("quadrature", "mva"))
    np.testing.assert_allclose(ours.classes, mva.classes, rtol=1e-10)
    np.testing.assert_allclose(ours.detail, mva.detail, rtol=1e-7, atol=1e-12)


def test_twenty_alike_classes_behave_as_one():
    (one,) = (network := many_classes([400], 3, 0)).classes
    split = network.replace(classes=[one.to_dict() | {"name": f"C{r}", "population": 20} for r in range(20)])
    whole, parts = qn.solve(network, "mva"), qn.solve(split)
    assert (parts.method, parts.exact) == ("quadrature", True)
    assert_consistent(parts)
    np.testing.assert_allclose(parts.stations, whole.stations, rtol=1e-10)
    for name in ("Q0", "Q1", "Q2"):
        fitted, true = parts.queue_length(name), whole.queue_length(name)
        assert not fitted.exact
        assert (fitted.mean(), fitted.var()) == pytest.approx((true.mean(), true.var()), rel=1e-7)
        assert parts.queue_covariance(name).to_numpy().sum() == pytest.approx(true.var(), rel=1e-7)
    assert not parts.waiting_time("Q0", "C0").exact
