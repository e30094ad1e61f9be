"""The law of one estimate, from a study's samples or from resamples of the user's claims."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Bars, Line, Marker, Plot, Points, Role
from engine.core.formats import Kind, percent
from engine.core.notices import Notice, Refusal, info, warning
from engine.lab.exhibits.findings import Findings
from engine.lab.results import Row, Spread

_FENCE = 4.0
"""Interquartile ranges beyond a quartile that the histogram reaches, so that a pole cannot flatten it."""


@dataclass(frozen=True)
class Shape:
    """`mark` names what `row.truth` is: the truth, or the estimate from the claims themselves."""

    label: str
    axis: Axis
    row: Row
    mark: str = "Truth"
    notices: tuple[Notice, ...] = ()

    @property
    def spread(self) -> Spread:
        if self.row.spread is None:
            raise Refusal("lab.all_refused", f"{self.label}: too few estimates to show. {self.row.cause}")
        return self.row.spread

    @property
    def estimates(self) -> FloatArray:
        return np.array(self.spread.estimates)

    @property
    def cautions(self) -> tuple[Notice, ...]:
        if not self.row.refused.value:
            return self.notices
        text = f"{percent(self.row.refused.value)} were refused and are not shown, so the rest look too good."
        return (*self.notices, warning("lab.refused_not_shown", f"{text} {self.row.cause}"))


def shape_of(found: Findings) -> Shape:
    """Of the row in view."""
    return Shape(found.label(found.row), found.axis, found.row, notices=found.unfinished)


def histogram(shape: Shape) -> Plot:
    values, notices = shape.estimates, shape.cautions
    first, third = np.quantile(values, (0.25, 0.75))
    reach = _FENCE * (third - first) or np.inf
    inside = values[(values >= first - reach) & (values <= third + reach)]
    low, high = inside[0], inside[-1]
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) or 1) / 100, high + (abs(high) or 1) / 100
    counts, edges = np.histogram(inside, int(np.clip(np.sqrt(len(inside)), 5, 40)), (low, high))
    if beyond := 1 - len(inside) / len(values):
        text = f"{percent(beyond)} of the estimates lie beyond the bars: the QQ plot shows them."
        notices += (info("lab.beyond_bars", text),)
    bars = Bars("Estimates", (edges[:-1] + edges[1:]) / 2, counts / len(values), 0.95 * (edges[1] - edges[0]))
    return Plot(
        f"Estimates: {shape.label}",
        shape.axis,
        Axis("Share of estimates", Kind.PERCENT),
        (bars, Marker(shape.mark, shape.row.truth)),
        "How far one estimate can fall from the mark, and on which side.",
        notices,
    )


def normality_text(spread: Spread) -> str:
    if spread.skewness is None or spread.shapiro_p is None:
        return "The estimates are too few, or too alike, to test for normality."
    chance = "under 0.001" if spread.shapiro_p < 0.001 else f"{spread.shapiro_p:.3f}"
    verdict = "not normal" if spread.shapiro_p < 0.05 else "no sign against normality"
    skewness = f"{spread.skewness.value:z.2f} ± {spread.skewness.error:.2f}"
    return f"Skewness {skewness}; Shapiro-Wilk p-value {chance}: {verdict}."


def qq_plot(shape: Shape) -> Plot:
    values = shape.estimates
    scores = ndtri((np.arange(len(values)) + 0.5) / len(values))
    first, third = np.quantile(values, (0.25, 0.75))
    ends = scores[[0, -1]]
    line = (first + third) / 2 + ends * (third - first) / (2 * ndtri(0.75))
    return Plot(
        f"Normal QQ: {shape.label}",
        Axis("Standard normal quantile", Kind.NUMBER),
        shape.axis,
        (
            Points("Estimates", scores, values),
            Line("Normal through the quartiles", ends, line, Role.REFERENCE),
        ),
        "Normal estimates follow the line. Where they bend away, a symmetric interval misleads.",
        (info("lab.normality", normality_text(shape.spread)), *shape.cautions),
    )
