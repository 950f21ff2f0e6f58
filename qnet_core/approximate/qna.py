"""The Queueing Network Analyzer: two-moment waits in an open network (Whitt 1984, section X).

Departures: c_d² = 1 + (1 − ρ²)(c_a² − 1) + ρ²(c_s² − 1)/√m. A split with chance p: p·c² + 1 − p. A merge with
shares p_i: w·Σ p_i c_i² + 1 − w, where 1/w = 1 + 4(1 − ρ)²(1/Σ p_i² − 1). The wait is that of M/M/m times
(c_a² + c_s²)/2. These replace the paper's garbled (58), (61) and (62).
"""

import numpy as np

from qnet_core.arrays import Floats, Ints, ratio
from qnet_core.exact.open_network import OpenStations
from qnet_core.model.network import QUEUED, Network
from qnet_core.model.paths import routes_for
from qnet_core.model.routing import SINK, SOURCE


class Analyzer:
    """A network's stations under given throughputs, with every class taken as open."""

    def __init__(self, network: Network) -> None:
        self.network, self._stations = network, OpenStations(network.laws)
        self._first_rate = np.array([float(law.rate(1)) for law in network.laws])
        self._is_delay = np.isinf(network.final_rate)
        self._servers = np.where(self._is_delay, 1.0, np.maximum(network.final_rate / self._first_rate, 1.0))
        self._in_turn = np.isin(network.disciplines, QUEUED) & ~self._is_delay
        stops = network.stops
        self._square = network.by_station_and_class(stops.visits * stops.service**2 * (1 + stops.scv))
        self._move_class, self._move_cell, self._move_count = self._moves()

    @property
    def unhindered(self) -> Floats:
        """Residence times with nobody else there."""
        return np.asarray(self.network.demand / self._first_rate[:, None])

    def residence(self, throughput: Floats) -> Floats:
        """By station and class. A saturated station gets no wait; its caller knows what it holds."""
        network = self.network
        load, flow = network.demand @ throughput, network.visits @ throughput
        busy = np.minimum(load / network.final_rate, 1.0)
        below = np.where(busy < 1 - 1e-15, load, 0.0)
        stretch = np.where(below > 0, ratio(self._stations.under(below).mean, below), 1 / self._first_rate)
        service_scv = self.service_scv(throughput)
        factor = np.maximum((self._arrival_scv(throughput, busy, service_scv) + service_scv) / 2, 1e-4)
        serving = np.minimum(stretch, 1 / self._first_rate)
        # In turn, all wait alike per visit; sharing, in proportion to their work.
        basis = np.where(self._in_turn[:, None], network.visits * ratio(load, flow)[:, None], network.demand)
        return np.asarray(network.demand * serving[:, None] + basis * ((stretch - serving) * factor)[:, None])

    def service_scv(self, throughput: Floats) -> Floats:
        """Of all the jobs together at each station where they wait their turn, and 1 elsewhere."""
        load, flow = self.network.demand @ throughput, self.network.visits @ throughput
        return np.where(
            self._in_turn & (load > 0), ratio((self._square @ throughput) * flow, load**2) - 1, 1.0
        )

    def _arrival_scv(self, throughput: Floats, busy: Floats, service_scv: Floats) -> Floats:
        size = len(busy)
        flows = np.bincount(
            self._move_cell, throughput[self._move_class] * self._move_count, (size + 1) * size
        )
        flows = flows.reshape(size + 1, size)  # from each station, and last from outside
        arriving = flows.sum(axis=0)
        shares = ratio(flows, arriving)
        merging = 1 / (1 + 4 * (1 - busy) ** 2 * np.maximum(ratio(1, (shares**2).sum(axis=0)) - 1, 0))
        # What reaches j of station i's departures' c² − 1. Outside streams, and those from a delay, are Poisson.
        reach = (merging * shares[:-1] * ratio(flows[:-1], arriving[:, None])).T * ~self._is_delay
        own = busy**2 * (service_scv - 1) / np.sqrt(self._servers)
        return np.asarray(
            1 + np.linalg.solve(np.eye(size) - reach * (1 - busy**2) * (1 - 1e-13), reach @ own)
        )

    def _moves(self) -> tuple[Ints, Ints, Floats]:
        """Moves per job between stations, as class, cell of the flow matrix, and count."""
        network, model, rows = self.network, self.network.model, []
        size = len(network.stations)
        for r, name in enumerate(network.classes):
            places = {
                stop.name: (network.station_index[stop.station], stop.visits) for stop in model.stops[name]
            }
            places[SOURCE] = size, 1.0
            for stop, row in routes_for(model, name).items():
                start, visits = places[stop]
                rows += [(r, start * size + places[to][0], visits * p) for to, p in row.items() if to != SINK]
        job_class, cell, count = np.array(rows).reshape(-1, 3).T
        return job_class.astype(np.int64), cell.astype(np.int64), count
