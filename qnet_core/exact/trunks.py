"""Open classes with `max_jobs`, as closed classes (Heffes 1982, fig. 2).

Such a class is `max_jobs` closed jobs that also visit a private single server of rate λ. An arrival is lost
exactly when that server is idle.
"""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from qnet_core.arrays import ratio
from qnet_core.method import Method, Request
from qnet_core.model.network import Network
from qnet_core.model.routing import SINK, SOURCE, routes_of
from qnet_core.results.means import Means

_ROUGH_LOSS = (
    "Losses are what the approximate throughput leaves of the arrivals, so one under a few percent can be off "
    "many times over. Check by simulation."
)


def with_trunks(method: Method) -> Method:
    """The same method, extended to `max_jobs`."""
    return replace(
        method,
        run=partial(_run, method),
        uncovered=lambda request: method.uncovered(_closed(request)),
        cost=lambda request: method.cost(_closed(request)),
    )


def _limited(request: Request) -> list[int]:
    return [each.index for each in request.features if each.kind == "max_jobs"]


def _closed(request: Request) -> Request:
    return _with_sources(request) if _limited(request) else request


@lru_cache(maxsize=1)
def _with_sources(request: Request) -> Request:
    model, populations = request.network.model, request.populations.copy()
    stations: list[object] = list(model.stations)
    classes: list[object] = list(model.classes)
    for r in _limited(request):
        each, source = model.classes[r], f"arrivals {r + 1}"
        while any(name.startswith(source) for name in request.network.stations):
            source += "'"
        stations.append(
            {"name": source, "adaptive": 1}
        )  # a plain queue that reports its chance of being empty
        fields = each.to_dict() | {"arrival_rate": None, "max_jobs": None, "population": each.max_jobs}
        fields |= {"service": {**each.service, source: 1 / each.load}, "reference": source}
        if each.routing is not None:
            ends = {SOURCE: source, SINK: source}
            fields["routing"] = {
                ends.get(stop, stop): {ends.get(to, to): chance for to, chance in row.items()}
                for stop, row in routes_of(each).items()
            }
        classes[r], populations[:, r] = fields, each.max_jobs or 0
    return replace(
        request, network=Network(model.replace(stations=stations, classes=classes)), populations=populations
    )


def _run(method: Method, request: Request) -> Means:
    means, limited = method.run(_closed(request)), _limited(request)
    if not limited:
        return means
    own, loss = request.network.shape[0], np.zeros(means.throughput.shape)
    offered = request.network.arrival_rate[limited]
    # 1 − throughput/rate would lose the digits of a small loss, but only it agrees with an approximate throughput.
    loss[:, limited] = (
        np.exp(means.log_empty[:, own:]) if means.exact else 1 - ratio(means.throughput[:, limited], offered)
    )
    return replace(
        means,
        residence=means.residence[:, :own],
        log_empty=means.log_empty[:, :own],
        variance=None if means.variance is None else means.variance[:, :own],
        loss=np.maximum(loss, 0.0),
        notes=(*means.notes, *[_ROUGH_LOSS] * (not means.exact)),
    )
