"""The chance that a station lets an arrival in, from its four blocking fields."""

import numpy as np
from numpy.typing import ArrayLike

from qnet_core.arrays import Floats
from qnet_core.model.parts import Station


def by_total(station: Station, jobs: ArrayLike) -> Floats:
    """The factor for this many jobs there in all."""
    return _chances(station.accept, station.capacity, jobs)


def by_class(station: Station, name: str, jobs: ArrayLike) -> Floats:
    """The factor for this many jobs of the arrival's own class. The two factors multiply."""
    return _chances((station.class_accept or {}).get(name), (station.class_capacity or {}).get(name), jobs)


def room(station: Station, name: str | None = None) -> float:
    """The most jobs that can ever be there, in all or of one class by its own limits."""
    table, limit = station.accept, station.capacity
    if name is not None:
        table, limit = (station.class_accept or {}).get(name), (station.class_capacity or {}).get(name)
    return min(table.index(0) if table and 0 in table else np.inf, np.inf if limit is None else limit)


def _chances(table: tuple[float, ...] | None, limit: int | None, jobs: ArrayLike) -> Floats:
    k, chances = np.asarray(jobs, dtype=np.int64), np.array(table or (1.0,))
    return np.asarray(
        chances[np.minimum(k, len(chances) - 1)] * (True if limit is None else k < limit), dtype=float
    )
