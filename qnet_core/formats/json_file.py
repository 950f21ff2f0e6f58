"""`qnet/1` as JSON."""

import json
from typing import Any

from qnet_core import limits
from qnet_core.errors import ModelError, TooLargeError
from qnet_core.formats import typed
from qnet_core.formats.document import Document
from qnet_core.formats.text import decode, unfenced
from qnet_core.model import Model


def read(data: bytes) -> Document:
    return Document(typed.model_of(parse(unfenced(decode(data)))))


def write(model: Model) -> bytes:
    return (json.dumps(model.to_dict(), indent=2, ensure_ascii=False) + "\n").encode()


def parse(text: str) -> Any:
    """Plain values from JSON text, where a key given twice is an error."""
    limits.require(sum(map(text.count, ",[{")), limits.VALUES, "values in the JSON")
    try:
        return json.loads(text, object_pairs_hook=_unique, parse_int=_integer)
    except json.JSONDecodeError as error:
        if not text.strip():
            raise ModelError("The file is empty. A model needs 'stations' and 'classes'.") from None
        hint = " Remove the comma before it." * (
            text[: error.pos].rstrip().endswith(",") and text[error.pos :][:1] in ("]", "}")
        )
        hint += " JSON can't hold comments, but YAML can." * text.startswith(("//", "/*", "#"), error.pos)
        raise ModelError(
            f"Line {error.lineno}, column {error.colno}: this isn't valid JSON: {error.msg}.{hint}"
        ) from None
    except RecursionError:
        raise TooLargeError(f"The JSON is nested more than {limits.NESTING} levels deep.") from None


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 100 else float(digits)  # Python refuses very long integers


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ModelError(f"The JSON gives {key!r} twice in one object. Remove one.")
        mapping[key] = value
    return mapping
