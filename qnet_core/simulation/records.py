"""The records that the compiled event loop reads and changes. A link to no record is NONE."""

from typing import Any

import numpy as np

Records = Any  # an array of one of the types below; Numba reads their fields as attributes
Record = Any

NONE = -1
UNLIMITED = 2**62
# How a station treats an arrival that finds every server busy. Under SHARE and DELAY there is no such thing.
QUEUE, PREEMPT, STACK, SHARE, DELAY = range(5)


def _record(whole: str, real: str) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


# A pair `x`, `x_end` is a slice of another array: rates and chances of `tables`, and the rest of their namesakes.
# `clock` is the work that a job in service all along would have had by the time `since`, at `pace` each.
STATION = _record(
    "rule servers rates rates_end chances chances_end room lanes lanes_end jobs serving heap heap_end counts",
    "adaptive lone_speed clock pace since busy",
)
# One class at one station. `times` is its row of waits, and the next row holds its sojourns.
CELL = _record("chances chances_end room jobs counts times", "since")
# After the model's stops come the classes' sources, which use only `routes`.
STOP = _record(
    "station job_class cell lane routes routes_end thinking starts_job",
    "mean scv long_chance slope area work let_in refused repeated",
)
ROUTE = _record("to", "weight up_to")  # `to` is NONE for the sink; `up_to` is the cumulative chance
CLASS = _record("closed source room jobs", "gap idle_chance done arrived lost")
LANE = _record("first last", "")  # the jobs of one priority that wait at one station
# `left` is the work still to do, and `spent` the response time so far.
JOB = _record("stop behind", "work left entered since waited spent")
ENTRY = _record("item", "key")  # in a heap of jobs by finishing clock, or in the tree of timers
HISTOGRAM = _record("", "scale least most")
RUN = _record("free events stalled crowded", "elapsed horizon")
