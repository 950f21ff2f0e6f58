"""95% intervals for least squares that don't presume noise of one size, nor independent rows."""

import math

import numpy as np
from scipy import special

from qnet_core.arrays import Floats, Ints, ratio

_SAME = 1e-6  # a column with less of its own than this is a blend of the others
_BLOCKS = 8


def own_share(design: Floats) -> Floats:
    """The share of each column's length that no blend of the others can imitate: 1 / √VIF."""
    unit = ratio(design, np.linalg.norm(design, axis=0))
    inverse = np.linalg.inv(unit.T @ unit + 1e-14 * np.eye(unit.shape[1]))
    return np.asarray(1 / np.sqrt(np.abs(np.diag(inverse))))


def half_widths(design: Floats, residuals: Floats, groups: Ints | None = None) -> Floats:
    """By the jackknife, leaving out each row or each group of rows (MacKinnon and White 1985, HC3).

    `residuals` are those of the unconstrained fit. A coefficient that the data can't fix has an infinite width.
    """
    lengths = np.linalg.norm(design, axis=0)
    basis, sizes, turn = np.linalg.svd(ratio(design, lengths), full_matrices=False)
    kept = sizes > _SAME / 100
    basis, spare = basis[:, kept], len(design) - int(kept.sum())
    influence = ratio((basis / sizes[kept]) @ turn[kept], lengths)  # of each row on each coefficient
    if groups is None:
        unexplained = 1 - (basis**2).sum(axis=1)
        # A row that alone fixes a coefficient has no residual to show its noise, so it gets the others'.
        typical = math.sqrt(residuals @ residuals / max(spare, 1))
        left_out = np.where(unexplained > _SAME, residuals / np.maximum(unexplained, _SAME), typical)
        shifts = influence * left_out[:, None]
    else:
        members = [groups == each for each in np.unique(groups)]
        shifts = np.array([influence[rows].T @ _left_out(basis[rows], residuals[rows]) for rows in members])
    freedom = min(spare, len(shifts) - 1)
    if freedom < 1:
        return np.full(design.shape[1], math.inf)
    widths = special.stdtrit(freedom, 0.975) * np.sqrt((shifts**2).sum(axis=0) * (1 - 1 / len(shifts)))
    return np.where(own_share(design) > _SAME, widths, math.inf)


def series_half_widths(design: Floats, residuals: Floats) -> Floats:
    """For rows in order of time. Where errors linger from one row to the next, whole stretches are left out."""
    widths, count = half_widths(design, residuals), len(design)
    lingering = float(ratio(residuals[1:] @ residuals[:-1], residuals @ residuals))
    if count < 2 * _BLOCKS or lingering < 1 / math.sqrt(count):
        return widths
    return np.maximum(widths, half_widths(design, residuals, np.arange(count) * _BLOCKS // count))


def _left_out(basis: Floats, residuals: Floats) -> Floats:
    """(I − BBᵀ)⁻¹ r, the residuals that these rows would have in a fit without them, by Woodbury's identity."""
    values, vectors = np.linalg.eigh(np.eye(basis.shape[1]) - basis.T @ basis)
    kept = vectors[:, values > _SAME]
    return np.asarray(residuals + basis @ (kept / values[values > _SAME]) @ (kept.T @ (basis.T @ residuals)))
