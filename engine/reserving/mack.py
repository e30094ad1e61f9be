"""The chain ladder's errors: to ultimate (Mack 1993), and over one period (Merz and Wuthrich 2008)."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from engine.core.arrays import BoolArray, FloatArray
from engine.core.formats import Missing
from engine.core.notices import Notice, Refusal, info
from engine.reserving.development import Development
from engine.reserving.factors import Links, link_ratios, listed, origins_named, step_name, steps_named
from engine.reserving.methods import Estimate
from engine.reserving.triangle import Triangle

SCALED = "scaled; tail uncertainty not included"


@dataclass(frozen=True, eq=False)
class Mack:
    """For volume-weighted factors with no tail. `sigma` is by step, and the other arrays by origin."""

    reserves: FloatArray
    sigma: FloatArray
    se: FloatArray
    total_se: float
    one_year_se: FloatArray
    total_one_year_se: float

    @property
    def reserve(self) -> float:
        return float(self.reserves.sum())


def _volume_links(triangle: Triangle, development: Development) -> Links:
    return link_ratios(triangle, Development(last=development.last, excluded=development.excluded))


def _deviations(triangle: Triangle, links: Links) -> tuple[FloatArray, FloatArray]:
    """Weighted deviations of the link ratios, and each step's variance. NaN where there is none."""
    before = triangle.values[:, :-1]
    weighed = links.used & (before > 0) & np.isfinite(links.averages)
    deviations = np.sqrt(np.where(weighed, before, np.nan)) * (links.ratios - links.averages)
    count = weighed.sum(axis=0)
    return deviations, np.nansum(deviations**2, axis=0) / np.where(count > 1, count - 1, np.nan)


def standardised_residuals(triangle: Triangle, development: Development) -> FloatArray:
    """By row and step, about the volume-weighted factors. NaN for unused pairs and steps with no spread."""
    links = _volume_links(triangle, development)
    deviations, variances = _deviations(triangle, links)
    return deviations / np.sqrt(np.where(variances > 1e-24 * np.abs(links.starts), variances, np.nan))


def _cells(triangle: Triangle, chosen: BoolArray) -> str:
    return listed(
        f"{triangle.origins[row]} ({step_name(triangle, step)})" for row, step in np.argwhere(chosen)
    )


def _check(triangle: Triangle, links: Links) -> None:
    before, after = triangle.values[:, :-1], triangle.values[:, 1:]
    if (wrong := links.used & ((before < 0) | ((before == 0) & (after != 0)))).any():
        raise Refusal(
            "mack.start",
            "Mack's model gives no variance to an amount that starts below 0, or moves from 0: "
            f"{_cells(triangle, wrong)}. Exclude those link ratios, or use the bootstrap.",
        )
    if (negative := triangle.latest < 0).any():
        raise Refusal(
            "mack.negative_latest",
            f"Mack's errors need latest amounts of 0 or more, unlike {origins_named(triangle, negative)}.",
        )
    if (empty := (links.starts <= 0) | (links.ends <= 0)).any():
        raise Refusal(
            "mack.empty_step",
            f"Mack's errors need amounts above 0 at both ends of ages {steps_named(triangle, empty)}.",
        )


def _variances(triangle: Triangle, links: Links) -> FloatArray:
    _, variances = _deviations(triangle, links)
    for step in np.flatnonzero(np.isnan(variances)):
        if step < 2:
            raise Refusal(
                "mack.one_pair",
                f"Ages {step_name(triangle, int(step))} have one link ratio, and too few steps before them "
                "to borrow a variance from. Mack's errors need a larger triangle, or fewer exclusions.",
            )
        earlier, previous = variances[step - 2 : step]
        variances[step] = min(previous**2 / earlier, earlier, previous) if earlier else 0.0
    return variances


def mack(triangle: Triangle, development: Development) -> Mack:
    """Of the choices, only `last` and the exclusions apply: `selected_errors` scales to the rest."""
    links = _volume_links(triangle, development)
    _check(triangle, links)
    variances, factors, sums = _variances(triangle, links), links.averages, links.starts
    latest, age, steps = triangle.latest, triangle.last[:, None], np.arange(len(factors))
    to_ultimate = np.cumprod(np.append(factors, 1.0)[::-1])[::-1]
    ultimates, growth = latest * to_ultimate[triangle.last], to_ultimate[:-1]
    ahead, next_step, later = age <= steps, age == steps, age < steps
    relative = variances / factors**2
    estimation = relative / sums

    process = ultimates * (ahead @ (relative * growth))
    squared = process + ultimates**2 * (ahead @ estimation)
    total = process.sum() + estimation @ (ultimates @ ahead) ** 2

    diagonal, younger = latest @ next_step, ultimates @ later
    revised = next_step @ estimation + later @ (diagonal / (sums + diagonal) * estimation)
    one_year = ultimates * (next_step @ (relative * growth)) + ultimates**2 * revised
    one_year_total = (relative * diagonal * (1 + diagonal / sums)) @ (
        growth + younger / (sums + diagonal)
    ) ** 2
    return Mack(
        ultimates - latest,
        np.sqrt(variances),
        np.sqrt(squared),
        math.sqrt(total),
        np.sqrt(one_year),
        math.sqrt(one_year_total),
    )


@dataclass(frozen=True, eq=False)
class Errors:
    """Mack's errors for the selected reserves, by origin and in total."""

    reserve: float
    se: tuple[float | Missing, ...]
    total_se: float | Missing
    one_year_se: tuple[float | Missing, ...]
    total_one_year_se: float | Missing
    scaled: bool

    @property
    def notices(self) -> tuple[Notice, ...]:
        text = f"The selected reserves differ from Mack's, so his coefficients of variation apply ({SCALED})."
        return (info("mack.scaled", text),) if self.scaled else ()

    def percentile(self, level: float) -> float | Missing:
        """Of the total reserve, taken as lognormal."""
        if isinstance(self.total_se, Missing):
            return self.total_se
        if self.reserve <= 0:
            return Missing("reserve not above 0")
        variance = math.log1p((self.total_se / self.reserve) ** 2)
        return self.reserve * math.exp(NormalDist().inv_cdf(level) * math.sqrt(variance) - variance / 2)


def selected_errors(found: Mack, selected: Estimate) -> Errors:
    rounding = 1e-12 * float(np.abs(selected.ultimates).sum())

    def scale(error: float, own: float, chosen: float) -> float | Missing:
        if abs(chosen - own) <= rounding:
            return float(error)
        return Missing("no basis to scale") if abs(own) <= rounding else float(error * abs(chosen / own))

    return Errors(
        selected.reserve,
        tuple(map(scale, found.se, found.reserves, selected.reserves)),
        scale(found.total_se, found.reserve, selected.reserve),
        tuple(map(scale, found.one_year_se, found.reserves, selected.reserves)),
        scale(found.total_one_year_se, found.reserve, selected.reserve),
        bool((np.abs(found.reserves - selected.reserves) > rounding).any()),
    )
