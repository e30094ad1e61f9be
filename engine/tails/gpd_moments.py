"""The generalised Pareto tail by probability-weighted moments, a cross-check on the likelihood."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.formats import money
from engine.core.notices import Notice, Refusal, warning
from engine.tails.gpd_fit import varied_excesses
from engine.tails.ranked import Ranked


@dataclass(frozen=True)
class MomentFit:
    count: int
    xi: float
    scale: float
    xi_error: float | None
    scale_error: float | None
    notices: tuple[Notice, ...]


def fit_gpd_by_moments(ranked: Ranked, threshold: float) -> MomentFit:
    """Hosking and Wallis (1987): xi = 2 - a0/(a0 - 2 a1) and scale = 2 a0 a1/(a0 - 2 a1).

    a0 is the mean excess and a1 the mean of y_j (1 - (j - 0.35)/N), with y ascending. The estimate of xi is
    below 1 whatever the data, and has standard errors only below 0.5.
    """
    excesses = varied_excesses(ranked, threshold)
    if not excesses.exact.all():
        raise Refusal(
            "tail.censored", "Weighted moments cannot allow for censored claims: use maximum likelihood."
        )
    ascending, count = excesses.values[::-1], len(excesses.values)
    mean = float(ascending.mean())
    weighted = float((ascending * (1 - (np.arange(1, count + 1) - 0.35) / count)).mean())
    xi = 2 - mean / (mean - 2 * weighted)
    scale = 2 * mean * weighted / (mean - 2 * weighted)
    if xi >= 0.5:
        text = "Weighted moments understate an xi of 0.5 or more: rely on maximum likelihood."
        return MomentFit(count, xi, scale, None, None, (warning("tail.moments_too_heavy", text),))
    notices: tuple[Notice, ...] = ()
    if xi < 0 and -scale / xi < ascending[-1]:
        text = (
            f"Weighted moments end the tail at {money(threshold - scale / xi)}, below the largest claim: "
            "rely on maximum likelihood."
        )
        notices = (warning("tail.moments_end_early", text),)
    divisor = count * (1 - 2 * xi) * (3 - 2 * xi)
    xi_error = math.sqrt((1 - xi) * (2 - xi) ** 2 * (1 - xi + 2 * xi**2) / divisor)
    scale_error = scale * math.sqrt((7 - 18 * xi + 11 * xi**2 - 2 * xi**3) / divisor)
    return MomentFit(count, xi, scale, xi_error, scale_error, notices)
