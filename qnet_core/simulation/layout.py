"""A model as the event loop's records, before any job is in it."""

import math

import numpy as np

from qnet_core.model import acceptance
from qnet_core.model.network import Network
from qnet_core.model.paths import job_path
from qnet_core.model.routing import SINK, SOURCE, hub_of, reference_stops, routes_of
from qnet_core.simulation import records as rec
from qnet_core.simulation.records import NONE, UNLIMITED, Record, Records

_RULES = {"priority": rec.PREEMPT, "lcfs": rec.STACK, "ps": rec.SHARE, "delay": rec.DELAY}


class Layout:
    """Only the `watched` stations get histograms. The first rows of times are the classes' response times."""

    def __init__(self, network: Network, watched: tuple[int, ...] = ()) -> None:
        self.network, self.watched = network, watched
        stations, classes = network.shape
        self.stop_count = len(network.stops.station)
        cells, cell_of = np.unique(
            network.stops.station * classes + network.stops.job_class, return_inverse=True
        )
        self.cell_station, self.cell_class = np.divmod(cells, classes)
        self.stations: Records = np.zeros(stations, rec.STATION)
        self.cells: Records = np.zeros(len(cells), rec.CELL)
        self.classes: Records = np.zeros(classes, rec.CLASS)
        self.stops: Records = np.zeros(self.stop_count + classes, rec.STOP)
        self._tables: list[float] = []
        self._routes: list[tuple[int, float, float]] = []
        self._lay_stops(cell_of)
        self.lane_count = 0
        for i in range(stations):
            self._lay_station(i)
        first = 0
        for r, stops in enumerate(network.model.stops.values()):
            self._lay_class(r, {stop.name: first + k for k, stop in enumerate(stops)})
            first += len(stops)
        self.tables = np.array(self._tables, dtype=float)
        self.routes: Records = np.array(self._routes, rec.ROUTE)
        self.histograms = self._lay_histograms()

    def cell(self, i: int, r: int) -> int | None:
        found = np.flatnonzero((self.cell_station == i) & (self.cell_class == r))
        return int(found[0]) if len(found) else None

    def _lay_stops(self, cell_of: Records) -> None:
        given, stops = self.network.stops, self.stops[: self.stop_count]
        stops["station"], stops["job_class"], stops["cell"] = given.station, given.job_class, cell_of
        stops["mean"], stops["scv"] = given.service, given.scv
        stops["thinking"] = self.network.thinking[given.station, given.job_class]
        # (1 − √((c − 1)/(c + 1)))/2, in a form that keeps its digits at a large c
        scv = np.maximum(given.scv, 1.0)
        stops["long_chance"] = 1 / ((scv + 1) * (1 + np.sqrt((scv - 1) / (scv + 1))))

    def _lay_station(self, i: int) -> None:
        model, discipline = self.network.model, self.network.disciplines[i]
        station, record = model.stations[i], self.stations[i]
        record["rule"] = rec.DELAY if station.adaptive == 0 else _RULES.get(discipline, rec.QUEUE)
        record["servers"] = station.servers
        record["adaptive"] = NONE if station.adaptive is None else station.adaptive
        record["lone_speed"] = station.rates[0] if station.rates else 1.0
        record["rates"], record["rates_end"] = self._table(station.rates)
        self._lay_limits(record, station.accept, acceptance.room(station))
        for c in np.flatnonzero(self.cell_station == i):
            name = self.network.classes[self.cell_class[c]]
            chances = (station.class_accept or {}).get(name)
            self._lay_limits(self.cells[c], chances, acceptance.room(station, name))
        here, ranked = np.flatnonzero(self.network.stops.station == i), discipline in ("priority", "hol")
        ranks = [
            (model.classes[r].priority or math.inf) if ranked else 0 for r in self.stops["job_class"][here]
        ]
        levels, lane = np.unique(ranks, return_inverse=True)
        self.stops["lane"][here] = self.lane_count + lane
        record["lanes"], record["lanes_end"] = self.lane_count, self.lane_count + len(levels)
        self.lane_count += len(levels)

    def _lay_limits(self, record: Record, chances: tuple[float, ...] | None, room: float) -> None:
        record["chances"], record["chances_end"] = self._table(chances)
        record["room"] = min(room, UNLIMITED)

    def _table(self, values: tuple[float, ...] | None) -> tuple[int, int]:
        start = len(self._tables)
        self._tables += values or ()
        return start, len(self._tables)

    def _lay_class(self, r: int, index: dict[str, int]) -> None:
        model, record = self.network.model, self.classes[r]
        each = model.classes[r]
        record["closed"], record["source"] = not each.is_open, self.stop_count + r
        record["room"] = each.max_jobs or UNLIMITED
        record["gap"] = 1 / each.arrival_rate if each.arrival_rate else math.inf
        routes = job_path(model, each.name) if each.routing is None else routes_of(each)
        if not each.is_open and each.routing is None:
            record["idle_chance"] = routes[SOURCE].pop(SINK, 0.0)  # of a job that visits nothing
        elif not each.is_open:
            for stop in reference_stops(each, self.network.station_index):
                self.stops["starts_job"][index[stop]] = True
        if each.routing_slope and each.routing and (hub := hub_of(each)):
            routes[hub] = {to: weight for to, weight in each.routing[hub].items() if weight}
            self.stops["slope"][index[hub]] = each.routing_slope
        index = index | {SOURCE: self.stop_count + r, SINK: NONE}
        for stop, row in routes.items():
            origin, weights = self.stops[index[stop]], np.array(list(row.values()))
            origin["routes"], origin["routes_end"] = len(self._routes), len(self._routes) + len(row)
            up_to = np.cumsum(weights) / weights.sum()
            self._routes += zip([index[to] for to in row], weights.tolist(), up_to.tolist(), strict=True)

    def _lay_histograms(self) -> Records:
        network, stops = self.network, self.stops[: self.stop_count]
        timed = stops[(network.stops.visits > 0) & (stops["mean"] > 0)]
        demand = np.where(network.thinking, 0.0, network.demand).sum(axis=0)
        shortest = float(timed["mean"].min()) if len(timed) else 1.0
        scales = [_scale(each, shortest) for each in demand.tolist()]
        self.cells["times"] = NONE
        for c in np.flatnonzero(np.isin(self.cell_station, self.watched)):
            self.cells["times"][c] = len(scales)
            scales += [_scale(float(timed["mean"][timed["cell"] == c].max(initial=0.0)), shortest)] * 2
        self.shortest = shortest
        return np.array([(scale, math.inf, 0.0) for scale in scales], rec.HISTOGRAM)


def _scale(usual: float, shortest: float) -> float:
    """The usual time halved to about the model's shortest, so that a constant time lies on a bin's edge."""
    halvings = min(max(math.ceil(math.log2(usual / shortest)), 0), 20) if usual else 0
    return math.ldexp(usual or shortest, -halvings)
