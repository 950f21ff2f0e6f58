"""Priority stations by the reduced-rate approximation (Heffes 1982, section VIII).

Each priority level gets a station of its own, with the servers that higher levels leave idle on average.
Without preemption a delay adds the wait for the other levels' jobs in service, in the form that makes it
Cobham's exact result at an open single server.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qnet_core import progress
from qnet_core.approximate.estimated_queues import estimated_means, waiting_chance
from qnet_core.arrays import Flags, Floats, ratio
from qnet_core.errors import NotApplicableError, UnstableError, listing
from qnet_core.method import Budget, Method, Request
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.results.means import Means

_ROUNDS = 200
_STARVED = 1e-6  # the least share of a station that a level is left with
_LITTLE = 0.3  # with less of a station than this, a level's times hang on small errors in the others' loads
_MUCH = 0.25
_NOTES = {
    "priority": "Preemptive priority is taken as a slower server for the lower classes. That leaves out their wait for "
    "higher-priority work already there, so their times can be far too low. Check by simulation.",
    "hol": "Priority without preemption is taken as a slower server for the lower classes, plus a wait for the "
    "job in service.",
}


@dataclass(frozen=True)
class _Level:
    station: int
    members: Flags
    higher: Flags
    name: str  # of its own station


def _levels(request: Request) -> list[_Level]:
    network = request.network
    levels: list[_Level] = []
    rank = np.array([each.priority or math.inf for each in network.model.classes])
    for i in (each.index for each in request.features if each.kind == "priority"):
        visitors = network.visits[i] > 0
        for value in np.unique(rank[visitors]):
            name = f"level {len(levels)}"
            while any(other.startswith(name) for other in network.stations):
                name += "'"
            levels.append(_Level(i, visitors & (rank == value), visitors & (rank < value), name))
    return levels


def _shadow_model(network: Network, levels: list[_Level], left: Floats, extra: Floats) -> Model:
    """`left` is each level's share of its station's servers, and `extra` each class's added time per job."""
    model, pause = network.model, levels[0].name + " wait"
    stations: list[object] = [*model.stations]
    for level, share in zip(levels, left.tolist(), strict=True):
        own = model.stations[level.station]
        speed = {
            "rates": np.minimum(
                np.arange(1, math.ceil(share * own.servers) + 1), share * own.servers
            ).tolist()
        }
        stations.append({"name": level.name, "discipline": "fcfs", **(speed if own.servers > 1 else {})})
    classes = []
    for r, each in enumerate(model.classes):
        moved = {
            network.stations[level.station]: (level, share)
            for level, share in zip(levels, left.tolist(), strict=True)
            if level.members[r]
        }
        fields: dict[str, Any] = {"service": {}, "visits": {}, "scv": {}}
        for stage, stop in enumerate(model.stops[each.name]):
            name, service = stop.name, stop.service
            if stop.station in moved:
                level, share = moved[stop.station]
                name = f"{level.name}@{stage}"
                service /= share if network.servers[level.station] == 1 else 1.0
            fields["service"][name] = service
            fields["visits"][name], fields["scv"][name] = stop.visits, stop.scv
        fields["service"][pause] = float(extra[r]) if extra[r] > 1e-25 else 0.0
        load = {"arrival_rate": each.arrival_rate, "population": each.population}
        classes.append({"name": each.name, **load, **fields})
    fixed = [
        each if each.is_delay else each.to_dict() | {"discipline": "fcfs" if chosen in _NOTES else chosen}
        for each, chosen in zip(model.stations, network.disciplines, strict=True)
    ]
    return model.replace(
        stations=[*fixed, *stations[len(fixed) :], {"name": pause, "kind": "delay"}], classes=classes
    )


def _added_wait(
    network: Network, level: _Level, share: float, throughput: Floats, shadow: Floats, times: Floats
) -> Floats:
    """Per job, what the slower server leaves out: the wait for other levels' work that an arrival finds.

    Without preemption, that is less the slowdown of the job's own service. `shadow` has the residence times at
    the level's own station, and `times` all classes' at the real one.
    """
    i, stops = level.station, network.stops
    preempts = network.disciplines[i] == "priority"
    throughput = throughput * (level.higher | level.members) if preempts else throughput
    servers, load = network.servers[i], float(network.demand[i] @ throughput)
    flow = (stops.station == i) * throughput[stops.job_class] * stops.visits
    halves = stops.service**2 * (1 + stops.scv) / 2
    own = flow * level.members[stops.job_class]
    queueing = float(ratio(waiting_chance(np.array(servers), np.array(load)), load)) / servers
    residual, speed = (flow - own) @ halves * queueing, min(share * servers, 1.0)
    slowed, remaining = network.demand[i] / speed, ratio(own @ halves, own @ stops.service) / speed
    # One plus the jobs of its own level that an arrival finds, from its wait over their mean remaining service.
    stretch = 1 + ratio(np.maximum(shadow - slowed, 0.0), network.visits[i] * remaining)
    # Closed classes can't build the backlog that open ones of the same load would.
    waiting = level.higher * throughput * np.maximum(times - network.demand[i], 0.0)
    found = min(residual / share, residual + waiting @ ratio(network.demand[i], network.visits[i]) / servers)
    added = network.visits[i] * found * stretch / share - (not preempts) * (slowed - network.demand[i])
    return np.asarray(level.members * added)


