"""Histograms of times, of a fixed size: 32 equal bins to each doubling, over 64 doublings.

Bin 0 holds the times under a millionth of the histogram's scale, which count as zero.
"""

import numpy as np

from qnet_core.arrays import Floats
from qnet_core.simulation.inlining import inlined
from qnet_core.simulation.records import Records

_BITS, _LOWEST = 5, -20
BINS = 64 << _BITS
SUM, SQUARES, COLUMNS = BINS, BINS + 1, BINS + 2
_BEFORE_FIRST = ((1023 + _LOWEST) << _BITS) - 1
_NUDGE = 1 - 1e-6  # so that rounding can't scatter a constant time over both sides of an edge


@inlined
def record(times: Floats, histograms: Records, row: int, time: float, weight: float) -> None:
    histogram = histograms[row]
    # A double's exponent and leading bits are its bin.
    bits = int(np.float64(time * _NUDGE / histogram.scale).view(np.int64))
    column = min(max((bits >> (52 - _BITS)) - _BEFORE_FIRST, 0), BINS - 1)
    if column == 0:
        time = 0.0
    times[row, column] += weight
    times[row, SUM] += time
    times[row, SQUARES] += time * time
    histogram.least, histogram.most = min(histogram.least, time), max(histogram.most, time)


def upper_edges(scale: float) -> Floats:
    edges = ((np.arange(BINS) + _BEFORE_FIRST + 1) << (52 - _BITS)).view(np.float64) * scale
    edges[0], edges[-1] = 0.0, np.inf
    return edges
