"""Keeps users' text from being read as Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds addresses, emoji codes, icons and arrows after escapes are undone. A word joiner hides them.
_FOUND_LATER = re.compile(r"(:(?=\S)|@|(?<=www)(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE)


def escape(text: object) -> str:
    """Text for a label, a caption, a tooltip or a message, shown letter for letter."""
    joined = _FOUND_LATER.sub("\\1\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", joined)
