"""The generalised Pareto likelihood, reduced to one variable (Grimshaw 1993), and its maximum.

With theta = xi/scale and D exact excesses y, the best shape for a given theta is
xi = sum log1p(theta y)/D, which leaves

    lp(theta) = -D ln(xi/theta) - sum over exact y of log1p(theta y) - D.

Excesses are divided by the largest, so that theta > -1, and the search runs in t = log1p(theta). lp has no
upper bound as theta nears -1: the estimate is the highest interior maximum with xi > -1.
"""

import math
from typing import TypeVar

import numpy as np

from engine.core.arrays import BoolArray, FloatArray, IntArray
from engine.tails.fit import FEWEST_CLAIMS, Excesses
from engine.tails.ranked import ENOUGH_CLAIMS

Real = TypeVar("Real", float, FloatArray)

LOWEST_T = -20.0
HIGHEST_T = 200.0
_SCAN_STEP = 0.5
_SCAN_EXACT_UP_TO = 400
_BLOCK = 1 << 16
# The slopes are 0/0 at theta = 0. A Newton step taken from this far away still lands within 1e-9.
_NEAR_ZERO = 1e-6
# Newton's error after a step is about the square of that step.
_LAST_STEP = 1e-6


def slopes(
    theta: Real, xi: Real, first: Real, second: Real, exact_first: Real, exact_second: Real
) -> tuple[Real, Real]:
    """First and second derivative of lp/D in t, from the sums over D of a = y/(1 + theta y) and of a^2."""
    scale_slope = first / xi - 1 / theta
    scale_bend = -second / xi - 2 * scale_slope / theta
    slope = -(1 + theta) * (scale_slope + exact_first)
    return slope, (1 + theta) ** 2 * (scale_slope**2 - scale_bend + exact_second) + slope


class Profile:
    """lp for one sample, in units of its largest excess."""

    def __init__(self, excesses: Excesses) -> None:
        self.unit = float(excesses.values[0])
        self.exact_count = excesses.exact_count
        self._all = excesses.values / self.unit
        self._censored = self._all[~excesses.exact]
        self._exact = self._all[excesses.exact] if len(self._censored) else self._all

    def at(self, t: float) -> tuple[float, float, float]:
        """lp, xi and scale."""
        theta = math.expm1(t) or 1e-100
        xi = float(np.log1p(theta * self._all).sum()) / self.exact_count
        censored = float(np.log1p(theta * self._censored).sum()) if len(self._censored) else 0.0
        return censored - self.exact_count * (math.log(xi / theta) + xi + 1), xi, xi / theta

    def along(self, grid: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """`at`, for many t. A long sample takes them one by one, which stays in the cache."""
        if len(self._all) * len(grid) > _BLOCK:
            heights, shapes, scales = np.array([self.at(t) for t in grid]).T
            return heights, shapes, scales
        theta = np.expm1(grid)
        theta[theta == 0] = 1e-100
        xi = np.log1p(theta[:, None] * self._all).sum(axis=1) / self.exact_count
        censored = np.log1p(theta[:, None] * self._censored).sum(axis=1)
        return censored - self.exact_count * (np.log(xi / theta) + xi + 1), xi, xi / theta

    def maximum(self) -> float | None:
        """The t of the estimate, if there is one."""
        highest = min(10 - math.log(max(self._all[-1], 1e-300)), HIGHEST_T)
        grid = np.arange(LOWEST_T, highest + _SCAN_STEP, _SCAN_STEP)
        heights = self._scan(grid)
        rises = heights[1:] - heights[:-1]
        best, best_height = None, -math.inf
        for index in np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0)):
            vertex = grid[index] + _SCAN_STEP * (0.5 + rises[index] / (rises[index] - rises[index + 1]))
            t = self._climb(float(vertex), float(grid[index]), float(grid[index + 2]))
            height, xi, _ = self.at(t)
            if xi > -1 and height > best_height:
                best, best_height = t, height
        return best

    def _scan(self, grid: FloatArray) -> FloatArray:
        """lp/D + 1 on a grid, closely enough to tell where its peaks are."""
        theta = np.expm1(grid)
        theta[theta == 0] = 1e-100
        exact = _log_sums(theta, self._exact) / self.exact_count
        xi = exact + _log_sums(theta, self._censored) / self.exact_count if len(self._censored) else exact
        return -np.log(xi / theta) - exact

    def _climb(self, t: float, low: float, high: float) -> float:
        """Newton's method, falling back on bisection whenever it leaves the bracket."""
        for _ in range(80):
            start = t if abs(t) >= _NEAR_ZERO else _NEAR_ZERO
            slope, bend = self._slopes_at(math.expm1(start))
            low, high = (start, high) if slope > 0 else (low, start)
            target = start - slope / bend if bend < 0 else math.inf
            if abs(target - t) < _LAST_STEP:
                return target
            t = target if low < target < high else (low + high) / 2
            if high - low < 1e-9:
                break
        return t

    def _slopes_at(self, theta: float) -> tuple[float, float]:
        xi, first, second = exact = self._sums(theta, self._exact)
        if len(self._censored):
            censored = self._sums(theta, self._censored)
            xi, first, second = xi + censored[0], first + censored[1], second + censored[2]
        return slopes(theta, xi, first, second, exact[1], exact[2])

    def _sums(self, theta: float, values: FloatArray) -> tuple[float, float, float]:
        scaled = theta * values
        logs = float(np.log1p(scaled).sum())
        scaled += 1
        ratios = np.divide(values, scaled, out=scaled)
        first = float(ratios.sum())
        ratios *= ratios
        return logs / self.exact_count, first / self.exact_count, float(ratios.sum()) / self.exact_count


