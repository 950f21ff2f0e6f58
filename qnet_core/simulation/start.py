"""Where the closed jobs start: near where they will mostly be, and within every limit."""

import numpy as np

from qnet_core.arrays import Ints, ratio
from qnet_core.errors import NotApplicableError, listing
from qnet_core.simulation.layout import Layout


def starting_stops(layout: Layout) -> Ints:
    """A stop for each closed job. Raises NotApplicableError if they don't fit."""
    network = layout.network
    rooms = _cell_rooms(layout)
    free = np.minimum(layout.stations["room"], network.population.sum())
    placed, left = np.zeros(len(rooms), dtype=np.int64), network.population.copy()
    for wish in (_balanced(layout), rooms):
        for c in np.flatnonzero(wish):
            i, r = layout.cell_station[c], layout.cell_class[c]
            more = min(wish[c], rooms[c] - placed[c], free[i], left[r])
            placed[c], free[i], left[r] = placed[c] + more, free[i] - more, left[r] - more
    if left.any():
        placed = _by_flow(layout, rooms)
    most_visited = np.zeros(len(rooms), dtype=np.int64)
    order = np.argsort(network.stops.visits, kind="stable")
    most_visited[layout.stops["cell"][order]] = order
    return np.repeat(most_visited, placed)


def _cell_rooms(layout: Layout) -> Ints:
    network, at = layout.network, (layout.cell_station, layout.cell_class)
    rooms = np.minimum(layout.cells["room"], network.population[layout.cell_class]) * (network.visits[at] > 0)
    for hub in layout.stops[layout.stops["slope"] < 0]:
        for route in layout.routes[hub["routes"] : hub["routes_end"]]:
            if (c := layout.stops["cell"][route["to"]]) != hub["cell"]:
                rooms[c] = min(int(rooms[c]), round(route["weight"] / -hub["slope"]))
    return np.asarray(rooms)


def _balanced(layout: Layout) -> Ints:
    """Each class at the most throughput it could have alone, with the jobs left over at its bottleneck."""
    network = layout.network
    strain = network.demand / network.final_rate[:, None]
    cycle = np.maximum(ratio(network.demand.sum(axis=0), network.population), strain.max(axis=0))
    jobs = np.floor(ratio(network.demand, cycle) * (network.population > 0)).astype(np.int64)
    fullest = np.where(strain.max(axis=0) >= cycle, strain.argmax(axis=0), network.demand.argmax(axis=0))
    jobs[fullest, np.arange(len(cycle))] += np.maximum(network.population - jobs.sum(axis=0), 0)
    return np.asarray(jobs[layout.cell_station, layout.cell_class])


def _by_flow(layout: Layout, rooms: Ints) -> Ints:
    """Jobs flow from one node through their classes and the stations to another."""
    from scipy.sparse import csgraph, csr_array  # slow to import, and seldom needed

    network = layout.network
    (stations, classes), total = network.shape, network.population.sum()
    start, end = classes + stations, classes + stations + 1
    tails = np.r_[np.full(classes, start), layout.cell_class, classes + np.arange(stations)]
    heads = np.r_[np.arange(classes), classes + layout.cell_station, np.full(stations, end)]
    widths = np.r_[network.population, rooms, np.minimum(layout.stations["room"], total)]
    graph = csr_array((widths.astype(np.int32), (tails, heads)), shape=(end + 1, end + 1))
    flow = csgraph.maximum_flow(graph, start, end).flow
    placed = np.asarray(flow[layout.cell_class, classes + layout.cell_station], dtype=np.int64).ravel()
    short = np.bincount(layout.cell_class, placed, classes) < network.population
    if short.any():
        names = listing(network.classes[r] for r in np.flatnonzero(short))
        raise NotApplicableError(
            f"The {total:,} jobs don't fit: the stations' limits leave room for {placed.sum():,}, and too "
            f"little for {names}. Lower the population or raise a capacity."
        )
    return placed
