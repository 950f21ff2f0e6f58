import numpy as np
from hypothesis import given
from scipy import stats

import qnet_core as qn
from qnet_core.solve import METHODS
from tests.support.brute_force import BruteForce
from tests.support.laws import assert_consistent
from tests.support.models import mixed_networks, seeded

EXACT = [name for name, method in METHODS.items() if method.exact]


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-13)


def solutions(model):
    for method in EXACT:
        try:
            yield qn.solve(model, method)
        except qn.NotApplicableError:
            assert method != "convolution"


@seeded(120)
@given(mixed_networks())
def test_every_exact_method_gives_the_means(model):
    truth = BruteForce(model)
    stations, classes = range(len(model.stations)), range(len(model.classes))
    queues = [truth.mean(i, r) for i in stations for r in classes]
    for solution in solutions(model):
        assert solution.exact
        assert_consistent(solution)
        close(solution.classes.throughput, [truth.throughput(r) for r in classes])
        close(solution.detail.queue_length, queues)
        close(solution.stations.utilization, [truth.utilization(i) for i in stations])
        swept = qn.sweep(model, {qn.Speed("S0"): [1]}, solution.method, variance=True)
        close(swept.stations.queue_variance, [truth.covariance(i).sum() for i in stations])
        close(swept.detail.queue_variance, np.ravel([truth.covariance(i).diagonal() for i in stations]))


@seeded(80)
@given(mixed_networks())
def test_queue_distributions(model):
    truth, solution = BruteForce(model), qn.solve(model)
    for i, station in enumerate(model.stations):
        close(solution.queue_covariance(station.name), truth.covariance(i))
        for r, name in [(None, None), *enumerate(each.name for each in model.classes)]:
            chances, count = truth.pmf(i, r), solution.queue_length(station.name, name)
            k = np.arange(len(chances), dtype=float)
            close(count.pmf(k[:20]), chances[:20])
            close(count.cdf(k[:20]), chances.cumsum()[:20])
            close(count.sf(k[:20]), [chances[j + 1 :].sum() for j in range(20)])
            close([count.moment(j) for j in range(4)], [chances @ k**j for j in range(4)])
            close(count.var(), chances @ (k - chances @ k) ** 2)
            close(count.factorial_moment(3), chances @ (k * (k - 1) * (k - 2)))
            assert count.ppf(0.9871) == np.argmax(chances.cumsum() >= 0.9871)


@seeded(80)
@given(mixed_networks())
def test_waits_mix_erlang_tails_over_what_arrivals_find(model):
    solution = qn.solve(model)
    for each in model.classes:
        truth = BruteForce(
            model.with_class(each.name, population=each.population - 1) if each.population else model
        )
        for i, station in enumerate(model.stations):
            plain = station.adaptive is None and station.rates is None
            if station.name not in each.service or solution.disciplines[station.name] != "fcfs" or not plain:
                continue
            service, behind = each.service[station.name], truth.pmf(i)[station.servers :]
            erlangs = stats.gamma(np.arange(1, len(behind) + 1), scale=service / station.servers)
            wait = solution.waiting_time(station.name, each.name)
            for t in (0.0, service, 5 * service):
                close(wait.sf(t), behind @ erlangs.sf(t))
            close(wait.moment(2), behind @ (erlangs.var() + erlangs.mean() ** 2))
            sojourn = solution.sojourn_time(station.name, each.name)
            close(sojourn.mean(), solution.detail.response_time[station.name, each.name])
