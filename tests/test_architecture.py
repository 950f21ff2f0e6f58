"""Imports run one way, down the list in docs/architecture.md."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    ("app", "pages"),
    ("qnet_ui",),
    ("qnet_core.cli",),
    ("qnet_core.plots",),
    ("qnet_core.papers",),
    ("qnet_core.planning",),
    ("qnet_core.solve",),
    ("qnet_core.approximate", "qnet_core.simulation"),
    ("qnet_core.exact",),
    ("qnet_core.method",),
    ("qnet_core.results", "qnet_core.formats"),
    ("qnet_core.model",),
    ("qnet_core.limits", "qnet_core.errors", "qnet_core.arrays", "qnet_core.jit", "qnet_core.progress"),
]
METHODS = ("qnet_core.exact", "qnet_core.approximate", "qnet_core.simulation")
FRONT_DOOR = ROOT / "qnet_core" / "__init__.py"
SOURCES = [
    ROOT / "app.py",
    *(p for top in ("pages", "qnet_ui", "qnet_core") for p in (ROOT / top).rglob("*.py")),
]


def within(module, packages):
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


def depth(module):
    return next((place for place, packages in enumerate(LAYERS) if within(module, packages)), None)


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def breaches(path):
    module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
    own = depth(module)
    assert own is not None, f"{module} belongs to no layer"
    for other in imported_by(path):
        # The package's own exports reach everything beneath the command.
        theirs = (
            depth("qnet_core.cli") if depth(other) is None and within(other, ["qnet_core"]) else depth(other)
        )
        if (
            (theirs is not None and theirs < own)
            or (within(module, ["qnet_core"]) and within(other, ["streamlit"]))
            or (within(module, METHODS) and within(other, ["qnet_core.formats"]))
        ):
            yield f"{module} imports {other}"


def test_imports_run_one_way():
    assert [each for path in SOURCES if path != FRONT_DOOR for each in breaches(path)] == []


@pytest.mark.parametrize("package", ["qnet_ui", "pages"])
def test_the_app_is_not_imported_by_the_library(package):
    assert not any(within(other, [package]) for other in imported_by(FRONT_DOOR))