def _log_sums(theta: FloatArray, descending: FloatArray) -> FloatArray:
    """sum log1p(theta y) for each theta. In a long sample, neighbours are replaced by their mean.

    Groups grow geometrically from both ends, where single values decide the sum.
    """
    count = len(descending)
    if count <= _SCAN_EXACT_UP_TO:
        return np.asarray(np.log1p(theta[:, None] * descending).sum(axis=1))
    from_end = ((count / 2) ** np.linspace(0, 1, _SCAN_EXACT_UP_TO // 4)).astype(np.int64)
    edges = np.unique(np.concatenate(([0, count], from_end, count - from_end)))
    sizes = np.diff(edges)
    means = np.minimum(np.add.reduceat(descending, edges[:-1]) / sizes, 1.0)
    return np.asarray((np.log1p(theta[:, None] * means) * sizes).sum(axis=1))


def covariance(excesses: Excesses, xi: float, scale: float) -> FloatArray | None:
    """Of xi and scale: the inverse of the observed information. It fails for xi <= -0.5 (Smith 1985)."""
    return grouped_covariance(excesses.values, 1.0, excesses.exact, xi, scale)


def grouped_covariance(
    values: FloatArray, sizes: FloatArray | float, exact: FloatArray | BoolArray, xi: float, scale: float
) -> FloatArray | None:
    """Each value, largest first, stands for `sizes` claims, of which the share `exact` is not censored."""
    if xi <= -0.5:
        return None

    def total(terms: FloatArray | BoolArray) -> float:
        return float((terms * sizes).sum())

    v, d = values / scale, exact
    w = 1 + xi * v
    a = v / w
    ca = (1 + xi * d) * a
    if abs(xi) * v[0] < 1e-3:
        in_xi = -total(d * v**2 - 2 * v**3 / 3 + xi * (1.5 * v**4 - 2 * d * v**3))
    else:
        in_xi = total(2 * (np.log1p(xi * v) / xi - a) / xi - ca * a) / xi
    mixed = total((ca - d) * a)
    in_scale = total(ca + ca / w - d)
    determinant = in_xi * in_scale - mixed**2
    if not (determinant > 0 and in_xi > 0):
        return None
    return np.asarray(
        np.array([[in_scale, -mixed * scale], [-mixed * scale, in_xi * scale**2]]) / determinant
    )


def _fit_row(row: FloatArray) -> tuple[float, float]:
    values = -np.sort(-row[row > 0])
    return _fit_sample(Excesses(values, np.ones(len(values), dtype=bool)))


def _fit_sample(excesses: Excesses) -> tuple[float, float]:
    if excesses.exact_count < FEWEST_CLAIMS or excesses.values[0] == excesses.values[-1]:
        return math.nan, math.nan
    profile = Profile(excesses)
    t = profile.maximum()
    if t is None:
        return math.nan, math.nan
    _, xi, scale = profile.at(t)
    return xi, scale * profile.unit


def _climb_rows(rows: FloatArray, counts: IntArray, theta: float) -> tuple[FloatArray, FloatArray]:
    """Newton's method on all rows at once, from one theta; NaN where it does not settle on a regular fit."""
    units = rows.max(axis=1)
    values = rows / units[:, None]
    t = np.log1p(np.clip(theta * units, -0.9, math.exp(HIGHEST_T)))
    moving = np.arange(len(rows))
    for _ in range(15):
        start = np.where(np.abs(t[moving]) < _NEAR_ZERO, _NEAR_ZERO, t[moving])
        thetas, y, sizes = np.expm1(start), values[moving], counts[moving]
        scaled = thetas[:, None] * y
        xi = np.log1p(scaled).sum(axis=1) / sizes
        ratios = y / (1 + scaled)
        first, second = ratios.sum(axis=1) / sizes, np.einsum("ij,ij->i", ratios, ratios) / sizes
        slope, bend = slopes(thetas, xi, first, second, first, second)
        target = start + np.clip(slope / np.maximum(-bend, 1e-100), -1, 1)
        settled = (np.abs(target - t[moving]) < _LAST_STEP) & (bend < 0)
        t[moving] = np.clip(target, LOWEST_T, HIGHEST_T)
        moving = moving[~settled]
        if not len(moving):
            break
    thetas = np.where(t == 0, 1e-100, np.expm1(t))
    xi = np.log1p(thetas[:, None] * values).sum(axis=1) / counts
    xi[moving] = np.nan
    xi[xi <= -0.5] = np.nan
    return xi, xi / thetas * units


def fit_censored_rows(
    excesses: FloatArray, counts: IntArray, exact: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """As `fit_rows`, with the full search for every sample."""
    xi, scale = np.empty(len(counts)), np.empty(len(counts))
    for row, count in enumerate(counts):
        order = np.argsort(-excesses[row, :count])
        xi[row], scale[row] = _fit_sample(Excesses(excesses[row, order], exact[row, order]))
    return xi, scale


def fit_rows(excesses: FloatArray, counts: IntArray) -> tuple[FloatArray, FloatArray]:
    """xi and scale of many uncensored samples of one law: the first `counts` entries of each row.

    NaN where there is no fit. The first fit starts Newton's method for the rest, a block at a time. Small
    samples, whose likelihood may have several peaks, and any that do not settle get the full search.
    """
    xi, scale = np.full(len(counts), np.nan), np.full(len(counts), np.nan)
    theta: float | None = None
    columns = np.arange(excesses.shape[1])
    large = np.flatnonzero(counts >= ENOUGH_CLAIMS)
    height = max(1, _BLOCK // max(1, len(columns)))
    for first in range(0, len(large), height):
        block = large[first : first + height]
        rows = np.where(columns < counts[block, None], excesses[block], 0.0)
        if theta is None:
            pilot_xi, pilot_scale = _fit_row(rows[0])
            theta = 0.0 if math.isnan(pilot_xi) else pilot_xi / pilot_scale
        xi[block], scale[block] = _climb_rows(rows, counts[block], theta)
    for row in np.flatnonzero(np.isnan(xi)):
        xi[row], scale[row] = _fit_row(excesses[row, : counts[row]])
    return xi, scale