def _run(request: Request) -> Means:
    network, levels = request.network, _levels(request)
    own, budget = network.shape[0], Budget(request.budget.seconds / 20, request.budget.memory)
    share_of = network.demand / network.servers[:, None]
    higher = np.array([share_of[level.station] * level.higher for level in levels])
    # An open level needs more than its load, whatever a first guess of the higher levels takes.
    needed = np.array([share_of[level.station] * level.members for level in levels]) @ network.arrival_rate
    floor = needed * (1 + _STARVED) + _STARVED
    left = np.maximum(1 - higher @ network.arrival_rate, floor)
    added = np.zeros((len(levels), network.shape[1]))
    in_turn = np.array([[network.disciplines[level.station] == "hol"] for level in levels])
    pace, last = 1.0, math.inf
    for done in range(_ROUNDS):
        progress.report(done / _ROUNDS)
        means = replace(request, budget=budget).solve(
            _shadow_model(network, levels, left, np.maximum(added, 0).sum(axis=0))
        )
        throughput, shadow = means.throughput[0], means.residence[0, own:-1]
        wanted = np.maximum(1 - higher @ throughput, floor)
        parts = zip(levels, left.tolist(), shadow, strict=True)
        residence = _residence(network, levels, means, added)
        missing = np.array(
            [
                _added_wait(network, each, share, throughput, row, residence[each.station])
                for each, share, row in parts
            ]
        )
        waits = missing * in_turn
        change = max(
            np.abs(wanted / left - 1).max(),
            np.abs(ratio(waits - added, means.residence[0].sum(axis=0))).max(),
        )
        if change < 1e-7:
            break
        pace, last = max(pace / 2, 0.05) if change > 0.9 * last else pace, change
        left, added = left * (wanted / left) ** pace, added + pace * (waits - added)
    starved = 1 - higher @ throughput <= floor
    _check_not_starved(network, levels, starved & (needed > 0) & (change <= 1e-3))
    if change > 1e-3 or any(network.population[levels[k].members].any() for k in np.flatnonzero(starved)):
        raise NotApplicableError(
            "The priority approximation has no usable answer here, as happens where the higher priorities "
            "take nearly all of a station. Simulate it instead."
        )
    notes = dict.fromkeys(
        _warnings(network, levels, left, ratio(missing - waits, residence[[e.station for e in levels]]))
    )
    return estimated_means(network, throughput, residence, request.variance, *notes)


def _warnings(network: Network, levels: list[_Level], left: Floats, left_out: Floats) -> Iterator[str]:
    """`left_out` is the wait that preemptive levels don't get, as a share of their time at the station."""
    yield from (_NOTES[network.disciplines[level.station]] for level in levels)
    place, r = np.unravel_index(left_out.argmax(), left_out.shape)
    if left_out[place, r] > _MUCH:
        yield (
            f"Here that wait matters: with it, '{network.classes[r]}' would spend about {1 + left_out[place, r]:.3g} "
            f"times as long at '{network.stations[levels[place].station]}' as shown. Simulate it."
        )
    if squeezed := [network.stations[levels[k].station] for k in np.flatnonzero(left < _LITTLE)]:
        yield (
            f"Higher priorities take most of {listing(dict.fromkeys(squeezed))}, so the lowest classes' times can be "
            "off several times over, either way. Don't rely on them: simulate."
        )


def _residence(network: Network, levels: list[_Level], shadow: Means, added: Floats) -> Floats:
    """At the real stations. A closed class's throughput has felt only the waits that a delay can add."""
    residence, own = np.split(shadow.residence[0, :-1].copy(), [network.shape[0]])
    felt = np.where(network.population > 0, np.maximum(added, 0), added)
    np.add.at(residence, [level.station for level in levels], own + felt)
    return residence


def _check_not_starved(network: Network, levels: list[_Level], starved: Flags) -> None:
    for level in (each for each, out in zip(levels, starved, strict=True) if out):
        station, name = (
            network.stations[level.station],
            network.classes[int((level.members & network.is_open).argmax())],
        )
        raise UnstableError(
            f"Station '{station}' is overloaded, by an approximate estimate: the classes of higher priority leave "
            f"too little of it for the arrivals of '{name}'. Lower either load, or raise the priority of '{name}'.",
            station,
        )


def _uncovered(request: Request) -> str | None:
    network = request.network
    stations = [each.index for each in request.features if each.kind == "priority"]
    if varying := [network.stations[i] for i in stations if network.variable_speed[i]]:
        return f"priorities at '{varying[0]}', whose speed changes with its queue"
    return request.uncovered("priority", "general_service") or (
        None if stations else "networks without priorities"
    )


METHOD = Method("reduced-rate", "the reduced-rate approximation", _run, _uncovered)
