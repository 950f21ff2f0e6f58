"""Flow equivalence: a subnetwork of a single-class model becomes one load-dependent station."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Flags, Floats, log_sum
from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, listing
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.model.parameters import Population
from qnet_core.model.routing import SOURCE, reference_stops, routes_of
from qnet_core.planning.sweep import sweep


def aggregate(model: Model, stations: Iterable[str], name: str | None = None) -> Model:
    """Replace these stations by their flow-equivalent one, which leaves all other results unchanged.

    Its rate with k jobs is the throughput of the subnetwork alone with k jobs. The table reaches well past
    the model's load (three times a closed population), and the description says how far.
    """
    chosen = list(
        dict.fromkeys(
            model.station(each).name for each in ([stations] if isinstance(stations, str) else stations)
        )
    )
    network = Network(model)
    inside = np.isin(network.stations, chosen)
    _check(network, inside)
    joined = " + ".join(chosen)
    name = name or (joined if len(joined) <= 60 else f"{chosen[0][:40]} and {len(chosen) - 1} more")
    rates, remark = _rates(network, inside)
    places = [each.position for each in model.stations if each.name in chosen and each.position]
    merged = {
        "name": name,
        "discipline": "ps",
        "rates": rates.tolist(),
        "position": np.mean(places, axis=0).tolist() if places else None,
    }
    first = int(inside.argmax())
    return model.replace(
        stations=[
            merged if i == first else each
            for i, each in enumerate(model.stations)
            if i == first or not inside[i]
        ],
        classes=[_merged_class(network, set(chosen), name, float(network.demand[inside].sum()))],
        description=f"{model.description} '{name}' stands for {listing(chosen)}{remark}.".strip(),
    )


def _check(network: Network, inside: Flags) -> None:
    if len(network.classes) > 1:
        raise NotApplicableError(
            "Only a model with one class has a flow-equivalent station with one table of rates."
        )
    if features := [each for each in features_of(network) if each.kind != "max_jobs"]:
        raise NotApplicableError(
            f"Flow equivalence is exact only in product form, and doesn't cover {features[0].phrase}."
        )
    if not network.demand[inside].any():
        raise ModelError("Choose one or more stations at which jobs spend time.")
    if network.thinking[inside].any():
        think = network.stations[int(network.thinking.argmax())]
        raise ModelError(
            f"Leave '{think}' out: response time doesn't count it, and would if it were part of a queue."
        )
    network.check_stable()


def _rates(network: Network, inside: Flags) -> tuple[Floats, str]:
    model, demand = network.model, network.demand[:, 0]
    each, used = model.classes[0], np.flatnonzero(inside & (demand > 0))
    speeds = [
        {"name": str(i), **model.stations[i].model_dump(include={"kind", "servers", "adaptive", "rates"})}
        for i in used
    ]
    alone = Model.from_dict(
        {
            "stations": speeds,
            "classes": [{"name": "A", "population": 1, "service": {str(i): demand[i] for i in used}}],
        }
    )
    jobs = each.max_jobs or each.population or 0
    limits.require(jobs, limits.SERVERS, "jobs for a table of rates")
    length = min(max(3 * jobs, 20), limits.SERVERS)
    while True:
        flow = sweep(alone, {Population("A"): range(1, length + 1)}, "exact").classes["throughput"].to_numpy()
        if np.isnan(flow).any():
            raise TooLargeError("This subnetwork is too large to solve exactly at every population.")
        if jobs or not each.arrival_rate or _long_enough(flow, each.arrival_rate):
            return flow * demand[used].sum(), f", exactly with up to {length:,} jobs in it"
        limits.require(length := 2 * length, limits.SERVERS, "rates needed so near saturation")


def _long_enough(flow: Floats, arrival_rate: float) -> bool:
    """Whether an open queue practically never passes the end of the table."""
    logs = np.append(0.0, np.cumsum(np.log(arrival_rate / flow)))
    return bool(
        flow[-1] > arrival_rate and logs[-1] - log_sum(logs) < np.log(1e-14 * (1 - arrival_rate / flow[-1]))
    )


def _merged_class(network: Network, chosen: set[str], name: str, demand: float) -> dict[str, Any]:
    each = network.model.classes[0]
    stops = network.model.stops[each.name]
    new = {stop.name: name if stop.station in chosen else stop.name for stop in stops}
    visits = {stop.name: stop.visits for stop in stops} | {SOURCE: 1.0}
    kept = [stop for stop in new if new[stop] != name]
    fields = each.to_dict() | {
        "scv": {stop: scv for stop, scv in (each.scv or {}).items() if stop in kept} or None
    }
    counted_inside = any(new[stop] == name for stop in reference_stops(each, network.stations))
    entries = 1.0
    if each.routing is None or counted_inside:  # visits keep what counts as one job
        fields |= {
            "routing": None,
            "routing_slope": None,
            "visits": {stop: visits[stop] for stop in kept} or None,
        }
        fields["reference"] = name if counted_inside else each.reference
    else:
        flows: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for stop, row in routes_of(each).items():
            for to, chance in row.items():
                if not new.get(stop) == new.get(to) == name:
                    flows[new.get(stop, stop)][new.get(to, to)] += chance * (
                        visits[stop] if new.get(stop) == name else 1
                    )
        entries = sum(flows[name].values())
        flows[name] = {to: flow / entries for to, flow in flows[name].items()}
        fields["routing"] = {stop: dict(row) for stop, row in flows.items()}
    return fields | {"service": {stop: each.service[stop] for stop in kept} | {name: demand / entries}}
