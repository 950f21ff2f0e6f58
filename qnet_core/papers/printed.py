"""A printed table beside its recomputed values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from qnet_core.model import Model

Verdict = Literal["agrees", "misprint", "differs", "as printed"]
Place = tuple[str, str]  # row and column


@dataclass(frozen=True)
class Entry:
    """One printed value. `ours` is None where the paper took it from a source that we can't rerun."""

    row: str
    column: str
    printed: str
    ours: float | None = None
    note: str = ""
    misprint: bool = False

    @property
    def decimals(self) -> int:
        return len(self.printed.partition(".")[2])

    @property
    def verdict(self) -> Verdict:
        """A value agrees if ours is within one unit in its last printed digit."""
        if self.misprint:
            return "misprint"
        if self.ours is None:
            return "as printed"
        close = math.isclose(float(self.printed), self.ours, abs_tol=10.0**-self.decimals * (1 + 1e-9))
        return "agrees" if close else "differs"


@dataclass(frozen=True)
class Table:
    source: str
    about: str
    corner: str  # what the rows are
    entries: tuple[Entry, ...]
    model: Model  # one of the networks behind it

    def noting(self, notes: Mapping[Place, str], misprint: bool = False) -> "Table":
        """A copy with a remark on some entries."""
        entries = {(each.row, each.column): each for each in self.entries}
        for place, note in notes.items():
            entries[place] = replace(entries[place], note=note, misprint=misprint)
        return replace(self, entries=tuple(entries.values()))

    def frame(self) -> pd.DataFrame:
        """Index (row, column), columns `printed`, `ours`, `verdict` and `note`."""
        rows = [(e.row, e.column, e.printed, e.ours, e.verdict, e.note) for e in self.entries]
        names = ["row", "column", "printed", "ours", "verdict", "note"]
        return pd.DataFrame(rows, columns=names).set_index(["row", "column"])


def grid(
    columns: Sequence[str], printed: Mapping[str, str], ours: Iterable[Sequence[float | None]]
) -> tuple[Entry, ...]:
    """Entries from each row's printed values, with spaces between them, and from ours for the same rows."""
    return tuple(
        Entry(row, column, text, None if value is None else float(value))
        for (row, line), values in zip(printed.items(), ours, strict=True)
        for column, text, value in zip(columns, line.split(), values, strict=True)
    )


def listed(*rows: tuple[str, str, float]) -> tuple[Entry, ...]:
    """Entries for the values in a passage of text: what each is, as printed, and ours."""
    return tuple(Entry(row, "Value", text, float(value)) for row, text, value in rows)
