"""Keeps a file that is full of faults from costing memory: pydantic keeps about 2 KB for each that it finds."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

_PIECE = 1000


def up_to_first_fault(parts: list[Any], schema: type[BaseModel]) -> list[Any]:
    """The stations or classes, cut off soon after the first wrong entry of a list or mapping, if there is one."""
    for k, part in enumerate(parts):
        cut = {
            field: start
            for field, value in (part.items() if isinstance(part, dict) else ())
            if field in schema.model_fields and (start := _faulty_start(value, schema, field)) is not None
        }
        if cut:
            return [*parts[:k], part | cut]
    return parts


def _faulty_start(value: Any, schema: type[BaseModel], field: str) -> Any:
    """Enough of the value to show its first fault, or None if it has none."""
    for piece, end in _pieces(value):
        try:
            _adapter(schema, field).validate_python(piece)
        except ValidationError:
            return _head(value, end)
    return None


def _pieces(value: Any) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Values of the same shape that together hold every entry, each with the place at which it ends."""
    if isinstance(value, list):
        for start in range(0, len(value), _PIECE):
            yield value[start : start + _PIECE], (start + _PIECE,)
    elif isinstance(value, dict):
        items = list(value.items())
        if any(isinstance(item, list | dict) for _, item in items):
            for key, item in items:
                for piece, end in _pieces(item) if item and isinstance(item, list | dict) else [(item, ())]:
                    yield {key: piece}, (key, *end)
        else:
            for piece, end in _pieces(items):
                yield dict(piece), end


def _head(value: Any, end: tuple[Any, ...]) -> Any:
    if not end:
        return value
    if isinstance(end[0], str):
        return {end[0]: _head(value[end[0]], end[1:])}
    return value[: end[0]] if isinstance(value, list) else dict(islice(value.items(), end[0]))


@cache
def _adapter(schema: type[BaseModel], field: str) -> TypeAdapter[Any]:
    return TypeAdapter(schema.model_fields[field].rebuild_annotation())
