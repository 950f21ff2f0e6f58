"""One station's demands by the utilization law: busy servers = background + Σ demand × throughput."""

from typing import NamedTuple

import numpy as np

from qnet_core.arrays import Floats
from qnet_core.planning.calibration.intervals import series_half_widths


class Regression(NamedTuple):
    """The first three have an entry for each class, and the background last."""

    value: Floats
    low: Floats
    high: Floats
    below_zero: bool  # the data call for a negative demand or background, which the law can't give


def regress(throughput: Floats, busy: Floats) -> Regression:
    """Non-negative least squares. Every class must have some throughput.

    The intervals are those of the unconstrained fit, cut off at zero, so the constraint costs them no coverage.
    """
    from scipy.optimize import nnls  # slow to import

    design = np.column_stack([throughput, np.ones(len(busy))])
    means = design.mean(axis=0)
    scaled = design / means
    free = np.linalg.lstsq(scaled, busy, rcond=1e-9)[0] / means
    residuals = busy - design @ free
    widths = series_half_widths(design, residuals)
    # Too faint to move a fit, this breaks ties: like classes get like demands, ahead of any background.
    ties = np.diag(np.append(1e-7 * np.sqrt(means[:-1].min() / means[:-1]), 1e-5)) * np.sqrt(len(busy))
    shares = nnls(np.vstack([scaled, ties]), np.append(busy, np.zeros(len(ties))), maxiter=100 * len(ties))[0]
    value = np.where(shares > 1e-8 * shares.sum(), shares, 0.0) / means
    # However little the data say, no class can account for more than all the work.
    high = np.minimum(np.maximum(free, 0) + widths, (busy.mean() + 2 * residuals.std()) / means)
    high[high * means < 1e-8 * busy.mean()] = 0.0  # only rounding
    below_zero = bool(((free + 2 * widths) * means < -0.02 * busy.mean()).any())
    return Regression(value, np.clip(free - widths, 0, value), np.maximum(high, value), below_zero)
