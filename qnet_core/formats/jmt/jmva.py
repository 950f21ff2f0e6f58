"""Reads `.jmva`, the files of JMT's analytic solver, and the dialect that LQNS writes."""

import re
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from qnet_core import limits
from qnet_core.errors import ModelError, listing, suggest
from qnet_core.formats import xml_tree
from qnet_core.formats.document import Document
from qnet_core.formats.jmt import common, stored, what_if
from qnet_core.model import Model

# The format has no name and no unit, so `jmva_export` puts them at the end of the description.
FOOTER = "QNet Studio model '{name}', with times in {unit}."
_FOOTER = re.compile(r"QNet Studio model '(.*)', with times in (ms|s|min|h)\.")
STATIONS: dict[str, dict[str, str]] = {
    "delaystation": {"kind": "delay"},
    "listation": {},
    "ldstation": {},
    "prsstation": {"discipline": "priority"},
    "holstation": {"discipline": "hol"},
}
_LOADS = {"closedclass": ("population", "population"), "openclass": ("rate", "arrival_rate")}


@dataclass
class _Reading:
    classes: dict[str, dict[str, Any]]
    variables: what_if.Variables
    notes: list[str]
    population: float = 0  # of all classes


def read(data: bytes) -> Document:
    root = xml_tree.parse(data)
    parameters = root.find("parameters")
    if root.tag != "model" or parameters is None:
        raise ModelError("This isn't a JMVA file: it has no <model> with <parameters>.")
    once = ("description", "parameters", "algParams")
    common.only(root, ("whatIf", "solutions", "pragma"), "The model", once)
    common.only(parameters, (), "<parameters>", ("classes", "stations", "ReferenceStation"))
    classes, stations = (_parts(parameters, *each) for each in (("classes", _LOADS), ("stations", STATIONS)))
    reading = _Reading({}, what_if.Variables(root.findall("whatIf")), [])
    for element in classes:
        _add_class(element, reading)
    names = common.station_names([common.name_of(each) for each in stations], reading.notes)
    built = [_station(element, name, reading) for element, name in zip(stations, names, strict=True)]
    renamed = {
        common.name_of(element): name for element, name in reversed([*zip(stations, names, strict=True)])
    }
    _set_references(parameters.findall("ReferenceStation/Class"), renamed, built, reading)
    if any("discipline" in each for each in built):
        levels = {common.name_of(c): common.number(c.get("priority", "0"), "A priority") for c in classes}
        for name, rank in common.ranks(levels).items():
            reading.classes[name]["priority"] = rank
    for each in reading.classes.values():
        each["visits"] = {stop: count for stop, count in each["visits"].items() if count != 1} or None
    model = Model.from_dict(_about(root) | {"stations": built, "classes": [*reading.classes.values()]})
    _note_the_rest(root, model, reading)
    sweep = what_if.of_jmva(reading.variables.remaining(), model, renamed, reading.notes)
    results = stored.results(root, renamed)
    # They can be matched to points only where the sweep is the file's one what-if, with every value kept.
    lengths = [len(values) for values in (sweep or {}).values()]
    matched = len(lengths) == len(root.findall("whatIf")) and (lengths or [1]) == [len(results)]
    return Document(model, tuple(reading.notes), sweep, results if matched else [])


def _parts(parameters: Element, key: str, tags: dict[str, Any]) -> list[Element]:
    parent = parameters.find(key)
    if parent is None or not len(parent):
        raise ModelError(f"The file has no {key}. Add at least one in JMT.")
    limits.require(len(parent), limits.CLASSES if key == "classes" else limits.STATIONS, key)
    common.only(parent, tags, f"<{key}>")
    for element in parent:
        known = ("name", "priority", _LOADS[element.tag][0]) if key == "classes" else ("name", "servers")
        if unknown := [each for each in element.attrib if each not in known]:
            raise ModelError(
                f"The <{element.tag}> '{common.name_of(element)}' has the attribute {listing(unknown)}, "
                "which QNet Studio can't represent. Remove it."
            )
    return list(parent)


def _add_class(element: Element, reading: _Reading) -> None:
    name, (attribute, field) = common.name_of(element), _LOADS[element.tag]
    if name in reading.classes:
        raise ModelError(f"Two classes are named '{name}'. Rename one.")
    common.only(element, (), f"Class '{name}'")
    load = reading.variables.amount(element.get(attribute), f"The {attribute} of '{name}'", attribute, name)
    reading.population += load * (field == "population")
    reading.classes[name] = {"name": name, field: load, "service": {}, "visits": {}}


