"""The uncertainty of a GEV or Gumbel fit: its covariance, and the edge of its likelihood region."""

import itertools
import math

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.progress import Progress
from engine.tails.blocks.likelihood import Slice, gev_parameters
from engine.tails.intervals import contour_ratios

LOWEST_XI, HIGHEST_XI = -1.0, 5.0
_LOWEST_T, _HIGHEST_T = -30.0, 200.0
_STEP = 3e-4


def within_bounds(at: Slice) -> bool:
    """Beyond either bound the likelihood grows without limit as an end point meets a maximum."""
    return LOWEST_XI < at.xi < HIGHEST_XI and _LOWEST_T < at.t < _HIGHEST_T


def next_t(t: float, direction: int) -> float:
    return t + direction * max(0.25, abs(t) / 16)


def standard_errors(unit_maxima: FloatArray, best: Slice, *, free_shape: bool) -> FloatArray | None:
    """Of xi, location and scale. Differences are taken in t, ln rate and shift, where no support ends."""
    slices = {move: Slice(unit_maxima, best.t + move * _STEP) for move in range(-2, 3)}
    shift = best.best_at(best.rate)[1]

    def point(move: FloatArray) -> tuple[float, float]:
        return best.rate * math.exp(move[1] * _STEP), shift + move[2] * _STEP

    def height(move: FloatArray) -> float:
        return slices[int(move[0])].log_likelihood(*point(move))

    def parameters(move: FloatArray) -> FloatArray:
        return gev_parameters(slices[int(move[0])].t, *point(move))

    moves = np.eye(3)[0 if free_shape else 1 :]
    bends = [
        height(a - b) + height(b - a) - height(a + b) - height(-a - b)
        for a, b in itertools.product(moves, repeat=2)
    ]
    information = np.reshape(bends, (len(moves), len(moves))) / (2 * _STEP) ** 2
    if not np.linalg.eigvalsh(information)[0] > 0:
        return None
    slopes = np.array([parameters(move) - parameters(-move) for move in moves]) / (2 * _STEP)
    return np.asarray(np.sqrt(np.diag(slopes.T @ np.linalg.solve(information, slopes))))


def _cosine_spaced(low: float, high: float, count: int) -> FloatArray:
    return np.asarray(low + (high - low) * np.sin(np.linspace(0, math.pi / 2, count)) ** 2)


def ring(at: Slice, floor: float) -> FloatArray:
    """Rows of xi, location and scale all round the region above `floor` at one t."""
    from scipy.optimize import brentq

    ends = []
    for factor in (0.5, 2.0):
        outside = at.rate * factor
        while at.best_at(outside)[0] > floor:
            outside *= factor
        inside = at.height > floor
        ends.append(brentq(lambda rate: at.best_at(rate)[0] - floor, at.rate, outside) if inside else at.rate)
    rates = _cosine_spaced(ends[0], ends[1], 41)
    heights, shifts = np.array([at.best_at(rate) for rate in rates]).T
    edge = shifts - np.log(contour_ratios((heights - floor) / at.count))
    return gev_parameters(at.t, rates, edge).reshape(3, -1)


def _last_t(unit_maxima: FloatArray, t: float, floor: float, direction: int) -> tuple[float, bool]:
    """Where the region ends that way, and whether the likelihood closed it before a bound did."""
    from scipy.optimize import brentq

    while (at := Slice(unit_maxima, next_t(t, direction))).height > floor:
        if not within_bounds(at):
            return at.t, False
        t = at.t
    return brentq(lambda each: Slice(unit_maxima, each).height - floor, t, at.t, xtol=1e-7), True


def surface(
    unit_maxima: FloatArray, best: Slice, floor: float, progress: Progress
) -> tuple[FloatArray, bool]:
    """Rows of xi, location and scale over the edge of the region, and whether it ends on the heavy side."""
    low, _ = _last_t(unit_maxima, best.t, floor, -1)
    progress(0.1)
    high, closed = _last_t(unit_maxima, best.t, floor, 1)
    grid, rings = _cosine_spaced(low, high, 41), []
    for done, t in enumerate(grid):
        progress(0.2 + 0.8 * done / len(grid))
        rings.append(ring(Slice(unit_maxima, t), floor))
    points = np.hstack(rings)
    return points[:, points[0] >= LOWEST_XI], closed
