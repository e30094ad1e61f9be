"""Profile-likelihood intervals: the range of a quantity where l >= its maximum - z^2/2."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw, ndtri

from engine.core.arrays import FloatArray
from engine.tails.fit import TailFit
from engine.tails.gpd_likelihood import HIGHEST_T, LOWEST_T, Profile

LEVEL = 0.95


class Contour(NamedTuple):
    """Parameters on the edge of the region. The range of any quantity over them is its interval."""

    xi: FloatArray
    scale: FloatArray


def normal_quantile(level: float) -> float:
    """The z of a two-sided interval."""
    return float(ndtri((1 + level) / 2))


def contour_ratios(drop: ArrayLike) -> FloatArray:
    """Both roots of ln r + 1/r - 1 = drop, as two rows.

    Multiplying xi and scale by r lowers the log-likelihood by that much for each exact claim.
    """
    argument = -np.exp(-1 - np.maximum(drop, 1e-14))
    return np.array([-1 / lambertw(argument, branch).real for branch in (-1, 0)])


def pareto_xi_interval(fit: TailFit, level: float) -> tuple[float, float]:
    low, high = fit.xi * contour_ratios(normal_quantile(level) ** 2 / 2 / fit.excesses.exact_count)
    return float(low), float(high)


def pareto_contour(fit: TailFit, level: float) -> Contour:
    xi = np.array(pareto_xi_interval(fit, level))
    return Contour(xi, xi * fit.threshold)


def profile_edge(profile: Profile, floor: float, inside: float, step: float) -> float:
    """The first t from `inside`, in the direction of `step`, at which the profile falls to `floor`."""
    while profile.at(inside + step)[0] > floor:
        inside += step
        if not LOWEST_T < inside < HIGHEST_T:
            return inside
    for _ in range(20):
        step /= 2
        if profile.at(inside + step)[0] > floor:
            inside += step
    return inside


@lru_cache(maxsize=8)
def gpd_contour(fit: TailFit, level: float) -> Contour | None:
    """The edge of the region, within xi >= -1. None where the fit is not regular."""
    if fit.covariance is None:
        return None
    profile = Profile(fit.excesses)
    best = math.log1p(fit.xi / fit.scale * profile.unit)
    floor = profile.at(best)[0] - normal_quantile(level) ** 2 / 2
    low, high = profile_edge(profile, floor, best, -0.25), profile_edge(profile, floor, best, 0.25)
    grid = low + (high - low) * (1 - np.cos(np.linspace(0, math.pi, 100))) / 2
    heights, shapes, scales = profile.along(grid)
    ratios = contour_ratios((heights - floor) / profile.exact_count)
    # Dividing both by -xi keeps the end point and brings xi back to -1.
    ratios /= np.maximum(-shapes * ratios, 1.0)
    return Contour(np.maximum(shapes * ratios, -1.0).ravel(), (scales * ratios * profile.unit).ravel())


def gpd_xi_interval(fit: TailFit, level: float) -> tuple[float, float] | None:
    contour = gpd_contour(fit, level)
    return None if contour is None else (float(contour.xi.min()), float(contour.xi.max()))
