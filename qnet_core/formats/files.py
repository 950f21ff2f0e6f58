"""Reads and writes model files, choosing the format by the file's extension."""

import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TypeVar

from qnet_core import limits
from qnet_core.errors import ModelError, TooLargeError
from qnet_core.formats import demand_table, json_file, text, workbook, yaml_file
from qnet_core.formats.document import Document
from qnet_core.formats.jmt import jmva, jmva_export, jsim
from qnet_core.model import Model

READERS: dict[str, Callable[[bytes], Document]] = {
    ".yaml": yaml_file.read,
    ".yml": yaml_file.read,
    ".json": json_file.read,
    ".jmva": jmva.read,
    ".jsimg": jsim.read,
    ".jsimw": jsim.read,
    ".csv": demand_table.read,
    ".tsv": demand_table.read,
    ".txt": demand_table.read,
    ".xlsx": demand_table.read,
}
WRITERS: dict[str, Callable[[Model], bytes]] = {
    ".yaml": yaml_file.write,
    ".yml": yaml_file.write,
    ".json": json_file.write,
    ".jmva": jmva_export.write,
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


def save(content: Model | workbook.Results, path: FileName) -> None:
    """Write a model in the format that the extension names, or a solution or sweep as an .xlsx workbook.

    What the format has no place for comes as warnings.
    """
    for note in write(content, path):
        warnings.warn(note, stacklevel=2)


def write(content: Model | workbook.Results, path: FileName) -> tuple[str, ...]:
    """As `save`, but it returns the notes."""
    name = os.fspath(path)
    if isinstance(content, Model):
        data, notes = write_bytes(content, name), left_out(content, name)
    else:
        data, notes = _by_extension({".xlsx": workbook.write}, name, "write results to")(content), ()
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise ModelError(f"Can't write '{name}': {error.strerror}.") from error
    return notes


def left_out(model: Model, name: str) -> tuple[str, ...]:
    """Notes on what a file of this name won't hold. Raises ModelError if it can't stand for the model."""
    return jmva_export.left_out(model) if _by_extension(WRITERS, name, "write") is jmva_export.write else ()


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
    if len(data) > limits.FILE_BYTES:
        raise TooLargeError(f"The file is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB.")
    document = reader(data)
    return replace(document, notes=(*text.doubts(data), *document.notes))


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
