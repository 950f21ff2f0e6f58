"""Writes `.jmva`. A model whose results would change is refused."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats, ratio
from qnet_core.errors import NotApplicableError
from qnet_core.formats.jmt.jmva import FOOTER
from qnet_core.model import Model
from qnet_core.model.features import features_of
from qnet_core.model.network import Network
from qnet_core.model.routing import split_stop

_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "JMTmodel.xsd",
}
_TAGS = {"delay": "delaystation", "priority": "prsstation", "hol": "holstation"}


def write(model: Model) -> bytes:
    network = _checked(model)
    root = Element("model", _SCHEMA)
    footer = FOOTER.format(name=" ".join(model.name.split()), unit=model.time_unit)
    SubElement(root, "description").text = f"{model.description}\n{footer}".strip()
    parameters = SubElement(root, "parameters")
    _add_classes(parameters, network)
    stations = SubElement(parameters, "stations", number=str(len(model.stations)))
    for i in range(len(model.stations)):
        _add_station(stations, network, i)
    references = SubElement(parameters, "ReferenceStation", number=str(len(model.classes)))
    for each in model.classes:
        place = split_stop(each.reference or "", network.station_index)
        SubElement(references, "Class", name=each.name, refStation=place[0] if place else "Arrival Process")
    algorithm = SubElement(root, "algParams")
    SubElement(algorithm, "algType", maxSamples="10000", name="MVA", tolerance="1.0E-7")
    SubElement(algorithm, "compareAlgs", value="false")
    indent(root)
    data: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return data + b"\n"


def left_out(model: Model) -> tuple[str, ...]:
    """A note on what the file won't hold. Raises NotApplicableError where that would change the mean results."""
    network = _checked(model)
    stops = [stop for each in model.stops.values() for stop in each]
    lost = {
        "routing (its visits are kept)": any(each.routing for each in model.classes),
        "stages (each station gets their sum)": any(stop.stage for stop in stops),
        "disciplines": any(each.discipline in ("fcfs", "ps", "lcfs") for each in model.stations),
        "'scv'": any(stop.scv != 1 for stop in stops),
        "'adaptive' (a table for today's population is kept)": any(
            s.adaptive is not None for s in model.stations
        ),
        "limits that today's load never reaches": network.may_refuse
        or any(c.max_jobs for c in model.classes),
        "positions": any(each.position for each in model.stations),
    }
    names = ", ".join(name for name, present in lost.items() if present)
    return (f"A JMVA file has no place for {names}. The mean results stay the same.",) * bool(names)


def _checked(model: Model) -> Network:
    network = Network(model)
    reasons = [
        each.phrase
        for each in features_of(network)
        if each.kind != "priority"
        and (each.kind != "general_service" or not _by_class_alone(network, each.index))
    ]
    for i, station in enumerate(model.stations):
        if network.variable_speed[i] and network.disciplines[i] in _TAGS:
            reasons.append(f"both priorities and a speed that follows the queue at '{station.name}'")
        if station.adaptive not in (None, 1) and network.visits[i, network.is_open].any():
            reasons.append(
                f"the 'adaptive' speed of '{station.name}' under open load, whose table has no end"
            )
    if reasons:
        raise NotApplicableError(
            f"A JMVA file can't hold {reasons[0]}. Change that, or save the model as YAML."
        )
    lengths = [_table_length(network, i) for i in np.flatnonzero(network.variable_speed).tolist()]
    limits.require(max(lengths, default=0), limits.SERVERS, "jobs for a JMVA file's load-dependent table")
    values = (2 * len(model.stations) + sum(lengths)) * len(model.classes)
    limits.require(values, limits.VALUES, "values for a JMVA file")
    return network


def _by_class_alone(network: Network, i: int) -> bool:
    """Whether this is a priority station at which each class has one exponential time."""
    stops = network.stops
    here = (stops.station == i) & (stops.visits > 0)
    once = len(set(stops.job_class[here])) == here.sum()
    return bool(network.disciplines[i] in _TAGS and once and (stops.scv[here] == 1).all())


def _table_length(network: Network, i: int) -> int:
    """JMT wants a time for every job. A class with no jobs shows what one more would meet."""
    return max(int(network.population.sum()) + (not network.active.all()), len(network.laws[i].table), 1)


def _add_classes(parameters: Element, network: Network) -> None:
    model = network.model
    classes = SubElement(parameters, "classes", number=str(len(model.classes)))
    levels = sorted({each.priority for each in model.classes if each.priority}, reverse=True)
    for each in model.classes:
        load = {"rate": repr(each.arrival_rate)} if each.is_open else {"population": str(each.population)}
        element = SubElement(
            classes, "openclass" if each.is_open else "closedclass", {"name": each.name} | load
        )
        if {"priority", "hol"} & set(network.disciplines):  # older versions of JMT know no priorities
            element.set("priority", str(levels.index(each.priority) + 1 if each.priority else 0))


def _add_station(stations: Element, network: Network, i: int) -> None:
    station, varies = network.model.stations[i], network.variable_speed[i]
    tag = "ldstation" if varies else _TAGS.get(network.disciplines[i], "listation")
    element = SubElement(stations, tag, name=station.name)
    if not station.is_delay:
        element.set("servers", str(station.servers))
    rates: Floats = (
        network.laws[i].rate(np.arange(1, _table_length(network, i) + 1)) if varies else np.ones(1)
    )
    times, visits = SubElement(element, "servicetimes"), SubElement(element, "visits")
    for r, time in enumerate(ratio(network.demand[i], network.visits[i]).tolist()):
        entry = SubElement(
            times, "servicetimes" if varies else "servicetime", customerclass=network.classes[r]
        )
        # 15 digits undo the rounding of demand / visits, so that a time reads as it was typed.
        entry.text = ";".join(map(repr, (float(f"{time:.15g}") / rates).tolist()))
        SubElement(visits, "visit", customerclass=network.classes[r]).text = repr(float(network.visits[i, r]))
