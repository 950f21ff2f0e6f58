"""A stored what-if analysis as a sweep. One that doesn't fit the model costs a note, never the model."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from qnet_core import limits
from qnet_core.errors import ModelError, listing
from qnet_core.formats.jmt import common
from qnet_core.formats.quantities import folded
from qnet_core.model import Model
from qnet_core.model import parameters as p

Axis = tuple[p.Parameter, list[float]]
Axes = dict[p.Parameter, list[float]]

_KINDS = {
    "customer numbers": "population",
    "number of customers": "population",
    "arrival rates": "rate",
    "population mix": "mix",
    "service demands": "demand",
    "service times": "time",
    "number of servers": "servers",
}
_MOST_TRIED = 8  # each is checked on a copy of the model


class Variables:
    """LQNS writes `$name` in place of a number, and gives its values in a what-if on the same place."""

    def __init__(self, elements: list[Element]) -> None:
        self._elements = elements
        self._by_place = {
            (_kind(each.get("type")), each.get("className", ""), each.get("stationName", "")): each
            for each in elements
        }
        self._values: dict[str, float] = {}
        self._spent: set[Element] = set()

    def amount(
        self, text: str | None, what: str, kind: str, cls: str, station: str = "", visits: float = 1
    ) -> float:
        name = (text or "").strip()
        if not name.startswith("$"):
            return common.amount(text, what)
        if (element := self._by_place.get((kind, cls, station))) is not None:
            first, _, rest = element.get("values", "").partition(";")
            self._values[name] = common.amount(first, what) / visits
            self._spent.update([] if rest else [element])
        if name not in self._values:
            raise ModelError(
                f"{what} is the variable {name[:40]}, to which no what-if gives a value. Write a number."
            )
        return self._values[name]

    def remaining(self) -> list[Element]:
        return [each for each in self._elements if each not in self._spent]

    def notes(self) -> list[str]:
        values = listing((f"{name[:40]} = {value:g}" for name, value in self._values.items()), most=10)
        return [f"Variables take the first values of their what-ifs: {values}."] * bool(values)


def of_jmva(
    elements: list[Element], model: Model, stations: Mapping[str, str], notes: list[str]
) -> Axes | None:
    def axis(element: Element) -> Axis:
        words = element.get("values", "").strip().rstrip(";").split(";")
        limits.require(len(words), limits.SWEEP_POINTS, "points in it")
        values = [common.amount(word, "Each value") for word in words]
        station = element.get("stationName", "")
        return _axis(
            model, element.get("type"), element.get("className", ""), stations.get(station, station), values
        )

    return _collected(((each.get("type"), partial(axis, each)) for each in elements), model, notes)


def of_jsim(
    element: Element | None, model: Model, stations: Mapping[str, str], notes: list[str]
) -> Axes | None:
    """Without `From`, it starts at the model's own value. For all classes at once, it is in percent or in jobs."""
    if element is None or element.get("enabled", "true").lower() != "true":
        return None
    fields = {folded(each.get("name", "")): each.get("value", "") for each in element.findall("field")}

    def axis() -> Axis:
        cls = fields.get("class", "") if fields.get("is single class", "true").lower() == "true" else ""
        station = stations.get(fields.get("station", ""), fields.get("station", ""))
        kind, total = _kind(fields.get("type")), sum(each.load for each in model.closed_classes)
        today = _axis(model, fields.get("type"), cls, station, [1.0])[0].current(model)
        whole = 1 if cls or kind == "servers" else (total or 1) if kind == "population" else 100
        first = common.amount(fields["from"], "Its start") / whole if "from" in fields else today
        last, steps = (common.amount(fields.get(key), f"Its '{key}'") for key in ("to", "steps"))
        limits.require(steps, limits.SWEEP_POINTS, "points in it")
        values = np.linspace(first, last / whole, max(int(steps), 2))
        return _axis(model, fields.get("type"), cls, station, [float(f"{value:.12g}") for value in values])

    return _collected([(fields.get("type"), axis)], model, notes)


def _kind(title: str | None) -> str:
    return _KINDS.get(folded(title or ""), "")


def _axis(model: Model, title: str | None, cls: str, station: str, values: list[float]) -> Axis:
    """Without a class, the values are factors on every class."""
    match _kind(title):
        case "population":
            return p.Population(cls) if cls else p.PopulationScale(), values
        case "rate":
            return p.ArrivalRate(cls) if cls else p.ArrivalScale(), values
        case "mix":
            return p.Mix(cls), values
        case "servers":
            return p.Servers(station), values
        case "demand" | "time" if not cls:
            if not all(values):
                raise ModelError("It scales the station's times by 0.")
            return p.Speed(station), [1 / value for value in values]
        case "demand":
            visits = (model.job_class(cls).visits or {}).get(station, 1.0)
            return p.ServiceTime(station, cls), [value / (visits or 1) for value in values]
        case "time":
            return p.ServiceTime(station, cls), values
    raise ModelError("QNet Studio has no such sweep.")


def _collected(
    candidates: Iterable[tuple[str | None, Callable[[], Axis]]], model: Model, notes: list[str]
) -> Axes | None:
    axes: Axes = {}
    for tried, (title, build) in enumerate(candidates):
        if len(axes) == 2 or tried == _MOST_TRIED:
            notes.append(
                f"A sweep varies two things at most, so the what-ifs from number {tried + 1} on are left out."
            )
            break
        try:
            parameter, values = build()
            if parameter in axes:
                raise ModelError("An earlier one varies the same number.")
            values = [*dict.fromkeys(round(value) if parameter.whole else value for value in values)]
            for value in (min(values), max(values)):
                if not np.isfinite(value):
                    raise ModelError("Its values are too large.")
                parameter.apply(model, value)
            axes[parameter] = values
        except ModelError as error:
            notes.append(f"The stored what-if on '{(title or '')[:60]}' is left out. {error}")
    return axes or None
