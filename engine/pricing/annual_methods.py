"""The collective model's annual loss by each method: FFT, Panjer, simulation, normal and normal power."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from scipy import special

from engine.core.formats import Missing, short_money
from engine.core.notices import Refusal, distinct, info, warning
from engine.core.progress import Progress, part, silent
from engine.fitting.model import LossModel
from engine.pricing.annual import chance_of_reaching
from engine.pricing.annual_choices import Method
from engine.pricing.annual_figures import (
    AnnualFigures,
    cumulant,
    curve_of,
    lattice_curve,
    mean_and_sd,
    read_off,
    stepped,
)
from engine.pricing.annual_law import AnnualLaw, Compounder, annual_law, check_asked, law_on, span_for
from engine.pricing.annual_simulation import simulated_figures
from engine.pricing.lattice import MOST_NODES, compound, panjer
from engine.pricing.layer import Layer

# The recursion is quadratic in the nodes.
_MOST_PANJER_NODES = 2**16
# Figures share a lattice when the spans they need are within this ratio.
_SHARED = 6
_NOT_APPROXIMATED = Missing("not given")


def _refined(
    model: LossModel,
    layer: Layer,
    levels: Sequence[float],
    points: Sequence[float],
    compounder: Compounder,
    most_nodes: int,
    progress: Progress,
) -> AnnualFigures:
    """A median and a 1-in-1000 of a heavy tail are too far apart for one lattice, so each size has its own.

    What the chance of any loss settles exactly is not left to a lattice, which smears small claims onto 0.
    """
    mean, sd = mean_and_sd(model, layer, progress)
    any_loss = float(model.frequency.chance_of_any(chance_of_reaching(model, layer)))
    deductible, top = layer.aggregate_deductible, max(levels, default=0.5)
    at_levels = {level: (0.0, mean / (1 - level)) for level in levels if any_loss <= 1 - level}
    at_points = dict.fromkeys((point for point in points if point >= layer.annual_limit), (1.0, 0.0))
    if not deductible:
        at_points[0.0] = (1 - any_loss, mean)
    level_spans = {level: span_for(model, layer, level) for level in {top, *levels} - set(at_levels)}
    point_spans = {point: span_for(model, layer, 0.0, point) for point in set(points) - set(at_points)}
    laws: list[AnnualLaw] = []
    drawn = None
    while level_spans or point_spans:
        least = max((*level_spans.values(), *point_spans.values())) / _SHARED
        its_levels = [level for level, span in level_spans.items() if span >= least]
        its_points = [point for point, span in point_spans.items() if span >= least]
        stage = part(progress, 1 - 0.5 ** len(laws), 1 - 0.5 ** (len(laws) + 1))
        laws.append(law := annual_law(model, layer, its_levels, its_points, stage, compounder, most_nodes))
        drawn = law if top in its_levels else drawn
        for level in its_levels:
            at_levels[level] = law.quantile(level), law.tvar(level)
            del level_spans[level]
        for point in its_points:
            at_points[point] = 1 - law.chance_above(point), law.stop_loss(point)
            del point_spans[point]
    drawn = drawn or annual_law(model, layer, (top,), (), progress, compounder, most_nodes)
    curve = lattice_curve(drawn, top)
    if not deductible and curve.amounts[0] == 0:
        curve.chances[0] = any_loss
    return AnnualFigures(
        mean,
        sd,
        tuple(at_levels[level][0] for level in levels),
        tuple(at_levels[level][1] for level in levels),
        tuple(at_points[point][0] for point in points),
        tuple(at_points[point][1] for point in points),
        curve,
        "refined grid" if any(law.notices for law in laws) else "grid settled to 0.01%",
        notices=distinct(notice for law in laws for notice in law.notices),
    )


def _on_lattice(
    model: LossModel,
    layer: Layer,
    levels: Sequence[float],
    points: Sequence[float],
    recursive: bool,
    step: float | None,
    progress: Progress,
) -> AnnualFigures:
    if recursive and model.frequency.contagion < 0:
        figures = _on_lattice(model, layer, levels, points, False, step, progress)
        text = "Panjer's recursion is unstable for a binomial count, so these figures are the FFT's."
        return replace(figures, notices=(*figures.notices, info("annual.binomial", text)))
    compounder: Compounder = partial(panjer, progress=progress) if recursive else compound
    most_nodes = _MOST_PANJER_NODES if recursive else MOST_NODES
    if step is None:
        return _refined(model, layer, levels, points, compounder, most_nodes, progress)
    top = max(levels, default=0.5)
    span = span_for(model, layer, top, max(points, default=0.0))
    law = stepped(
        partial(law_on, model, layer, compounder=compounder),
        step,
        span,
        top,
        4 * most_nodes if recursive else most_nodes,
    )
    basis = f"grid step {short_money(step)}, not checked"
    return read_off(law, levels, points, *mean_and_sd(model, layer, progress), basis)


def _approximate(
    model: LossModel,
    layer: Layer,
    levels: Sequence[float],
    points: Sequence[float],
    skewed: bool,
    progress: Progress,
) -> AnnualFigures:
    """Approximates the total before annual terms, then applies them."""
    name, moment = ("normal power", "third moment") if skewed else ("normal", "variance")
    if math.isinf(cumulant(model, layer, 3 if skewed else 2)):
        cause = (
            f"The {name} approximation needs a {moment}, and this tail has none: set a limit, or use the FFT."
        )
        raise Refusal("annual.no_moment", cause, "method")
    mean, sd = cumulant(model, layer, 1), math.sqrt(cumulant(model, layer, 2))
    skew = cumulant(model, layer, 3) / sd**3 if skewed and sd**3 else 0.0

    def total_at(level: float) -> float:
        z = float(special.ndtri(level))
        return mean + sd * (z + skew * (z * z - 1) / 6)

    def quantile(level: float) -> float:
        if not layer.has_annual_terms:
            return total_at(level)
        return min(max(total_at(level) - layer.aggregate_deductible, 0.0), layer.annual_limit)

    def standard(amount: float) -> float:
        """The normal deviate with the same chance below it. This form of the root is exact at no skew."""
        gap = amount + layer.aggregate_deductible - mean
        if amount >= layer.annual_limit or sd == 0:
            return math.inf if amount >= layer.annual_limit or gap >= 0 else -math.inf
        square = 9 + 6 * skew * gap / sd + skew**2
        if square < 0:
            return -math.copysign(math.inf, skew)
        return (6 * gap / sd + skew) / (3 + math.sqrt(square))

    notices = [info("annual.approximate", f"The {name} approximation is for comparison: price on the FFT.")]
    if skew > 1:
        text = f"The skewness is {skew:,.2f}, and above 1 the normal power is unreliable: use the FFT."
        notices.append(warning("annual.skewness", text))
    lowest = min(
        (*map(total_at, levels), *(each + layer.aggregate_deductible for each in points)), default=mean
    )
    if lowest < (mean if skewed else 0):
        where = "below the mean" if skewed else "where it gives a negative loss"
        text = f"The {name} approximation does not hold {where}: use the FFT there."
        notices.append(warning("annual.below_mean", text))
    low, high = max(mean - 4 * sd - layer.aggregate_deductible, 0.0), max(quantile(max((*levels, 0.9))), 0.0)
    return AnnualFigures(
        *mean_and_sd(model, layer, progress),
        tuple(map(quantile, levels)),
        (_NOT_APPROXIMATED,) * len(levels),
        tuple(float(special.ndtr(standard(point))) for point in points),
        (_NOT_APPROXIMATED,) * len(points),
        curve_of(lambda amount: float(special.ndtr(-standard(amount))), low, high + 0.3 * max(high - low, 0)),
        "from three moments" if skewed else "from two moments",
        notices=tuple(notices),
    )


def annual_figures(
    model: LossModel,
    layer: Layer,
    method: Method,
    levels: Sequence[float],
    points: Sequence[float] = (),
    step: float | None = None,
    years: int = 100_000,
    seed: int = 1,
    progress: Progress = silent,
) -> AnnualFigures:
    """The layer's loss in a year, after its annual terms. With a `step`, the figures are that lattice's."""
    check_asked(levels, points)
    if method == "simulation":
        return simulated_figures(model, layer, levels, points, years, seed, progress)
    if method in ("normal", "normal_power"):
        return _approximate(model, layer, levels, points, method == "normal_power", progress)
    return _on_lattice(model, layer, levels, points, method == "panjer", step, progress)
