"""How the hot loops are compiled, and where the machine code is kept."""

import ast
import hashlib
import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorize; infinities keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}

KERNELS: list[Any] = []  # Numba's dispatchers


def kernel(function: F) -> F:
    """Compile on first use, and cache in the first place that is writable.

    Those are NUMBA_CACHE_DIR, the source's folder, the user's cache and a private temporary folder.
    """
    compiled = _cached(function, config.CACHE_DIR) or _cached(function, _private_folder())
    KERNELS.append(compiled or njit(**_OPTIONS)(function))
    return cast(F, KERNELS[-1])


def _cached(function: Callable[..., Any], folder: str) -> Any:
    usual, config.CACHE_DIR = config.CACHE_DIR, folder
    try:
        compiled = njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder is writable
        return None
    finally:
        config.CACHE_DIR = usual
    # Numba watches only the kernel's own file, so after an upgrade it would run old copies of its helpers.
    with suppress(AttributeError):  # there is no cache under NUMBA_DISABLE_JIT
        index = compiled._cache._cache_file
        sources = Path(function.__code__.co_filename), Path(__file__)
        index._source_stamp = index._source_stamp, *map(_digest, sources)
    return compiled


@cache
def _digest(source: Path) -> bytes:
    """Of a module, and of those beside it that it imports."""
    try:
        text = source.read_text(encoding="utf-8")
    except OSError:  # as in an archive
        return b""
    imports = [each for each in ast.parse(text).body if isinstance(each, ast.ImportFrom)]
    names = [f"{each.module}.{name.name}".split(".") for each in imports for name in each.names]
    beside = sorted({parts[2] for parts in names if parts[:2] == ["qnet_core", source.parent.name]})
    helpers = [source.with_name(f"{name}.py") for name in beside]
    return hashlib.sha256(b"".join([text.encode(), *map(_digest, helpers)])).digest()


def _private_folder() -> str:
    """Cached code gets run, so a folder that anyone else could write to won't do."""
    try:
        folder = Path(tempfile.gettempdir()) / f"qnet-kernels-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except (OSError, AttributeError):  # Windows has no user ids
        return ""
    private = stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077
    return str(folder) if private else ""
