"""The sample models, by the stem of their file's name."""

from functools import cache

from qnet_core import Model, load
from qnet_ui.site_files import SITE

FIRST = "mixed"


@cache
def samples() -> dict[str, Model]:
    """Every sample, starting with the one that the app opens on."""
    paths = sorted((SITE / "sample_models").glob("*.yaml"), key=lambda path: (FIRST not in path.stem, path))
    return {path.stem: load(path) for path in paths}
