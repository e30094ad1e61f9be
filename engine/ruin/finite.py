"""Ruin within a horizon, by simulation. The result is a small summary that a study can save."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.formats import Missing, counted, percent, short_money
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.progress import Progress, silent
from engine.ruin.arrivals import Poisson
from engine.ruin.model import Cover, RiskModel, check_capital
from engine.ruin.programme import Programme
from engine.ruin.surplus import Surplus
from engine.tails.exceedance import share_interval

_MOST_PATHS = 20_000_000
_CURVE_POINTS = 60
_ENOUGH_RUINS = 100
_OUTSIDE = 0.025
_ALLOCATOR_BYTES = 2**23
# Rough seconds of one core, only to tell a short run from a long one.
_A_POISSON_CLAIM, _ANOTHER_CLAIM, _A_COVER, _A_TREATY, _A_PATH = 5e-8, 9e-8, 3e-8, 5e-8, 1.5e-7


@dataclass(frozen=True)
class Estimate:
    """With its 95% interval. An end that the paths cannot give is infinite."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Spread:
    """Of a figure over the ruined paths. `error` is the mean's standard error: None from one path."""

    mean: float
    error: float | None
    median: float
    ninetieth: float


@dataclass(frozen=True)
class AtCapital:
    """With no ruined path, show `chance.high` as an upper bound; `time` and `deficit` are then None."""

    capital: float
    ruins: int
    chance: Estimate
    time: Spread | None
    deficit: Spread | None
    ruins_by_time: tuple[int, ...]
    """Ruined by each of the run's `times`."""


@dataclass(frozen=True)
class Outcome:
    """Gross or net. `curve_ruins` counts the paths that would ruin each of `curve_capitals`."""

    premium_rate: float
    tail_index: float
    at: tuple[AtCapital, ...]
    needed: Estimate
    """The capital for the run's target."""
    curve_capitals: tuple[float, ...]
    curve_ruins: tuple[int, ...]


@dataclass(frozen=True)
class FiniteRuin:
    horizon: float
    paths: int
    seed: int
    target: float
    mean_count: float
    gross: Outcome
    net: Outcome | None
    notices: tuple[Notice, ...] = ()

    @property
    def kept(self) -> Outcome:
        """Net if there is a cover, else gross."""
        return self.net or self.gross

    @property
    def sides(self) -> dict[str, Outcome]:
        return {"Gross": self.gross} | ({"Net": self.net} if self.net else {})

    @property
    def times(self) -> FloatArray:
        return _times(self.horizon)


def chance_cell(found: AtCapital) -> float | Missing:
    """Never 0: with no ruined path it is the upper bound, as text."""
    return found.chance.value if found.ruins else Missing(f"< {percent(found.chance.high)}")


def expected_seconds(model: RiskModel, cover: Cover | Programme | None, horizon: float, paths: int) -> float:
    """Roughly what `simulate_ruin` takes. It refuses here what that would refuse."""
    _check_paths(paths)
    surplus = Surplus.of(model, cover, horizon)
    blocks = math.ceil(paths / surplus.block_paths)
    each = _A_POISSON_CLAIM if isinstance(model.arrivals, Poisson) else _ANOTHER_CLAIM
    each += _A_COVER * bool(surplus.cover)
    each += _A_TREATY * len(cover.treaties) if isinstance(cover, Programme) else 0.0
    return paths * (surplus.claims_a_path * each + _A_PATH) + blocks * 2e-4


def simulate_ruin(
    model: RiskModel,
    cover: Cover | Programme | None,
    capitals: Sequence[float],
    horizon: float,
    paths: int,
    seed: int,
    target: float = 0.005,
    progress: Progress = silent,
    executor: Executor | None = None,
) -> FiniteRuin:
    """`model` is gross. Gross and net come from the same paths, and the digits from the seed alone."""
    _check_paths(paths)
    for capital in capitals:
        check_capital(capital)
    if not 0 < target < 1:
        raise Refusal("ruin.target", "The target chance of ruin must lie between 0% and 100%.", "target")
    surplus = Surplus.of(model, cover, horizon)
    chunk, claims = partial(_block, surplus, tuple(capitals)), 0
    blocks: list[list[_Kept]] = []
    # Once it has freed an array this large, glibc keeps a block's memory and need not fault it in anew.
    np.empty(_ALLOCATOR_BYTES, dtype=np.uint8)
    for count, sides in simulate(chunk, paths, surplus.block_paths, seed, progress, executor):
        claims += count
        blocks.append(sides)
    index = model.severity.tail_index
    terms = [(model.premium_rate, index)]
    if isinstance(surplus.cover, Programme):
        terms.append((surplus.net_premium_rate, surplus.cover.net_tail_index(index)))
    elif surplus.cover:
        terms.append((surplus.net_premium_rate, surplus.cover.retained_law(model.severity).tail_index))
    gross, *net = (
        _outcome([each[side] for each in blocks], capitals, horizon, target, *terms[side], progress)
        for side in range(len(terms))
    )
    notices = tuple(_notices(surplus, paths, target, net[0] if net else gross))
    return FiniteRuin(horizon, paths, seed, target, claims / paths, gross, net[0] if net else None, notices)


