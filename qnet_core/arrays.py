"""Names for the array types, and the few array operations that every layer needs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """top / bottom, and 0 where bottom is 0: the share of nothing."""
    a, b = np.asarray(top, dtype=float), np.asarray(bottom, dtype=float)
    result: Floats = np.divide(a, b, out=np.zeros(np.broadcast(a, b).shape), where=b != 0)
    return result


def log(values: ArrayLike) -> Floats:
    """The logarithm, with -inf for 0 and no warning."""
    with np.errstate(divide="ignore"):
        result: Floats = np.log(np.asarray(values, dtype=float))
    return result


def log_sum(logs: Floats, axis: int = -1) -> Floats:
    """log Σ exp(logs). SciPy's `logsumexp` costs ten times as much on the short arrays of a sweep."""
    top = np.max(logs, axis=axis, keepdims=True, initial=-1e308)
    result: Floats = log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)
    return result
