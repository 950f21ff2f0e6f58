"""The station fields that hold a list or a mapping, as the text of one cell."""

import json
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from qnet_core import ModelError

EXAMPLES = {
    "rates": "1, 1.8, 2.4",
    "accept": "1, 1, 0.5, 0",
    "position": "200, 120",
    "class_capacity": "Web: 3, Batch: 2",
    "class_accept": "Web: [1, 0.5, 0]",
}
BY_CLASS = ("class_capacity", "class_accept")


def write(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(
            f"{name if name.isalnum() else json.dumps(name, ensure_ascii=False)}: "
            + (f"[{write(each)}]" if isinstance(each, list) else write(each))
            for name, each in value.items()
        )
    return ", ".join(map(write, value)) if isinstance(value, list) else repr(value).removesuffix(".0")


def read(field: str, text: str) -> Any:
    yaml = YAML(typ="base", pure=True)  # leaves every name as text
    text = text.strip()
    try:
        if field not in BY_CLASS:
            return _numbers(text.strip("[]").replace(",", " ").split())
        mapping = yaml.load(text if text.startswith("{") else f"{{{text}}}")
        return {name: _numbers(value) for name, value in mapping.items()}
    except (YAMLError, ValueError, TypeError, AttributeError, RecursionError):
        raise ModelError(f"can't read '{text[:40]}' as '{field}'. Write it like {EXAMPLES[field]}") from None


def _numbers(value: Any) -> float | list[float]:
    return [float(each) for each in value] if isinstance(value, list) else float(value)
