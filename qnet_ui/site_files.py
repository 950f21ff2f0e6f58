"""Where the app's scripts, theme and samples are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# An editable install freezes the wheel's copy, so a checkout goes first.
_IN_CHECKOUT = all(
    (_PACKAGE.parent / name).exists() for name in ("app.py", "pyproject.toml", "sample_models")
)
SITE = _PACKAGE.parent if _IN_CHECKOUT else _PACKAGE / "site"
