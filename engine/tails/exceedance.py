"""The share of claims that reach an amount."""

import numpy as np
from scipy.special import betaincinv

from engine.core.arrays import FloatArray, IntArray
from engine.tails.intervals import LEVEL


def share_interval(
    counts: IntArray | FloatArray, total: float | FloatArray, level: float = LEVEL
) -> tuple[FloatArray, FloatArray]:
    """The exact binomial interval for counts/total (Clopper and Pearson 1934)."""
    outside = (1 - level) / 2
    low = betaincinv(np.maximum(counts, 1), total - counts + 1, outside)
    high = betaincinv(counts + 1, np.maximum(total - counts, 1), 1 - outside)
    return np.where(counts == 0, 0.0, low), np.where(counts == total, 1.0, high)
