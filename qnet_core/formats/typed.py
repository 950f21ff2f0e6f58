"""`qnet/1` as people type it: keywords in any case, and numbers with units or in quotes."""

import re
from collections.abc import Collection
from typing import Any

from qnet_core import limits
from qnet_core.errors import ModelError, Path, TooLargeError
from qnet_core.formats import quantities, screening
from qnet_core.model import Model
from qnet_core.model.fields import shown
from qnet_core.model.parts import JobClass, Part, Station
from qnet_core.model.routing import SINK, SOURCE
from qnet_core.model.schema import SECONDS

_PARTS: dict[str, type[Part]] = {"stations": Station, "classes": JobClass}
_WORDS = ("name", "kind", "discipline", "reference")
_KINDS = {
    "service": "time",
    "arrival_rate": "rate",
    "routing": "share",
    "accept": "share",
    "class_accept": "share",
}
_WHOLE = ("population", "servers", "capacity", "class_capacity", "max_jobs")


def model_of(data: Any) -> Model:
    """The model in plain values. What can't be made sense of is left for the model's own checks to name."""
    if not isinstance(data, dict):
        return Model.from_dict(data)
    data = _with_keywords(data, ("format", *Model.model_fields), ())
    if isinstance(unit := data.get("time_unit"), str):
        data["time_unit"] = unit = quantities.unit_of(unit) if quantities.unit_of(unit) in SECONDS else unit
    unit = unit if isinstance(unit, str) and unit in SECONDS else "s"
    for key, limit in (("stations", limits.STATIONS), ("classes", limits.CLASSES)):
        if isinstance(parts := data.get(key), list):
            limits.require(len(parts), limit, key)
            data[key] = screening.up_to_first_fault(
                [_part(p, (key, k), unit) for k, p in enumerate(parts)], _PARTS[key]
            )
    return Model.from_dict(data)


def keyword(key: str) -> str:
    """`arrival_rate` for `Arrival rate`, `arrival-rate` and `arrivalRate`."""
    return "_".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[-_]", " ", key[:100]).lower().split())


def _with_keywords(mapping: dict[str, Any], known: Collection[str], path: Path) -> dict[str, Any]:
    """Of unknown keys it keeps the first, which is the one that gets named."""
    fields: dict[str, Any] = {}
    unknown: dict[str, Any] = {}
    for key, value in mapping.items():
        field = key if key in known else keyword(key)
        if field not in known:
            unknown = unknown or {key: value}
        elif field in fields:
            raise ModelError(f"'{field}' is given twice, once as {shown(key)}. Remove one.", (*path, field))
        else:
            fields[field] = value
    return fields | unknown


def _part(part: Any, path: Path, unit: str) -> Any:
    if not isinstance(part, dict):
        return part
    known = _PARTS[str(path[0])].model_fields
    fields = _with_keywords(part, known, path)
    if isinstance(routing := fields.get("routing"), dict) and isinstance(
        stops := fields.get("service"), dict
    ):
        fields["routing"] = {
            stop: _with_ends(row, stops) if isinstance(row, dict) else row
            for stop, row in _with_ends(routing, stops).items()
        }
    for field, value in fields.items():
        if field in known and field not in _WORDS:
            fields[field] = _numbers(value, (*path, field), unit)
    return fields


def _with_ends(mapping: dict[str, Any], stops: Collection[str]) -> dict[str, Any]:
    """`Source` and `Sink` are keywords too, unless the class has a stop of that name."""
    ends = {
        key: end for key in mapping if key not in stops and (end := key.strip().lower()) in (SOURCE, SINK)
    }
    changed = {ends.get(key, key): value for key, value in mapping.items()}
    return changed if len(changed) == len(mapping) else mapping


def _numbers(value: Any, path: Path, unit: str) -> Any:
    if len(path) > limits.NESTING:
        raise TooLargeError(f"The model is nested more than {limits.NESTING} levels deep.")
    if isinstance(value, list):
        return [_numbers(item, (*path, k), unit) for k, item in enumerate(value)]
    if isinstance(value, dict):
        if split := next((key for key, item in value.items() if item is None and key[:1].isdigit()), None):
            message = (
                f"{shown(split)} has no value. If it ends a number, write that with a point: 0.5, not 0,5."
            )
            raise ModelError(message, (*path, split))
        return {key: _numbers(item, (*path, key), unit) for key, item in value.items()}
    if not isinstance(value, str) or not (options := quantities.readings(value)):
        return value
    # A point is always a decimal point here, as it is in YAML and JSON.
    quantity = options.get(".") or options[","]
    if "," in value and len(set(options.values())) == 2 and path[2] not in _WHOLE:
        large, small = (options[mark].value for mark in ".,")
        raise ModelError(
            f"{shown(value)} could be {small:g} or {large:g}. Write it in one of these ways.", path
        )
    fits = quantities.kind_of(quantity.unit) in ("", _KINDS.get(str(path[2])))
    return quantities.converted(quantity, unit) if fits else value
