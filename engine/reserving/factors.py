"""Link ratios, their averages, and the pattern that takes each age to ultimate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import BoolArray, FloatArray
from engine.core.formats import counted, parameter
from engine.core.notices import Notice, Refusal, info, warning
from engine.reserving.development import Development
from engine.reserving.triangle import Triangle

TAIL_STEPS = 100
LEAST_FITTED_FACTOR = 1.00001
_STILL_MOVING, _LONG_TAIL = 1.005, 1.25
_NAMED = 5


def listed(names: Iterable[str]) -> str:
    """The first few, for a sentence."""
    every = list(names)
    return ", ".join(every[:_NAMED]) + (f" and {len(every) - _NAMED} more" if len(every) > _NAMED else "")


def step_name(triangle: Triangle, step: int) -> str:
    return f"{triangle.ages[step]} to {triangle.ages[step + 1]}"


def steps_named(triangle: Triangle, chosen: BoolArray) -> str:
    return listed(step_name(triangle, int(step)) for step in np.flatnonzero(chosen))


def origins_named(triangle: Triangle, chosen: BoolArray) -> str:
    return listed(triangle.origins[row] for row in np.flatnonzero(chosen))


@dataclass(frozen=True, eq=False)
class Links:
    """Grids are by row and step. `ratios` is NaN without a pair, and for a pair that starts at 0."""

    ratios: FloatArray
    pairs: BoolArray
    used: BoolArray
    starts: FloatArray
    ends: FloatArray
    """The sums of the used pairs at both ages, by step."""
    averages: FloatArray
    """Infinite for growth from nothing, and NaN where the factor has to be typed."""


def link_ratios(triangle: Triangle, development: Development) -> Links:
    """A step with no average is no refusal here, so that its ratios can still be shown and mended."""
    if development.last is not None and development.last < 1:
        raise Refusal("reserve.last", "An average needs at least the last 1 link ratio.", "last")
    before, after = triangle.values[:, :-1], triangle.values[:, 1:]
    pairs = ~np.isnan(before) & ~np.isnan(after)
    used = pairs.copy()
    if development.last is not None:
        used &= np.cumsum(pairs[::-1], axis=0)[::-1] <= development.last
    for row, step in development.excluded:
        if 0 <= row < used.shape[0] and 0 <= step < used.shape[1]:
            used[row, step] = False
    starts, ends = before.sum(axis=0, where=used), after.sum(axis=0, where=used)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(before != 0, after / before, np.nan)
        if development.average == "simple":
            positive = used & (before > 0)
            averages = ratios.sum(axis=0, where=positive) / positive.sum(axis=0)
        else:
            averages = np.where(starts > 0, ends / starts, np.nan)
    from_nothing = np.isnan(averages) & used.any(axis=0) & (starts == 0)
    averages[from_nothing & (ends == 0)] = 1.0
    averages[from_nothing & (ends > 0)] = np.inf
    averages[averages <= 0] = np.nan
    return Links(ratios, pairs, used, starts, ends, averages)


@dataclass(frozen=True, eq=False)
class Pattern:
    """`factors` and `typed` are by step, `to_ultimate` by age. `tail` includes typed factors beyond them."""

    links: Links
    factors: FloatArray
    typed: BoolArray
    tail: float
    to_ultimate: FloatArray
    notices: tuple[Notice, ...]

    @property
    def developed(self) -> FloatArray:
        """The share of the ultimate known at each age."""
        return 1 / self.to_ultimate


def fit_pattern(triangle: Triangle, development: Development) -> Pattern:
    links = link_ratios(triangle, development)
    steps = len(links.averages)
    if not all(each is None or 0 < each < math.inf for each in development.typed):
        raise Refusal("reserve.typed_factor", "A typed factor must be above 0.", "typed")
    factors, typed = links.averages.copy(), np.zeros(steps, dtype=bool)
    for step, factor in enumerate(development.typed[:steps]):
        if factor is not None:
            factors[step], typed[step] = factor, True
    if (lacking := np.isnan(factors)).any():
        raise Refusal(
            "reserve.no_factor",
            f"There is no factor for ages {steps_named(triangle, lacking)}: no link ratio is in use, or the "
            "amounts add up to 0 or less. Type a factor there.",
            "typed",
        )
    beyond = [each for each in development.typed[steps:] if each is not None]
    tail = math.prod(beyond) * _tail(factors, development, len(development.typed))
    if not 0 < tail < math.inf:
        raise Refusal("reserve.tail", "The tail factor must be above 0, and finite.", "tail")
    to_ultimate = np.cumprod(np.append(factors, tail)[::-1])[::-1]
    notices = (*_factor_notices(triangle, development, links, factors, typed), *_tail_notices(factors, tail))
    return Pattern(links, factors, typed, tail, to_ultimate, notices)


def _tail(factors: FloatArray, development: Development, typed_steps: int) -> float:
    if not development.exponential_tail:
        return development.tail
    steps = np.flatnonzero(np.isfinite(factors) & (factors > LEAST_FITTED_FACTOR))
    if len(steps) < 3:
        raise Refusal(
            "reserve.tail_points",
            f"An exponential tail needs 3 factors above 1, and this pattern has {len(steps)}. Type a tail.",
            "exponential_tail",
        )
    slope, level = np.polyfit(steps, np.log(factors[steps] - 1), 1)
    if slope >= -1e-12:  # equal factors give a slope of 0 only up to rounding
        raise Refusal(
            "reserve.tail_slope",
            "The factors do not fall with age, so an exponential tail has no end. Type a tail.",
            "exponential_tail",
        )
    # The curve starts where typed factors stop, so that no step counts twice.
    first = max(len(factors), typed_steps)
    with np.errstate(over="ignore"):
        return float(np.prod(1 + np.exp(level + slope * np.arange(first, first + TAIL_STEPS))))


def _factor_notices(
    triangle: Triangle, development: Development, links: Links, factors: FloatArray, typed: BoolArray
) -> Iterable[Notice]:
    if (empty := ~typed & (links.starts == 0) & (links.ends == 0)).any():
        yield warning(
            "reserve.empty_step",
            f"Ages {steps_named(triangle, empty)} hold only zeros, so the factor is taken as 1. "
            "Type one if claims can still develop there.",
        )
    if (falling := factors < 1).any():
        yield info(
            "reserve.falling",
            f"The factor is below 1 for ages {steps_named(triangle, falling)}: amounts are expected to fall.",
        )
    left_out = int((links.used & (triangle.values[:, :-1] <= 0) & ~typed).sum())
    if development.average == "simple" and left_out:
        yield warning(
            "reserve.simple_left_out",
            f"The simple average leaves out {counted(left_out, 'pair')} starting at 0 or less. "
            "The volume-weighted average keeps them.",
        )


def _tail_notices(factors: FloatArray, tail: float) -> Iterable[Notice]:
    if tail == 1 and len(factors) and factors[-1] > _STILL_MOVING:
        last = parameter(factors[-1]) if math.isfinite(factors[-1]) else "infinite"
        yield warning(
            "reserve.no_tail",
            f"The last factor is {last}, so amounts still move, yet there is no tail. Type or fit one.",
        )
    if tail > _LONG_TAIL:
        yield warning(
            "reserve.long_tail",
            f"The tail factor is {parameter(tail)}: {1 - 1 / tail:.0%} of every ultimate lies beyond the "
            "triangle. Check it against a longer one.",
        )
