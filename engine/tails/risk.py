"""What a fitted tail says of large claims. Every figure is for one claim, not for a year's total."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.formats import counted, money, percent, plain, probability
from engine.core.notices import Notice, Refusal, warning
from engine.distributions.stable import expm1_over
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import TailFit
from engine.tails.intervals import LEVEL
from engine.tails.stability import FitPath

RETURN_PERIODS = (5, 10, 25, 50, 100, 200)
# A chance typed as N/n may miss that quotient by its last digit.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """`interval` is by profile likelihood, with the share of claims above the threshold held fixed.

    It is None where the fit is not regular. Any of the three figures may be infinite.
    """

    value: float
    interval: tuple[float, float] | None


def _amount(threshold: ArrayLike, xi: ArrayLike, scale: ArrayLike, depth: ArrayLike) -> FloatArray:
    """The amount that one in exp(depth) of the claims above the threshold exceeds."""
    with np.errstate(over="ignore"):
        return np.asarray(threshold + np.asarray(scale) * expm1_over(np.asarray(xi), np.asarray(depth)))


def _mean_beyond(threshold: float, xi: ArrayLike, scale: ArrayLike, depth: float) -> FloatArray:
    shape, amount = np.asarray(xi), _amount(threshold, xi, scale, depth)
    with np.errstate(all="ignore"):
        return np.where(shape < 1, amount + np.asarray(scale) * np.exp(shape * depth) / (1 - shape), np.inf)


def _depth_of_chance(fit: TailFit, chance: float) -> float:
    share = fit.count / fit.total
    if not chance > 0:
        raise Refusal(
            "risk.chance", "The chance of exceedance must be above 0: type one like 0.5%.", "chance"
        )
    if chance > share * (1 + _ROUNDING):
        raise Refusal(
            "risk.in_the_body",
            f"A chance of {percent(chance)} lies under the threshold, which only {percent(share)} of claims "
            "exceed: choose a smaller chance, or lower the threshold.",
            "chance",
        )
    return max(math.log(share / chance), 0.0)


def _depth_of_period(fit: TailFit, years: float, period: float) -> float:
    if not 0 < years < math.inf:
        raise Refusal("risk.years", "The period observed must be above 0 years: set the years.", "years")
    claims = fit.count * period / years
    if not 1 - _ROUNDING <= claims < math.inf:
        raise Refusal(
            "risk.short_period",
            f"The threshold itself is exceeded only once in {plain(years / fit.count, 3)} years: "
            "choose a longer return period, or lower the threshold.",
        )
    return max(math.log(claims), 0.0)


def _range(values: FloatArray) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _amount_estimate(fit: TailFit, depth: float, level: float) -> Estimate:
    contour = TAIL_FAMILIES[fit.family].contour(fit, level)
    interval = None if contour is None else _range(_amount(fit.threshold, *contour, depth))
    return Estimate(float(_amount(fit.threshold, fit.xi, fit.scale, depth)), interval)


def exceedance_chance(fit: TailFit, amount: float) -> float:
    """P(X > amount), which is 0 beyond the end of a bounded fit."""
    if not amount >= fit.threshold:
        raise Refusal(
            "risk.under_threshold",
            f"The tail says nothing of amounts under its threshold: choose {money(fit.threshold)} or more.",
        )
    return fit.count / fit.total * float(fit.model.sf([amount])[0])


def value_at_risk(fit: TailFit, chance: float, level: float = LEVEL) -> Estimate:
    """The amount that a claim exceeds with that chance: u + scale ((N/(n p))^xi - 1)/xi."""
    return _amount_estimate(fit, _depth_of_chance(fit, chance), level)


def expected_shortfall(fit: TailFit, chance: float, level: float = LEVEL) -> Estimate:
    """The mean of the claims above the value at risk. It is infinite from xi = 1."""
    depth, contour = _depth_of_chance(fit, chance), TAIL_FAMILIES[fit.family].contour(fit, level)
    interval = None if contour is None else _range(_mean_beyond(fit.threshold, *contour, depth))
    return Estimate(float(_mean_beyond(fit.threshold, fit.xi, fit.scale, depth)), interval)


def return_level(fit: TailFit, years: float, period: float, level: float = LEVEL) -> Estimate:
    """The amount exceeded once in `period` years on average, when the claims span `years`."""
    return _amount_estimate(fit, _depth_of_period(fit, years, period), level)


def quantile_path(path: FitPath, total: int, chance: float) -> FloatArray:
    """The value at risk at each threshold, with gaps where the chance lies under it."""
    claims = path.counts / (total * chance)
    depth = np.log(np.maximum(claims, 1.0))
    return np.where(claims >= 1 - _ROUNDING, _amount(path.thresholds, path.xi, path.scale, depth), np.nan)


def extrapolation_notices(total: int, chance: float) -> tuple[Notice, ...]:
    if chance >= 0.1 / total:
        return ()
    text = (
        f"A chance of {probability(chance)} lies far beyond what {counted(total, 'claim')} can show, so the "
        "value at risk rests on the fitted shape alone: choose a larger chance, or read it as a rough guide."
    )
    return (warning("risk.far_extrapolation", text),)
