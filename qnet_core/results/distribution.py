"""The vocabulary that all distributions share, which is that of `scipy.stats`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qnet_core.arrays import Floats

_CELLS = 1_000_000  # values × mixture components evaluated at once


class Distribution(ABC):
    """Takes scalars or arrays. `exact` says whether it is exact for the model; if not, `note` says what it is."""

    exact = True
    note = ""

    def approximate(self, note: str) -> Self:
        self.exact, self.note = False, note
        return self

    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def var(self) -> float: ...

    @abstractmethod
    def moment(self, order: int) -> float:
        """E[X^order]."""

    def std(self) -> float:
        return math.sqrt(self.var())

    def median(self) -> float:
        return self.ppf(0.5)

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: NDArray[Any] | list[float]) -> Floats: ...
    def cdf(self, x: ArrayLike) -> float | Floats:
        """P(X ≤ x)."""
        return self._probability(self._cdf, x, below=0.0, above=1.0)

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: NDArray[Any] | list[float]) -> Floats: ...
    def sf(self, x: ArrayLike) -> float | Floats:
        """P(X > x), computed directly, so that a small tail keeps its digits."""
        return self._probability(self._sf, x, below=1.0, above=0.0)

    @overload
    def ppf(self, q: float) -> float: ...
    @overload
    def ppf(self, q: NDArray[Any] | list[float]) -> Floats: ...
    def ppf(self, q: ArrayLike) -> float | Floats:
        """The smallest x with P(X ≤ x) ≥ q."""
        return self.isf(np.asarray(1 - np.asarray(q, dtype=float)))

    @overload
    def isf(self, p: float) -> float: ...
    @overload
    def isf(self, p: NDArray[Any] | list[float]) -> Floats: ...
    def isf(self, p: ArrayLike) -> float | Floats:
        """The smallest x with P(X > x) ≤ p."""
        tails = np.asarray(p, dtype=float)
        values = [self._isf(tail) if 0 <= tail <= 1 else math.nan for tail in tails.ravel().tolist()]
        return np.reshape(values, tails.shape) if tails.ndim else float(values[0])

    def __repr__(self) -> str:
        kind = "exact" if self.exact else "approximate"
        return f"<{type(self).__name__}: mean {self.mean():.4g}, std {self.std():.4g}, {kind}>"

    @property
    def _components(self) -> int:
        return 1

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _sf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _isf(self, tail: float) -> float: ...

    def _probability(
        self, of: Callable[[Floats], Floats], x: ArrayLike, below: float, above: float
    ) -> float | Floats:
        """Calls `of` with finite values from 0 up, a block at a time."""
        values = np.asarray(x, dtype=float)
        flat = values.ravel()
        result = np.where(flat < 0, below, np.where(flat > 0, above, np.nan))
        inside = np.flatnonzero((flat >= 0) & (flat < np.inf))
        block = max(1, _CELLS // max(1, self._components))
        for start in range(0, len(inside), block):
            part = inside[start : start + block]
            result[part] = np.clip(of(flat[part]), 0.0, 1.0)
        return result.reshape(values.shape) if values.ndim else float(result[0])


def checked_order(order: int) -> int:
    if order < 0 or order != int(order):
        raise ValueError(f"The order of a moment must be a whole number from 0 up, not {order}.")
    return int(order)
