"""The claims before any model: summary statistics, histogram and distribution function."""

import math
from functools import lru_cache

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Column, Line, Plot, Role, Table
from engine.core.formats import Cell, Kind, Missing, counted
from engine.core.notices import info
from engine.tails.ecdf import counts_up_to, simultaneous_band
from engine.tails.exhibits import cautions
from engine.tails.exhibits.claim_points import claim_points
from engine.tails.exhibits.evidence import Evidence
from engine.tails.paths import drawn_ranks
from engine.tails.ranked import Ranked

_MOST_BINS = 60
_NAMED_IN_HISTOGRAM = 10
_HISTOGRAM_HELP = (
    "The number of claims in bands of equal ratio, with the largest claims as dots. A long, thin run to the "
    "right is a heavy tail. A cliff on the left is a reporting threshold, and a spike is a policy limit or a "
    "standard reserve: keep the threshold above both."
)
_ECDF_HELP = (
    "The share of listed claims at or below each amount. The band holds the whole true curve at once, so a "
    "fit that leaves it is rejected; a tall step is many equal claims. The band says nothing about the "
    "largest claims: judge those on the log-log plot."
)
_STATISTICS = (
    ("Claims", Kind.COUNT, ""),
    ("Total", Kind.MONEY, ""),
    ("Mean", Kind.MONEY, ""),
    ("Standard deviation", Kind.MONEY, "Of the sample, with divisor n - 1."),
    ("Skewness", Kind.NUMBER, "2 for an exponential law. In a heavy tail it grows with the sample."),
    ("Smallest", Kind.MONEY, ""),
    ("Median", Kind.MONEY, ""),
    ("90th percentile", Kind.MONEY, "Interpolated between claims."),
    ("99th percentile", Kind.MONEY, "Interpolated between claims."),
    ("Largest", Kind.MONEY, ""),
    ("Largest / total", Kind.PERCENT, "If this stays high as claims are added, the mean may be infinite."),
)


@lru_cache(maxsize=4)
def _statistics(ranked: Ranked, count: int) -> tuple[Cell, ...]:
    """Of the `count` largest claims, in the order of `_STATISTICS`."""
    if not count:
        return (0, *[Missing("no claims")] * (len(_STATISTICS) - 1))
    ascending = ranked.amounts[:count][::-1]
    total, deviations = float(ascending.sum()), ascending - ascending.mean()
    deviation: Cell = 0.0 if count > 1 else Missing("one claim")
    skewness: Cell = Missing("no spread")
    if ascending[0] < ascending[-1]:
        spread = math.sqrt(np.mean(deviations**2))
        deviations /= spread
        deviation = spread * math.sqrt(count / (count - 1))
        skewness = float(np.mean(deviations * deviations**2))
    percentiles = np.interp(np.array([0, 0.5, 0.9, 0.99, 1]) * (count - 1), np.arange(count), ascending)
    share = ranked.largest / total if total > 0 else Missing("total ≤ 0")
    return (count, total, total / count, deviation, skewness, *percentiles.tolist(), share)


def summary_table(evidence: Evidence) -> Table:
    ranked = evidence.ranked
    groups = [_statistics(ranked, count) for count in (len(ranked), ranked.count_above(evidence.threshold))]
    columns = [
        Column(evidence.in_unit(heading) if kind is Kind.MONEY else heading, kind, values, explanation)
        for (heading, kind, explanation), values in zip(_STATISTICS, zip(*groups, strict=True), strict=True)
    ]
    return Table(
        "Summary statistics",
        (Column("As-if claims", Kind.TEXT, ["All", "Above the threshold"]), *columns),
        across=True,
        notices=(
            *cautions.sample_cautions(ranked),
            *cautions.censored_caution(ranked),
            *cautions.infinite_mean_caution(evidence, "the mean and standard deviation will never settle"),
        ),
    )


def _bins(ranked: Ranked, positive: int) -> tuple[FloatArray, FloatArray]:
    """Edges, and the claims above each edge up to the next; the first band includes its lower edge."""
    smallest = float(ranked.amounts[positive - 1])
    if smallest == ranked.largest:
        return smallest * np.array([1 / 1.05, 1.05]), np.array([float(positive)])
    edges = np.geomspace(smallest, ranked.largest, min(math.ceil(2 * positive**0.4), _MOST_BINS) + 1)
    # A round amount on an edge must stay in one band, whatever rounding a change of currency brings.
    above = np.concatenate(([positive], ranked.counts_above(edges[1:-1] * (1 + 1e-12)), [0]))
    return edges, -np.diff(above).astype(np.float64)


def histogram(evidence: Evidence) -> Plot:
    ranked = evidence.ranked
    cautions.refuse_nothing_positive(ranked)
    positive = ranked.count_above(0)
    edges, counts = _bins(ranked, positive)
    # Bars have one width in money, so bands of equal ratio are drawn as a filled outline.
    x = np.repeat(edges, 4)[2:-2]
    y = np.outer(counts, [0, 1, 1, 0]).ravel()
    named = np.arange(1, min(positive, _NAMED_IN_HISTOGRAM) + 1)
    notices = (*cautions.sample_cautions(ranked), *cautions.censored_caution(ranked))
    if left_out := len(ranked) - positive:
        text = f"The logarithmic axis leaves out {counted(left_out, 'claim')} of 0 or less."
        notices += (info("tail.not_on_log_axis", text),)
    return Plot(
        "Histogram",
        Axis(evidence.in_unit("Claim"), Kind.MONEY, log=True),
        Axis("Claims", Kind.COUNT, span=(-0.03 * counts.max(), 1.08 * counts.max())),
        (
            Band("Claims in the band", x, np.zeros(len(x)), y, Role.OBSERVED),
            Line("Claims in the band", x, y, Role.OBSERVED, jagged=True),
            *claim_points(evidence, named, ranked.amounts[named - 1], np.zeros(len(named))),
            evidence.marker,
        ),
        _HISTOGRAM_HELP,
        notices,
    )


def ecdf_plot(evidence: Evidence) -> Plot:
    ranked, total = evidence.ranked, len(evidence.ranked)
    ranks = drawn_ranks(total)
    amounts = np.unique(ranked.amounts[ranks - 1])
    # The foot and the top of each step, so that a thinned curve still passes through exact values.
    sides = np.column_stack((np.nextafter(amounts, -np.inf), amounts)).ravel()
    x, shares = np.repeat(amounts, 2), counts_up_to(ranked, sides) / total
    logarithmic = bool(amounts[0] > 0)
    start = max(evidence.threshold, float(amounts[0]))
    grid = (np.geomspace if start > 0 else np.linspace)(start, max(start, ranked.largest), 120)
    claims = ranked.amounts[ranks - 1]
    return Plot(
        "Distribution function",
        Axis(evidence.in_unit("Claim"), Kind.MONEY, log=logarithmic),
        Axis("Share at or below", Kind.PERCENT, span=(0.0, 1.04)),
        (
            Band(evidence.band_name, x, *simultaneous_band(shares, total, evidence.level), Role.OBSERVED),
            Line("Claims", x, shares, Role.OBSERVED, jagged=True),
            *claim_points(evidence, ranks, claims, counts_up_to(ranked, claims) / total),
            *(
                Line(family.title, grid, 1 - fit.count / total * fit.model.sf(grid), slot=family.slot)
                for family, fit in evidence.fitted()
            ),
            evidence.marker,
        ),
        _ECDF_HELP,
        (*cautions.sample_cautions(ranked), *cautions.censored_caution(ranked)),
    )
