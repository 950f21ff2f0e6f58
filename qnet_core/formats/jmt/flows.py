"""Where a JSIM file's jobs go. A state is a node with the class in which a job enters it."""

import math
from collections.abc import Container, Iterable
from xml.etree.ElementTree import Element

from qnet_core import limits
from qnet_core.errors import ModelError, listing
from qnet_core.formats.jmt import common
from qnet_core.formats.jmt.nodes import Node, by_class, kind_of, parts, value

State = tuple[str, str]
Moves = dict[State, dict[State, float]]

_BY_STATE = ("Shortest", "LeastUtilization", "FastestService", "PowerOfK", "RoundRobin", "WeightedRoundRobin")


class Flows:
    def __init__(self, nodes: dict[str, Node], closed: Container[str]) -> None:
        self._nodes, self._closed = nodes, closed
        self._rescaled: dict[str, None] = {}
        self._tally = limits.Tally(limits.VALUES, "routes, over all classes")
        self.moves: Moves = {}  # only of the states that jobs reach, so that the rest may hold anything

    def explore(self, starts: Iterable[State]) -> None:
        pending = list(starts)
        for state in pending:
            if state not in self.moves:
                self.moves[state] = self._onward(*state)
                self._tally.add(len(self.moves[state]) + 1)
                pending += self.moves[state]

    def between_stations(self) -> Moves:
        """The moves with routers, loggers and class switches taken out, one state at a time."""
        moves = {state: dict(row) for state, row in self.moves.items()}
        into: dict[State, dict[State, None]] = {state: {} for state in moves}
        for state, row in moves.items():
            for to in row:
                into[to][state] = None
        for state in self.moves:
            node = self._nodes[state[0]]
            if node.is_station or node.kind in ("RandomSource", "JobSink"):
                continue
            row = moves.pop(state)
            row.pop(state, None)
            if not (total := math.fsum(row.values())):
                raise ModelError(
                    f"Jobs of '{state[1]}' circle through '{state[0]}' for ever, and reach no station."
                )
            for before in [each for each in into[state] if each in moves]:
                share = moves[before].pop(state) / total
                self._tally.add(len(row))
                for to, chance in row.items():
                    moves[before][to] = moves[before].get(to, 0.0) + share * chance
                    into[to][before] = None
        return moves

    def notes(self) -> list[str]:
        names = listing(self._rescaled)
        return [f"The probabilities out of {names} don't add to 1, so they are scaled to, as in JMT."] * bool(
            names
        )

    def _onward(self, name: str, cls: str) -> dict[State, float]:
        node, row = self._nodes[name], dict[State, float]()
        if node.kind == "JobSink":
            return row
        for leaving, share in self._switched(node, cls).items():
            routes = self._routes(node, leaving)
            self._tally.add(len(routes))
            for to, chance in routes.items():
                if self._nodes[to[0]].kind == "RandomSource":
                    raise node.refusal(f"sends jobs into the source '{to[0]}'")
                row[to] = row.get(to, 0.0) + share * chance
        return row

    def _switched(self, node: Node, cls: str) -> dict[str, float]:
        if node.kind != "ClassSwitch":
            return {cls: 1.0}
        row = node.entry("matrix", cls)
        cells = {} if row is None else by_class(row, node.classes, node.name)
        return self._shares(node, cls, {to: _chance(node, value(cell)) for to, cell in cells.items()})

    def _routes(self, node: Node, cls: str) -> dict[State, float]:
        strategy, targets = node.entry("RoutingStrategy", cls), node.targets
        kind = kind_of(strategy)
        if cls in self._closed:  # JMT keeps these out of sinks
            targets = {to: None for to in targets if self._nodes[to].kind != "JobSink"} or targets
        if strategy is None or kind == "DisabledRoutingStrategy" or not targets:
            raise _dead_end(node, cls)
        if kind == "RandomStrategy" and not len(strategy):
            return {(to, cls): 1 / len(targets) for to in targets}
        if kind not in (
            "RandomStrategy",
            "EmpiricalStrategy",
            "ClassSwitchRoutingStrategy",
            "ClassSwitchStrategy",
        ):
            if len(targets) == 1 and (kind.startswith(_BY_STATE) or kind == "LoadDependentRoutingStrategy"):
                return {(to, cls): 1.0 for to in targets}
            raise node.refusal(f"routes '{cls}' by '{kind}'", "Choose Random or Probabilities there in JMT.")
        entries = {to: entry for to, entry in _entries(node, strategy).items() if to in targets}
        chances = {to: _chance(node, value(entry[1])) for to, entry in entries.items()}
        routes: dict[State, float] = {}
        for to, chance in self._shares(node, cls, chances).items():
            becomes = {cls: 1.0}
            if len(entries[to]) > 2:
                switches = _entries(node, entries[to][2])
                if unknown := [name for name in switches if name not in node.classes]:
                    raise ModelError(
                        f"Node '{node.name}' switches jobs to {listing(unknown)}, which is no class."
                    )
                becomes = self._shares(
                    node, cls, {c: _chance(node, value(e[1])) for c, e in switches.items()}
                )
            routes |= {(to, new): chance * share for new, share in becomes.items()}
        return routes

    def _shares(self, node: Node, cls: str, chances: dict[str, float]) -> dict[str, float]:
        if not (total := math.fsum(chances.values())):
            raise _dead_end(node, cls)
        if abs(total - 1) > 1e-6:
            self._rescaled[node.name] = None
        return {to: chance / total for to, chance in chances.items() if chance}


def _entries(node: Node, holder: Element) -> dict[str, list[Element]]:
    """Entries that begin with a name and a probability, by that name. A strategy holds them in one array."""
    inner = parts(holder)
    wrapped = len(inner) == 1 and not any(each.find("value") is not None for each in parts(inner[0]))
    entries = [parts(each) for each in (parts(inner[0]) if wrapped else inner)]
    named = {entry[0].findtext("value", ""): entry for entry in entries if len(entry) > 1}
    if len(named) < len(entries):
        raise ModelError(f"Node '{node.name}': each routing entry needs a name of its own and a probability.")
    known = {name.strip(): name for name in (*node.classes, *node.targets)}
    return {name if name in node.targets else known.get(name.strip(), name): e for name, e in named.items()}


def _chance(node: Node, text: str) -> float:
    return common.amount(text, f"Node '{node.name}': each probability")


def _dead_end(node: Node, cls: str) -> ModelError:
    return ModelError(
        f"Jobs of '{cls}' reach '{node.name}', but no route leads on, so they would be dropped inside the network. "
        "Connect it in JMT, and give the class a routing there."
    )