_Kept = tuple[FloatArray, list[tuple[FloatArray, FloatArray]]]
"""Of one block: each path's maximum, and at each capital the ruined paths' times and deficits."""


def _block(
    surplus: Surplus, capitals: tuple[float, ...], rng: np.random.Generator, count: int
) -> tuple[int, list[_Kept]]:
    claims, sides = surplus.draw(rng, count)
    return claims, [(walks.maxima, [walks.ruins(capital) for capital in capitals]) for walks in sides]


def _check_paths(paths: int) -> None:
    if not 1 <= paths <= _MOST_PATHS:
        raise Refusal("ruin.paths", f"The number of paths must be from 1 to {_MOST_PATHS:,}.", "paths")


def _times(horizon: float) -> FloatArray:
    return np.linspace(0.0, horizon, _CURVE_POINTS + 1)[1:]


def _spread(ascending: FloatArray) -> Spread | None:
    if not (count := len(ascending)):
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        error = float(ascending.std(ddof=1)) / math.sqrt(count) if count > 1 else math.inf
        mean = float(ascending.mean())
    median, ninetieth = (float(ascending[math.ceil(level * count) - 1]) for level in (0.5, 0.9))
    return Spread(mean, error if math.isfinite(error) else None, median, ninetieth)


def _needed(maxima: FloatArray, target: float) -> Estimate:
    """The least capital that ruins no more than the target, between order statistics of ascending maxima."""
    paths = len(maxima)

    def leaving(ruins: int) -> float:
        return math.inf if ruins < 0 else 0.0 if ruins >= paths else float(maxima[paths - 1 - ruins])

    def binomial_quantile(level: float) -> int:
        return bisect_left(range(paths), level, key=lambda count: float(special.bdtr(count, paths, target)))

    most, fewest = binomial_quantile(1 - _OUTSIDE), binomial_quantile(_OUTSIDE)
    return Estimate(leaving(math.floor(target * paths + 1e-9)), leaving(most), leaving(fewest - 1))


def _outcome(
    blocks: list[_Kept],
    capitals: Sequence[float],
    horizon: float,
    target: float,
    premium_rate: float,
    tail_index: float,
    progress: Progress,
) -> Outcome:
    maxima = np.concatenate([each[0] for each in blocks])
    maxima.sort()
    paths, found = len(maxima), []
    for place, capital in enumerate(capitals):
        progress(1.0)
        times, deficits = (np.sort(np.concatenate([x[1][place][part] for x in blocks])) for part in (0, 1))
        chance = Estimate(len(times) / paths, *map(float, share_interval(np.array(len(times)), paths)))
        by_time = tuple(np.searchsorted(times, _times(horizon), "right").tolist())
        found.append(AtCapital(capital, len(times), chance, _spread(times), _spread(deficits), by_time))
    needed = _needed(maxima, target)
    reach = [each for each in (*capitals, needed.value) if 0 < each < 1e300]
    # A capital far above every path would leave the curve a few points: it stops where the paths do.
    top = min(1.5 * max(reach, default=math.inf), float(maxima[-1]), 1e300) or 1.0
    grid = np.union1d(np.linspace(0.0, top, _CURVE_POINTS), np.geomspace(top / 1e4, top, _CURVE_POINTS))
    grid = np.union1d(grid, capitals)
    ruins = paths - np.searchsorted(maxima, grid, "right")
    return Outcome(
        premium_rate, tail_index, tuple(found), needed, tuple(grid.tolist()), tuple(ruins.tolist())
    )


def _notices(surplus: Surplus, paths: int, target: float, kept: Outcome) -> Iterator[Notice]:
    model, cover = surplus.model, surplus.cover
    if paths * target < _ENOUGH_RUINS:
        yield warning(
            "ruin.few_paths",
            f"The capital for {percent(target)} rests on {counted(int(paths * target), 'ruined path')}: "
            f"use {math.ceil(_ENOUGH_RUINS / target):,} paths or more.",
        )
    for each in kept.at:
        if not each.ruins:
            yield info(
                "ruin.none_ruined",
                f"None of {counted(paths, 'path')} is ruined from {short_money(each.capital, 4)}, so only an "
                f"upper bound is known: below {percent(each.chance.high)}. More paths would sharpen it.",
            )
    unprofitable = [model] + ([model.net(cover)] if isinstance(cover, Cover) else [])
    for side, each_model in zip(("Gross", "Net"), unprofitable, strict=False):
        if not each_model.has_net_profit:
            refusal = each_model.no_net_profit()
            yield warning(refusal.code, f"{side}. {refusal.cause}" if cover else refusal.cause, side)
    yield from model.arrivals.notices(surplus.horizon)
    if isinstance(cover, Programme):
        yield from cover.notices(surplus.horizon)
