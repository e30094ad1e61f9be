"""The exponential, Pareto and generalised QQ plots."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Axis, Line, Marker, Plot
from engine.core.formats import Kind
from engine.tails import qq
from engine.tails.exhibits import cautions
from engine.tails.exhibits.claim_points import claim_points
from engine.tails.exhibits.evidence import Evidence
from engine.tails.paths import drawn_ranks
from engine.tails.ranked import Ranked

_QUANTILE = Axis("Exponential quantile", Kind.NUMBER)
_EXPONENTIAL_HELP = (
    "Each claim against the quantile that an exponential law gives its rank. Read the right end: a straight "
    "line is an exponential tail, a curve upwards is heavier, and a curve downwards is lighter or capped."
)
_PARETO_HELP = (
    "Each claim, on a logarithmic axis, against the exponential quantile of its rank. A Pareto tail is a "
    "straight line of slope xi: put the threshold where the straight part begins. If the right end bends "
    "down, a Pareto fit overstates the largest claims."
)
_GENERALISED_HELP = (
    "Each threshold times Hill's estimate there, on a logarithmic axis. The slope at the right end is xi, of "
    "either sign: rising is a heavy tail, level an exponential one, falling a bounded one. Each line has a "
    "fit's xi as its slope. The last few points are noise."
)


def _fitted_quantiles(evidence: Evidence) -> Iterator[Line]:
    total = len(evidence.ranked)
    for family, fit in evidence.fitted():
        beyond = np.geomspace(1, total / (total + 1) / fit.count, 120)
        x = -np.log(beyond * fit.count / total)
        yield Line(family.title, x, fit.model.isf(beyond), slot=family.slot)


def _claims_qq(
    evidence: Evidence, title: str, ranks: IntArray, x: FloatArray, y: FloatArray, log: bool, help_text: str
) -> Plot:
    marker = evidence.marker
    # A heavy fit must not flatten the claims, so the first view stops a little above the largest.
    low, high = min(float(y[-1]), marker.value or float(y[-1])), max(float(y[0]), marker.value)
    span = (low / 1.1, high * 1.5) if log else (min(low, 0.0), high + 0.15 * (high - min(low, 0.0)))
    return Plot(
        title,
        _QUANTILE,
        Axis(evidence.in_unit("Claim"), Kind.MONEY, log=log, span=span),
        (
            *claim_points(evidence, ranks, x, y),
            *_fitted_quantiles(evidence),
            Marker(marker.name, marker.value, "y", marker.handle),
        ),
        help_text,
        (*cautions.sample_cautions(evidence.ranked), *cautions.censored_caution(evidence.ranked)),
    )


def exponential_qq_plot(evidence: Evidence) -> Plot:
    ranks = drawn_ranks(len(evidence.ranked))
    x, y = qq.exponential_qq(evidence.ranked, ranks)
    return _claims_qq(evidence, "Exponential QQ", ranks, x, y, False, _EXPONENTIAL_HELP)


def pareto_qq_plot(evidence: Evidence) -> Plot:
    cautions.refuse_nothing_positive(evidence.ranked)
    ranks = drawn_ranks(evidence.ranked.count_above(0))
    x, y = qq.pareto_qq(evidence.ranked, ranks)
    return _claims_qq(evidence, "Pareto QQ", ranks, x, y, True, _PARETO_HELP)


@lru_cache(maxsize=2)
def _generalised(ranked: Ranked) -> tuple[IntArray, FloatArray, FloatArray]:
    ranks = drawn_ranks(ranked.count_above(0) - 1)
    x, y = qq.generalised_qq(ranked, ranks)
    drawn = np.isfinite(y)
    if not drawn.any():
        raise cautions.one_amount()
    return ranks[drawn], x[drawn], y[drawn]


def generalised_qq_plot(evidence: Evidence) -> Plot:
    ranked = evidence.ranked
    ranks, x, y = _generalised(ranked)
    count = ranked.count_above(evidence.threshold)
    start = math.log((len(ranked) + 1) / (count + 1))
    slopes = []
    if (above := np.flatnonzero(ranks <= count)).size:
        ends, anchor = np.array([start, x[0]]), above[-1]
        slopes = [
            Line(family.title, ends, y[anchor] * np.exp(fit.xi * (ends - x[anchor])), slot=family.slot)
            for family, fit in evidence.fitted()
        ]
    return Plot(
        "Generalised QQ",
        _QUANTILE,
        Axis(evidence.in_unit("Threshold × Hill"), Kind.MONEY, log=True),
        (*claim_points(evidence, ranks + 1, x, y), *slopes, Marker("Threshold", start)),
        _GENERALISED_HELP,
        cautions.sample_cautions(ranked),
    )
