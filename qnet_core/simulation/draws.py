"""The random choices: service times and routes."""

import numpy as np

from qnet_core.simulation.inlining import inlined
from qnet_core.simulation.records import NONE, Record, Records

STAY = NONE - 1  # in place of a stop: every weight at the hub is zero
_ROUNDING = 1e-9


@inlined
def service_time(stop: Record, rng: np.random.Generator) -> float:
    """Constant, gamma, exponential, or two exponentials that each bring half of the mean."""
    mean: float = stop.mean
    if stop.scv == 0:
        return mean
    if stop.scv < 1:
        return float(mean * stop.scv * rng.standard_gamma(1 / stop.scv))
    if stop.scv > 1:
        mean /= 2 * (stop.long_chance if rng.random() < stop.long_chance else 1 - stop.long_chance)
    return mean * rng.standard_exponential()


@inlined
def fixed_route(stop: Record, routes: Records, luck: float) -> int:
    low, high = stop.routes, stop.routes_end - 1
    while low < high:
        middle = (low + high) >> 1
        if luck < routes[middle].up_to:
            high = middle
        else:
            low = middle + 1
    return int(routes[low].to)


@inlined
def sloped_route(hub: Record, routes: Records, stops: Records, cells: Records, luck: float) -> int:
    """In proportion to weight + slope·(the class's jobs there), in one pass that reuses what is left of `luck`."""
    chosen, total = STAY, 0.0
    for k in range(hub.routes, hub.routes_end):
        route = routes[k]
        pull = route.weight + hub.slope * cells[stops[route.to].cell].jobs
        if pull > _ROUNDING * route.weight:
            total += pull
            share = pull / total
            if luck < share or share == 1:
                chosen, luck = route.to, luck / share
            else:
                luck = (luck - share) / (1 - share)
    return chosen
