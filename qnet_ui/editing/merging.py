"""Joins a draft with the changes that were made elsewhere while it was unfinished."""

from typing import Any

from qnet_core import Model

_PARTS = ("stations", "classes")


def merged(base: Model, draft: Model, current: Model) -> Model:
    """The draft, with every field in which `current` has moved on from `base`."""
    if current == base:
        return draft
    joined = _joined(_by_name(base), _by_name(draft), _by_name(current), depth=3)
    return Model.from_dict(joined | {key: list(joined[key].values()) for key in _PARTS})


def _by_name(model: Model) -> dict[str, Any]:
    document = model.to_dict()
    return document | {key: {part["name"]: part for part in document[key]} for key in _PARTS}


def _joined(base: Any, draft: Any, current: Any, depth: int) -> Any:
    if current == base or (depth and draft is None and isinstance(base, dict)):  # or the draft deleted it
        return draft
    if not depth or not all(isinstance(each, dict) for each in (base, draft, current)):
        return current
    fields = {k: _joined(base.get(k), draft.get(k), current.get(k), depth - 1) for k in draft | current}
    return {key: value for key, value in fields.items() if value is not None}
