"""A JSIM queue or delay as a station, given the classes that come to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.formats.jmt import common
from qnet_core.formats.jmt.distributions import Law, by_load, law_of
from qnet_core.formats.jmt.nodes import Node, kind_of, parts, value
from qnet_core.model.network import QUEUED

# An order of service: its discipline, and whether it differs from FCFS in who goes next.
_ORDERS = {
    "TailStrategy": ("fcfs", False),
    "FCFSPRStrategy": ("fcfs", False),
    "LCFSPRStrategy": ("lcfs", False),
    "HeadStrategy": ("fcfs", True),
    "RandStrategy": ("fcfs", True),
    "TailStrategyPriority": ("hol", False),
    "HeadStrategyPriority": ("hol", True),
    "RandStrategyPriority": ("hol", True),
    "FCFSPRStrategyPriority": ("priority", False),
    "LCFSPRStrategyPriority": ("priority", True),
}


@dataclass(frozen=True)
class Visitors:
    priorities: Mapping[str, float]  # of each class that comes
    most_jobs: float
    from_inside: bool  # whether any come from another station


def station_of(
    node: Node, visitors: Visitors, tally: limits.Tally, notes: list[str]
) -> tuple[dict[str, Any], dict[str, Law]]:
    """The station's fields, and each visitor's service time."""
    check_plain(node, visitors)
    servers = (
        -1.0 if node.kind == "Delay" else common.number(node.text("maxJobs"), f"The servers of '{node.name}'")
    )
    fields: dict[str, Any] = {"kind": "delay"}
    if 0 <= servers < 2**31 - 1:  # -1 and Java's largest integer both stand for no limit
        limits.require(servers, limits.SERVERS, f"servers at '{node.name}'")
        fields = {"servers": servers, "discipline": _discipline(node, visitors, notes)}
    laws, tables = {}, []
    for cls in visitors.priorities:
        strategy = node.entry("ServiceStrategy", cls)
        if strategy is not None and kind_of(strategy) == "LoadDependentStrategy":
            laws[cls], means = by_load(strategy, node, cls, visitors.most_jobs, tally)
        elif law := law_of(strategy, node, cls):
            laws[cls], means = law, [law.mean]
        else:
            raise ModelError(
                f"Jobs of '{cls}' reach '{node.name}', but have no service time there. Give one in JMT."
            )
        tables.append(means)
        if math.isinf(laws[cls].scv):
            if fields.get("discipline") in QUEUED:
                raise node.refusal(
                    f"has a Pareto time of infinite variance for '{cls}'", "Raise its alpha above 2."
                )
            notes.append(
                f"The Pareto time at '{node.name}' has no finite variance. It is taken as exponential."
            )
            laws[cls] = Law("Exponential", laws[cls].mean, 1.0)
    if len(rates := common.speeds(tables, node.name, notes)) > 1:
        if "kind" in fields:
            raise node.refusal("is a delay with load-dependent times")
        jobs = range(1, max(len(rates), int(servers)) + 1)
        tally.add(len(jobs))
        fields |= {"servers": 1, "rates": [min(k, servers) * rates[min(k, len(rates)) - 1] for k in jobs]}
        notes.append(
            f"The speed of '{node.name}' follows its queue at every moment, and stays as it is past {len(jobs)} jobs. "
            "JMT fixes each time as its service begins, so its results can differ."
        )
    return fields | _capacity(node, visitors, fields, servers, notes), laws


def check_plain(node: Node, visitors: Visitors) -> None:
    """Refuse the options that are set to anything but their defaults."""
    for cls in visitors.priorities:
        if (impatience := node.entry("Impatience", cls)) is not None and parts(impatience):
            raise node.refusal(f"has impatience ({kind_of(impatience)}) for class '{cls}'")
        for key in ("numberOfVisits", "classParallelism"):
            if (entry := node.entry(key, cls)) is not None and common.number(value(entry), f"'{key}'") != 1:
                raise node.refusal(f"has a '{key}' other than 1 for class '{cls}'")
    for key, parameter in node.parameters.items():
        inside = {kind_of(each) for each in parameter.iter()}
        timed = any(kind.endswith("Par") for kind in inside)
        if (
            (key in ("SwitchoverStrategy", "delayOffTime", "setUpTime") and timed)
            or (key == "vacationStrategy" and "NoVacationStrategy" not in inside)
            or (
                key == "serverCompatibilities"
                and any(each.text == "false" for each in parameter.iter("value"))
            )
        ):
            raise node.refusal(f"has the option '{key}' set")
        if key == "serverNames" and len(parts(parameter)) > 1:
            raise node.refusal("has several types of server")
        if key == "QueueGetStrategy" and kind_of(parameter) != "FCFSstrategy":
            raise node.refusal(f"takes jobs from its queue by '{kind_of(parameter)}'")
    if not node.is_station and _size(node) < visitors.most_jobs:
        raise node.refusal("serves no jobs, but has a capacity")


def _discipline(node: Node, visitors: Visitors, notes: list[str]) -> str:
    sharing, ranked = node.kind.startswith("PS"), len(set(visitors.priorities.values())) > 1
    entries = (
        node.entry("PSStrategy" if sharing else "QueuePutStrategy", cls) for cls in visitors.priorities
    )
    orders = sorted({kind_of(entry) for entry in entries if entry is not None})
    if not ranked:
        orders = sorted({order.removesuffix("Priority") for order in orders})
    if len(orders) > 1:
        raise node.refusal(f"serves its classes in different orders ({', '.join(orders[:4])})")
    if sharing:
        _check_even_sharing(node, visitors, orders[0] if orders else "EPSStrategy", ranked)
        return "ps"
    order = orders[0] if orders else "TailStrategy"
    if order not in _ORDERS:
        raise node.refusal(f"orders its queue by '{order}'")
    discipline, reordered = _ORDERS[order]
    if reordered:
        notes.append(
            f"'{node.name}' serves by '{order}', which is taken as first come, first served"
            f"{' within a priority' * ranked}. That narrows the spread of its waits, and can shift its means."
        )
    return discipline


def _check_even_sharing(node: Node, visitors: Visitors, order: str, ranked: bool) -> None:
    entries = (node.entry("serviceWeights", cls) for cls in visitors.priorities)
    weights = {common.number(value(each), "A service weight") for each in entries if each is not None}
    even = {"EPSStrategy": True, "DPSStrategy": len(weights) < 2, "GPSStrategy": len(visitors.priorities) < 2}
    if not even.get(order):
        raise node.refusal(f"shares its servers unevenly, by '{order}'")
    if ranked and (node.kind == "PSServerPriority" or node.text("PSPriorityUsed").lower() == "true"):
        raise node.refusal("shares its servers by priority")
    if (
        0
        <= common.number(node.text("maxRunning", "-1"), "'maxRunning'")
        < min(visitors.most_jobs, _size(node))
    ):
        raise node.refusal("limits the jobs that share it ('maxRunning')")


def _size(node: Node) -> float:
    size = common.number(node.text("size", "-1"), f"The capacity of '{node.name}'")
    return size if 0 <= size < 2**31 - 1 else math.inf


def _capacity(
    node: Node, visitors: Visitors, fields: dict[str, Any], servers: float, notes: list[str]
) -> dict[str, float]:
    if math.isinf(size := _size(node)):
        return {}
    if size >= visitors.most_jobs:
        notes.append(
            f"The capacity of '{node.name}', {size:g}, is left out, since the population never passes it."
        )
        return {}
    oldest = "BAS blocking" if node.text("drop").lower() == "false" else "drop"
    rules = {(value(node.entry("dropStrategies", cls)) or oldest).lower()[:60] for cls in visitors.priorities}
    if (
        rules == {"waiting queue"}
        and fields.get("discipline") == "fcfs"
        and size >= servers
        and "rates" not in fields
    ):
        notes.append(
            f"Jobs that find '{node.name}' full wait their turn outside it. They are counted in its queue."
        )
        return {}
    if rules != {"drop"}:
        rule = min(rules - {"drop"}).replace("bas ", "BAS ")
        raise node.refusal(f"has the rule '{rule}' for jobs that find it full", "Lift its capacity in JMT.")
    if visitors.from_inside:
        raise node.refusal(
            "is sometimes full, and then jobs are dropped inside the network",
            "Only arrivals from a source can be lost. Lift its capacity in JMT.",
        )
    return {"capacity": size}
