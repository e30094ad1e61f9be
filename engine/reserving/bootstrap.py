"""The over-dispersed Poisson bootstrap of the reserve (England and Verrall 1999; England 2002)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.chunks import simulate
from engine.core.formats import counted
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.progress import Progress, silent
from engine.reserving.development import Development
from engine.reserving.factors import fit_pattern, link_ratios, origins_named, steps_named
from engine.reserving.methods import chain_ladder
from engine.reserving.triangle import Triangle

PATHS = 10_000
FEWEST_PATHS, MOST_PATHS = 100, 1_000_000
LEVELS = (0.5, 0.75, 0.9, 0.95, 0.995)
_MOST_DROPPED, _MOST_BIAS, _MANY_FALLS = 0.01, 0.05, 0.1
_CELLS_A_CHUNK, _LARGEST_CHUNK = 1_500_000, 2000
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """`totals` is the reserve of each path kept, in rising order. The other arrays are by origin."""

    phi: float
    totals: FloatArray
    dropped: int
    chain_ladder: FloatArray
    means: FloatArray
    sds: FloatArray
    notices: tuple[Notice, ...]

    @property
    def mean(self) -> float:
        return float(self.totals.mean())

    @property
    def sd(self) -> float:
        return float((self.totals - self.totals[0]).std(ddof=1))

    def percentile(self, level: float) -> float:
        return float(np.quantile(self.totals, level))

    def percentile_interval(self, level: float) -> tuple[float, float]:
        """95%, for the error of simulation alone."""
        reach = 1.96 * math.sqrt(level * (1 - level) / len(self.totals))
        return self.percentile(max(level - reach, 0)), self.percentile(min(level + reach, 1))


@dataclass(frozen=True, eq=False)
class _Model:
    """`fitted` has its longest rows first, so an age's `known` rows are a slice. `places` undoes that."""

    fitted: FloatArray
    known: IntArray
    places: IntArray
    pool: FloatArray
    phi: float
    reserves: FloatArray
    falls: float
    unexplained: int


def _check(triangle: Triangle) -> None:
    if (holed := triangle.missing.sum(axis=1) > 0).any():
        raise Refusal(
            "odp.missing",
            f"The bootstrap needs every past cell, and lacks some for {origins_named(triangle, holed)}. "
            "Use Mack's errors.",
        )
    if (wrong := ~np.isfinite(link_ratios(triangle, Development()).averages)).any():
        raise Refusal(
            "odp.factor",
            f"The bootstrap needs finite volume-weighted factors above 0, unlike ages "
            f"{steps_named(triangle, wrong)}. Use longer periods, or a lower layer.",
        )


def _fit(triangle: Triangle) -> _Model:
    _check(triangle)
    pattern = fit_pattern(triangle, Development())
    ladder, past = chain_ladder(triangle, pattern), triangle.known
    fitted = np.diff(ladder.ultimates[:, None] / pattern.to_ultimate, axis=1, prepend=0)
    actual = triangle.increments
    # Movements that cancel leave a factor of 1 only up to rounding, and a residual must not divide by that.
    rounding = _ROUNDING * np.abs(ladder.ultimates)[:, None]
    fitted[~past | (np.abs(fitted) <= rounding)] = 0
    live = fitted != 0
    cells, parameters = int(live.sum()), int(live.any(axis=0).sum() + live.any(axis=1).sum()) - 1
    if cells <= max(parameters, 0):
        raise Refusal(
            "odp.too_small",
            f"The triangle has {counted(cells, 'moving cell')}, no more than the model has parameters, "
            "which leaves nothing to measure the spread from. The bootstrap needs a larger triangle.",
        )
    misses = np.where(np.abs(actual - fitted) > rounding, actual - fitted, 0)
    residuals = misses[live] / np.sqrt(np.abs(fitted[live]))
    order = np.argsort(-triangle.last, kind="stable")
    return _Model(
        fitted[order],
        past.sum(axis=0),
        np.argsort(order),
        residuals * math.sqrt(cells / (cells - parameters)),
        float(residuals @ residuals) / (cells - parameters),
        ladder.reserves,
        float((actual[past] < 0).mean()),
        int(np.count_nonzero(misses[~live])),
    )


