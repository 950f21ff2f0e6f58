"""XML from outside, read within the limits and with no entities."""

import re
from collections import Counter
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from qnet_core import limits
from qnet_core.errors import ModelError, TooLargeError
from qnet_core.formats.text import decode

_DECLARATION = re.compile(r"\s*<\?xml[^>]{0,200}\?>")


class Census:
    """A parser's target that counts elements by name, and keeps none."""

    def __init__(self) -> None:
        self.tags: Counter[str] = Counter()
        self.size = self._depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tags[_local(tag)] += 1
        self.size, self._depth = self.size + 1, self._depth + 1
        limits.require(self.size, limits.VALUES, "XML elements")
        if self._depth > limits.XML_NESTING:
            raise TooLargeError(f"The XML is nested more than {limits.XML_NESTING} levels deep.")

    def end(self, tag: str) -> None:
        self._depth -= 1


class _Tree(Census):
    def __init__(self) -> None:
        super().__init__()
        self.builder = TreeBuilder()
        self.data = self.builder.data

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        super().start(tag, attributes)
        self.builder.start(_local(tag), attributes)

    def end(self, tag: str) -> None:
        super().end(tag)
        self.builder.end(_local(tag))


def parse(data: bytes) -> Element:
    """The root, with namespaces left off the tags."""
    declared = re.match(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,30})", data)
    text = decode(data, declared[1].decode() if declared else "")
    if declaration := _DECLARATION.match(
        text
    ):  # its encoding is spent, and space before it would be an error
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    tree = _Tree()
    feed(text, tree)
    return tree.builder.close()


def feed(content: str | bytes, target: Census) -> None:
    parser = DefusedXMLParser(target=target, forbid_dtd=True)
    try:
        parser.feed(content)
        parser.close()
    except DefusedXmlException:
        raise ModelError("The XML has a DOCTYPE, whose entities aren't read. Remove it.") from None
    except ParseError as error:
        cause = str(error).rpartition(": line")[0] or error
        raise ModelError(f"Line {error.position[0]}: this isn't valid XML: {cause}.") from None
    except ModelError:
        raise
    except (LookupError, ValueError):
        raise ModelError("The XML is in an encoding that can't be read. Save it as UTF-8.") from None


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]
