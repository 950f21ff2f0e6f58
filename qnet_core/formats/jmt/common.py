"""What the readers of both formats share."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.model.fields import shown
from qnet_core.model.routing import SINK, SOURCE

_NUMBER = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|Infinity)")
_SAME_SHAPE = 1e-3  # tables are often typed with four or five digits


def number(text: str | None, what: str) -> float:
    """A number as Java writes it. `what` begins a sentence."""
    text = (text or "").strip()
    if len(text) > 400 or not _NUMBER.fullmatch(text):
        raise ModelError(f"{what} must be a number, not {shown(text or None)}.")
    return float(text)


def amount(text: str | None, what: str) -> float:
    if not 0 <= (value := number(text, what)) <= limits.LARGEST:
        raise ModelError(f"{what} must be from 0 to {limits.LARGEST:g}, not {value:g}.")
    return value


def name_of(element: Element, attribute: str = "name") -> str:
    name = element.get(attribute, "")
    if not name.strip():
        raise ModelError(f"A <{element.tag}> has no '{attribute}'. Give it one.")
    limits.require(len(name), limits.NAME_LENGTH, f"characters in the name of a <{element.tag}>")
    return name


def only(parent: Element, tags: Collection[str], where: str, once: Collection[str] = ()) -> None:
    """Refuse any other child, and a second of those that may come only once."""
    seen = set()
    for child in parent:
        if child.tag not in tags and child.tag not in once:
            raise ModelError(
                f"{where} has a <{child.tag[:60]}>, which QNet Studio can't represent. Remove it."
            )
        if child.tag in once and child.tag in seen:
            raise ModelError(f"{where} has <{child.tag}> twice. Remove one.")
        seen.add(child.tag)


def station_names(names: Sequence[str], notes: list[str]) -> list[str]:
    """The names, with a number after any that is taken or reserved."""
    taken, uses, result = {*names, SOURCE, SINK}, {SOURCE: 1, SINK: 1}, []
    for name in names:
        fresh = name
        if name in uses:
            while fresh in taken:
                uses[name] += 1
                fresh = f"{name} {uses[name]}"
            notes.append(f"The name '{name}' is taken, so a station is renamed '{fresh}'.")
        uses.setdefault(name, 1)
        taken.add(fresh)
        result.append(fresh)
    return result


def ranks(priorities: Mapping[str, float]) -> dict[str, int]:
    """JMT serves the highest number first, and a model serves 1 first."""
    order = {level: k for k, level in enumerate(sorted(set(priorities.values()), reverse=True), 1)}
    return {name: order[level] for name, level in priorities.items()}


def speeds(tables: Iterable[Sequence[float]], station: str, notes: list[str]) -> list[float]:
    """A station's `rates`, from each visitor's time between completions with 1, 2, … jobs there."""
    shapes = []
    for times in filter(any, tables):
        if not all(times):
            raise ModelError(
                f"Station '{station}' has the service time 0 with {times.index(0) + 1} jobs there, "
                "and other times above 0. Complete its load-dependent table."
            )
        shapes.append([times[0] / time for time in times])
    rates = max(shapes, key=len, default=[1.0])
    while len(rates) > 1 and math.isclose(rates[-1], rates[-2], rel_tol=1e-14):
        rates.pop()
    gap = max((_gap(rates, shape) for shape in shapes), default=0.0)
    if gap > _SAME_SHAPE:
        raise ModelError(
            f"At the load-dependent station '{station}', the classes' times change with the load in different "
            "proportions. A station has one speed for all its jobs: make each class's times a multiple of the others'."
        )
    if gap > 1e-9:
        notes.append(f"The classes' tables at '{station}' differ in shape by {gap:.2g}. One serves for all.")
    return rates


def _gap(rates: list[float], shape: list[float]) -> float:
    pairs = [(rates[min(k, len(rates) - 1)], rate) for k, rate in enumerate(shape)]
    pairs += [(rate, shape[-1]) for rate in rates[len(shape) :]]
    return max(abs(one - other) / (max(one, other) or 1) for one, other in pairs)
