"""Three estimators of the proportional hazard premium per claim above a retention R (Wang 1996).

The target is the integral from R on of S(x)^r, with r = 1/p. Throughout, d = r - xi.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import parameter, plain
from engine.core.notices import Notice, Refusal, warning
from engine.pricing.region import Trial
from engine.pricing.retention.top import Top, checked_count, gpd_top, hill_top
from engine.tails.hill import refuse_censored
from engine.tails.intervals import normal_quantile
from engine.tails.ranked import ENOUGH_CLAIMS, Ranked


@dataclass(frozen=True)
class PhEstimate:
    """`error` is the standard error. Where there is none there is no interval, and a notice says why.

    The interval is for the premium at `retention`, an amount of money. Its upper end may be infinite.
    """

    retention: float
    count: int
    xi: float
    premium: float
    error: float | None
    interval: tuple[float, float] | None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class PhEstimator:
    """`top(ranked, count, threshold)` reads the tail. `premium` and `variance` take that tail and r.

    `variance` is of the log of the estimate, given the number of claims above the retention.
    """

    title: str
    slot: int
    top: Callable[[Ranked, int, float], Top]
    premium: Callable[[Top, float], float]
    variance: Callable[[Top, float], float | None]
    by_profile: bool = True

    def estimate(self, top: Top, p: float, level: float | None = 0.95) -> PhEstimate:
        """With no `level` the interval is left out, and with it nearly all the work."""
        if not 1 <= p < math.inf:
            raise Refusal("ph.distortion", "The distortion p must be 1 or more: raise it.", "distortion")
        if level is not None and not 0 < level < 1:
            raise Refusal("ph.level", "An interval needs a level between 0 and 100%.", "level")
        r = 1 / p
        if top.xi >= r:
            cure = f"choose p below {parameter(1 / top.xi)}" if top.xi < 1 else "price a limited layer"
            cause = f"With xi = {parameter(top.xi)} the premium at p = {plain(p, 4)} is infinite: {cure}."
            raise Refusal("ph.infinite", cause, "distortion")
        premium, variance = self.premium(top, r), self.variance(top, r)
        error = interval = None
        if variance is not None:
            spread = math.sqrt(r**2 * (1 - top.share) / top.count + variance)
            error = premium * spread
            if level is not None:
                interval = self._interval(top, r, premium, spread, level)
        notices = self._notices(top, p, error, interval)
        return PhEstimate(top.threshold, top.count, top.xi, premium, error, interval, notices)

    def _interval(
        self, top: Top, r: float, premium: float, spread: float, level: float
    ) -> tuple[float, float]:
        if not self.by_profile:
            reach = normal_quantile(level) * spread
            return premium * math.exp(-reach), premium * math.exp(reach) if reach < 600 else math.inf

        def figure(trial: Trial) -> FloatArray:
            with np.errstate(divide="ignore"):
                return top.shares(trial) ** r * trial.scale / np.maximum(r - trial.xi, 0.0)

        return top.region(level).range_of(figure)

    def _notices(
        self, top: Top, p: float, error: float | None, interval: tuple[float, float] | None
    ) -> tuple[Notice, ...]:
        notices = []
        if error is None:
            text = (
                f"With xi = {parameter(top.xi)} the claims end too abruptly for the {self.title} premium to "
                "have an interval: look for a policy limit."
                if self.by_profile
                else f"With xi = {parameter(top.xi)}, not under 1/p - 1/2, the empirical premium is too low "
                "and has no interval: rely on the generalised Pareto one."
            )
            notices.append(warning("ph.no_interval", text, self.title))
        elif interval and math.isinf(interval[1]):
            text = (
                f"The {self.title} interval cannot rule out an infinite premium at p = {plain(p, 4)}: "
                "lower p, or price a limited layer."
            )
            notices.append(warning("ph.no_upper_end", text, self.title))
        if top.exact < ENOUGH_CLAIMS:
            text = (
                f"The premiums above the retention rest on only {top.exact} claims: lower it to take in "
                f"{ENOUGH_CLAIMS} or more."
            )
            notices.append(warning("ph.few_claims", text))
        return tuple(notices)


def _uncensored_top(ranked: Ranked, count: int, threshold: float) -> Top:
    top = hill_top(ranked, count)
    refuse_censored(ranked, count, "The empirical premium")
    return top


def _empirical_premium(top: Top, r: float) -> float:
    """Necir and Boukhetala (2004)."""
    claims = top.ranked.amounts[: top.count + 1]
    return float((np.arange(1, top.count + 1) / len(top.ranked)) ** r @ -np.diff(claims))


def _empirical_variance(top: Top, r: float) -> float | None:
    d = r - top.xi
    return r**2 / (2 * d - 1) / top.count if d > 0.5 else None


def _fitted_premium(top: Top, r: float) -> float:
    return math.pow(top.share, r) * top.scale / (r - top.xi)


def _hill_variance(top: Top, r: float) -> float:
    return (r / (r - top.xi)) ** 2 / top.exact


def _gpd_variance(top: Top, r: float) -> float | None:
    if top.fit is None or top.fit.covariance is None:
        return None
    d = r - top.xi
    if top.exact < top.fit.count:  # the expected information below holds only without censoring
        gradient = np.array([1 / d, 1 / top.scale])
        return float(gradient @ top.fit.covariance @ gradient)
    return (1 + top.xi) * (2 - 2 / d + (1 + top.xi) / d**2) / top.exact


PH_ESTIMATORS: dict[str, PhEstimator] = {
    "pot": PhEstimator(
        "Generalised Pareto",
        0,
        lambda ranked, _, above: gpd_top(ranked, above),
        _fitted_premium,
        _gpd_variance,
    ),
    "hill": PhEstimator(
        "Hill", 1, lambda ranked, count, _: hill_top(ranked, count), _fitted_premium, _hill_variance
    ),
    "empirical": PhEstimator(
        "Empirical", 2, _uncensored_top, _empirical_premium, _empirical_variance, by_profile=False
    ),
}


def ph_premium(
    ranked: Ranked,
    estimator: str,
    p: float,
    *,
    count: int | None = None,
    threshold: float | None = None,
    level: float | None = 0.95,
) -> PhEstimate:
    """Give `count` or `threshold`. Only `pot` keeps a threshold as given: the others start at a claim."""
    method = PH_ESTIMATORS[estimator]
    if count is None:
        assert threshold is not None
        count = ranked.count_above(threshold)
    if threshold is None:
        threshold = ranked.threshold_for(checked_count(ranked, count))
    return method.estimate(method.top(ranked, count, threshold), p, level)
