"""The composites' likelihood at many points at once, on the logs of amounts over a typical claim.

A point is a row of five logs: theta, sigma, the tail index, the tail's scale and tau. Each family moves
the ones that it has. The Lomax scale is that of its GPD, (theta + s) / alpha, so every point is a law.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.fitting.sample import Bands, Data

THETA, SIGMA, INDEX, SCALE, TAU = range(5)
_CELLS_A_BLOCK = 30_000

Pair = tuple[FloatArray, FloatArray]
TailCurves = Callable[[FloatArray, FloatArray], Pair]
"""From points and ln x of at least ln theta: ln of S(x) / S(theta), and ln of x times the hazard."""
Slope = Callable[[FloatArray], FloatArray]
"""Minus the slope of ln(x f) against ln x at theta."""


def _columns(points: FloatArray) -> FloatArray:
    return points.T[:, :, None]


def pareto_curves(points: FloatArray, y: FloatArray) -> Pair:
    theta, _, index, _, _ = _columns(points)
    return -np.exp(index) * (y - theta), index


def pareto_slope(points: FloatArray) -> FloatArray:
    return np.asarray(np.exp(_columns(points)[INDEX]))


def lomax_curves(points: FloatArray, y: FloatArray) -> Pair:
    theta, _, index, scale, _ = _columns(points)
    growth = np.log1p(np.expm1(y - theta) * np.exp(theta - index - scale))
    return -np.exp(index) * growth, y - scale - growth


def lomax_slope(points: FloatArray) -> FloatArray:
    theta, _, index, scale, _ = _columns(points)
    return np.asarray((1 + np.exp(-index)) * np.exp(theta - scale) - 1)


def _softplus(u: FloatArray) -> FloatArray:
    """ln(1 + e^u), several times quicker than `logaddexp`."""
    return np.asarray(np.maximum(u, 0.0) + np.log1p(np.exp(-np.minimum(np.abs(u), 700.0))))


def burr_curves(points: FloatArray, y: FloatArray) -> Pair:
    theta, _, index, scale, tau = _columns(points)
    power = np.exp(tau) * (y - scale)
    growth = _softplus(power)
    return -np.exp(index - tau) * (growth - _softplus(np.exp(tau) * (theta - scale))), index + power - growth


def burr_slope(points: FloatArray) -> FloatArray:
    theta, _, index, scale, tau = _columns(points)
    power = np.exp(tau) * (theta - scale)
    return np.asarray(np.exp(index) * special.expit(power) - np.exp(tau) * special.expit(-power))


@dataclass(frozen=True, eq=False)
class Weighted:
    """Ascending values, each standing for `weights` claims."""

    values: FloatArray
    weights: FloatArray

    @classmethod
    def of(cls, values: FloatArray) -> "Weighted":
        distinct, counts = np.unique(values, return_counts=True)
        return cls(distinct, counts.astype(np.float64))

    def pooled(self, groups: int) -> "Weighted":
        """Neighbours merged at their mean, in groups that are narrow both in rank and in value."""
        if len(self.values) <= groups:
            return self
        ranks = np.linspace(0, len(self.values), groups // 2, endpoint=False).astype(np.intp)
        spaced = np.linspace(self.values[0], self.values[-1], groups // 2, endpoint=False)
        firsts = np.union1d(ranks, np.searchsorted(self.values, spaced))
        weights = np.add.reduceat(self.weights, firsts)
        return Weighted(np.add.reduceat(self.weights * self.values, firsts) / weights, weights)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Claims as logs over `unit`. Bands have `edges` and `counts` in place of the first three."""

    exact: Weighted
    censored: Weighted
    thresholds: Weighted
    edges: FloatArray
    counts: FloatArray
    unit: float

    @classmethod
    def of(cls, data: Data, unit: float) -> "Evidence":
        none = np.empty(0)
        if isinstance(data, Bands):
            with np.errstate(divide="ignore"):
                edges = np.log(np.array(data.edges) / unit)
            empty = Weighted.of(none)
            return cls(empty, empty, empty, edges, np.array(data.counts, dtype=np.float64), unit)
        parts = data.exact, data.amounts[data.censored], data.thresholds[data.thresholds > 0]
        exact, censored, thresholds = (Weighted.of(np.log(each / unit)) for each in parts)
        return cls(exact, censored, thresholds, none, none, unit)

    @property
    def size(self) -> int:
        return len(self.edges) + sum(
            len(each.values) for each in (self.exact, self.censored, self.thresholds)
        )

    def pooled(self, groups: int) -> "Evidence":
        """Nearly the same likelihood, at a cost that does not grow with the claims."""
        exact, censored, thresholds = (
            each.pooled(groups) for each in (self.exact, self.censored, self.thresholds)
        )
        return Evidence(exact, censored, thresholds, self.edges, self.counts, self.unit)


