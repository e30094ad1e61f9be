"""The highest of a composite's modes: profile the likelihood over theta, then free theta at its peaks."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.fitting.composite.climb import Heights, climb, slopes
from engine.fitting.composite.likelihood import INDEX, SIGMA, TAU, THETA, Evidence, Shape

_GRID = 15
_PEAKS = 3
_PASSES = 6
# How far below the best log-likelihood the profile is worth a finer grid, and a look.
DEPTH = 60.0
_SCAN_GROUPS = 96
_PEAK_GROUPS = 800
_TIE = 1e-6
# Less curvature than this is a standard error above 30 in a parameter's log: the claims do not fix it.
_FLAT = 1e-3
_LOW = np.array([-np.inf, math.log(1e-4), math.log(1e-3), -200.0, math.log(1e-2)])
_HIGH = np.array([np.inf, math.log(20), math.log(1e4), 200.0, math.log(200)])
_RUN_OFFS = {
    SIGMA: "sigma grows without end, so that the body becomes a power law",
    TAU: "tau grows without end, so that the tail gains a corner",
    INDEX: "alpha grows without end, so that the tail is no longer heavy",
}

TailStarts = Callable[[float, float, FloatArray], list[tuple[float, float]]]
"""From ln theta, ln of the tail index and the ascending log claims: starts for the logs of scale and tau."""


@dataclass(frozen=True, eq=False)
class Summit:
    """The best point found. With an `edge`, which says where the likelihood runs off, it is no maximum."""

    point: FloatArray
    loglik: float
    covariance: FloatArray | None
    edge: str
    log_thetas: FloatArray
    profile: FloatArray


@dataclass(frozen=True, eq=False)
class Search:
    """`logs` are the ascending log claims, `span` the range of ln theta, `moving` the free coordinates."""

    shape: Shape
    tail_starts: TailStarts
    moving: tuple[int, ...]
    evidence: Evidence
    logs: FloatArray
    span: tuple[float, float]
    progress: Progress

    def run(self) -> Summit:
        ticks = count()

        def heights_of(evidence: Evidence) -> Heights:
            def tick() -> None:
                # The number of steps is not known beforehand, so the fraction only approaches 1.
                self.progress(1 - 200 / (200 + next(ticks)))

            return lambda points: self.shape.logliks(evidence, points, tick)

        rough, close = (heights_of(self.evidence.pooled(each)) for each in (_SCAN_GROUPS, _PEAK_GROUPS))
        exact = heights_of(self.evidence)
        points = self._filled(rough, self._profile(rough))
        profile = exact(points)
        if not np.isfinite(profile).any():
            raise Refusal(
                "fit.composite_failed", "No composite gives these claims a chance: try another law."
            )
        peaks, heights = climb(close, points[_peaks(profile)], *self._bounds(), 1e-7)
        # The ways out are nearly level, so a climb may stop short of them: try each from its far end.
        exits = [axis for axis in _RUN_OFFS if axis in self.moving]
        low, high = (np.tile(each, (len(exits), 1)) for each in self._bounds())
        low[range(len(exits)), exits] = _HIGH[exits]
        ends, _ = climb(close, np.tile(peaks[heights.argmax()], (len(exits), 1)), low, high, 1e-7)
        found = np.vstack([peaks, ends])
        heights = exact(found)
        contenders = heights > heights.max() - 0.05
        low, high = (
            np.vstack([np.tile(free, (len(peaks), 1)), held])[contenders]
            for free, held in zip(self._bounds(), (low, high), strict=True)
        )
        found, heights = climb(exact, found[contenders], low, high, 1e-9)
        # A point inside the bounds has to beat those on them.
        best = int(np.argmax(heights + _TIE * np.array([bool(self._edge(each)) for each in found])))
        point, edge, covariance = found[best], self._edge(found[best]), None
        if not edge:
            information = -slopes(exact, point[None], np.array(self.moving), 3e-4)[1][0]
            if np.linalg.eigvalsh(information)[0] > _FLAT:
                covariance = np.linalg.inv(information)
            else:
                edge = "the likelihood is level, so that the claims do not fix every parameter"
        thetas, profile = np.append(point[THETA], points[:, THETA]), np.append(heights[best], profile)
        thetas, firsts = np.unique(thetas, return_index=True)
        return Summit(point, float(heights[best]), covariance, edge, thetas, profile[firsts])

    def _bounds(self) -> tuple[FloatArray, FloatArray]:
        moves = np.isin(range(len(_LOW)), self.moving)
        low, high = np.where(moves, _LOW, 0.0), np.where(moves, _HIGH, 0.0)
        low[THETA], high[THETA] = self.span
        return low, high

    def _edge(self, point: FloatArray) -> str:
        low, high = self._bounds()
        for axis, cause in _RUN_OFFS.items():
            if axis in self.moving and point[axis] >= high[axis]:
                return cause
        if not low[THETA] < point[THETA] < high[THETA]:
            return f"theta runs to the {'lower' if point[THETA] <= low[THETA] else 'upper'} end of its range"
        inside = (low < point) & (point < high)
        return "" if inside[list(self.moving)].all() else "a parameter runs to 0 or to infinity"

    def _starts(self, theta: float) -> list[tuple[float, ...]]:
        below, above = theta - self.logs[self.logs < theta], self.logs[self.logs > theta] - theta
        sigma = math.log(np.mean(below**2)) / 2 if below.size else 0.0
        index = -math.log(above.mean()) if above.size else 0.0
        return [(theta, sigma, index, *tail) for tail in self.tail_starts(theta, index, self.logs)]

    def _profile(self, heights: Heights) -> FloatArray:
        """The best point at each theta of a grid, from fresh starts and then from its neighbours'."""
        inside = self.logs[(self.logs >= self.span[0]) & (self.logs <= self.span[1])]
        quantiles = np.quantile(inside, np.arange(1, _GRID + 1) / (_GRID + 1)) if inside.size else inside
        thetas = np.union1d(np.linspace(*self.span, _GRID), quantiles)
        best, values = np.zeros((len(thetas), len(_LOW))), np.full(len(thetas), -np.inf)
        best[:, THETA] = thetas
        starts = np.array([self._starts(theta) for theta in thetas])
        places, starts = np.repeat(range(len(thetas)), starts.shape[1]), np.concatenate(list(starts))
        for _ in range(_PASSES):
            before = values.copy()
            for place, point, value in zip(places, *self._held(heights, starts, thetas[places]), strict=True):
                if value > values[place]:
                    best[place], values[place] = point, value
            risen = np.flatnonzero(values > before + 0.01)
            places, sources = np.append(risen - 1, risen + 1), np.tile(risen, 2)
            on_grid = (places >= 0) & (places < len(thetas))
            places, starts = places[on_grid], best[sources[on_grid]]
            if not places.size:
                break
        return best

    def _filled(self, heights: Heights, points: FloatArray) -> FloatArray:
        """With a theta added midway along each step near the top, climbed to from both of its ends."""
        values = heights(points)
        steps = np.flatnonzero(np.maximum(values[:-1], values[1:]) >= values.max() - DEPTH)
        middles = (points[steps, THETA] + points[steps + 1, THETA]) / 2
        found, reached = self._held(heights, points[np.append(steps, steps + 1)], np.tile(middles, 2))
        from_left = reached[: len(steps)] >= reached[len(steps) :]
        return np.insert(points, steps + 1, np.where(from_left[:, None], *np.split(found, 2)), axis=0)

    def _held(
        self, heights: Heights, starts: FloatArray, thetas: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        low, high = (np.tile(each, (len(starts), 1)) for each in self._bounds())
        low[:, THETA] = high[:, THETA] = thetas
        return climb(heights, starts, low, high, 1e-4)


def _peaks(profile: FloatArray) -> list[int]:
    """The highest local peaks, and the neighbours of the highest, since two modes may share a step."""
    padded = np.pad(profile, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((profile >= padded[:-2]) & (profile >= padded[2:]) & np.isfinite(profile))
    highest = [int(each) for each in peaks[np.argsort(-profile[peaks], kind="stable")[:_PEAKS]]]
    return sorted({*highest, max(highest[0] - 1, 0), min(highest[0] + 1, len(profile) - 1)})
