"""A model as the value of the app's `?m=`: a version, a dot, and zlib-compressed JSON in URL-safe Base64."""

import base64
import json
import re
import zlib
from typing import Any
from urllib.parse import unquote

from qnet_core import limits
from qnet_core.errors import ModelError, TooLargeError
from qnet_core.formats import json_file, typed
from qnet_core.model import Model

_VERSION = "1"
_CUT_OFF = (
    "The link is cut off: its end is missing. Copy the whole link again, or ask for the model as a file."
)
_DAMAGED = "The link is damaged or cut off. Copy the whole link again, or ask for the model as a file."


def to_link(model: Model) -> str:
    """The value of the app's `?m=` for this model."""
    return pack(model.to_dict())


def from_link(text: str) -> Model:
    """The model in a value of `?m=`, or in a whole address that has one."""
    inside = re.search(r"[?&]m=([^&#]*)", text)
    return typed.model_of(unpack(unquote(inside[1]) if inside else text))


def pack(value: object) -> str:
    """Any JSON value as text for an address."""
    packed = zlib.compress(json.dumps(value, separators=(",", ":"), ensure_ascii=False).encode(), level=9)
    return f"{_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def unpack(text: str) -> Any:
    """The value that `pack` was given. zlib's checksum catches a changed letter."""
    limits.require(len(text), limits.LINK_BYTES, "characters in the link")
    version, dot, body = "".join(text.split()).rstrip("=").partition(".")  # mail programs fold long lines
    if not dot or not re.fullmatch(r"\d{1,6}", version) or not re.fullmatch(r"[\w-]*", body, re.ASCII):
        raise ModelError(_DAMAGED)
    if version != _VERSION:
        raise ModelError(
            f"The link has version {version}, which a later QNet Studio made. Upgrade to open it."
        )
    body = body[:-1] if len(body) % 4 == 1 else body
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(
            base64.urlsafe_b64decode(body + "=" * (-len(body) % 4)), limits.LINK_BYTES + 1
        )
        if len(data) > limits.LINK_BYTES:
            raise TooLargeError(
                f"The link unpacks to more than the limit of {limits.LINK_BYTES:,} bytes. Use a file."
            )
        if not inflater.eof:
            raise ModelError(_CUT_OFF)
        return json_file.parse(data.decode())
    except (zlib.error, UnicodeDecodeError):
        raise ModelError(_DAMAGED) from None
