"""The mean excess over a threshold."""

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.tails.fit import TailFit
from engine.tails.intervals import LEVEL, normal_quantile
from engine.tails.paths import ThresholdPath, excess_sums
from engine.tails.ranked import Ranked


def mean_excess(ranked: Ranked, thresholds: ArrayLike, level: float = LEVEL) -> ThresholdPath:
    """e(u), the mean of the N excesses over u, within e -+ z s/sqrt(N) (Davison and Smith 1990).

    The band needs N >= 2, and is only indicative when the variance is infinite.
    """
    levels = np.asarray(thresholds, dtype=np.float64)
    counts = ranked.counts_above(levels)
    top = ranked.amounts[: counts.max(initial=1)]
    sums = excess_sums(top[:-1] - top[1:])
    # Welford's update: the k-th claim lies sums/(k - 1) below the mean of the larger ones.
    larger = np.arange(len(top))
    squares = np.cumsum(sums**2 / np.maximum(larger * (larger + 1.0), 1))
    last = np.maximum(counts - 1, 0)
    means = np.where(counts > 0, sums[last] / (last + 1) + (top[last] - levels), np.nan)
    errors = np.sqrt(squares[last] / np.where(counts > 1, counts * (counts - 1.0), np.nan))
    margins = normal_quantile(level) * errors
    return ThresholdPath(levels, counts, means, means - margins, means + margins)


def fitted_mean_excess(fit: TailFit, thresholds: FloatArray) -> FloatArray:
    """(scale + xi (v - u))/(1 - xi) at v >= u; NaN beyond the end point, and for an infinite mean."""
    if fit.xi >= 1:
        return np.full(len(thresholds), np.nan)
    means = (fit.scale + fit.xi * (thresholds - fit.threshold)) / (1 - fit.xi)
    return np.where(means >= 0, means, np.nan)