def _station(element: Element, name: str, reading: _Reading) -> dict[str, Any]:
    """The station's own fields. Its times and visits go to the classes."""
    common.only(element, (), f"Station '{name}'", ("servicetimes", "visits"))
    times = _by_class(element, "servicetimes", ("servicetime", "servicetimes"), reading)
    visits = _by_class(element, "visits", ("visit",), reading)
    tables, own = [], common.name_of(element)
    for cls in times | visits:
        where = f"of '{cls}' at '{name}'"
        count = reading.variables.amount(visits.get(cls, "1"), f"The visits {where}", "visits", cls, own)
        if not count:
            continue
        words = times.get(cls, "").strip().rstrip(";").split(";")
        limits.require(len(words), limits.SERVERS, f"service times {where}")
        if len(words) > 1 and element.tag != "ldstation":
            raise ModelError(f"Station '{name}' has a list of times, which only an <ldstation> may have.")
        table = [
            reading.variables.amount(word, f"The service time {where}", "demand", cls, own, count)
            for word in words
        ]
        while len(table) > 1 and not table[-1] and len(table) > reading.population:
            table.pop()  # JMT leaves zeros past the population
        tables.append(table)
        reading.classes[cls]["service"][name], reading.classes[cls]["visits"][name] = table[0], count
    station: dict[str, Any] = {"name": name, **STATIONS[element.tag]}
    if element.tag == "delaystation":
        return station
    servers = reading.variables.amount(
        element.get("servers", "1"), f"The servers of '{name}'", "servers", "", own
    )
    if (longest := max(map(len, tables), default=1)) == 1:
        return station | {"servers": servers}
    if servers != 1:
        reading.notes.append(
            f"The table of '{name}' sets its speed, so its {servers:g} servers aren't counted again."
        )
    if longest < reading.population or any("arrival_rate" in reading.classes[cls] for cls in times):
        reading.notes.append(f"The table of '{name}' ends at {longest} jobs. Its last time holds for more.")
    rates = common.speeds(tables, name, reading.notes)
    return station | ({"rates": rates} if len(rates) > 1 else {})


def _by_class(station: Element, key: str, tags: tuple[str, ...], reading: _Reading) -> dict[str, str]:
    parent, where, texts = station.find(key), f"Station '{common.name_of(station)}'", dict[str, str]()
    if parent is None:
        return texts
    common.only(parent, tags, where)
    for entry in parent:
        cls = common.name_of(entry, "customerclass")
        if cls not in reading.classes:
            raise ModelError(
                f"{where} names '{cls}', but there is no such class. {suggest(cls, reading.classes)}"
            )
        if cls in texts:
            raise ModelError(f"{where} gives the {key} of '{cls}' twice. Remove one.")
        common.only(entry, (), where)
        texts[cls] = entry.text or ""
    return texts


def _set_references(
    entries: list[Element], renamed: dict[str, str], stations: list[dict[str, Any]], reading: _Reading
) -> None:
    """JMT matches these entries to the classes by their order, whatever names they bear."""
    delays = {each["name"] for each in stations if "kind" in each}
    for k, each in enumerate(reading.classes.values()):
        if "population" not in each or not each["service"]:
            continue
        given = renamed.get(entries[k].get("refStation", "")) if k < len(entries) else None
        reference = each["reference"] = given or next(iter(each["service"]))
        if reference not in each["service"]:
            each["service"][reference] = each["visits"][reference] = 0
        if not given and reference not in delays and (visited := [s for s in each["service"] if s in delays]):
            reading.notes.append(
                f"The file names no reference station for '{each['name']}', so its response time includes the time "
                f"at {listing(visited)}. If that is think time, make it the reference on the Model page."
            )


def _about(root: Element) -> dict[str, str]:
    description = root.findtext("description", "").strip()
    rest, _, last = description.rpartition("\n")
    if footer := _FOOTER.fullmatch(last):
        return {"description": rest.strip(), "name": footer[1], "time_unit": footer[2]}
    return {"description": description}


def _note_the_rest(root: Element, model: Model, reading: _Reading) -> None:
    reading.notes += reading.variables.notes()
    if pragmas := [each.get("param", "") for each in root.findall("pragma")]:
        reading.notes.append(f"The LQNS solver options {listing(pragmas)} aren't used.")
    if model.closed_classes and (pools := [each.name for each in model.stations if each.servers > 1]):
        reading.notes.append(
            f"JMVA approximates the several servers of {listing(pools)}, so its results can differ from these."
        )
