"""Functional servers (Casale 2006, sections 5 and 6): stations whose presence computes E[f(n)] at another."""

from collections.abc import Callable

import numpy as np

from qnet_core.arrays import Floats
from qnet_core.errors import NotApplicableError
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network


def with_functional_server(model: Model, station: str, f: Callable[[int], float], name: str = "f") -> Model:
    """The model plus a station whose utilization U gives E[f(n) − f(0)] = U / (1 − U) at `station` (eq. 31, 32)."""
    network, own = Network(model), model.station(station)
    if (
        len(model.classes) > 1
        or model.open_classes
        or features_of(network)
        or own.is_delay
        or own.servers > 1
        or own.rates
        or own.adaptive is not None
    ):
        raise NotApplicableError(
            "A functional server needs one closed class and a single server. Use queue_length(…).expect(f)."
        )
    each = model.classes[0]
    gains = np.diff([float(f(n)) for n in range(max(int(each.load), 1) + 1)])
    if not (gains > 0).all():
        raise NotApplicableError("A functional server needs an increasing f. Use queue_length(…).expect(f).")
    stops = model.stops[each.name]
    return model.replace(
        stations=[*model.stations, {"name": name, "rates": (np.append(1.0, gains[:-1]) / gains).tolist()}],
        classes=[
            each.to_dict()
            | {
                "routing": None,
                "visits": {stop.name: stop.visits for stop in stops},
                "service": {**each.service, name: float(network.demand[network.station_index[station], 0])},
            }
        ],
    )


def load_dependent_rates(rates: Floats, constant: float = 0.0) -> Floats:
    """The rates of the functional server for f(n) = n + constant at a station with these rates (eq. 40).

    They may be negative, so no model can hold them. The first product in the paper's sum starts at n − k + 1.
    """
    own = np.append(1.0, 1 / np.cumprod(rates))
    weights = np.ones(len(own))  # convolved with the station's own, they multiply it by n + 1 + constant
    for n in range(1, len(own)):
        weights[n] = (n + 1 + constant) * own[n] - weights[:n] @ own[n:0:-1]
    return weights[:-1] / weights[1:]
