"""What the host sets, by environment variables."""

import math
import os


def most_seconds() -> float:
    """The most time that a visitor, or a link, can allow for one answer."""
    return _positive("QNET_MAX_SECONDS", 60.0)


def solve_bytes() -> float:
    return 1e6 * _positive("QNET_SOLVE_MB", 2000.0)


def cache_bytes() -> float:
    return 1e6 * _positive("QNET_CACHE_MB", 500.0)


def check() -> None:
    """Raises ValueError for a setting that makes no sense."""
    for setting in (most_seconds, solve_bytes, cache_bytes):
        setting()


def _positive(name: str, default: float) -> float:
    text = os.environ.get(name, "").strip()
    try:
        value = float(text or default)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be a number above 0, such as {default:g}, not '{text}'.")
    return value
