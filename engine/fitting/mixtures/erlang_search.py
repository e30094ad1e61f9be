"""The weights, scale and shapes of a mixture of Erlang laws seen through a window.

Lee and Lin (2010); Verbelen, Gong, Antonio, Badescu and Lin (2015).
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.fitting.mixtures.likelihood import Groups, Peak, Tick, ascend

_SPREADS = (1, 2, 3, 5, 7, 10, 15, 20, 30)
_LEAST_GAIN = 1e-3
_SEARCH_TOLERANCE = 2e-4
# Trials of a moved shape from each start: the cap is a count, so the answer does not depend on the machine.
_MOST_MOVES = 300
_RUNAWAY = 1e4
# With the threshold more mean excesses than this from 0, the chance of passing it would underflow.
_FARTHEST_THRESHOLD = 200


def window_mass(shapes: FloatArray, low: FloatArray | float, high: float) -> FloatArray:
    """The chance that an Erlang law of scale 1 lies in (low, high], from whichever tail keeps the digits."""
    from_above = special.gammaincc(shapes, low) - special.gammaincc(shapes, high)
    return np.where(low > shapes, from_above, special.gammainc(shapes, high) - special.gammainc(shapes, low))


def _moments(
    shapes: FloatArray, low: FloatArray | float, high: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The log chance of (low, high], and the mean and variance within it, for a column of shapes."""
    mass, once, twice = window_mass(shapes + np.arange(3.0)[:, None, None], low, high)
    held = mass > 1e-290
    mean = np.where(held, shapes * once / mass, 0.0)
    variance = np.where(held, shapes * (shapes + 1) * twice / mass - mean**2, 0.0)
    return np.where(held, np.log(mass), -np.inf), mean, variance


@dataclass(frozen=True, eq=False)
class Mixed:
    shapes: FloatArray
    peak: Peak


