"""A tail read from the largest claims, and the net premium per claim that follows from it."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.formats import counted, money, parameter
from engine.core.notices import Refusal
from engine.distributions.gpd import gpd_layer_mean
from engine.pricing.region import Region, Trial, binomial_share
from engine.tails.fit import TailFit
from engine.tails.gpd_fit import fit_gpd
from engine.tails.hill import hill
from engine.tails.ranked import Ranked


@dataclass(frozen=True, eq=False)
class Top:
    """`count` of the claims lie above `threshold`, `exact` of them uncensored. Hill's has no `fit`."""

    ranked: Ranked
    threshold: float
    count: int
    exact: int
    xi: float
    scale: float
    fit: TailFit | None = None
    _regions: dict[float, Region] = field(default_factory=dict, init=False, repr=False)

    @property
    def share(self) -> float:
        return self.count / len(self.ranked)

    @property
    def is_regular(self) -> bool:
        return self.fit is None or self.fit.covariance is not None

    def region(self, level: float) -> Region:
        if level not in self._regions:
            self._regions[level] = (
                Region.of(self.fit, level) if self.fit else Region(self.xi, self.scale, self.exact, level)
            )
        return self._regions[level]

    def shares(self, trial: Trial) -> FloatArray:
        return binomial_share(trial.counts[0], self.count, len(self.ranked))


def checked_count(ranked: Ranked, count: int) -> int:
    if not 2 <= count < len(ranked):
        cure = f"choose one with 2 to {len(ranked) - 1:,}" if len(ranked) > 2 else "import more claims"
        cause = f"The retention has {count:,} of {counted(len(ranked), 'claim')} above it: {cure}."
        raise Refusal("retention.count", cause, "count")
    if ranked.amounts[-1] < 0:
        raise Refusal("retention.negative", "A claim has a negative amount: correct the listing.")
    return count


def hill_top(ranked: Ranked, count: int) -> Top:
    """A Pareto tail from the claim after the `count` largest."""
    xi = float(hill(ranked, np.array([checked_count(ranked, count)])).values[0])
    if math.isnan(xi):
        cause = f"The {count:,} largest claims are all censored or equal to the next: take in more claims."
        raise Refusal("retention.no_shape", cause, "count")
    threshold, exact = ranked.threshold_for(count), count - int(ranked.censored[:count].sum())
    return Top(ranked, threshold, count, exact, xi, xi * threshold)


def gpd_top(ranked: Ranked, threshold: float, count: int | None = None) -> Top:
    """`count` may take in claims that tie with the threshold; the fit is to those strictly above it."""
    count = checked_count(ranked, ranked.count_above(threshold) if count is None else count)
    fit = fit_gpd(ranked, threshold)
    return Top(ranked, threshold, count, fit.excesses.exact_count, fit.xi, fit.scale, fit)


def net_premiums(top: Top, retentions: ArrayLike, limit: float = math.inf) -> FloatArray:
    """E min((X - R)+, limit) for each retention R (Beirlant et al. 2004)."""
    if not limit > 0:
        raise Refusal("retention.limit", "The limit must be above 0: raise it, or leave it empty.", "limit")
    if not np.all(np.asarray(retentions) >= top.threshold):
        cause = f"The tail starts at {money(top.threshold)}: raise the retention, or take in more claims."
        raise Refusal("retention.below_threshold", cause, "retention")
    if math.isinf(limit) and top.xi >= 1:
        cause = f"With xi = {parameter(top.xi)} (1 or more) the net premium is infinite: set a limit."
        raise Refusal("retention.infinite_mean", cause, "limit")
    return top.share * gpd_layer_mean(top.xi, top.scale, top.threshold, retentions, limit)


def net_interval(top: Top, retention: float, limit: float, level: float) -> tuple[float, float]:
    return top.region(level).range_of(
        lambda trial: (
            top.shares(trial) * gpd_layer_mean(trial.xi, trial.scale, top.threshold, retention, limit)
        )
    )
