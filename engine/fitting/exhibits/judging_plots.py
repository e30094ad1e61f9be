"""Survival, QQ, PP and density plots of the claims, with any number of laws laid over them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role
from engine.core.formats import Kind, in_unit
from engine.core.notices import Refusal, attempt, info
from engine.distributions.severity import Severity
from engine.fitting.fit import SeverityFit
from engine.fitting.judging.kaplan_meier import kaplan_meier
from engine.fitting.judging.positions import Positions, Window, positions
from engine.fitting.sample import Bands, Data
from engine.tails.exceedance import share_interval
from engine.tails.intervals import LEVEL

_LARGEST_KEPT = 200
_SPREAD = 150
_CURVE_POINTS = 200
_FEW_POINTS = 30


@dataclass(frozen=True)
class Overlay:
    """A law to draw, ground-up or already above the threshold. Without `has_density` it has atoms."""

    name: str
    law: Severity
    slot: int = 0
    has_density: bool = True


def overlays(fits: Iterable[SeverityFit]) -> tuple[Overlay, ...]:
    """The fits that have a law, coloured in order: there are too few colours for one to each family."""
    drawn = [fit for fit in fits if fit.law is not None]
    return tuple(
        Overlay(fit.title, fit.law_above, slot, fit.loglik is not None) for slot, fit in enumerate(drawn)
    )


def _drawn(points: Positions) -> IntArray:
    """The largest claims, and a selection of the rest that is even on plain and logarithmic axes."""
    count = len(points.amounts)
    if count <= _LARGEST_KEPT + 2 * _SPREAD:
        return np.arange(count)
    ranks = np.concatenate(
        (
            np.arange(1, _LARGEST_KEPT),
            np.geomspace(_LARGEST_KEPT, count, _SPREAD),
            np.linspace(_LARGEST_KEPT, count, _SPREAD),
            count + 1 - np.geomspace(1, count / _SPREAD, 20),
        )
    )
    return np.unique(count - ranks.round().astype(np.int64))


def _amount_axis(title: str, unit: str, span: tuple[float, float] | None = None) -> Axis:
    return Axis(in_unit(title, unit), Kind.MONEY, log=True, span=span)


def _diagonal(low: float, high: float) -> Line:
    return Line("Perfect fit", np.array([low, high]), np.array([low, high]), Role.REFERENCE)


def survival_plot(data: Data, models: Sequence[Overlay], unit: str = "") -> Plot:
    points = positions(data)
    drawn = _drawn(points)
    x = points.amounts[drawn]
    low, high = share_interval(points.successes[drawn], points.trials[drawn])
    floor = float(points.beyond[-1]) / 10
    start, end = data.lower or float(x[0]), 2 * float(x[-1])
    curves = []
    for model in models:
        window = Window.of(model.law, data)
        # A curve ends at the floor, so that a light tail does not stretch the axis.
        reach = min(end, float(window.isf(np.array([floor]))[0]))
        grid = np.geomspace(start, max(start, reach), _CURVE_POINTS)
        shares = window.sf(grid)
        curves.append(Line(model.name, grid, np.where(shares > 0, shares, np.nan), slot=model.slot))
    return Plot(
        "Survival",
        _amount_axis("Claim", unit, (start, end)),
        Axis("Share of claims above", Kind.PROBABILITY, log=True, span=(floor, 1.0)),
        (
            Band(f"{LEVEL:.0%} band", x, low, high, Role.OBSERVED),
            Points("Claims", x, points.beyond[drawn]),
            *curves,
        ),
        "The share of claims above each amount, on logarithmic axes; with censored claims or several "
        "thresholds, the Kaplan-Meier estimate. A good law stays inside the band, which holds point by "
        "point. Where laws part beyond the largest claim, the price depends on the one chosen.",
        points.notices,
    )


def qq_plot(data: Data, models: Sequence[Overlay], unit: str = "") -> Plot:
    points = positions(data)
    drawn = _drawn(points)
    claims = points.amounts[drawn]
    dots = []
    for model in models:
        quantiles = Window.of(model.law, data).isf(points.beyond[drawn])
        shown = np.isfinite(quantiles) & (quantiles > 0)
        dots.append(Points(model.name, quantiles[shown], claims[shown], Role.FITTED, model.slot))
    return Plot(
        "QQ",
        _amount_axis("Quantile of the law", unit),
        _amount_axis("Claim", unit),
        (_diagonal(claims[0], claims[-1]), *dots),
        "Each claim against the amount that the law expects at its rank. Dots above the line at the right "
        "mean that the law's tail is too light, and high layers would be priced too low.",
        points.notices,
    )


def pp_plot(data: Data, models: Sequence[Overlay], unit: str = "") -> Plot:
    points = positions(data)
    drawn = _drawn(points)
    observed, claims = 1 - points.beyond[drawn], points.amounts[drawn]
    lines: list[Line | Points] = []
    for model in models:
        expected = 1 - Window.of(model.law, data).sf(claims)
        lines.append(
            Points(model.name, observed, expected, Role.FITTED, model.slot)
            if len(claims) <= _FEW_POINTS
            else Line(model.name, observed, expected, slot=model.slot, jagged=True)
        )
    return Plot(
        "PP",
        Axis("Share of claims up to an amount", Kind.PERCENT, span=(0.0, 1.0)),
        Axis("Share under the law", Kind.PERCENT, span=(0.0, 1.0)),
        (_diagonal(0.0, 1.0), *lines),
        "A good law follows the diagonal. This plot shows the bulk of the claims and hides the tail: judge "
        "high layers by the survival plot.",
        points.notices,
    )


def _histogram(data: Data) -> tuple[FloatArray, FloatArray]:
    """Edges, and the share of claims between them. Bands from 0 or to infinity have no width to draw."""
    if isinstance(data, Bands):
        edges, shares = np.array(data.edges), np.array(data.counts) / data.n
        drawn = (edges > 0) & np.isfinite(edges)
        return edges[drawn], shares[drawn[:-1] & drawn[1:]]
    curve = kaplan_meier(data)
    bins = min(max(math.ceil(2 * data.n ** (1 / 3)), 5), 60)
    edges = np.unique(np.geomspace(data.lower or curve.amounts[0], curve.largest, bins + 1))
    if curve.largest <= edges[0] * (1 + 1e-9):
        return edges[:1], np.empty(0)
    return edges, np.histogram(curve.amounts, edges, weights=curve.sf_before - curve.sf)[0]


def density_plot(data: Data, models: Sequence[Overlay], unit: str = "") -> Plot:
    edges, shares = _histogram(data)
    if not len(shares):
        raise Refusal("fit.no_histogram", "The claims span no range of amounts, so they have no histogram.")
    heights = np.repeat(shares / np.diff(np.log(edges)), 2)
    steps, grid = np.repeat(edges, 2)[1:-1], np.geomspace(edges[0], edges[-1], _CURVE_POINTS)
    curves, notices = [], []
    for model in models:
        density = attempt(Window.of(model.law, data).log_scale_density, grid)
        if model.has_density and not isinstance(density, Refusal):
            curves.append(Line(model.name, grid, density, slot=model.slot))
        else:
            text = f"{model.name} holds the claims themselves, so it has no density to draw."
            notices.append(info("fit.no_density", text, model.name))
    return Plot(
        "Density",
        _amount_axis("Claim", unit),
        Axis("Density of ln(claim)", Kind.NUMBER),
        (Band("Claims", steps, np.zeros(len(steps)), heights, Role.OBSERVED), *curves),
        "A histogram of the logarithms of the claims, allowing for censoring and thresholds, against "
        "x f(x) for each law. Look for a hump or a dip that no law follows.",
        tuple(notices),
    )