@dataclass(frozen=True, eq=False)
class Window:
    """Claims that were seen only because they lie from `lower` to `upper`."""

    claims: Groups
    lower: float
    upper: float

    def terms(self, shapes: FloatArray, log_scales: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        column, log_scale, claims = shapes[:, None], log_scales[0], self.claims
        rate = np.exp(-log_scale)
        log_seen, mean, variance = _moments(column, self.lower * rate, self.upper * rate)
        y = claims.amounts * rate
        logs = (column - 1) * (claims.logs - log_scale) - y - (log_scale + special.gammaln(column))
        first = y - mean
        second = -first - variance
        if not claims.exact[-1]:
            censored = ~claims.exact
            logs[:, censored], beyond, spread = _moments(column, y[censored], self.upper * rate)
            first[:, censored] = beyond - mean
            second[:, censored] = mean - beyond + spread - variance
        return logs - log_seen, first, second

    def fit(
        self,
        shapes: FloatArray,
        log_shares: FloatArray,
        log_scales: FloatArray,
        tick: Tick,
        tolerance: float = _SEARCH_TOLERANCE,
    ) -> Mixed:
        terms = partial(self.terms, shapes)
        return Mixed(shapes, ascend(terms, self.claims.counts, log_shares, log_scales, tick, tolerance))

    def bic(self, mixed: Mixed) -> float:
        return 2 * mixed.shapes.size * math.log(self.claims.n) - 2 * mixed.peak.loglik

    def ran_away(self, mixed: Mixed) -> bool:
        """The scale grows without end: inside the window the components have become powers of x."""
        return bool(mixed.peak.log_scales[0] > math.log(_RUNAWAY * self.claims.amounts.max()))


def _pruned(window: Window, mixed: Mixed, tick: Tick) -> Mixed:
    """Drops the lightest component while BIC falls."""
    while mixed.shapes.size > 1:
        kept = np.arange(mixed.shapes.size) != mixed.peak.log_shares.argmin()
        fewer = window.fit(mixed.shapes[kept], mixed.peak.log_shares[kept], mixed.peak.log_scales, tick)
        if not window.bic(fewer) < window.bic(mixed):
            break
        mixed = fewer
    return mixed


def _stretched(window: Window, mixed: Mixed, tick: Tick) -> Mixed:
    """Moves all shapes in proportion, against the scale: a ridge that no single shape can follow."""
    best, shapes = mixed, mixed.shapes
    for factor in (1 + 1 / shapes[0], 1 - 1 / shapes[0]):
        moved = np.round(shapes * factor)
        if np.all(np.diff(moved, prepend=0) > 0):
            trial = window.fit(moved, mixed.peak.log_shares, mixed.peak.log_scales - math.log(factor), tick)
            if trial.peak.loglik > best.peak.loglik + _LEAST_GAIN:
                best = trial
    return best


def _adjusted(window: Window, mixed: Mixed, tick: Tick) -> Mixed:
    """Moves shapes by one while the likelihood gains, and drops what is then not needed."""
    moves, before = 0, None
    while mixed is not before and moves < _MOST_MOVES:
        before, units = mixed, np.eye(mixed.shapes.size)
        for move in (*units[::-1], *-units):
            while moves < _MOST_MOVES and np.all(np.diff(mixed.shapes + move, prepend=0) > 0):
                moves += 1
                moved = window.fit(mixed.shapes + move, mixed.peak.log_shares, mixed.peak.log_scales, tick)
                if not moved.peak.loglik > mixed.peak.loglik + _LEAST_GAIN:
                    break
                mixed = moved
        mixed = _pruned(window, mixed, tick)
        if mixed is before:
            mixed = _stretched(window, mixed, tick)
    return mixed


def _start(window: Window, scale: float, quantiles: FloatArray, tick: Tick) -> Mixed:
    shapes = np.unique(np.maximum(np.ceil(quantiles / scale - 1e-9), 1))
    cells = np.searchsorted(shapes[:-1], window.claims.amounts / scale - 1e-9)
    counts = np.bincount(cells, window.claims.counts, shapes.size)
    return window.fit(shapes, np.log(np.maximum(counts, 0.5)), np.log([scale]), tick)


def _searched(window: Window, quantiles: FloatArray, progress: Progress) -> list[Mixed]:
    claims = window.claims
    variance = float(claims.counts @ (claims.amounts - claims.mean) ** 2) / claims.n
    # One more start, by moments, reaches the large shapes of claims that vary little.
    starts = [(quantiles[-1] / spread, quantiles) for spread in _SPREADS]
    starts.append((variance / claims.mean, np.array([claims.mean])))
    found = []
    for done, (scale, anchors) in enumerate(starts):
        tick = partial(progress, done / len(starts))
        found.append(_adjusted(window, _pruned(window, _start(window, scale, anchors, tick), tick), tick))
    return found


def _scanned(window: Window, shapes: FloatArray, progress: Progress) -> list[Mixed]:
    """The likelihood has a mode for each way of matching components to claims, so many scales are tried."""
    mean = window.claims.mean
    scales = np.linspace(math.log(mean / shapes[-1] / 4), math.log(3 * mean / shapes[0]), 24)
    return [
        window.fit(shapes, np.zeros(shapes.size), np.array([scale]), partial(progress, done / scales.size))
        for done, scale in enumerate(scales)
    ]


def best_mixture(window: Window, shapes: tuple[int, ...], progress: Progress) -> Mixed:
    """The maximum at the shapes given. With none, the best BIC that a capped search finds."""
    claims = window.claims
    if window.lower > _FARTHEST_THRESHOLD * (claims.mean - window.lower):
        cause = "The claims lie too close to their threshold for an Erlang mixture: use another law."
        raise Refusal("fit.no_mixture", cause)
    coarse = replace(window, claims=claims.coarse())
    if shapes:
        found = _scanned(coarse, np.array(sorted(shapes), dtype=np.float64), progress)
    else:
        amounts = np.repeat(claims.amounts, claims.counts.astype(np.int64))
        found = _searched(coarse, np.quantile(amounts, np.linspace(0, 1, 10)), progress)
        found = [mixed for mixed in found if 2 * mixed.shapes.size <= claims.exact.sum()]
    distinct = {round(coarse.bic(mixed), 2): mixed for mixed in found if mixed.peak.loglik > -np.inf}
    tick = partial(progress, 1.0)
    polished = [
        window.fit(mixed.shapes, mixed.peak.log_shares, mixed.peak.log_scales, tick, 1e-10)
        for mixed in sorted(distinct.values(), key=coarse.bic)[:3]
    ]
    polished = [mixed for mixed in polished if mixed.peak.loglik > -np.inf]
    if not polished:
        cause = "No Erlang mixture reaches these claims: change the shapes, or use another law."
        raise Refusal("fit.no_mixture", cause, "shapes")
    return min(polished, key=lambda mixed: (not shapes and window.ran_away(mixed), window.bic(mixed)))
