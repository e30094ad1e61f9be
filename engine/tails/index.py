"""Estimates of xi to set beside Hill's, each for every count after one sort. None takes censored claims."""

import math

import numpy as np
from scipy.special import exprel

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal
from engine.tails.hill import hill, positive_top, refuse_censored
from engine.tails.intervals import LEVEL, normal_quantile
from engine.tails.paths import ThresholdPath
from engine.tails.ranked import Ranked
from engine.tails.second_order import SecondOrder, log_sums

_LN2 = math.log(2)


def _path(
    thresholds: FloatArray, counts: IntArray, xi: FloatArray, errors: FloatArray, level: float
) -> ThresholdPath:
    margins = normal_quantile(level) * errors
    return ThresholdPath(thresholds, counts, xi, xi - margins, xi + margins)


def corrected_hill(
    ranked: Ranked, counts: IntArray, bias: SecondOrder, level: float = LEVEL
) -> ThresholdPath:
    """Hill's estimate less its leading bias (Caeiro, Gomes and Pestana 2005); a gap where not positive."""
    refuse_censored(ranked, bias.count, "The corrected Hill estimate")
    plain = hill(ranked, counts)
    xi = plain.values * (1 - bias.b / (1 - bias.rho) * (bias.count / counts) ** bias.rho)
    xi = np.where(xi > 0, xi, np.nan)
    return _path(plain.thresholds, counts, xi, xi / np.sqrt(counts), level)


def moment(ranked: Ranked, counts: IntArray, level: float = LEVEL) -> ThresholdPath:
    """For xi of either sign (Dekkers, Einmahl and de Haan 1989); a gap where the claims counted all tie."""
    method = "The moment estimate"
    top = positive_top(ranked, counts, method)
    refuse_censored(ranked, len(top) - 1, method)
    sums, squares = log_sums(top)
    # Welford's update gives M2 - M1^2, which is exactly 0 for tied claims, where a difference leaves noise.
    larger = np.arange(len(top))
    spread = np.cumsum(sums**2 / np.maximum(larger * (larger + 1.0), 1))[counts - 1] / counts
    xi = 1 + (sums[counts] - 0.5 * squares[counts] / np.where(spread > 0, spread, np.nan)) / counts
    light = np.minimum(xi, 0)
    bounded = (1 - light) ** 2 * (1 - 2 * light) * (1 - light + 6 * light**2)
    variance = np.where(xi >= 0, 1 + xi**2, bounded / ((1 - 3 * light) * (1 - 4 * light)))
    return _path(top[counts], counts, xi, np.sqrt(variance / counts), level)


def pickands(ranked: Ranked, quarters: IntArray, level: float = LEVEL) -> ThresholdPath:
    """From the claims of rank k, 2k and 4k, for each k of `quarters` (Pickands 1975); a gap where two tie.

    The path counts 4k claims, and its threshold is the last of them.
    """
    method, most = "Pickands' estimate", len(ranked) // 4
    if most < 1 or quarters.min(initial=1) < 1 or quarters.max(initial=1) > most:
        cure = f"use k from 1 to {most:,}" if most else "use a listing with more claims"
        raise Refusal("tail.pickands_range", f"{method} needs 4k claims, for k of 1 or more: {cure}.")
    refuse_censored(ranked, 4 * int(quarters.max(initial=0)), method)
    first, second, fourth = (ranked.amounts[times * quarters - 1] for times in (1, 2, 4))
    apart = (first > second) & (second > fourth)
    xi = np.log2((first - second) / np.where(apart, second - fourth, np.nan))
    errors = np.sqrt((2 ** (2 * xi + 1) + 1) / quarters) / (2 * _LN2**2 * exprel(xi * _LN2))
    return _path(fourth, 4 * quarters, xi, errors, level)