def _log_gap(larger: FloatArray, smaller: FloatArray) -> FloatArray:
    """ln(e^larger - e^smaller)."""
    return np.asarray(larger + np.log(-np.expm1(np.minimum(smaller - larger, 0.0))))


@dataclass(frozen=True)
class Shape:
    """A tail's formulas. With `sigma_by_index`, sigma is that number over the tail index."""

    curves: TailCurves
    slope: Slope
    sigma_by_index: float | None = None

    def logliks(self, evidence: Evidence, points: FloatArray, tick: Callable[[], None]) -> FloatArray:
        """In the user's unit; minus infinity where there is no value. `tick` is called between blocks."""
        rows = max(1, _CELLS_A_BLOCK // evidence.size)
        values = np.empty(len(points))
        with np.errstate(all="ignore"):
            for first in range(0, len(points), rows):
                tick()
                values[first : first + rows] = self._block(evidence, points[first : first + rows])
        exact = evidence.exact
        values -= exact.weights @ (exact.values + math.log(evidence.unit))
        return np.where(np.isfinite(values), values, -np.inf)

    def _block(self, evidence: Evidence, points: FloatArray) -> FloatArray:
        theta, log_sigma, index, _, _ = _columns(points)
        sigma = np.exp(log_sigma) if self.sigma_by_index is None else self.sigma_by_index / np.exp(index)
        slope, log_hazard = self.slope(points), self.curves(points, theta)[1]
        z = sigma * slope
        # psi(z) / Phi(z) through erfcx, since the two logs cancel for a z far below 0.
        log_mills = np.where(
            z < 0,
            -np.log(special.erfcx(-z / math.sqrt(2)) * math.sqrt(math.pi / 2)),
            -(z**2 + math.log(2 * math.pi)) / 2 - special.log_ndtr(z),
        )
        log_odds = log_mills - np.log(sigma) - log_hazard
        log_body, log_tail = special.log_expit(-log_odds), special.log_expit(log_odds)

        def log_sf(y: FloatArray) -> FloatArray:
            at = z + np.minimum(y - theta, 0.0) / sigma
            between = np.where(
                at > 0,
                _log_gap(special.log_ndtr(-at), special.log_ndtr(-z)),
                _log_gap(special.log_ndtr(z), special.log_ndtr(at)),
            )
            body = np.logaddexp(log_tail, log_body + between - special.log_ndtr(z))
            tail = log_tail + self.curves(points, np.maximum(y, theta))[0]
            return np.asarray(np.where(y < theta, body, tail))

        if evidence.counts.size:
            levels, occupied = log_sf(evidence.edges), evidence.counts > 0
            shares = _log_gap(levels[:, :-1], levels[:, 1:]) - _log_gap(levels[:, :1], levels[:, -1:])
            return np.asarray(shares[:, occupied] @ evidence.counts[occupied])

        # Below theta, ln(x f) is the parabola that meets the tail's with the same height and slope.
        y, weights = evidence.exact.values, evidence.exact.weights
        fall, hazard = self.curves(points, np.maximum(y, theta))
        below = np.minimum(y - theta, 0.0)
        total = (fall + hazard - below * (slope + below / (2 * sigma**2))) @ weights
        total += log_tail[:, 0] * weights.sum()
        for part, sign in ((evidence.censored, 1), (evidence.thresholds, -1)):
            if part.values.size:
                total += sign * (log_sf(part.values) @ part.weights)
        return np.asarray(total)
