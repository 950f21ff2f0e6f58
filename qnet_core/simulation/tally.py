"""What a stretch of a run has counted. Tallies add."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qnet_core.arrays import Floats, Ints

STOP_SUMS = ("area", "work", "let_in", "refused", "repeated")
CLASS_SUMS = ("done", "arrived", "lost")
ROW = 1 << 32  # a key of a histogram's bin is row·ROW + column


class Sparse(NamedTuple):
    """The bins that hold something, by ascending key."""

    keys: Ints
    values: Floats

    @staticmethod
    def total(parts: Sequence["Sparse"]) -> "Sparse":
        keys, values = (np.concatenate(each) for each in zip(*parts, strict=True))
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return Sparse(keys[order[starts]], np.add.reduceat(values[order], starts))

    def row(self, row: int, length: int = 0) -> Floats:
        low, high = np.searchsorted(self.keys, [row * ROW, (row + 1) * ROW])
        return np.bincount(self.keys[low:high] - row * ROW, self.values[low:high], length).astype(float)


@dataclass(frozen=True)
class Tally:
    elapsed: float
    events: int
    stops: Floats  # by STOP_SUMS and stop
    classes: Floats  # by CLASS_SUMS and class
    busy: Floats  # by station: the time that it wasn't empty
    present: Ints  # by cell: the jobs there at the end
    times: Sparse
    counts: Sparse  # time spent with each number of jobs; rows are the stations, then the cells

    @staticmethod
    def total(parts: Sequence["Tally"]) -> "Tally":
        if len(parts) == 1:
            return parts[0]
        return Tally(
            sum(each.elapsed for each in parts),
            sum(each.events for each in parts),
            np.sum([each.stops for each in parts], axis=0),
            np.sum([each.classes for each in parts], axis=0),
            np.sum([each.busy for each in parts], axis=0),
            parts[-1].present,
            Sparse.total([each.times for each in parts]),
            Sparse.total([each.counts for each in parts]),
        )


def grouped(batches: Sequence[Tally], size: int) -> list[Tally]:
    return [Tally.total(batches[k : k + size]) for k in range(0, len(batches), size)]
