"""The range of a figure over the likelihood region of a tail and of its counts: its profile interval.

With theta = xi/scale, the log-likelihood splits into independent parts: the profile of theta, a factor on xi
and scale together, and each count. Measured by the signed root of twice its drop, each part is one axis and
the edge of the region is a sphere of radius z. A price rises along every axis but theta's, so each end of its
interval lies on one sector of that sphere, and is found by a search over angles.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.tails.fit import TailFit
from engine.tails.gpd_likelihood import Profile
from engine.tails.intervals import normal_quantile, profile_edge

_FIRST_STEPS = 4
_FINEST_ANGLE = 5e-3


class Trial(NamedTuple):
    """Points on the edge of the region. `counts` has a row of signed roots for each count."""

    xi: FloatArray
    scale: FloatArray
    counts: FloatArray


def poisson_factor(roots: FloatArray, relative_error: float) -> FloatArray:
    """The factor f on a Poisson mean m = 1/relative_error^2 with m (f - 1 - ln f) = root^2 / 2."""
    s = roots * relative_error
    log = s * (1 + s * (s / 36 - 1 / 6))
    if np.abs(s).max(initial=0.0) < 0.03:
        return np.exp(log)
    log = np.where(s > 2, np.log1p(np.abs(s) + s**2 / 2), log)
    moving = np.abs(s) > 1e-4
    for _ in range(3):
        slope = np.expm1(log)
        log -= np.divide(slope - log - s**2 / 2, slope, out=np.zeros_like(s), where=moving)
    return np.exp(log)


def binomial_share(roots: FloatArray, count: int, total: int) -> FloatArray:
    """The chance at which the likelihood of `count` in `total` is root^2 / 2 below its top."""
    share = count / total
    shift = roots / math.sqrt(count * (1 - share))  # of the log odds
    moving = np.abs(shift) > 1e-5
    for _ in range(4):
        grown = share * np.expm1(shift)
        drop = total * np.log1p(grown) - count * shift
        slope = total * (share + grown) / (1 + grown) - count
        shift -= np.divide(drop - roots**2 / 2, slope, out=np.zeros_like(shift), where=moving)
    return np.asarray(share / (share + (1 - share) * np.exp(-shift)))


@cache
def _offsets(angles: int, reach: int) -> FloatArray:
    """A cube of whole steps, one row an angle, with its centre first so that ties stay put."""
    steps = np.array(sorted(range(-reach, reach + 1), key=abs), dtype=np.float64)
    return np.array([axis.ravel() for axis in np.meshgrid(*[steps] * angles, indexing="ij")])


class Region:
    """`exact` uncensored claims gave `xi` and `scale`. With no `profile` the tail is Pareto."""

    def __init__(
        self, xi: float, scale: float, exact: int, level: float, profile: Profile | None = None
    ) -> None:
        if not 0 < level < 1:
            raise Refusal("interval.choices", "An interval needs a level between 0 and 100%.", "level")
        self._xi, self._scale, self._error, self._profile = xi, scale, exact**-0.5, profile
        self._radius = normal_quantile(level)
        if profile:
            self._best = math.log1p(xi / scale * profile.unit)
            self._floor = profile.at(self._best)[0] - self._radius**2 / 2
            self._low, self._high = (
                abs(profile_edge(profile, self._floor, self._best, step) - self._best)
                for step in (-0.25, 0.25)
            )
            self._slice = cache(self._slice_at)

    @classmethod
    def of(cls, fit: TailFit, level: float) -> "Region":
        profile = Profile(fit.excesses) if fit.family == "gpd" else None
        return cls(fit.xi, fit.scale, fit.excesses.exact_count, level, profile)

    def _slice_at(self, angle: float) -> tuple[float, float, float]:
        """The best xi and scale at one theta, and the radius that is left for the other axes."""
        assert self._profile
        along = -math.cos(2 * angle)
        height, xi, scale = self._profile.at(self._best + along * (self._high if along > 0 else self._low))
        return xi, scale * self._profile.unit, math.sqrt(2 * max(height - self._floor, 0.0))

    def _trial(self, angles: FloatArray, side: int) -> Trial:
        if self._profile:
            distinct, places = np.unique(angles[0], return_inverse=True)
            xi, scale, radius = np.array([self._slice(each) for each in distinct.tolist()])[places].T
            angles = angles[1:]
        else:
            xi, scale, radius = (np.full(angles.shape[1], v) for v in (self._xi, self._scale, self._radius))
        counts, radius = np.empty_like(angles), side * radius
        for row, angle in enumerate(angles):
            counts[row], radius = radius * np.sin(angle), radius * np.cos(angle)
        ratio = 1 / poisson_factor(-radius, self._error)
        # Below xi = -1 the likelihood has no bound. Dividing both by -xi keeps the end point.
        ratio /= np.maximum(-xi * ratio, 1.0)
        return Trial(xi * ratio, scale * ratio, counts)

    def _end(self, figure: Callable[[Trial], FloatArray], counts: int, side: int, reach: int) -> float:
        size = counts + (self._profile is not None)
        centre, step = np.full((size, 1), math.pi / 4), math.pi / 4 / _FIRST_STEPS
        offsets = _offsets(size, _FIRST_STEPS)
        if reach == 1:  # theta alone can have several peaks, so the counts start with fewer points
            offsets = offsets[:, (offsets[size - counts :] % 3 == 0).all(axis=0)]
        while True:
            angles = np.clip(centre + step * offsets, 0.0, math.pi / 2)
            values = side * figure(self._trial(angles, side))
            best = int(values.argmax())
            if math.isinf(values[best]) or step < _FINEST_ANGLE:
                return side * float(values[best])
            centre, offsets = angles[:, best, None], _offsets(size, reach)
            step *= 1 / reach if reach > 1 else 0.6

    def range_of(
        self, figure: Callable[[Trial], FloatArray], counts: int = 1, costly: bool = False
    ) -> tuple[float, float]:
        """`figure` must rise with each of the `counts`, and with xi and scale together. It may be infinite.

        A `costly` figure is asked for fewer points in all, in more calls.
        """
        reach = 1 if costly else 5
        return self._end(figure, counts, -1, reach), self._end(figure, counts, 1, reach)
