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
            return tidy(_nearly_utf8(data) if encoding == "utf-8" else data.decode(encoding))
        except (ValueError, LookupError):
            continue
    raise ModelError("This isn't a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def doubts(data: bytes) -> tuple[str, ...]:
    """A note for a file that may be in another code page: Western languages seldom have four accents in a row."""
    if data.startswith((b"PK", b"<?xml")) or _encodings(data, "") != ("utf-8", "cp1252"):
        return ()
    odd = re.search("[\udc80-\udcff]{2}", data.decode(errors="surrogateescape")) and re.search(
        rb"[\x80-\xff]{4}", data
    )
    return ("The file is read as Windows-1252. If its names look wrong, save it as UTF-8.",) * bool(odd)


def unfenced(text: str) -> str:
    """Without the ``` lines around text that was copied from a page. Line numbers stay as they are."""
    bare = text.strip()
    if not (bare.startswith("```") and bare.endswith("\n```")):
        return text
    return re.sub("```.*", "", text.rstrip()[:-3], count=1)


def _nearly_utf8(data: bytes) -> str:
    """UTF-8, where a few letters may have been typed in with a Windows-1252 editor."""
    text = data.decode(errors="surrogateescape")
    stray = len(data) - len(data.decode(errors="ignore").encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    if stray and sound <= stray:
        raise ValueError("mostly not UTF-8")
    return re.sub(
        "[\udc80-\udcff]+", lambda run: run[0].encode(errors="surrogateescape").decode("cp1252"), text
    )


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
