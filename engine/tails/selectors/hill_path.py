"""Selectors that read the count off Hill's estimates."""

import math

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.ranked import Ranked
from engine.tails.second_order import log_sums, second_order

_MOST_SEARCHED = 2000


def least_asymptotic_error(claims: Ranked) -> int:
    """k = ((1 - rho)^2 n^(-2 rho) / (-2 rho b^2))^(1/(1 - 2 rho)) (Hall and Welsh 1985), at most n."""
    bias, total = second_order(claims), len(claims)
    if bias.b == 0:
        return total
    rho = bias.rho
    log_ratio = 2 * (math.log(1 - rho) - rho * math.log(total) - math.log(abs(bias.b))) - math.log(-2 * rho)
    return min(total, math.floor(math.exp(log_ratio / (1 - 2 * rho))))


def _hill_up_to(claims: Ranked, most: int) -> tuple[FloatArray, range]:
    """H_1 to H_most, and the counts to search: those whose threshold lies below the largest claim."""
    counts = range(max(FEWEST_CLAIMS, int(np.count_nonzero(claims.amounts == claims.largest))), most + 1)
    if not counts:
        raise Refusal(
            "selector.tied",
            f"The {most + 1:,} largest claims are all equal, so there is nothing to compare: "
            "look for a policy limit, and set the threshold by hand.",
        )
    return log_sums(claims.amounts[: most + 1])[0][1:] / np.arange(1, most + 1), counts


def least_quantile_distance(claims: Ranked, progress: Progress) -> int:
    """The k whose Pareto quantiles X_k (k/j)^H_k stray least from X_(j+1) (Danielsson et al. 2016)."""
    compared = min(max(15 * len(claims) // 100, 20), _MOST_SEARCHED) - 1
    xi, counts = _hill_up_to(claims, compared)
    observed, log_ranks = claims.amounts[1 : compared + 1], np.log(np.arange(1, compared + 1))

    def distance(count: int) -> float:
        progress(count / compared)
        with np.errstate(over="ignore"):
            fitted = claims.amounts[count - 1] * np.exp(xi[count - 1] * (math.log(count) - log_ranks))
        return float(np.abs(observed - fitted).max())

    return min(counts, key=distance)


def steadiest_path(claims: Ranked, progress: Progress) -> int:
    """The k with the least mean of i^0.3 |H_i - median(H_1..H_k)| (Reiss and Thomas 2007)."""
    xi, counts = _hill_up_to(claims, min(len(claims) // 2, _MOST_SEARCHED))
    weights = np.arange(1, len(xi) + 1) ** 0.3

    def spread(count: int) -> float:
        progress(count / len(xi))
        return float((weights[:count] * np.abs(xi[:count] - np.median(xi[:count]))).mean())

    return min(counts, key=spread)
