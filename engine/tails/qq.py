"""Coordinates of the QQ plots. Rank 1 is the largest claim."""

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal
from engine.tails.hill import hill, refuse_censored
from engine.tails.ranked import Ranked


def exponential_quantiles(ranked: Ranked, ranks: IntArray) -> FloatArray:
    return np.log((len(ranked) + 1) / ranks)


def exponential_qq(ranked: Ranked, ranks: IntArray) -> tuple[FloatArray, FloatArray]:
    if ranks.min(initial=1) < 1 or ranks.max(initial=1) > len(ranked):
        raise Refusal("tail.rank_range", f"No claim has that rank: use from 1 to {len(ranked):,}.")
    return exponential_quantiles(ranked, ranks), ranked.amounts[ranks - 1]


def pareto_qq(ranked: Ranked, ranks: IntArray) -> tuple[FloatArray, FloatArray]:
    """The amounts are for a logarithmic axis."""
    x, amounts = exponential_qq(ranked, ranks)
    if ranked.largest <= 0 or (amounts <= 0).any():
        raise Refusal("tail.not_positive", "The Pareto QQ plot needs claims above 0: check the amounts.")
    return x, amounts


def generalised_qq(ranked: Ranked, ranks: IntArray) -> tuple[FloatArray, FloatArray]:
    """X_(j+1) H_j for a logarithmic axis, with a gap where the top j + 1 claims tie."""
    path = hill(ranked, ranks)
    refuse_censored(ranked, int(ranks.max(initial=0)), "The generalised QQ plot")
    return exponential_quantiles(ranked, ranks + 1), path.thresholds * path.values
