"""Shot-noise Cox and renewal arrivals, from the moments of claims in windows. Rates are per day."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.core.notices import Notice, Refusal, info
from engine.ruin.daily_counts import DailyCounts

_CLAIMS_A_RENEWAL_WINDOW = 10
_ROUGH = info(
    "arrivals.cox_rough",
    "The Cox fit's split between few large shots and many small ones is rough, often by a factor of 3: "
    "try other shot sizes in the scenario.",
)


@dataclass(frozen=True)
class CoxFit:
    baseline: float
    shot_rate: float
    shot_mass: float
    decay: float
    notices: tuple[Notice, ...]


def _pairs_within(x: float) -> float:
    """The share of a window's long-run excess variance that it holds, when it is x decay times long."""
    return x / 2 - x**2 / 6 if x < 1e-5 else 1 + math.expm1(-x) / x


def _triples_within(x: float) -> float:
    """The same for the third factorial cumulant."""
    return x**2 / 3 - x**3 / 4 if x < 1e-4 else _pairs_within(x) - math.expm1(-x) ** 2 / (2 * x)


def fit_cox(daily: DailyCounts, short: int = 7, long: int = 91) -> CoxFit:
    """The excess variance in two windows gives the decay, and the third cumulant the size of a shot."""
    from scipy.optimize import brentq

    if not short < long:
        raise Refusal("arrivals.cox_windows", "The short window must be shorter than the long one.", "window")
    fine, coarse = daily.windows(short, fewest=3), daily.windows(long)
    mean, variance, count = float(fine.mean()), float(fine.var(ddof=1)), len(fine)
    near, far = (variance - mean) / short, float(coarse.var(ddof=1) - coarse.mean()) / long
    if not (near > 0 and far > 0 and short / long * (1 + 1e-9) < near / far < 1 - 1e-9):
        if min(near, far) <= 0:
            reason = "vary no more than Poisson ones"
        else:
            reason = f"show clusters too {'brief' if near > far * (1 - 1e-9) else 'slow'} to measure"
        cause = f"Counts in windows of {short} and {long} days {reason}: try other windows or processes."
        raise Refusal("arrivals.cox_moments", cause, "window")

    def gap(log_decay: float) -> float:
        decay = math.exp(log_decay)
        return _pairs_within(decay * short) / _pairs_within(decay * long) - near / far

    decay = math.exp(brentq(gap, -50, 50))
    excess = near / _pairs_within(decay * short)
    third = float(np.sum((fine - mean) ** 3)) * count / ((count - 1) * (count - 2))
    mass = (third - 3 * variance + 2 * mean) / (excess * short * _triples_within(decay * short))
    smallest = excess / daily.rate  # shots then bring every claim
    baseline, mass = (daily.rate - excess / mass, mass) if mass > smallest else (0.0, smallest)
    return CoxFit(baseline, excess / mass**2, mass, decay, (*daily.trend_notices, _ROUGH))


@dataclass(frozen=True)
class RenewalFit:
    """Gamma waits of this `shape`: 1 is Poisson, less is bunched. The interval is an approximate 95% one."""

    shape: float
    interval: tuple[float, float] | None
    window: int


def fit_renewal(daily: DailyCounts) -> RenewalFit:
    """Waits between tied dates are unknown, so the shape k comes from counts in long windows.

    With mean m and c = 1/k, their variance is c m + (1 - c^2)/6 (Cox 1962).
    """
    window = math.ceil(_CLAIMS_A_RENEWAL_WINDOW / daily.rate)
    totals = daily.windows(window, fewest=1)
    if len(totals) < 5:
        cause = f"Renewal waits need over {5 * _CLAIMS_A_RENEWAL_WINDOW} dated claims: widen the days."
        raise Refusal("arrivals.renewal_few", cause, "start")
    mean, variance, degrees = float(totals.mean()), float(totals.var(ddof=1)), len(totals) - 1

    def shape_at(spread: float) -> float | None:
        square = 9 * mean**2 + 1 - 6 * spread
        return (3 * mean + math.sqrt(square)) / (6 * spread - 1) if square > 0 and spread > 1 / 6 else None

    if (shape := shape_at(variance)) is None:
        cause = "The claims come too evenly or too bunched for gamma waits: try another process."
        raise Refusal("arrivals.renewal_moments", cause)
    low, high = (shape_at(variance * degrees / float(special.chdtri(degrees, p))) for p in (0.975, 0.025))
    return RenewalFit(shape, (low, high) if low and high else None, window)
