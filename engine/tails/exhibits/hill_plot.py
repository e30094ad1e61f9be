"""Estimates of xi against the threshold, and all of them against the number of claims."""

from functools import lru_cache

import numpy as np

from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role, Series
from engine.core.formats import Kind
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.tails.estimators import CORRECTED_HILL, ESTIMATORS, HILL, Estimator
from engine.tails.exhibits import cautions
from engine.tails.exhibits.evidence import ClaimLabels, Evidence
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.paths import ThresholdPath, drawn_ranks
from engine.tails.ranked import Ranked

_BESIDE = {HILL: CORRECTED_HILL, CORRECTED_HILL: HILL}
_BY_COUNT_HELP = (
    "Four estimates of xi from the k largest claims. Few claims give noise and many give bias: choose the "
    "largest k up to which they are level and agree. The band is Hill's. Pickands' estimate is placed at "
    "the 4k claims that it spans, and is only a rough check."
)


@lru_cache(maxsize=2 * len(ESTIMATORS))
def _path(estimator: Estimator, ranked: Ranked, level: float) -> ThresholdPath:
    cautions.refuse_one_amount(ranked)
    if ranked.censored[:-1].all():
        raise Refusal(
            "tail.all_censored", "The tail index needs uncensored claims: censor fewer in Data, Claims."
        )
    path = estimator.path(ranked, drawn_ranks(estimator.largest_k(ranked)), level)
    if np.isnan(path.values).all():
        raise Refusal(
            "tail.too_many_ties",
            f"The {estimator.title} estimate exists at no threshold: it needs more distinct amounts.",
        )
    return path


def _xi_span(evidence: Evidence, estimator: Estimator, path: ThresholdPath) -> tuple[float, float] | None:
    """Leaves out the noise of the largest few claims, and the bias of the smaller half."""
    steady = np.isfinite(path.values) & (path.counts >= FEWEST_CLAIMS * estimator.claims_per_k)
    if not steady.any():
        return None
    steady &= path.counts <= max(len(evidence.ranked) // 2, path.counts[steady][0])
    shapes = [0.0, *(fit.xi for _, fit in evidence.fitted())]
    low, high = 0.0, float(path.high[steady].max())
    if not estimator.positive:
        # Nearly tied claims send these estimates far out, which would flatten the rest of the path.
        bottom, top = float(np.quantile(path.low[steady], 0.1)), float(np.quantile(path.high[steady], 0.9))
        reach = (top - bottom) / 2
        low, high = max(float(path.low[steady].min()), bottom - reach), min(high, top + reach)
    low, high = min(low, *shapes), max(high, *shapes)
    room = 0.1 * (high - low)
    return low - room / 2 if low < 0 else 0.0, high + room


def _band(evidence: Evidence, estimator: Estimator, path: ThresholdPath, by_count: bool = False) -> Band:
    x = path.counts.astype(np.float64) if by_count else path.thresholds
    low = np.maximum(path.low, 0) if estimator.positive else path.low
    return Band(evidence.band_name, x, low, path.high, Role.OBSERVED)


def _cautions(evidence: Evidence) -> tuple[Notice, ...]:
    notices = cautions.sample_cautions(evidence.ranked)
    count = evidence.ranked.count_above(evidence.threshold)
    if 2 * (censored := int(np.count_nonzero(evidence.ranked.censored[:count]))) > count:
        text = (
            f"Of the {count:,} claims above the threshold {censored:,} are censored, so Hill's estimate is "
            "mostly extrapolation: lower the threshold."
        )
        notices += (warning("tail.hill_mostly_censored", text),)
    return notices + cautions.infinite_mean_caution(evidence, "only limited layers have a price")


def index_plot(evidence: Evidence, estimator: Estimator) -> Plot:
    path = _path(estimator, evidence.ranked, evidence.level)
    drawn = np.isfinite(path.values)
    x, counts = path.thresholds[drawn], path.counts[drawn]
    steady = x[counts >= FEWEST_CLAIMS * estimator.claims_per_k]
    x_span = None
    if len(steady) and steady[0] > x[-1]:
        left = min(x[-1], evidence.threshold) if evidence.threshold > 0 else x[-1]
        x_span = (float(left), float(max(steady[0], evidence.threshold)))
    ends = np.array([max(evidence.threshold, x[-1]), max(x[0], evidence.threshold)])
    at_threshold = evidence.ranked.counts_above(x) + 1
    series: list[Series] = [
        _band(evidence, estimator, path),
        Points(estimator.title, x, path.values[drawn], labels=ClaimLabels(evidence, at_threshold)),
    ]
    if other := _BESIDE.get(estimator):
        beside = attempt(_path, other, evidence.ranked, evidence.level)
        if isinstance(beside, ThresholdPath):
            name = other.title.removesuffix(f" {estimator.title}")
            series.append(Line(name, beside.thresholds, beside.values, slot=2, jagged=True))
    series += [
        Line(family.title, ends, np.full(2, fit.xi), slot=family.slot) for family, fit in evidence.fitted()
    ]
    return Plot(
        f"{estimator.title} plot",
        Axis(evidence.in_unit("Threshold"), Kind.MONEY, log=bool(x[-1] > 0), span=x_span),
        Axis(
            "xi = 1/alpha" if estimator.positive else "xi",
            Kind.PARAMETER,
            span=_xi_span(evidence, estimator, path),
        ),
        (*series, evidence.marker),
        estimator.help,
        _cautions(evidence),
    )


def hill_plot(evidence: Evidence) -> Plot:
    return index_plot(evidence, HILL)


def index_by_count_plot(evidence: Evidence) -> Plot:
    """Goes on without any estimator but Hill's, and says why."""
    hill = _path(HILL, evidence.ranked, evidence.level)
    lines, notices = [], list(_cautions(evidence))
    for slot, estimator in enumerate(ESTIMATORS):
        path = attempt(_path, estimator, evidence.ranked, evidence.level)
        if isinstance(path, Refusal):
            notices.append(info(path.code, path.cause, estimator.key))
        else:
            lines.append(
                Line(estimator.title, path.counts.astype(np.float64), path.values, slot=slot, jagged=True)
            )
    marker, most = evidence.count_marker, float(hill.counts[-1])
    span = (max(min(FEWEST_CLAIMS, marker.value), 1), max(most, marker.value))
    return Plot(
        "Tail index against k",
        Axis("Largest claims used, k", Kind.COUNT, log=True, span=span if most > 2 * FEWEST_CLAIMS else None),
        Axis("xi", Kind.PARAMETER, span=_xi_span(evidence, HILL, hill)),
        (_band(evidence, HILL, hill, by_count=True), *lines, marker),
        _BY_COUNT_HELP,
        tuple(notices),
    )
