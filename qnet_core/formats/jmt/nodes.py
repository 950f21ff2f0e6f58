"""The nodes of a JSIM file. A node is up to three sections, and each section a list of parameters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from qnet_core.errors import ModelError, suggest
from qnet_core.formats.jmt import common

_SERVING = (
    "maxJobs numberOfVisits ServiceStrategy classParallelism serverNames serversPerServerType "
    "serverCompatibilities schedulingPolicy SwitchoverStrategy delayOffTime setUpTime vacationStrategy"
)
# The parameters that each section may have. A logger's change no result.
_SECTIONS = {
    "RandomSource": "ServiceStrategy",
    "JobSink": "",
    "Queue": "size drop dropStrategies retrialDistributions QueueGetStrategy QueuePutStrategy Impatience",
    "Server": _SERVING,
    "PreemptiveServer": f"{_SERVING} QueuePutStrategy",
    "PSServer": f"{_SERVING} maxRunning PSStrategy serviceWeights PSPriorityUsed",
    "Delay": "ServiceStrategy",
    "ClassSwitch": "matrix",
    "ServiceTunnel": "",
    "LogTunnel": None,
    "Router": "RoutingStrategy",
}
_SECTIONS["PSServerPriority"] = _SECTIONS["PSServer"]
_REFUSED = dict.fromkeys(("Storage", "Linkage", "Enabling", "Timing", "Firing"), "part of a Petri net") | {
    "Fork": "a fork",
    "Join": "a join",
}
STATION_KINDS = ("Server", "PreemptiveServer", "PSServer", "PSServerPriority", "Delay")
# These matter only under orders of service that are refused.
_IDLE = ("classSoftDeadlines", "classDueDates", "quantumSize", "quantumSwitchoverTime")


@dataclass
class Node:
    name: str
    kind: str  # the section that says most about it
    classes: Sequence[str]
    parameters: dict[str, Element]
    targets: dict[str, None] = field(default_factory=dict)  # the ends of its connections, in order
    _arrays: dict[str, dict[str, Element]] = field(default_factory=dict)

    @property
    def is_station(self) -> bool:
        return self.kind in STATION_KINDS

    def text(self, key: str, default: str = "") -> str:
        return value(self.parameters[key]) if key in self.parameters else default

    def entry(self, key: str, cls: str) -> Element | None:
        """One class's entry in a parameter that has one for each."""
        if key in self.parameters and key not in self._arrays:
            self._arrays[key] = by_class(self.parameters[key], self.classes, self.name)
        return self._arrays.get(key, {}).get(cls)

    def refusal(self, feature: str, advice: str = "Change that in JMT.") -> ModelError:
        return ModelError(f"Node '{self.name}' {feature}, which QNet Studio can't represent. {advice}")


def read_nodes(sim: Element, classes: Sequence[str]) -> dict[str, Node]:
    nodes: dict[str, Node] = {}
    for element in sim.findall("node"):
        node = _node(element, classes)
        if nodes.setdefault(node.name, node) is not node:
            raise ModelError(f"Two nodes are named '{node.name}'. Rename one.")
    for connection in sim.findall("connection"):
        ends = [common.name_of(connection, end) for end in ("source", "target")]
        for end in ends:
            if end not in nodes:
                raise ModelError(
                    f"A connection names '{end}', but there is no such node. {suggest(end, nodes)}"
                )
        nodes[ends[0]].targets[ends[1]] = None
    return nodes


def kind_of(element: Element | None) -> str:
    """The last part of its Java class, which is steadier than its name."""
    return "" if element is None else element.get("classPath", "").strip().rpartition(".")[2][:60]


def value(element: Element | None) -> str:
    return "" if element is None else element.findtext("value", "").strip()


def parts(element: Element) -> list[Element]:
    return element.findall("subParameter")


def by_class(array: Element, classes: Sequence[str], node: str) -> dict[str, Element]:
    """Entries follow their <refClass>. JMT leaves that out before a load-dependent one, and then order counts."""
    entries, labels = parts(array), [(each.text or "").strip() for each in array.findall("refClass")]
    names = {name.strip(): name for name in classes}
    if len(labels) == len(entries) == len(set(labels)) and set(labels) <= names.keys():
        return {names[label]: entry for label, entry in zip(labels, entries, strict=True)}
    if len(labels) < len(entries) == len(classes) or len(entries) == len(classes) > len(names):
        return dict(zip(classes, entries, strict=True))
    raise ModelError(
        f"Node '{node}': the entries of '{array.get('name', '')[:60]}' don't match the file's classes."
    )


def _node(element: Element, classes: Sequence[str]) -> Node:
    node = Node(common.name_of(element), "", classes, {})
    common.only(element, ("section", *_IDLE), f"Node '{node.name}'")
    sections = [(each.get("className", "").strip()[:60], each) for each in element.findall("section")]
    for kind, _ in sections:
        if kind not in _SECTIONS:
            what = f"is {_REFUSED[kind]} ({kind})" if kind in _REFUSED else f"has the section '{kind}'"
            raise node.refusal(what, "Remove it, or simulate this model in JMT.")
    for kind, section in sections:
        common.only(section, ("parameter",), f"Node '{node.name}'")
        known = _SECTIONS[kind]
        for key, parameter in _keyed(section) if known is not None else ():
            if key not in (known or "").split():
                raise node.refusal(f"has the parameter '{key[:60]}' in its {kind}")
            node.parameters.setdefault(key, parameter)
    kinds = [kind for kind, _ in sections if kind not in ("Queue", "Router")]
    if "RandomSource" in kinds:
        kinds = [kind for kind in kinds if kind != "ServiceTunnel"]
    if len(kinds) != 1:
        raise ModelError(f"Node '{node.name}' must have one section that serves, sends or takes jobs.")
    node.kind = kinds[0]
    return node


def _keyed(section: Element) -> Iterator[tuple[str, Element]]:
    """Names drift between versions, so strategies go by their Java class."""
    for outer in section:
        for parameter in list(outer) if outer.get("name") == "advancedFeatures" else [outer]:
            name, kind = parameter.get("name", ""), kind_of(parameter)
            if "QueueGetStrateg" in parameter.get("classPath", ""):
                name = "QueueGetStrategy"
            elif kind in ("QueuePutStrategy", "RoutingStrategy", "PSStrategy", "Impatience"):
                name = kind
            yield "ServiceStrategy" if name == "ServerStrategy" else name, parameter
