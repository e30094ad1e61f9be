"""Hill's estimate of xi from the k largest claims."""

import numpy as np

from engine.core.arrays import IntArray
from engine.core.notices import Refusal
from engine.tails.intervals import LEVEL, normal_quantile
from engine.tails.paths import ThresholdPath, excess_sums
from engine.tails.ranked import Ranked


def hill(ranked: Ranked, counts: IntArray, level: float = LEVEL) -> ThresholdPath:
    """H_k = sum of ln(X_i / X_(k+1)) over i <= k, divided by the D exact claims among them (Hill 1975).

    It assumes xi > 0 and needs X_(k+1) > 0. The band H -+ z H/sqrt(D) ignores bias. There is a gap where
    the top k + 1 claims tie.
    """
    most = ranked.count_above(0) - 1
    if most < 1 or counts.min(initial=1) < 1 or counts.max(initial=1) > most:
        cure = f"use from 1 to {most:,} claims" if most >= 1 else "use a listing with more claims"
        raise Refusal("tail.hill_range", f"Hill's estimate needs a positive claim below those used: {cure}.")
    top = ranked.amounts[: counts.max(initial=1) + 1]
    sums = excess_sums(np.log1p((top[:-1] - top[1:]) / top[1:]))[counts]
    exact = np.cumsum(~ranked.censored[: len(top)])[counts - 1]
    divisors = np.where((sums > 0) & (exact > 0), exact, np.nan)
    xi = sums / divisors
    margins = normal_quantile(level) * xi / np.sqrt(divisors)
    return ThresholdPath(top[counts], counts, xi, xi - margins, xi + margins)
