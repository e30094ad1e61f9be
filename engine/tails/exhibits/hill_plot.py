"""The Hill plot, against the threshold."""

from functools import lru_cache

import numpy as np

from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role
from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.tails.exhibits.evidence import ClaimLabels, Evidence
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.hill import hill
from engine.tails.intervals import LEVEL
from engine.tails.paths import ThresholdPath, drawn_ranks
from engine.tails.ranked import Ranked

_HELP = (
    "Hill's estimate of xi = 1/alpha from the claims above each threshold. Look for a level stretch and put "
    "the threshold at its left end. The estimate is positive on any data, so it cannot show that a tail is "
    "heavy, and the band holds only where the path is level."
)


@lru_cache(maxsize=2)
def _path(ranked: Ranked) -> ThresholdPath:
    return hill(ranked, drawn_ranks(ranked.count_above(0) - 1))


def hill_plot(evidence: Evidence) -> Plot:
    path = _path(evidence.ranked)
    drawn = np.isfinite(path.values)
    if evidence.ranked.censored[:-1].all():
        raise Refusal(
            "tail.all_censored", "Hill's estimate needs uncensored claims: censor fewer in Data, Claims."
        )
    if not drawn.any():
        raise Refusal("tail.one_amount", "All claims have the same amount: check the amount column.")
    x, counts, low, high = path.thresholds[drawn], path.counts[drawn], path.low[drawn], path.high[drawn]
    fits = list(evidence.fitted())
    steady = counts >= FEWEST_CLAIMS
    x_span = y_span = None
    if steady.any() and x[steady][0] > x[-1]:
        left = min(x[-1], evidence.threshold) if evidence.threshold > 0 else x[-1]
        x_span = (float(left), float(max(x[steady][0], evidence.threshold)))
        # Small claims can drive the estimate far above anything in the tail.
        upper = steady & (counts <= max(len(evidence.ranked) // 2, counts[steady][0]))
        shapes = [fit.xi for _, fit in fits]
        top = 1.1 * max([float(high[upper].max()), *shapes])
        y_span = (min([0.0, *(xi - top / 20 for xi in shapes)]), top)
    ends = np.array([max(evidence.threshold, x[-1]), max(x[0], evidence.threshold)])
    return Plot(
        "Hill plot",
        Axis(evidence.in_unit("Threshold"), Kind.MONEY, log=True, span=x_span),
        Axis("xi = 1/alpha", Kind.PARAMETER, span=y_span),
        (
            Band(f"{LEVEL:.0%} band", x, np.maximum(low, 0), high, Role.OBSERVED),
            Points("Hill", x, path.values[drawn], labels=ClaimLabels(evidence, counts + 1)),
            *(Line(family.title, ends, np.full(2, fit.xi), slot=family.slot) for family, fit in fits),
            evidence.marker,
        ),
        _HELP,
    )
