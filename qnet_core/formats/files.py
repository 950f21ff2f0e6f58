"""Reads and writes model files, choosing the format by the file's extension."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path, PurePath
from typing import TypeVar

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.formats import json_file, yaml_file
from qnet_core.formats.document import Document
from qnet_core.model import Model

READERS: dict[str, Callable[[bytes], Document]] = {
    ".yaml": yaml_file.read,
    ".yml": yaml_file.read,
    ".json": json_file.read,
}
WRITERS: dict[str, Callable[[Model], bytes]] = {
    ".yaml": yaml_file.write,
    ".yml": yaml_file.write,
    ".json": json_file.write,
}

T = TypeVar("T")
FileName = str | os.PathLike[str]


def read(path: FileName) -> Document:
    """The model in a file, with what the import changed and any stored what-if."""
    return read_bytes(file_bytes(path), os.fspath(path))


def load(path: FileName) -> Model:
    """The model in a file. What the import changed comes as warnings."""
    document = read(path)
    for note in document.notes:
        warnings.warn(note, stacklevel=2)
    return document.model


def save(model: Model, path: FileName) -> None:
    """Write the model in the format that the extension names."""
    data = write_bytes(model, os.fspath(path))
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise ModelError(f"Can't write '{os.fspath(path)}': {error.strerror}.") from error


def file_bytes(path: FileName) -> bytes:
    """A file's content, reading no more than just past the limit."""
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise ModelError(f"Can't read '{os.fspath(path)}': {error.strerror}.") from error


def read_bytes(data: bytes, name: str) -> Document:
    """As `read`, for an upload."""
    reader = _by_extension(READERS, name, "read")
    limits.require(len(data), limits.FILE_BYTES, "bytes in the file")
    return reader(data)


def write_bytes(model: Model, name: str) -> bytes:
    """As `save`, for a download."""
    return _by_extension(WRITERS, name, "write")(model)


def _by_extension(table: dict[str, T], name: str, verb: str) -> T:
    extension = PurePath(name).suffix.strip().lower()
    if extension not in table:
        raise ModelError(
            f"Can't {verb} '{PurePath(name).name}': its name must end in one of {', '.join(table)}."
        )
    return table[extension]
