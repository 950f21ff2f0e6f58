"""Bounds on mean queues, from bounds on throughput (Casale 2006, eq. 35)."""

import numpy as np
import pandas as pd

from qnet_core.approximate.bounds import bounds
from qnet_core.errors import NotApplicableError
from qnet_core.exact.closed import ClosedNetwork
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network


def queue_bounds(model: Model) -> pd.DataFrame:
    """Index station, columns `lower` and `upper`: the mean queue at each single server, open jobs included.

    The closed queue is U / (1 − U), where U is the station's utilization once the network has a copy of it.
    """
    network = Network(model)
    if (features := features_of(network)) or np.count_nonzero(network.population) != 1:
        reason = features[0].phrase if features else "any number of closed classes but one"
        raise NotApplicableError(f"Queue bounds don't cover {reason}. The solution's own queue lengths do.")
    network.check_stable()
    closed, rows = ClosedNetwork(network), {}
    jobs, demand = int(closed.population[0]), closed.demand[:, 0].tolist()
    speeds = [
        {"rates": law.table.tolist()} if law.is_table else {"adaptive": law.adaptive} for law in closed.laws
    ]
    stations = [{"name": str(i), **speed} for i, speed in enumerate(speeds)] + [{"name": "copy"}]
    for i in np.flatnonzero(closed.adaptive == 1).tolist():
        service = {str(j): each for j, each in enumerate(demand)} | {"copy": demand[i]}
        table = bounds(
            Model.from_dict(
                {"stations": stations, "classes": [{"name": "A", "population": jobs, "service": service}]}
            )
        )
        busy = np.minimum(
            demand[i] * np.array([table["lower"].max(), table["upper"].min()]), jobs / (jobs + 1)
        )
        rows[network.stations[i]] = (busy / (1 - busy) + network.open_load[i]) * closed.slowdown[i]
    return pd.DataFrame(
        np.reshape(list(rows.values()), (-1, 2)), pd.Index(list(rows), name="station"), ["lower", "upper"]
    )
