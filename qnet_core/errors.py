"""The errors that a model can cause. Each message names the cause and says what to change."""

from collections.abc import Iterable
from difflib import get_close_matches

Path = tuple[str | int, ...]


class ModelError(ValueError):
    """The model, file or link is wrong. `path` leads to the field at fault, where there is one."""

    def __init__(self, message: str, path: Path = ()) -> None:
        super().__init__(message)
        self.path = path


class UnstableError(ModelError):
    """Open load saturates `station`. Every arrival rate times `scale` is the load at which that begins."""

    def __init__(self, message: str, station: str = "", scale: float = float("nan")) -> None:
        super().__init__(message)
        self.station = station
        self.scale = scale


class TooLargeError(ModelError):
    """The input passes a stated limit, or the method would pass its budget."""


class NotApplicableError(ModelError):
    """This method or distribution doesn't cover this model."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that helps with a misspelt name: the nearest choice, or else the first few."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word[:100].strip().casefold(), by_folded, n=1)
    if close:
        return f"Did you mean '{by_folded[close[0]]}'?"
    return f"Choose from {listing(by_folded.values(), most=14)}." if by_folded else ""


def listing(names: Iterable[str], most: int = 5) -> str:
    """Names in quotes, cut short with a count of the rest."""
    quoted = [f"'{name}'" for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
