"""A family's fit at many thresholds at once."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, silent
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.gpd_fit import varied_excesses
from engine.tails.gpd_likelihood import Profile, grouped_covariance, slopes
from engine.tails.intervals import normal_quantile
from engine.tails.paths import ThresholdPath, excess_sums
from engine.tails.ranked import ENOUGH_CLAIMS, Ranked

_EVERY_CLAIM_UP_TO = 2500
_SPREAD = 300
_GROUPED_FROM = 10_000
# A group spans this share of its rank, which moves xi by far less than a hundredth of its error.
_GROUP_WIDTH = 1e-3
_MOST_STEPS = 12


@dataclass(frozen=True, eq=False)
class FitPath:
    """xi, scale and their 2 by 2 covariance at each threshold. NaN is a gap: no fit, or no covariance."""

    thresholds: FloatArray
    counts: IntArray
    xi: FloatArray
    scale: FloatArray
    covariance: FloatArray

    def taken(self, places: IntArray) -> "FitPath":
        parts = (self.xi[places], self.scale[places], self.covariance[places])
        return FitPath(self.thresholds[places], self.counts[places], *parts)

    def shape(self, level: float) -> ThresholdPath:
        return self._with_band(self.xi, self.covariance[:, 0, 0], level)

    def modified_scale(self, level: float) -> ThresholdPath:
        """scale - xi u, which does not depend on u where the law holds."""
        u, c = self.thresholds, self.covariance
        variance = c[:, 1, 1] - 2 * u * c[:, 0, 1] + u**2 * c[:, 0, 0]
        return self._with_band(self.scale - self.xi * u, variance, level)

    def _with_band(self, values: FloatArray, variance: FloatArray, level: float) -> ThresholdPath:
        margins = normal_quantile(level) * np.sqrt(np.maximum(variance, 0.0))
        return ThresholdPath(self.thresholds, self.counts, values, values - margins, values + margins)


def path_thresholds(ranked: Ranked, lowest: float = 0.0) -> FloatArray:
    """Positive claims from `lowest` up that leave enough for a fit, ascending: all, or a geometric spread."""
    most = ranked.count_above(0) - 1
    if most < FEWEST_CLAIMS:
        return np.empty(0)
    if most <= _EVERY_CLAIM_UP_TO:
        counts = np.arange(FEWEST_CLAIMS, most + 1)
    else:
        counts = np.geomspace(FEWEST_CLAIMS, most, _SPREAD).round().astype(np.int64)
    thresholds = np.unique(np.maximum(ranked.amounts[counts], lowest))
    return thresholds[ranked.counts_above(thresholds) >= FEWEST_CLAIMS]


def _empty_path(ranked: Ranked, thresholds: ArrayLike) -> tuple[FitPath, IntArray]:
    """All gaps, and the exact claims above each threshold."""
    above = np.asarray(thresholds, dtype=np.float64)
    counts, size = ranked.counts_above(above), len(above)
    exact = np.concatenate(([0], np.cumsum(~ranked.censored[: counts.max(initial=0)])))[counts]
    gaps = np.full(size, np.nan)
    return FitPath(above, counts, gaps, gaps.copy(), np.full((size, 2, 2), np.nan)), exact


def _groups(ranked: Ranked, counts: IntArray) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
    """Edges, mean amounts, sizes and exact shares of runs of neighbours. No run straddles a threshold."""
    most = int(counts.max())
    edges = np.arange(most + 1)
    if most > _GROUPED_FROM:
        spread = np.geomspace(1, most, int(math.log(most) / _GROUP_WIDTH)).astype(np.int64)
        changes = np.flatnonzero(np.diff(ranked.censored[:most])) + 1
        edges = np.unique(np.concatenate(([0], spread, counts, changes[: len(spread)])))
    sizes = np.diff(edges).astype(np.float64)
    means = np.add.reduceat(ranked.amounts[:most], edges[:-1]) / sizes
    exact = np.add.reduceat(~ranked.censored[:most], edges[:-1], dtype=np.float64) / sizes
    return edges, means, sizes, exact


def _newton(
    excesses: FloatArray, sizes: FloatArray, exact_sizes: FloatArray, theta: float
) -> tuple[float, float] | None:
    """xi and scale from a nearby theta = xi/scale; None unless it settles on a regular maximum."""
    unit, exact_count = float(excesses[0]), float(exact_sizes.sum())
    y, theta = excesses / unit, theta * unit
    for _ in range(_MOST_STEPS):
        if not (theta > -1 + 1e-9 and abs(theta) >= 1e-3):
            return None
        scaled = theta * y
        xi = float(np.log1p(scaled) @ sizes) / exact_count
        ratios = y / (1 + scaled)
        squares = ratios * ratios
        sums = (
            float(terms @ weights) / exact_count
            for weights in (sizes, exact_sizes)
            for terms in (ratios, squares)
        )
        slope, bend = slopes(theta, xi, *sums)
        if not bend < 0 or xi <= -0.5:
            return None
        step = min(max(-slope / bend, -1.0), 1.0)
        theta = math.expm1(math.log1p(theta) + step)
        if abs(step) < 1e-6:
            xi = float(np.log1p(theta * y) @ sizes) / exact_count
            return xi, xi / theta * unit
    return None


def _searched(ranked: Ranked, threshold: float) -> tuple[float, float] | None:
    excesses = attempt(varied_excesses, ranked, threshold)
    if isinstance(excesses, Refusal):
        return None
    profile = Profile(excesses)
    if (t := profile.maximum()) is None:
        return None
    _, xi, scale = profile.at(t)
    return xi, scale * profile.unit


def gpd_path(ranked: Ranked, thresholds: ArrayLike, progress: Progress = silent) -> FitPath:
    """Maximum likelihood at ascending thresholds, each started from the fit before it.

    Small samples, whose likelihood may have several peaks, and any that do not settle get the full search.
    """
    path, exact_counts = _empty_path(ranked, thresholds)
    usable = np.flatnonzero((exact_counts >= FEWEST_CLAIMS) & (path.thresholds >= 0))
    if not len(usable):
        return path
    edges, means, sizes, exact = _groups(ranked, path.counts[usable])
    exact_sizes, ends = sizes * exact, np.searchsorted(edges, path.counts)
    fit, before = None, 0.0
    for place in usable:
        progress(place / len(path.counts))
        threshold, end = float(path.thresholds[place]), ends[place]
        excesses = means[:end] - threshold
        moved_scale = 0.0 if fit is None else fit[1] + fit[0] * (threshold - before)
        if fit is not None and moved_scale > 0 and exact_counts[place] >= ENOUGH_CLAIMS:
            fit = _newton(excesses, sizes[:end], exact_sizes[:end], fit[0] / moved_scale)
        else:
            fit = None
        fit, before = fit or _searched(ranked, threshold), threshold
        if fit is not None:
            path.xi[place], path.scale[place] = fit
            covariance = grouped_covariance(excesses, sizes[:end], exact[:end], *fit)
            if covariance is not None:
                path.covariance[place] = covariance
    return path


def pareto_path(ranked: Ranked, thresholds: ArrayLike, progress: Progress = silent) -> FitPath:
    """In closed form, from one cumulative sum."""
    progress(0.0)
    path, exact_counts = _empty_path(ranked, thresholds)
    usable = (exact_counts >= FEWEST_CLAIMS) & (path.thresholds > 0)
    u, counts, exact = path.thresholds[usable], path.counts[usable], exact_counts[usable]
    top = ranked.amounts[: counts.max(initial=0)]
    over_last = excess_sums(np.log1p((top[:-1] - top[1:]) / top[1:]))[counts - 1]
    xi = (over_last + counts * np.log1p((top[counts - 1] - u) / u)) / exact
    path.xi[usable], path.scale[usable] = xi, xi * u
    gradients = np.stack((np.ones(len(u)), u), axis=1)
    path.covariance[usable] = np.einsum("n,ni,nj->nij", xi**2 / exact, gradients, gradients)
    return path
