"""The one place where a file's bytes become text."""

import codecs
import re

from qnet_core.errors import ModelError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Not ISO-8859-1: Windows-1252 agrees with it on every letter, and adds € and curly quotes.
_CODE_PAGE = re.compile(
    r"iso-?8859-(?!1$)\d+|(windows-|cp)\d+|koi8-.|shift.jis|euc-..|gb\w+|big5|macroman", re.I
)


def decode(data: bytes, declared: str = "") -> str:
    """Text from UTF-8, UTF-16 or UTF-32, or else the `declared` encoding or Windows-1252.

    A declaration comes after UTF-8, since editors change a file's encoding and leave the declaration.
    """
    for encoding in _encodings(data, declared):
        try:
            return tidy(data.decode(encoding))
        except (ValueError, LookupError):
            continue
    raise ModelError("This isn't a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def tidy(text: str) -> str:
    """With every line ending in LF, and without the marks that editors put at the start and the end."""
    return text.lstrip("\ufeff").rstrip("\x00\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encodings(data: bytes, declared: str) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:200].rstrip(b"\x00")
    if 0 in head:  # without a mark, UTF-16 shows in the zero half of every ASCII letter
        return ("utf-16-le",) if head[1::2].count(0) > head[::2].count(0) else ("utf-16-be",)
    if _CODE_PAGE.fullmatch(declared):
        return "utf-8", declared, "cp1252"
    return "utf-8", "cp1252", *["latin-1"] * bool(declared)
