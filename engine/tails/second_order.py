"""Sums of log-excesses for every k, and how fast a tail approaches a Pareto one."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.tails.hill import log_spacings
from engine.tails.paths import excess_sums
from engine.tails.ranked import Ranked

FEWEST_FOR_BIAS = 50
# On exact Pareto data rho is not identified, and an estimate left free can explode.
_RHO_RANGE = (-2.0, -0.5)


def log_sums(descending: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Entry k of each is the sum over i <= k of ln(X_i / X_(k+1)), and of its square, from 0 for k = 0.

    The amounts are positive. No term is negative, so no digits cancel.
    """
    spacings = log_spacings(descending)
    first = excess_sums(spacings)
    return first, np.concatenate(([0.0], np.cumsum(spacings * (first[:-1] + first[1:]))))


@dataclass(frozen=True)
class SecondOrder:
    """Hill's estimate from k of `count` positive claims has the relative bias b (count/k)^rho/(1 - rho)."""

    rho: float
    b: float
    count: int


def second_order(ranked: Ranked) -> SecondOrder:
    """Both parameters from nearly all the positive claims (Caeiro, Gomes and Pestana 2005)."""
    count = ranked.count_above(0)
    if count < FEWEST_FOR_BIAS:
        raise Refusal(
            "tail.too_few_for_bias",
            f"The bias of Hill's estimate needs {FEWEST_FOR_BIAS} claims above 0 and there are {count}: "
            "use a listing or a period with more claims.",
        )
    used = math.floor(count**0.999)
    top = ranked.amounts[: used + 1]
    logs = np.log1p((top[:-1] - top[-1]) / top[-1])
    weighted = np.arange(1, used + 1) * log_spacings(top)
    with np.errstate(divide="ignore", invalid="ignore"):
        first, second, third = (np.log(np.mean(logs**j) / math.factorial(j)) / j for j in (1, 2, 3))
        ratio = (first - second) / (second - third)
        rho = float(np.clip(-abs(3 * (ratio - 1) / (ratio - 3)), *_RHO_RANGE))
        weights = (np.arange(1, used + 1) / used) ** -rho
        d0, d1, d2 = (np.mean(weights**j * weighted) for j in range(3))
        b = float((used / count) ** rho * (weights.mean() * d0 - d1) / (weights.mean() * d1 - d2))
    if not math.isfinite(rho + b):
        raise Refusal("tail.one_amount", "Nearly all claims have the same amount: check the amount column.")
    return SecondOrder(rho, b, count)
