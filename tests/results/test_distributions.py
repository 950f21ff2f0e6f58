import math

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate

import qnet_core as qn
from tests.support.models import THINK, model, single_queue, terminals


def mixed(servers, rate, jobs=30):
    return model(
        [THINK, {"name": "CPU", "servers": servers}],
        {"population": jobs, "service": {"Think": 5, "CPU": 1}},
        {"arrival_rate": rate, "service": {"CPU": 1}},
    )


NETWORKS = [
    terminals(1, 5),
    terminals(40, 20),
    mixed(4, 0),
    mixed(4, 1.5),
    mixed(4, 3),
    mixed(4, 3.9),
    mixed(1, 0.6),
]


def delays(network):
    solution = qn.solve(network)
    return [solution.waiting_time("CPU", "A"), solution.sojourn_time("CPU", "A"), solution.backlog("CPU")]


@pytest.mark.parametrize("network", NETWORKS)
def test_identities(network):
    for delay in delays(network):
        t = np.linspace(0, 3 * delay.mean() + 1, 7)
        np.testing.assert_allclose(delay.cdf(t) + delay.sf(t), 1, rtol=1e-12)
        assert delay.var() == pytest.approx(delay.moment(2) - delay.mean() ** 2, rel=1e-9)
        end = delay.isf(1e-16)
        assert integrate.quad(lambda x, d=delay: 2 * x * d.sf(x), 0, end)[0] == pytest.approx(
            delay.moment(2), rel=1e-7
        )
        for tail in (0.3, 1e-3, 1e-12):
            if tail < delay.sf(0):
                assert delay.sf(delay.isf(tail)) == pytest.approx(tail, rel=1e-9, abs=0)
            else:
                assert delay.ppf(1 - tail) == 0


@pytest.mark.parametrize(("servers", "rate"), [(4, 0), (4, 1.5), (4, 3), (4, 3.5), (1, 0.4), (12, 2)])
def test_sojourn_tails_keep_their_digits(servers, rate):
    """Against the queue's own chain of phases, uniformized at rate cμ, in 40 digits."""
    jobs, most = 14, 900
    delay = qn.solve(mixed(servers, rate, jobs + 1)).sojourn_time("CPU", "A")
    with mp.workdps(40):
        found, slowness = [], mp.mpf(1)
        for total in range(most):
            closed = range(min(total, jobs) + 1)
            ways = (
                mp.binomial(total, k) * mp.mpf(rate) ** (total - k) * 5 ** (jobs - k) / mp.factorial(jobs - k)
                for k in closed
            )
            found.append(slowness * mp.fsum(ways))
            slowness /= min(total + 1, servers)
        for tail in (1e-2, 1e-12):
            t = delay.isf(tail)
            serving, waiting = mp.fsum(found[:servers]), mp.fsum(found[servers:])
            poisson, expected = mp.exp(-servers * mp.mpf(t)), 0
            for step, starts in enumerate(found[servers:]):
                expected += poisson * (serving + waiting)
                serving, waiting = serving * (1 - mp.mpf(1) / servers) + starts, waiting - starts
                poisson *= servers * mp.mpf(t) / (step + 1)
            assert float(expected / mp.fsum(found)) == pytest.approx(tail, rel=1e-9, abs=0)


def test_mm1_times_are_exponential():
    solution = qn.solve(single_queue(0.8))
    t = np.array([[0.0, 1.0], [50.0, 140.0]])
    np.testing.assert_allclose(solution.sojourn_time("CPU", "A").sf(t), np.exp(-0.2 * t), rtol=1e-12)
    np.testing.assert_allclose(solution.waiting_time("CPU", "A").sf(t), 0.8 * np.exp(-0.2 * t), rtol=1e-12)
    # Heffes 1982, eq. 67, with the load to the first power and not the j-th
    assert solution.backlog("CPU").moment(3) == pytest.approx(0.8 * 6 / 0.2**3)


def test_values_outside_the_support():
    solution = qn.solve(single_queue(0.5))
    for each in (solution.queue_length("CPU"), solution.sojourn_time("CPU", "A")):
        np.testing.assert_array_equal(each.sf([-1, np.inf, np.nan]), [1, 0, np.nan])
        np.testing.assert_array_equal(each.ppf([0, 1, 1.5]), [0, np.inf, np.nan])
        assert isinstance(each.cdf(1), float)
    count = solution.queue_length("CPU")
    assert (count.pmf(1.5), count.cdf(1.5), count.ppf(0.75)) == pytest.approx((0, 0.75, 1))
    assert qn.solve(terminals(3, 1)).queue_length("CPU").ppf(1) == 3


def test_expectations_of_a_function_and_of_a_table():
    count = qn.solve(single_queue(0.5)).queue_length("CPU")
    assert count.expect(lambda k: math.exp(-k)) == pytest.approx(0.5 / (1 - 0.5 / math.e))
    assert count.expect([100, 180, 200]) == pytest.approx(0.5 * 100 + 0.25 * 180 + 0.25 * 200)


@pytest.mark.parametrize("discipline", ["ps", "lcfs"])
def test_a_shared_server_has_a_backlog_but_no_waiting_formula(discipline):
    solution = qn.solve(single_queue(0.5, discipline=discipline))
    assert solution.backlog("CPU").sf(3) == pytest.approx(0.5 * math.exp(-1.5))
    with pytest.raises(qn.NotApplicableError, match="simulation"):
        solution.sojourn_time("CPU", "A")


@pytest.mark.parametrize(
    "cpu",
    [
        {"kind": "delay"},
        {"adaptive": 0.5},
        {"discipline": "ps", "scv": 4},
        {"discipline": "ps", "servers": 2},
    ],
)
def test_no_backlog_where_no_formula_holds(cpu):
    with pytest.raises(qn.NotApplicableError, match="CPU"):
        qn.solve(single_queue(0.5, **cpu)).backlog("CPU")
