"""The joint distribution of the closed classes' numbers at one station."""

from dataclasses import dataclass
from functools import cached_property
from string import ascii_letters

import numpy as np

from qnet_core.arrays import Floats, Ints
from qnet_core.exact.closed import Spread
from qnet_core.model.rates import RateLaw


@dataclass
class Occupancy:
    """`joint` has an axis for each class. `totals` gives the number of jobs in each of its cells."""

    joint: Floats
    totals: Ints

    @cached_property
    def pmf(self) -> Floats:
        """The chances of 0, 1, … jobs in all."""
        return np.bincount(self.totals.ravel(), self.joint.ravel()).astype(float)

    def class_pmf(self, r: int) -> Floats:
        return self._margin(self.joint, r)

    @cached_property
    def means(self) -> Floats:
        return np.array([self.class_pmf(r) @ np.arange(size) for r, size in enumerate(self.joint.shape)])

    def covariance(self) -> Floats:
        """From deviations, which keep the digits of a small variance beside a large mean."""
        matrix = np.zeros((self.joint.ndim, self.joint.ndim))
        for r, deviation in enumerate(self._deviations):
            matrix[r] = self._with_classes(
                deviation.reshape([-1 if s == r else 1 for s in range(len(matrix))])
            )
        return matrix

    def stretch(self, law: RateLaw) -> float:
        return float(self.pmf @ law.stretch(np.arange(len(self.pmf))))

    def spread(self, law: RateLaw) -> Spread:
        stretch = law.stretch(np.arange(len(self.pmf) + 1))
        deviation = stretch[:-1] - self.stretch(law)
        excess = self.pmf @ (deviation**2 + stretch[:-1] * np.diff(stretch))
        return Spread(self.covariance(), self._with_classes(deviation[self.totals]), np.asarray(excess))

    @cached_property
    def _deviations(self) -> list[Floats]:
        return [np.arange(size) - mean for size, mean in zip(self.joint.shape, self.means, strict=True)]

    def _with_classes(self, deviation: Floats) -> Floats:
        weighted = self.joint * deviation
        return np.array([self._margin(weighted, r) @ own for r, own in enumerate(self._deviations)])

    @staticmethod
    def _margin(values: Floats, r: int) -> Floats:
        return np.asarray(np.einsum(f"{ascii_letters[: values.ndim]}->{ascii_letters[r]}", values))
