"""Reads `.jsimg` and `.jsimw`, the files of JMT's simulator."""

import itertools
import math
import re
from typing import Any
from xml.etree.ElementTree import Element

from qnet_core import limits
from qnet_core.errors import ModelError, listing
from qnet_core.formats import xml_tree
from qnet_core.formats.document import Document
from qnet_core.formats.jmt import common, what_if
from qnet_core.formats.jmt.chains import Chain, chains_of
from qnet_core.formats.jmt.distributions import Law
from qnet_core.formats.jmt.flows import State
from qnet_core.formats.jmt.nodes import Node, read_nodes
from qnet_core.formats.jmt.stations import Visitors, check_plain, station_of
from qnet_core.model import Model
from qnet_core.model.routing import SINK, SOURCE

_ROOM = (170.0, 100.0)  # what a drawn station needs, which is more than JMT's icons do
_MOST_SPREAD = 3.0
_MOST_COMPARED = 200


def read(data: bytes) -> Document:
    root = xml_tree.parse(data)
    sim = root if root.tag == "sim" else root.find("sim")
    if sim is None:
        raise ModelError("This isn't a JSIM file: it has no <sim>.")
    if sim is not root:
        common.only(root, ("results", "solutions"), "The file", ("sim", "jmodel"))
    common.only(sim, ("userClass", "node", "measure", "connection", "preload"), "The model")
    limits.require(len(sim.findall("node")), limits.STATIONS, "nodes")
    classes, notes = _classes(sim), list[str]()
    nodes = read_nodes(sim, list(classes))
    chains, flows = chains_of(sim, classes, nodes, notes)
    levels = {name: common.number(each.get("priority", "0"), "A priority") for name, each in classes.items()}
    passing: dict[str, dict[str, float]] = {name: {} for name, node in nodes.items() if not node.is_station}
    for name, cls in flows.moves:
        passing.get(name, {})[cls] = levels[cls]
    for name, coming in passing.items():
        check_plain(nodes[name], Visitors(coming, math.inf if coming else 0, False))
    own = [name for name, node in nodes.items() if node.is_station]
    names = dict(zip(own, common.station_names(own, notes), strict=True))
    stations, laws = _stations(nodes, chains, levels, notes)
    for name, position in _positions(root, names).items():
        stations[name]["position"] = position
    built = [_job_class(chain, names, laws) for chain in chains]
    for name, rank in common.ranks(_priorities(chains, stations, levels)).items():
        next(each for each in built if each["name"] == name)["priority"] = rank
    model = Model.from_dict(
        {
            "name": re.sub(r"\.jsim\w?$", "", re.split(r"[\\/]", sim.get("name", ""))[-1], flags=re.I),
            "stations": [{"name": names[name], **fields} for name, fields in stations.items()],
            "classes": built,
        }
    )
    notes += flows.notes() + _notes(nodes, chains, laws)
    sweep = what_if.of_jsim(root.find("jmodel/parametric"), model, names, notes)
    return Document(model, tuple(dict.fromkeys(notes)), sweep)


def _classes(sim: Element) -> dict[str, Element]:
    elements, classes = sim.findall("userClass"), dict[str, Element]()
    if not elements:
        raise ModelError("The file has no classes, so there are no jobs to serve. Add a class in JMT.")
    limits.require(len(elements), limits.CLASSES, "classes")
    for element in elements:
        name = common.name_of(element)
        if classes.setdefault(name, element) is not element:
            raise ModelError(f"Two classes are named '{name}'. Rename one.")
        if element.get("type", "").strip().lower() not in ("open", "closed"):
            raise ModelError(f"The type of class '{name}' must be 'open' or 'closed'.")
    return classes


def _stations(
    nodes: dict[str, Node], chains: list[Chain], levels: dict[str, float], notes: list[str]
) -> tuple[dict[str, dict[str, Any]], dict[State, Law]]:
    priorities: dict[str, dict[str, float]] = {name: {} for name, node in nodes.items() if node.is_station}
    most_jobs, from_inside = dict.fromkeys(priorities, 0.0), set()
    for chain in chains:
        for name in {name for name, _ in chain.moves}:
            most_jobs[name] += math.inf if chain.arrivals else max(chain.population, 1)
        for (name, cls), row in chain.moves.items():
            priorities[name][cls] = levels[cls]
            from_inside |= {to for to, _ in row if to != name}
    stations, laws = {}, dict[State, Law]()
    tally = limits.Tally(limits.VALUES, "steps in working out the load-dependent times")
    for name, coming in priorities.items():
        stations[name], times = station_of(
            nodes[name], Visitors(coming, most_jobs[name], name in from_inside), tally, notes
        )
        laws |= {(name, cls): law for cls, law in times.items()}
    return stations, laws


