"""Hill's estimate of xi from the k largest claims."""

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal
from engine.tails.intervals import LEVEL, normal_quantile
from engine.tails.paths import ThresholdPath, excess_sums
from engine.tails.ranked import Ranked


def log_spacings(descending: FloatArray) -> FloatArray:
    return np.log1p((descending[:-1] - descending[1:]) / descending[1:])


def positive_top(ranked: Ranked, counts: IntArray, method: str) -> FloatArray:
    """The largest claims, down to the lowest threshold that `counts` imply, which must be above 0."""
    most = ranked.count_above(0) - 1
    if most < 1 or counts.min(initial=1) < 1 or counts.max(initial=1) > most:
        cure = f"use from 1 to {most:,} claims" if most >= 1 else "use a listing with more claims"
        raise Refusal("tail.hill_range", f"{method} needs a positive claim below those used: {cure}.")
    return ranked.amounts[: counts.max(initial=1) + 1]


def refuse_censored(ranked: Ranked, count: int, method: str) -> None:
    """For a method that would take the `count` largest claims as final."""
    if ranked.censored[:count].any():
        raise Refusal(
            "tail.censored",
            f"{method} cannot allow for censored claims: rely on Hill's estimate and the likelihood fits.",
        )


def hill(ranked: Ranked, counts: IntArray, level: float = LEVEL) -> ThresholdPath:
    """H_k = sum of ln(X_i / X_(k+1)) over i <= k, divided by the D exact claims among them (Hill 1975).

    It assumes xi > 0 and needs X_(k+1) > 0. The band H -+ z H/sqrt(D) ignores bias. There is a gap where
    the top k + 1 claims tie.
    """
    top = positive_top(ranked, counts, "Hill's estimate")
    sums = excess_sums(log_spacings(top))[counts]
    exact = np.cumsum(~ranked.censored[: len(top)])[counts - 1]
    divisors = np.where((sums > 0) & (exact > 0), exact, np.nan)
    xi = sums / divisors
    margins = normal_quantile(level) * xi / np.sqrt(divisors)
    return ThresholdPath(top[counts], counts, xi, xi - margins, xi + margins)
