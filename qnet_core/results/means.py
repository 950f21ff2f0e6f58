"""The numbers that a method computes, from which every table follows."""

from collections.abc import Sequence
from dataclasses import dataclass

from qnet_core.arrays import Floats
from qnet_core.results.queues import Queues


@dataclass(frozen=True)
class Refusals:
    """By point, station and class, per unit of time."""

    let_in: Floats
    refused: Floats
    repeated: Floats  # work spent there on jobs that their next station then refuses


@dataclass(frozen=True)
class Means:
    """Results at one or more population points. Every array's first axis is the point."""

    throughput: Floats  # by class
    residence: Floats  # by station and class: time per job, over all its visits
    log_empty: Floats  # by station: log P(no job there); read only where the speed is variable
    queues: Sequence[Queues]
    exact: bool
    notes: tuple[str, ...] = ()
    loss: Floats | None = None  # by class
    variance: Floats | None = None  # by station and class, with all classes together in a last column
    # Under blocking, routing no longer fixes these two. Demand then counts repeated service too.
    visits: Floats | None = None
    demand: Floats | None = None
    refusals: Refusals | None = None