def _paths(model: _Model, rng: np.random.Generator, size: int) -> FloatArray:
    """Reserves by origin and path, without the dropped paths."""
    rows, ages = model.fitted.shape
    amounts, growth = np.zeros((rows, size)), np.zeros((ages, size))
    kept = np.ones(size, dtype=bool)
    for age, known in enumerate(model.known):
        fitted, reached = model.fitted[:known, age, None], amounts[:known]
        moves = model.pool.take(rng.integers(len(model.pool), size=(known, size)))
        moves *= np.sqrt(np.abs(fitted))
        moves += fitted
        if age:
            start, move = reached.sum(axis=0), moves.sum(axis=0)
            kept &= (start > 0) & (start + move > 0)
            np.divide(move, start, out=growth[age], where=kept)
        reached += moves
    # Gammas of one scale add up to a gamma, so an origin's future takes two draws: its rises and its falls.
    rises, falls = np.zeros_like(amounts), np.zeros_like(amounts)
    for age, known in enumerate(model.known):
        moves = amounts[known:] * growth[age]
        amounts[known:] += moves
        rises[known:] += np.maximum(moves, 0)
        falls[known:] -= np.minimum(moves, 0)
    reserves, falling = rng.standard_gamma(rises / model.phi), falls > 0
    reserves[falling] -= rng.standard_gamma(falls[falling] / model.phi)
    return model.phi * (reserves if kept.all() else reserves[:, kept])[model.places]


def _chunk(model: _Model, rng: np.random.Generator, size: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Totals by path. By origin, the sums of the gaps to the chain ladder, and of their squares."""
    reserves = _paths(model, rng, size)
    gaps = reserves - model.reserves[:, None]
    return reserves.sum(axis=0), gaps.sum(axis=1), np.einsum("ij,ij->i", gaps, gaps)


def odp_bootstrap(
    triangle: Triangle, paths: int = PATHS, seed: int = 1, progress: Progress = silent
) -> Bootstrap:
    """Always on volume-weighted factors from all pairs, with no tail."""
    if not FEWEST_PATHS <= paths <= MOST_PATHS:
        raise Refusal("odp.paths", f"The bootstrap takes {FEWEST_PATHS} to {MOST_PATHS:,} paths.", "paths")
    model = _fit(triangle)
    ladder = model.reserves
    if model.phi == 0:
        exact = info("odp.exact", "The chain ladder fits every cell exactly, so all paths give its reserve.")
        return Bootstrap(
            0.0, np.full(paths, ladder.sum()), 0, ladder, ladder, np.zeros_like(ladder), (exact,)
        )
    size = max(1, min(_LARGEST_CHUNK, _CELLS_A_CHUNK // model.fitted.size))
    parts, gaps, squares = [], np.zeros_like(ladder), np.zeros_like(ladder)
    for part, gap, square in simulate(partial(_chunk, model), paths, size, seed, progress):
        parts.append(part)
        gaps += gap
        squares += square
    totals = np.sort(np.concatenate(parts))
    kept = len(totals)
    if paths - kept > _MOST_DROPPED * paths:
        raise Refusal(
            "odp.unstable",
            f"In {1 - kept / paths:.1%} of paths a column adds up to 0 or less, so the factors explode and "
            "the spread never settles. Use Mack's errors, or longer periods.",
        )
    sds = np.sqrt(np.maximum(squares - gaps**2 / kept, 0) / (kept - 1))
    notices = tuple(_notices(model, float(totals.mean()), paths - kept))
    return Bootstrap(model.phi, totals, paths - kept, ladder, ladder + gaps / kept, sds, notices)


def _notices(model: _Model, mean: float, dropped: int) -> Iterable[Notice]:
    reserve = float(model.reserves.sum())
    if reserve and abs(mean - reserve) > _MOST_BIAS * abs(reserve):
        yield warning(
            "odp.bias",
            f"The mean lies {abs(mean / reserve - 1):.1%} {'above' if mean > reserve else 'below'} "
            "the chain ladder's reserve, a sign of unsteady factors. Compare Mack's errors.",
        )
    if model.falls > _MANY_FALLS:
        yield warning(
            "odp.falls",
            f"{model.falls:.0%} of the increments are negative. Mack's errors suit such a triangle better.",
        )
    if model.unexplained:
        yield warning(
            "odp.unexplained",
            f"The model expects no movement in {counted(model.unexplained, 'cell')} that did move, so the "
            "bootstrap leaves out that spread. Compare Mack's errors.",
        )
    if dropped:
        yield info("odp.dropped", f"Dropped {counted(dropped, 'path')} with a column sum of 0 or less.")
