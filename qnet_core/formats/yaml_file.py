"""`qnet/1` as YAML 1.2, where `NO` is a name and `2e-2` a number."""

import io
import re
import warnings
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.composer import MaxDepthExceededError
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.representer import SafeRepresenter

from qnet_core import limits
from qnet_core.errors import ModelError, Path, TooLargeError
from qnet_core.formats import typed
from qnet_core.formats.document import Document
from qnet_core.formats.text import decode, unfenced
from qnet_core.model import Model

_TEXT_FIELDS = ("name", "description", "reference")  # a station may be called 007 or 1e3
_MARKS = (",", ":", "[", "{", "\n", "- ", "? ")
_TAG = "tag:yaml.org,2002:"
_TOO_DEEP = f"The YAML is nested more than {limits.NESTING} levels deep, which no model needs."


def read(data: bytes) -> Document:
    return Document(from_yaml(decode(data)))


def write(model: Model) -> bytes:
    return to_yaml(model).encode()


def from_yaml(text: str) -> Model:
    """The model in YAML text. Errors name the line."""
    limits.require(len(text), limits.FILE_BYTES, "characters of YAML")
    # Parsing is slow, so the values are first counted by the marks that stand between them.
    limits.require(
        sum(map(text.count, _MARKS)), limits.YAML_VALUES, "values in the YAML (JSON may hold more)"
    )
    yaml = YAML(typ="safe", pure=True)
    root = _compose(yaml, unfenced(text))
    data = _Values(yaml).of(root)
    try:
        return typed.model_of(data)
    except ModelError as error:
        if not error.path:
            raise
        raise type(error)(f"Line {_line_of(root, error.path)}: {error}", error.path) from None


class _Representer(SafeRepresenter):
    def represent_scalar(self, tag: Any, value: Any, style: Any = None, anchor: Any = None) -> Any:
        """ruamel would leave `?a` and `:a` bare, and then can't read them between braces."""
        return super().represent_scalar(tag, value, "'" if value.startswith(("?", ":")) else style, anchor)


def to_yaml(model: Model) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.Representer = _Representer
    yaml.default_flow_style = None  # the innermost mappings on one line each
    yaml.width = 10**9
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.representer.sort_base_mapping_type_on_output = False
    stream = io.StringIO()
    yaml.dump(model.to_dict(), stream)
    return stream.getvalue()


def _compose(yaml: YAML, text: str) -> Node:
    yaml.max_depth = limits.NESTING
    try:
        with warnings.catch_warnings(action="ignore"):  # ruamel warns of an anchor that is named twice
            root: Node | None = yaml.compose(text)
    except MaxDepthExceededError:
        raise TooLargeError(_TOO_DEEP) from None
    except (
        YAMLError,
        AssertionError,
        ValueError,
        OverflowError,
    ) as error:  # the last three: bad directives, escapes
        raise ModelError(_syntax_message(error, text)) from None
    if root is None:
        raise ModelError("The file is empty. A model needs 'stations' and 'classes'.")
    return root


def _syntax_message(error: Exception, text: str) -> str:
    mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
    if mark is None or problem is None:
        return f"This isn't valid YAML: {str(error).splitlines()[0] if str(error) else 'it cannot be read'}."
    message = f"Line {mark.line + 1}, column {mark.column + 1}: this isn't valid YAML: {problem}."
    start = getattr(error, "context_mark", None)
    if text[mark.index : mark.index + 1] == "\t":
        return f"{message} Indent with spaces, not tabs."
    if found := re.search(r"(?:^ *|[:-])\xa0", text, re.M):
        line = text.count("\n", 0, found.end()) + 1
        return f"{message} Line {line} has a no-break space, as web pages do. Type a plain one there."
    if start is not None and start.line != mark.line:
        return f"{message} Check the brackets, quotes and indents from line {start.line + 1} on."
    return message


class _Values:
    """Plain values from YAML nodes. They are counted, since aliases can multiply a small file without end."""

    def __init__(self, yaml: YAML) -> None:
        self._constructor = yaml.constructor
        self._count = 0

    def of(self, node: Node, depth: int = 0, as_text: bool = False) -> Any:
        self._spend(node)
        if depth > limits.NESTING:
            raise TooLargeError(_TOO_DEEP)
        if isinstance(node, SequenceNode):
            return [self.of(item, depth + 1) for item in node.value]
        if isinstance(node, MappingNode):
            return self._mapping(node, depth)
        kind = str(node.tag).removeprefix(_TAG)
        if kind == "null" and not (as_text and node.value):
            return None
        if as_text or kind not in ("int", "float", "bool"):
            return node.value
        try:
            return self._constructor.construct_object(node)
        except (ValueError, KeyError, IndexError):
            return node.value  # the schema says that it isn't a number

    def _spend(self, node: Node) -> None:
        """Long text counts as several values."""
        self._count += 1 + (len(node.value) // 40 if isinstance(node, ScalarNode) else 0)
        limits.require(self._count, limits.YAML_VALUES, "values in the YAML, with its aliases written out")

    def _mapping(self, node: MappingNode, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in node.value:
            line = f"Line {key.start_mark.line + 1}"
            if not isinstance(key, ScalarNode):
                raise ModelError(f"{line}: a key must be a plain name.")
            self._spend(key)
            if key.value in own:
                raise ModelError(f"{line}: '{key.value}' is given twice. Remove one.")
            content = self.of(
                value, depth + 1, as_text=depth <= 2 and typed.keyword(key.value) in _TEXT_FIELDS
            )
            if key.tag != _TAG + "merge":
                own[key.value] = content
                continue
            for source in content if isinstance(content, list) else [content]:
                if not isinstance(source, dict):
                    raise ModelError(f"{line}: '<<' must be followed by a mapping.")
                merged |= {name: item for name, item in source.items() if name not in merged}
        return merged | own


def _line_of(node: Node, path: Path) -> int:
    """The line of the deepest part of `path` that the text holds."""
    line: int = node.start_mark.line
    for step in path:
        if isinstance(node, SequenceNode) and isinstance(step, int) and step < len(node.value):
            node = node.value[step]
            line = node.start_mark.line
        elif isinstance(node, MappingNode) and (pair := _pair(node, step)):
            line, node = pair[0].start_mark.line, pair[1]
        else:
            break
    return line + 1


def _pair(node: MappingNode, key: str | int) -> tuple[Node, Node] | None:
    exact = (pair for pair in node.value if pair[0].value == key)
    return next(exact, None) or next(
        (pair for pair in node.value if typed.keyword(pair[0].value) == key), None
    )
