"""Newton's method for a likelihood of a few parameters, which may rise along a long, narrow ridge.

Differences are taken along the axes of the latest curvature, each with a step to suit it. A direction a
million times flatter than another is then measured as well as the steep one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.core.arrays import FloatArray

Objective = Callable[[FloatArray], float]

_ITERATIONS = 300
_NO_GAIN = 1e-9
# On a path to a limit the curvature is about the gain that remains; at a true maximum it is far more.
_FLAT = 3e-7


@dataclass(frozen=True, eq=False)
class Summit:
    """Where a climb ended. `information` is minus the Hessian there, or None if the climb did not settle."""

    at: FloatArray
    height: float
    information: FloatArray | None = None

    @property
    def covariance(self) -> FloatArray | None:
        """None unless the likelihood falls away in every direction."""
        if self.information is None or np.linalg.eigvalsh(self.information)[0] < _FLAT:
            return None
        return np.asarray(np.linalg.inv(self.information), dtype=np.float64)


def _derivatives(
    objective: Objective, at: FloatArray, height: float, guess: FloatArray | None
) -> tuple[FloatArray, FloatArray] | None:
    """The gradient and minus the Hessian; None if the objective is not finite all round."""
    if guess is None:
        axes, sizes = np.eye(len(at)), np.full(len(at), 1e-4)
    else:
        bends, axes = np.linalg.eigh(guess)
        sizes = 0.01 / np.sqrt(np.maximum(np.abs(bends), 0.25))
    for _ in range(3):
        steps = (axes * sizes).T
        up = np.array([objective(at + step) for step in steps]) - height
        down = np.array([objective(at - step) for step in steps]) - height
        second = np.diag(up + down)
        for i, j in combinations(range(len(at)), 2):
            both = (objective(at + steps[i] + steps[j]) - height) + (
                objective(at - steps[i] - steps[j]) - height
            )
            second[i, j] = second[j, i] = (both - second[i, i] - second[j, j]) / 2
        if np.isfinite(second).all():
            back = axes / sizes
            return back @ (up - down) / 2, -back @ second @ back.T
        sizes = sizes / 100
    return None


def climb(
    objective: Objective, start: FloatArray, guess: FloatArray | None = None, to_beat: float = -math.inf
) -> Summit:
    """The maximum uphill of `start`. The objective is minus infinity, never NaN, where it has no value.

    `guess` is the information of a like problem. A climb that is plainly ending below `to_beat` is given up.
    """
    at, height, radius = start, objective(start), 1.0
    if not len(at) or height == -math.inf:
        return Summit(at, height)
    for _ in range(_ITERATIONS):
        measured = _derivatives(objective, at, height, guess)
        if measured is None:
            break
        gradient, information = measured
        bends, axes = np.linalg.eigh(information)
        slopes = axes.T @ gradient
        moves = slopes / np.maximum(np.abs(bends), 1e-12)
        promise = float(slopes @ np.clip(moves, -10, 10)) / 2
        if height + 100 * promise < to_beat:
            break
        settled = promise < _NO_GAIN
        while True:
            step = np.clip(moves, -radius, radius)
            length = float(np.abs(step).max())
            trial = at + axes @ step
            reached = objective(trial)
            if reached > height:
                settled |= reached - height < _NO_GAIN / 10
                at, height, radius = trial, reached, max(radius, 2 * length)
                break
            if settled or slopes @ step < _NO_GAIN:
                settled, radius = True, 1.0
                break
            radius = length / 3
        if settled and guess is not None:
            return Summit(at, height, information)
        guess = information
    return Summit(at, height)
