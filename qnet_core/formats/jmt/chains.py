"""JSIM classes that jobs switch between form a chain, which is one class of the model."""

import itertools
import math
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from qnet_core import limits
from qnet_core.errors import ModelError, listing
from qnet_core.formats.jmt import common
from qnet_core.formats.jmt.distributions import law_of
from qnet_core.formats.jmt.flows import Flows, Moves, State
from qnet_core.formats.jmt.nodes import Node
from qnet_core.model.routing import reachable

_REFERENCES_TRIED = 50


@dataclass
class Chain:
    classes: list[str]
    moves: Moves = field(default_factory=dict)  # out of each state at a station
    arrivals: dict[State, float] = field(default_factory=dict)  # the share of each first state, if it is open
    arrival_rate: float = 0
    population: float = 0
    reference: str = ""

    @property
    def name(self) -> str:
        joined = " + ".join(self.classes)
        return joined if len(joined) <= limits.NAME_LENGTH else joined[: limits.NAME_LENGTH - 1] + "…"


def chains_of(
    sim: Element, classes: dict[str, Element], nodes: dict[str, Node], notes: list[str]
) -> tuple[list[Chain], Flows]:
    populations = {
        name: common.amount(each.get("customers"), f"The population of '{name}'")
        for name, each in classes.items()
        if each.get("type", "").strip().lower() == "closed"
    }
    flows, rates = (
        Flows(nodes, populations),
        _arrival_rates(nodes, [c for c in classes if c not in populations]),
    )
    starts = [*rates, *_first_places(sim, classes, {c for c, jobs in populations.items() if jobs}, nodes)]
    flows.explore(starts)
    present = {cls for _, cls in flows.moves}
    for name in [each for each in populations if each not in present]:
        home = classes[name].get("referenceSource", ""), name
        if name not in present and (own := _loop_of_its_own(home, nodes, populations, present)):
            flows.explore([home])
            present |= own
    moves, chains = flows.between_stations(), []
    for members in _groups(flows.moves, list(classes)):
        chain, own = Chain(members), set(members)
        chain.moves = {s: row for s, row in moves.items() if s[1] in own and nodes[s[0]].is_station}
        chain.population = sum(populations.get(name, 0) for name in members)
        if sources := [state for state in rates if state[1] in own]:
            _open(chain, {state: rates[state] for state in sources}, moves, notes)
        else:
            _close(chain, [classes[name].get("referenceSource", "") for name in members], notes)
        if not chain.moves:
            raise ModelError(
                f"Jobs of '{chain.name}' visit no queue or delay. Route them through one in JMT."
            )
        chains.append(chain)
    if not chains:
        raise ModelError(
            "No class has any jobs: no source sends any, and there is no population. Add some in JMT."
        )
    if idle := [name for name in classes if name not in present]:
        notes.append(f"No job ever belongs to {listing(idle)}, so the model leaves that out.")
    return chains, flows


def _loop_of_its_own(
    home: State, nodes: dict[str, Node], closed: dict[str, float], taken: set[str]
) -> set[str]:
    """The classes on the way of an empty closed class. It is worth keeping only if that way is whole."""
    if home[0] not in nodes or not nodes[home[0]].is_station:
        return set()
    trial = Flows(nodes, closed)
    try:
        trial.explore([home])
    except ModelError:
        return set()
    met = {cls for _, cls in trial.moves}
    return set() if met & taken or not all(trial.moves.values()) else met


def _arrival_rates(nodes: dict[str, Node], classes: list[str]) -> dict[State, float]:
    rates = {}
    for node in (each for each in nodes.values() if each.kind == "RandomSource"):
        for cls in classes:
            if (law := law_of(node.entry("ServiceStrategy", cls), node, cls)) is None:
                continue
            if not law.is_exponential:
                raise node.refusal(
                    f"is a source whose arrivals of '{cls}' aren't Poisson ({law.family})",
                    "Choose the Exponential distribution there in JMT.",
                )
            if law.mean < limits.SMALLEST:
                raise ModelError(
                    f"The source '{node.name}' sends '{cls}' at an infinite rate. Lower it in JMT."
                )
            rates[node.name, cls] = float(f"{1 / law.mean:.15g}")
    return rates


def _first_places(
    sim: Element, classes: dict[str, Element], filled: set[str], nodes: dict[str, Node]
) -> list[State]:
    """Where the closed jobs start: as the file places them, or else at their reference."""
    places = [
        (station.get("stationName", ""), each.get("refClass", ""))
        for station in sim.findall("preload/stationPopulations")
        for each in station
        if each.get("refClass") in filled and common.amount(each.get("population"), "A preloaded population")
    ]
    placed = {cls for _, cls in places}
    places += [(each.get("referenceSource", ""), c) for c, each in classes.items() if c in filled - placed]
    for node, cls in places:
        if node not in nodes or nodes[node].kind in ("RandomSource", "JobSink"):
            raise ModelError(
                f"The closed class '{cls}' has no station to start at. Choose its reference in JMT."
            )
    return places


def _groups(moves: Moves, order: list[str]) -> list[list[str]]:
    joined: dict[str, set[str]] = {cls: set() for _, cls in moves}
    for (_, cls), row in moves.items():
        for _, other in row:
            joined[cls].add(other)
            joined[other].add(cls)
    groups, done = [], set[str]()
    for cls in order:
        if cls in joined and cls not in done:
            members = set(reachable(joined, [cls]))
            done |= members
            groups.append([each for each in order if each in members])
    return groups


def _open(chain: Chain, rates: dict[State, float], moves: Moves, notes: list[str]) -> None:
    total = math.fsum(rates.values())
    for source, rate in rates.items():
        for to, chance in moves[source].items():
            chain.arrivals[to] = chain.arrivals.get(to, 0.0) + chance * (
                rate / total if total else 1 / len(rates)
            )
    if chain.population:
        notes.append(
            f"The {chain.population:g} jobs that '{chain.name}' starts with leave in time, and aren't counted."
        )
    chain.population, chain.arrival_rate = 0, total


def _close(chain: Chain, references: list[str], notes: list[str]) -> None:
    """Keeps the states that jobs return to, and picks the reference among them."""
    backward: dict[State, list[State]] = {}
    for state, row in chain.moves.items():
        for to in row:
            if to not in chain.moves:
                raise ModelError(
                    f"Jobs of the closed class '{state[1]}' leave by the sink '{to[0]}'. Route them back."
                )
            backward.setdefault(to, []).append(state)
    place = {name: k for k, name in reversed([*enumerate(references)])}
    candidates = sorted(chain.moves, key=lambda state: place.get(state[0], len(references)))
    for state in itertools.islice(candidates, _REFERENCES_TRIED):
        if len(reachable(backward, [state])) == len(chain.moves):
            kept = set(reachable(chain.moves, [state]))
            chain.moves, chain.reference = {s: row for s, row in chain.moves.items() if s in kept}, state[0]
            if {state[0]} != set(references) - {"ClassSwitch", ""}:
                notes.append(f"Each visit to '{state[0]}' counts as one job of '{chain.name}'.")
            return
    if chain.moves:
        raise ModelError(
            f"Jobs of '{chain.name}' end up on separate loops, so the results depend on chance. Join the loops in JMT."
        )
