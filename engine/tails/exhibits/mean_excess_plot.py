"""The mean excess plot."""

from functools import lru_cache

import numpy as np

from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role
from engine.core.formats import Kind
from engine.core.notices import warning
from engine.tails.exhibits import cautions
from engine.tails.exhibits.evidence import ClaimLabels, Evidence
from engine.tails.mean_excess import fitted_mean_excess, mean_excess
from engine.tails.paths import ThresholdPath, drawn_ranks
from engine.tails.ranked import Ranked

_NOISY_POINTS = 5
_HELP = (
    "The average by which claims exceed each threshold. A generalised Pareto tail is a straight line, "
    "rising if the tail is heavy: put the threshold where the straight part begins. The last few points "
    "are noise, and the band is only a guide once xi reaches 0.5."
)
_CENSORED = warning(
    "tail.mean_excess_censored",
    "The mean excess cannot allow for censored claims, so its points lie too low: rely on the Hill plot.",
)


@lru_cache(maxsize=2)
def _path(ranked: Ranked, level: float) -> ThresholdPath:
    return mean_excess(ranked, ranked.amounts[drawn_ranks(len(ranked)) - 1], level)


def mean_excess_plot(evidence: Evidence) -> Plot:
    path = _path(evidence.ranked, evidence.level)
    drawn = path.counts > 0
    if not drawn.any():
        raise cautions.one_amount()
    x, y = path.thresholds[drawn], path.values[drawn]
    # The few largest claims would squeeze all the others against the left edge.
    steady = path.counts[drawn] >= max(_NOISY_POINTS, len(evidence.ranked) // 1000)
    x_span = y_span = None
    if steady.sum() > _NOISY_POINTS and x[steady][0] > x[-1]:
        left, right = min(x[-1], evidence.threshold), max(x[steady][0], evidence.threshold)
        x_span, y_span = (float(left), float(right)), (0.0, 1.5 * float(y[steady].max()))
    banded = path.counts > 1
    grid = np.linspace(evidence.threshold, evidence.ranked.largest, 200)
    return Plot(
        "Mean excess",
        Axis(evidence.in_unit("Threshold"), Kind.MONEY, span=x_span),
        Axis(evidence.in_unit("Mean excess"), Kind.MONEY, span=y_span),
        (
            Band(
                evidence.band_name,
                path.thresholds[banded],
                np.maximum(path.low[banded], 0),
                path.high[banded],
                Role.OBSERVED,
            ),
            Points("Claims", x, y, labels=ClaimLabels(evidence, drawn_ranks(len(evidence.ranked))[drawn])),
            *(
                Line(family.title, grid, fitted_mean_excess(fit, grid), slot=family.slot)
                for family, fit in evidence.fitted()
                if fit.xi < 1
            ),
            evidence.marker,
        ),
        _HELP,
        notices=(
            *([_CENSORED] if evidence.ranked.censored.any() else []),
            *cautions.infinite_mean_caution(evidence, "these points mean nothing: rely on the Hill plot"),
            *cautions.sample_cautions(evidence.ranked),
        ),
    )