def _job_class(chain: Chain, names: dict[str, str], laws: dict[State, Law]) -> dict[str, Any]:
    staged, order = len(chain.classes) > 1, {name: k for k, name in enumerate(names)}
    states = sorted(chain.moves, key=lambda state: order[state[0]])
    stops = {state: f"{names[state[0]]}@{state[1]}" if staged else names[state[0]] for state in states}
    if staged and (clash := set(stops.values()) & set(names.values())):
        raise ModelError(
            f"The name of the station {listing(clash)} is also that of a stage. Rename it in JMT."
        )

    def row(moves: dict[State, float]) -> dict[str, float]:
        merged: dict[str, float] = {}
        for to, chance in moves.items():
            merged[stops.get(to, SINK)] = merged.get(stops.get(to, SINK), 0.0) + chance
        return {to: float(f"{chance:.15g}") for to, chance in merged.items()}

    routing = {stops[state]: row(chain.moves[state]) for state in states}
    fields: dict[str, Any] = {
        "name": chain.name,
        "service": {stop: float(f"{laws[state].mean:.15g}") for state, stop in stops.items()},
        "scv": {stop: laws[state].scv for state, stop in stops.items() if laws[state].scv != 1} or None,
    }
    if chain.arrivals:
        return fields | {
            "arrival_rate": chain.arrival_rate,
            "routing": {SOURCE: row(chain.arrivals), **routing},
        }
    return fields | {"population": chain.population, "reference": names[chain.reference], "routing": routing}


def _priorities(
    chains: list[Chain], stations: dict[str, dict[str, Any]], levels: dict[str, float]
) -> dict[str, float]:
    """Of the chains that visit a station with priorities."""
    found = {}
    for chain in chains:
        felt = {
            levels[cls]
            for name, cls in chain.moves
            if stations[name].get("discipline") in ("priority", "hol")
        }
        if len(felt) > 1:
            raise ModelError(
                f"Jobs switch between {listing(chain.classes)} and so change their priority, "
                "which QNet Studio can't represent. Give those classes one priority in JMT."
            )
        if felt:
            found[chain.name] = felt.pop()
    return found


def _positions(root: Element, names: dict[str, str]) -> dict[str, list[float]]:
    """JMT's, spread evenly where stations would overlap."""
    points = {
        name: [common.number(position.get(axis), f"The position of '{name}'") for axis in "xy"]
        for station in root.findall("jmodel/station")
        if (name := station.get("name", "")) in names and (position := station.find("position")) is not None
    }
    gaps = (
        max(abs(one[0] - other[0]) / _ROOM[0], abs(one[1] - other[1]) / _ROOM[1])
        for one, other in itertools.combinations(itertools.islice(points.values(), _MOST_COMPARED), 2)
    )
    spread = 1 / max(min([1.0, *gaps]), 1 / _MOST_SPREAD)
    return {name: [round(spread * each, 1) for each in point] for name, point in points.items()}


def _notes(nodes: dict[str, Node], chains: list[Chain], laws: dict[State, Law]) -> list[str]:
    notes = [
        f"Jobs switch between {listing(chain.classes)}, so these are stages of one class, '{chain.name}'. "
        "The table of stages has each one's numbers."
        for chain in chains
        if len(chain.classes) > 1
    ]
    if shaped := dict.fromkeys(
        f"{name}: {law.family}" for (name, _), law in laws.items() if not law.keeps_its_shape
    ):
        notes.append(f"Only the mean and the variance of these service times are kept: {listing(shaped)}.")
    if cut := dict.fromkeys(n for (n, _), law in laws.items() if law.family == "Normal" and law.scv > 1 / 16):
        notes.append(
            f"JMT never draws a negative Normal time, which raises the mean at {listing(cut)}. So it is here."
        )
    if gamma := dict.fromkeys(name for (name, _), law in laws.items() if law.family == "Gamma"):
        notes.append(
            f"The Gamma time at {listing(gamma)} has the mean alpha × beta. Early JMT divided by beta."
        )
    if folded := [name for name, node in nodes.items() if node.kind in ("ServiceTunnel", "LogTunnel")]:
        notes.append(
            f"The routers and loggers {listing(folded)} take no time, and become part of the routing."
        )
    return notes
