"""The log-log plot of exceedance: claims and fits."""

from functools import lru_cache

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Axis, Band, Line, Plot, Role
from engine.core.formats import Kind
from engine.tails.censoring import shares_reaching
from engine.tails.exceedance import share_interval
from engine.tails.exhibits import cautions
from engine.tails.exhibits.claim_points import claim_points
from engine.tails.exhibits.evidence import Evidence
from engine.tails.families import TailFamily
from engine.tails.fit import TailFit
from engine.tails.paths import drawn_ranks
from engine.tails.ranked import Ranked

_HELP = (
    "The share of listed claims that reach each amount, on logarithmic axes. A Pareto tail is a straight "
    "line of slope -alpha. A good fit stays inside the band; where the fits part beyond the largest claim, "
    "the price depends on the family chosen."
)


_CENSORED_HELP = (
    " Above the threshold the shares are Kaplan-Meier estimates, which allow for censored claims, and the "
    "band is approximate."
)


@lru_cache(maxsize=2)
def _shares_and_band(
    ranked: Ranked, allowed_for: int, level: float
) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
    """Censoring counts among the `allowed_for` largest claims only, as it does in the model.

    The band is binomial, for the sample size that the share and the claims at risk imply (Peto et al. 1977).
    """
    ranks = drawn_ranks(ranked.count_above(0))
    shares, totals = ranks / len(ranked), np.full(len(ranks), float(len(ranked)))
    if allowed_for:
        top = ranks < allowed_for
        reaching = shares_reaching(~ranked.censored[:allowed_for])
        shares[top] = reaching[ranks[top] - 1] * allowed_for / len(ranked)
        totals[top] = np.maximum(ranks[top] / shares[top], ranks[top])
    return ranks, shares, *share_interval(ranks, totals, level)


def _curve(family: TailFamily, fit: TailFit, start: float, end: float, floor: float) -> Line:
    """Ends where it falls to `floor`, so that a light tail does not stretch the axis."""
    share = fit.count / fit.total
    end = min(end, float(fit.model.isf(np.array([floor / share]))[0]))
    grid = np.geomspace(start, max(start, end), 120)
    return Line(family.title, grid, share * fit.model.sf(grid), slot=family.slot)


def survival_plot(evidence: Evidence) -> Plot:
    ranked = evidence.ranked
    cautions.refuse_nothing_positive(ranked)
    count = ranked.count_above(evidence.threshold)
    allowed_for = count if ranked.censored[:count].any() else 0
    ranks, shares, low, high = _shares_and_band(ranked, allowed_for, evidence.level)
    x = ranked.amounts[ranks - 1]
    floor = 0.1 / len(ranked)
    start, end = evidence.threshold or float(x[-1]), 2 * ranked.largest
    x_span = (min(start, float(x[-1])), max(end, evidence.threshold))
    return Plot(
        "Log-log exceedance",
        Axis(evidence.in_unit("Claim"), Kind.MONEY, log=True, span=x_span),
        Axis("Share of claims", Kind.PROBABILITY, log=True, span=(floor, 1.0)),
        (
            Band(evidence.band_name, x, low, high, Role.OBSERVED),
            *claim_points(evidence, ranks, x, shares),
            *(_curve(family, fit, start, end, floor) for family, fit in evidence.fitted()),
            evidence.marker,
        ),
        _HELP + (_CENSORED_HELP if allowed_for else ""),
        cautions.sample_cautions(ranked),
    )
