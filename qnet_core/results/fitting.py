"""Distributions with a given mean and variance, for where nothing more is known."""

import math

import numpy as np

from qnet_core import limits
from qnet_core.arrays import Floats, log_sum
from qnet_core.results.counts import CountDistribution, Tail
from qnet_core.results.delays import DelayDistribution

_SHARPEST = 1e6  # the gamma shape that stands for a constant


def possible_variance(mean: Floats, variance: Floats, most: Floats) -> Floats:
    """The nearest variance that a whole number from 0 to `most` with this mean can have."""
    fraction = mean % 1
    widest = np.multiply(mean, np.maximum(most - mean, 0), out=np.zeros(len(mean)), where=mean > 0)
    return np.asarray(np.minimum(np.maximum(variance, fraction * (1 - fraction)), widest))


def count_with(mean: float, variance: float, most: float) -> CountDistribution:
    """Negative binomial without an upper end; else see `chances_with`."""
    if math.isinf(most) and variance > mean * (1 + 1e-6):
        ratio = 1 - mean / variance
        return CountDistribution(
            np.zeros(1), Tail(np.ones(1), np.zeros(1), np.array([mean * (1 - ratio) / ratio]), ratio)
        )
    return CountDistribution(chances_with(mean, variance, most))


def chances_with(mean: float, variance: float, most: float) -> Floats:
    """Beta-binomial on 0 to `most`; or, for less spread than a binomial's, a normal curve on whole numbers."""
    last = int(min(most, mean + 100 * (math.sqrt(variance) + variance / max(mean, 1e-300)) + 30))
    limits.require(last, limits.POPULATION, "jobs for a distribution")
    k = np.arange(last + 1.0)
    if variance <= mean % 1 * (1 - mean % 1) * (1 + 1e-9):
        return np.asarray(np.maximum(1 - np.abs(k - mean), 0.0))
    binomial = mean * (1 - mean / most)
    if math.isinf(most) or variance <= binomial * (1 + 1e-9):
        return _normal_on(k, mean, variance)
    size = max((most - 1) / (variance / binomial - 1) - 1, 1e-9)
    first, second, j = size * mean / most, size * (1 - mean / most), k[:-1]
    logs = np.append(0.0, np.cumsum(np.log((most - j) * (j + first) / ((j + 1) * (most - j - 1 + second)))))
    return np.asarray(np.exp(logs - log_sum(logs)))


def _normal_on(k: Floats, mean: float, variance: float) -> Floats:
    """The distribution of greatest entropy with these two moments, by Newton's method on its convex dual."""
    z = (k - mean) / math.sqrt(max(variance, 0.25))
    features = np.array([z, z * z - variance / max(variance, 0.25)])
    factors = np.array([0.0, -0.5])
    for _ in range(100):
        logs = factors @ features
        chances = np.exp(logs - (total := log_sum(logs)))
        misfit = features @ chances
        if np.abs(misfit).max() < 1e-13 * min(1.0, variance):
            break
        step = np.linalg.lstsq(
            (features * chances) @ features.T - np.outer(misfit, misfit), misfit, rcond=None
        )[0]
        while np.abs(step).max() > 1e-6 and log_sum((factors - step) @ features) > total + 1e-15:
            step /= 2
        factors -= step
    return np.asarray(chances)


def gamma_mixture(
    at_once: float, weights: list[float], means: list[float], variances: list[float]
) -> DelayDistribution:
    """Zero with chance `at_once`, else one of several gamma times with these moments."""
    weight, mean, variance = np.array([weights, means, variances])
    used = mean > 0
    shape = mean[used] ** 2 / np.maximum(variance[used], mean[used] ** 2 / _SHARPEST)
    return DelayDistribution(at_once + weight[~used].sum(), weight[used], shape, shape / mean[used])
