"""The empirical distribution function."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray, IntArray
from engine.tails.intervals import LEVEL
from engine.tails.ranked import Ranked


def counts_up_to(ranked: Ranked, amounts: ArrayLike) -> IntArray:
    return len(ranked) - ranked.counts_above(amounts)


def simultaneous_band(shares: FloatArray, total: int, level: float = LEVEL) -> tuple[FloatArray, FloatArray]:
    """Holds the whole true curve with probability `level` or more (Dvoretzky, Kiefer and Wolfowitz 1956)."""
    margin = math.sqrt(math.log(2 / (1 - level)) / (2 * total))
    return np.maximum(shares - margin, 0.0), np.minimum(shares + margin, 1.0)
