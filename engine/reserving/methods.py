"""Ultimates by the chain ladder, Bornhuetter-Ferguson and Cape Cod, and the choice among them by origin."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Notice, Refusal, attempt, distinct, info, warning
from engine.reserving.development import Method, Selection
from engine.reserving.factors import Pattern, origins_named, steps_named
from engine.reserving.triangle import Triangle

_YOUNG = 0.3


@dataclass(frozen=True, eq=False)
class Estimate:
    """By origin. `prior` is the expected loss a unit of exposure, at the latest origin's prices."""

    latest: FloatArray
    developed: FloatArray
    ultimates: FloatArray
    prior: float | None = None

    @property
    def reserves(self) -> FloatArray:
        return self.ultimates - self.latest

    @property
    def reserve(self) -> float:
        return float(self.reserves.sum())


def _projected(triangle: Triangle, pattern: Pattern) -> Estimate:
    """An origin that needs an infinite factor has NaN for its ultimate."""
    to_ultimate = pattern.to_ultimate[triangle.last]
    finite = np.where(np.isfinite(to_ultimate), to_ultimate, np.nan)
    return Estimate(triangle.latest, 1 / to_ultimate, triangle.latest * finite)


def chain_ladder(triangle: Triangle, pattern: Pattern) -> Estimate:
    found = _projected(triangle, pattern)
    if np.isnan(found.ultimates).any():
        raise _infinite(triangle, pattern)
    return found


def _infinite(triangle: Triangle, pattern: Pattern) -> Refusal:
    return Refusal(
        "reserve.infinite_factor",
        f"Amounts grow from 0 over ages {steps_named(triangle, np.isinf(pattern.factors))}, so the chain "
        "ladder's factor is infinite. Type it, or use Cape Cod or Bornhuetter-Ferguson.",
        "method",
    )


def _exposure(triangle: Triangle, exposure: Sequence[float | None]) -> FloatArray:
    values = np.array(exposure, dtype=float)
    if len(values) != len(triangle.origins):
        raise Refusal(
            "reserve.exposure",
            f"Cape Cod and Bornhuetter-Ferguson need one exposure for each of the {len(triangle.origins)} "
            f"origins, and have {len(values) or 'none'}. Give the exposures, or use the chain ladder.",
            "exposure",
        )
    if (wrong := ~(np.isfinite(values) & (values > 0))).any():
        raise Refusal(
            "reserve.exposure", f"Give an exposure above 0 for {origins_named(triangle, wrong)}.", "exposure"
        )
    return values


def _with_prior(triangle: Triangle, pattern: Pattern, exposure: FloatArray, prior: float) -> Estimate:
    developed = pattern.developed[triangle.last]
    return Estimate(triangle.latest, developed, triangle.latest + prior * exposure * (1 - developed), prior)


def bornhuetter(
    triangle: Triangle, pattern: Pattern, exposure: Sequence[float | None], prior: float | None
) -> Estimate:
    units = _exposure(triangle, exposure)
    if prior is None or not 0 <= prior < math.inf:
        raise Refusal(
            "reserve.prior",
            "Bornhuetter-Ferguson needs a prior of 0 or more: the expected loss a unit of exposure.",
            "prior",
        )
    return _with_prior(triangle, pattern, units, prior)


def trend_factors(triangle: Triangle, trend: float) -> FloatArray:
    """What takes each origin's losses to the prices of the latest origin."""
    if not -1 < trend <= 10:
        raise Refusal("reserve.trend", "The trend must be above -100%, and at most 1,000% a year.", "trend")
    years = np.arange(len(triangle.origins))[::-1] * triangle.months / 12
    return np.asarray((1 + trend) ** years, dtype=float)


def cape_cod(
    triangle: Triangle, pattern: Pattern, exposure: Sequence[float | None], trend: float = 0.0
) -> Estimate:
    units, level = _exposure(triangle, exposure), trend_factors(triangle, trend)
    used_up = float(units @ pattern.developed[triangle.last])
    if used_up == 0:
        raise Refusal(
            "reserve.nothing_developed",
            "No origin has developed at all, so Cape Cod has nothing to go on. Use Bornhuetter-Ferguson.",
            "method",
        )
    return _with_prior(triangle, pattern, units / level, float(triangle.latest @ level) / used_up)


@dataclass(frozen=True, eq=False)
class Reserves:
    """The three methods side by side, the one chosen for each origin, and what that selects."""

    triangle: Triangle
    pattern: Pattern
    estimates: Mapping[Method, Estimate | Refusal]
    methods: tuple[Method, ...]
    selected: Estimate
    notices: tuple[Notice, ...]
    """The pattern's too."""


def select_reserves(
    triangle: Triangle, pattern: Pattern, selection: Selection, default: Method = "chain_ladder"
) -> Reserves:
    """Refuses only for a method that some origin uses. `default` applies where the selection names none."""
    estimates: dict[Method, Estimate | Refusal] = {
        "chain_ladder": attempt(chain_ladder, triangle, pattern),
        "bornhuetter": attempt(bornhuetter, triangle, pattern, selection.exposure, selection.prior),
        "cape_cod": attempt(cape_cod, triangle, pattern, selection.exposure, selection.trend),
    }
    exceptions, ladder = dict(selection.by_origin), _projected(triangle, pattern)
    methods = tuple(exceptions.get(row, selection.method or default) for row in range(len(triangle.origins)))
    ultimates = np.empty(len(methods))
    for row, method in enumerate(methods):
        # Older origins can use the chain ladder even where a younger one could not.
        estimate = ladder if method == "chain_ladder" else estimates[method]
        if isinstance(estimate, Refusal):
            raise estimate
        ultimates[row] = estimate.ultimates[row]
    if np.isnan(ultimates).any():
        raise _infinite(triangle, pattern)
    selected = Estimate(ladder.latest, ladder.developed, ultimates)
    notices = distinct((*pattern.notices, *_notices(triangle, methods, selected)))
    return Reserves(triangle, pattern, estimates, methods, selected, notices)


def _notices(triangle: Triangle, methods: tuple[Method, ...], selected: Estimate) -> Iterable[Notice]:
    ladder = np.array([each == "chain_ladder" for each in methods])
    cure = "Consider Cape Cod or Bornhuetter-Ferguson there."
    if (empty := ladder & (selected.latest == 0)).any():
        yield warning(
            "reserve.zero_latest",
            f"The latest amount is 0 for {origins_named(triangle, empty)}, so the chain ladder reserves "
            f"nothing. {cure}",
        )
    if (young := ladder & (selected.developed < _YOUNG)).any():
        yield warning(
            "reserve.young",
            f"Under {_YOUNG:.0%} is developed for {origins_named(triangle, young)}, so the chain ladder says "
            f"little. {cure}",
        )
    if (negative := selected.reserves < 0).any():
        yield info("reserve.negative", f"The reserve is negative for {origins_named(triangle, negative)}.")
