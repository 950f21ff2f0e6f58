"""The shape that the theorem of Akyildiz and von Brand 1989 needs: closed classes around one hub."""

from dataclasses import dataclass

import numpy as np

from qnet_core.arrays import Floats, Ints, ratio
from qnet_core.model.network import Network
from qnet_core.model.paths import routes_for
from qnet_core.model.routing import Routes, hub_of, split_stop


@dataclass(frozen=True)
class Star:
    """From the hub, class r goes to j in proportion to weight[j, r] + slope[r]·(its jobs at j)."""

    network: Network
    hub: int
    weight: Floats  # at the hub itself, that of going straight back to it
    slope: Floats
    service: Floats
    reference: Ints

    @property
    def others(self) -> list[int]:
        return [i for i in np.flatnonzero(self.weight.any(axis=1)).tolist() if i != self.hub]

    def pull(self, weight: Floats | float, slope: Floats | float, jobs: Ints) -> Floats:
        """A routing weight with this many jobs there. It is 0 where rounding leaves a trace of one."""
        weights = weight + slope * jobs
        return np.asarray(
            np.where((weights > 1e-9 * np.asarray(weight)) & (np.asarray(weight) > 0), weights, 0.0)
        )


def star_of(network: Network) -> Star | str:
    """The star, or the reason why the network is none, in words that follow "doesn't cover"."""
    model, hubs, routes = network.model, set(network.stations), {}
    for each in model.classes:
        stops = [stop for stop in model.stops[each.name] if stop.visits]
        whose = f"blocking or state-dependent routing together with class '{each.name}'"
        if each.is_open:
            return f"{whose}, which is open: the theorem is for closed networks"
        if len({stop.station for stop in stops}) < len(stops):
            return f"{whose}, which has stages"
        if not all(stop.service for stop in stops):
            return f"{whose}, which has a service time of 0"
        if each.routing is None and not (
            len(stops) <= 2 and len({stop.visits for stop in stops} | {1.0}) == 1
        ):
            return f"{whose}, which has no 'routing' to say where a refused job tries next"
        station = {stop.name: stop.station for stop in stops}
        routes[each.name] = {
            station[stop]: {station[to]: chance for to, chance in row.items()}
            for stop, row in routes_for(model, each.name).items()
            if stop in station
        }
        hubs &= {station.get(str(hub_of(each)), "")} if each.routing_slope else _hubs(routes[each.name])
    if not hubs:
        return "blocking or state-dependent routing outside a central server, in which all jobs return to one hub"
    return _star(network, min(hubs, key=lambda name: (name != model.classes[0].reference, name)), routes)


def _hubs(routes: Routes) -> set[str]:
    return {hub for hub in routes if all(row.keys() == {hub} for stop, row in routes.items() if stop != hub)}


def _star(network: Network, hub: str, routes: dict[str, Routes]) -> Star:
    index, classes = network.station_index, network.model.classes
    weight, slope = np.zeros(network.shape), np.zeros(len(classes))
    for r, each in enumerate(classes):
        for to, chance in routes[each.name][hub].items():
            weight[index[to], r] = chance
        if each.routing_slope and each.routing:  # the routes are scaled to add to 1, so the slope is too
            slope[r] = each.routing_slope / sum(each.routing[str(hub_of(each))].values())
    references = [index[(split_stop(str(each.reference), index) or (hub,))[0]] for each in classes]
    return Star(
        network, index[hub], weight, slope, ratio(network.demand, network.visits), np.array(references)
    )
