"""The log-log plot of exceedance: claims and fits."""

from functools import lru_cache

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role
from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.tails.exceedance import share_interval
from engine.tails.exhibits.evidence import ClaimLabels, Evidence
from engine.tails.families import TailFamily
from engine.tails.fit import TailFit
from engine.tails.intervals import LEVEL
from engine.tails.paths import drawn_ranks
from engine.tails.ranked import Ranked

_HELP = (
    "The share of listed claims that reach each amount, on logarithmic axes. A Pareto tail is a straight "
    "line of slope -alpha. A good fit stays inside the band; where the fits part beyond the largest claim, "
    "the price depends on the family chosen."
)


@lru_cache(maxsize=2)
def _ranks_and_band(ranked: Ranked) -> tuple[IntArray, FloatArray, FloatArray]:
    ranks = drawn_ranks(ranked.count_above(0))
    return ranks, *share_interval(ranks, len(ranked))


def _curve(family: TailFamily, fit: TailFit, start: float, end: float, floor: float) -> Line:
    """Ends where it falls to `floor`, so that a light tail does not stretch the axis."""
    share = fit.count / fit.total
    end = min(end, float(fit.model.isf(np.array([floor / share]))[0]))
    grid = np.geomspace(start, max(start, end), 120)
    return Line(family.title, grid, share * fit.model.sf(grid), slot=family.slot)


def survival_plot(evidence: Evidence) -> Plot:
    ranked = evidence.ranked
    if ranked.largest <= 0:
        raise Refusal("tail.nothing_positive", "No claim is above 0: check the amount column.")
    ranks, low, high = _ranks_and_band(ranked)
    x = ranked.amounts[ranks - 1]
    floor = 0.1 / len(ranked)
    start, end = evidence.threshold or float(x[-1]), 2 * ranked.largest
    x_span = (min(start, float(x[-1])), max(end, evidence.threshold))
    return Plot(
        "Log-log exceedance",
        Axis(evidence.in_unit("Claim"), Kind.MONEY, log=True, span=x_span),
        Axis("Share of claims", Kind.PROBABILITY, log=True, span=(floor, 1.0)),
        (
            Band(f"{LEVEL:.0%} band", x, low, high, Role.OBSERVED),
            Points("Claims", x, ranks / len(ranked), labels=ClaimLabels(evidence, ranks)),
            *(_curve(family, fit, start, end, floor) for family, fit in evidence.fitted()),
            evidence.marker,
        ),
        _HELP,
    )
