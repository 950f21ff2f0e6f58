"""Turns pydantic's findings into one ModelError that a person can act on."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from qnet_core.errors import ModelError, suggest
from qnet_core.model.fields import shown
from qnet_core.model.parts import JobClass, Station

_PARTS: dict[str, tuple[str, type[BaseModel]]] = {
    "stations": ("Station", Station),
    "classes": ("Class", JobClass),
}
_MAPPING = "must be a mapping of names to values"
_SHAPES = {"dict_type": _MAPPING, "model_type": _MAPPING, "tuple_type": "must be a list"}


def explain(error: ValidationError, data: Mapping[str, Any], top: type[BaseModel]) -> ModelError:
    """The first finding. A misspelt field goes first, since it explains a missing one."""
    findings = error.errors(include_url=False)
    finding = next((each for each in findings if each["type"] == "extra_forbidden"), findings[0])
    if isinstance(cause := finding.get("ctx", {}).get("error"), ModelError):
        return cause
    path = tuple(step for step in finding["loc"] if step != "[key]")
    owner, schema, inside = "The model", top, path
    if len(path) >= 2 and path[0] in _PARTS and isinstance(path[1], int):
        noun, schema = _PARTS[str(path[0])]
        owner, inside = f"{noun} {_name_of(data[str(path[0])], path[1])}", path[2:]
    complaint = _complaint(finding, inside, schema).rstrip()
    return ModelError(f"{owner}: {sentence(complaint)}", path)


def sentence(text: str) -> str:
    text = text.rstrip()
    return text if text.endswith((".", "?")) else text + "."


def _name_of(entries: Any, position: int) -> str:
    entry = entries[position] if isinstance(entries, list | tuple) else None
    name = entry.get("name") if isinstance(entry, Mapping) else None
    return (
        f"'{name[:200]}'"
        if isinstance(name, str) and name.strip() and name.isprintable()
        else f"number {position + 1}"
    )


def _complaint(finding: ErrorDetails, inside: tuple[str | int, ...], schema: type[BaseModel]) -> str:
    kind, context, value = finding["type"], finding.get("ctx", {}), finding["input"]
    field = " → ".join(f"entry {step + 1}" if isinstance(step, int) else shown(step) for step in inside)
    if kind == "extra_forbidden":
        return f"there is no field {field}. {suggest(str(inside[-1]), schema.model_fields)}"
    if kind == "missing":
        return f"{field} is missing"
    if kind == "value_error":
        return f"{field} {context['error']}".lstrip()
    if kind == "literal_error":
        return f"{field} must be {context['expected']}, not {shown(value)}"
    if kind == "too_short":
        return f"{field} must not be empty"
    if kind == "too_long":
        return f"{field} may have at most {context['max_length']:,} entries"
    if kind in _SHAPES:
        return f"{field or 'it'} {_SHAPES[kind]}, not {shown(value)}"
    return f"{field or 'it'} is not valid: {finding['msg']}"
