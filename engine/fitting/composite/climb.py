"""Newton's method from many starts at once, for likelihoods that are cheap in a batch and have many modes."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from engine.core.arrays import FloatArray

Heights = Callable[[FloatArray], FloatArray]
"""The function at each row of points; minus infinity where it has no value."""

_STRIDES = np.array([3.0, 1.0, 0.4, 0.1, 0.02, 0.002, 0.0001])
_LONGEST_STEP = 1.5
_MOST_STEPS = 150


def slopes(
    heights: Heights, points: FloatArray, axes: NDArray[np.intp], step: float = 1e-4
) -> tuple[FloatArray, FloatArray]:
    """The gradient and Hessian along `axes` at each point, by central differences; 0 where not finite."""
    count = len(axes)
    pairs = list(combinations(range(count), 2))
    units = np.eye(points.shape[1])[axes]
    moves = step * np.vstack([units, *(units[i] + units[j] for i, j in pairs)])
    stencil = points[:, None] + np.vstack([np.zeros(points.shape[1]), moves, -moves])
    values = heights(stencil.reshape(-1, points.shape[1])).reshape(stencil.shape[:2])
    values[~np.isfinite(values).all(axis=1)] = 0.0
    ahead, behind = np.split(values[:, 1:] - values[:, :1], 2, axis=1)
    bends = (ahead + behind) / step**2
    hessian = bends[:, :count, None] * np.eye(count)
    for place, (i, j) in enumerate(pairs, count):
        hessian[:, i, j] = hessian[:, j, i] = (bends[:, place] - bends[:, i] - bends[:, j]) / 2
    return (ahead - behind)[:, :count] / (2 * step), hessian


def climb(
    heights: Heights, starts: FloatArray, low: FloatArray, high: FloatArray, tolerance: float
) -> tuple[FloatArray, FloatArray]:
    """The peak above each start, and its height. Bounds may differ by row; equal ones hold a coordinate."""
    low, high = np.broadcast_to(low, starts.shape), np.broadcast_to(high, starts.shape)
    axes = np.flatnonzero((low < high).any(axis=0))
    points = np.clip(starts, low, high)
    values = heights(points)
    rising = np.flatnonzero(np.isfinite(values))
    for _ in range(_MOST_STEPS):
        if not rising.size:
            break
        here, floor, ceiling = points[rising], low[rising], high[rising]
        gradient, hessian = slopes(heights, here, axes)
        at_floor, at_ceiling = (here <= floor)[:, axes], (here >= ceiling)[:, axes]
        free = ~((at_floor & (gradient <= 0)) | (at_ceiling & (gradient >= 0)))
        steps = np.zeros_like(here)
        steps[:, axes] = free * _uphill(gradient * free, hessian * free[:, None] * free[:, :, None])
        trials = np.clip(here[:, None] + _STRIDES[:, None] * steps[:, None], floor[:, None], ceiling[:, None])
        reached = heights(trials.reshape(-1, here.shape[1])).reshape(trials.shape[:2])
        best = np.arange(rising.size), reached.argmax(axis=1)
        gains = reached[best] - values[rising]
        gained = gains > 0
        points[rising[gained]], values[rising[gained]] = trials[best][gained], reached[best][gained]
        rising = rising[gains > tolerance]
    return points, values


def _uphill(gradient: FloatArray, hessian: FloatArray) -> FloatArray:
    """Newton's step with each curvature taken as downward, so that saddles repel and flats are crossed."""
    bends, directions = np.linalg.eigh(hessian)
    along = np.einsum("rij,ri->rj", directions, gradient)
    lengths = along / np.maximum(np.abs(bends), np.abs(along) / _LONGEST_STEP + 1e-12)
    return np.asarray(np.einsum("rij,rj->ri", directions, lengths))
