"""Estimates against the threshold that should be level where the tail model holds."""

from functools import lru_cache

import numpy as np

from engine.core.arrays import BoolArray, FloatArray
from engine.core.exhibits import Axis, Band, Line, Plot, Points, Role, Series
from engine.core.formats import Kind, counted, probability
from engine.core.notices import Notice, Refusal, attempt, info
from engine.core.typed import percent_text
from engine.tails.exhibits.evidence import ClaimLabels, Evidence
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import FEWEST_CLAIMS, TailFit
from engine.tails.paths import ThresholdPath, drawn_ranks
from engine.tails.ranked import ENOUGH_CLAIMS, Ranked
from engine.tails.risk import extrapolation_notices, quantile_path, value_at_risk
from engine.tails.stability import FitPath
from engine.tails.weissman import weissman_path

_SHAPE_HELP = (
    "The generalised Pareto shape xi, refitted above each threshold. It is level where the law holds: take "
    "the lowest threshold from which a level line stays inside the band. The band is approximate, and too "
    "low at the right, where few claims are left."
)
_SCALE_HELP = (
    "The generalised Pareto scale less xi times the threshold, refitted above each threshold. It is level "
    "where the law holds, and 0 for a pure Pareto tail. Take the lowest threshold from which both this and "
    "the shape stay level within their bands."
)
_QUANTILE_HELP = (
    "The amount that one claim exceeds with the chance chosen, estimated from more and more of the largest "
    "claims. Weissman assumes a pure Pareto tail; the generalised Pareto does not, and the two dots are "
    "its interval at your threshold. Trust a stretch where both are level and agree."
)


def check_fitted(path: FitPath) -> None:
    """Refuses a path that is all gaps."""
    if not len(path.thresholds):
        raise Refusal(
            "tail.no_path",
            f"No claim has {FEWEST_CLAIMS} larger ones above it, so there is no range of thresholds to "
            "compare: use a listing with more claims of different amounts.",
        )
    if np.isnan(path.xi).all():
        raise Refusal(
            "tail.no_path",
            "No threshold gives a fit, since the claims look bounded, capped or mostly censored: "
            "check the policy limit in Data, Claims.",
        )


def gap_notices(path: FitPath) -> tuple[Notice, ...]:
    gaps = int(np.isnan(path.xi).sum())
    if gaps <= len(path.xi) / 10:
        return ()
    text = (
        f"There is no fit at {gaps:,} of {counted(len(path.xi), 'threshold')}, where the claims look "
        "bounded, capped or mostly censored: those are gaps."
    )
    return (info("tail.path_gaps", text),)


def steady(path: FitPath | ThresholdPath, values: FloatArray) -> BoolArray:
    """The points that set an axis. Those resting on a few claims swing too far, unless they are all."""
    drawn = np.isfinite(values)
    enough = drawn & (path.counts >= ENOUGH_CLAIMS)
    return enough if 2 * enough.sum() > drawn.sum() else drawn


def threshold_axis(evidence: Evidence, path: FitPath) -> Axis:
    ends = [*path.thresholds[[0, -1]], *([evidence.threshold] if evidence.threshold > 0 else [])]
    span = (float(min(ends)), float(max(ends))) if min(ends) < max(ends) else None
    return Axis(evidence.in_unit("Threshold"), Kind.MONEY, log=True, span=span)


def _span(path: ThresholdPath) -> tuple[float, float] | None:
    shown = steady(path, path.values)
    values = np.concatenate([each[shown] for each in (path.values, path.low, path.high)])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    return (low - (high - low) / 10, high + (high - low) / 10) if low < high else None


def _stability_series(evidence: Evidence, path: ThresholdPath, name: str, own: float | None) -> list[Series]:
    """`own` is the value at the threshold chosen, carried across the thresholds above it."""
    drawn, banded = np.isfinite(path.values), np.isfinite(path.low)
    x, labels = (
        path.thresholds,
        ClaimLabels(evidence, np.minimum(path.counts + 1, len(evidence.ranked))[drawn]),
    )
    series: list[Series] = []
    if banded.any():
        series.append(Band(evidence.band_name, x[banded], path.low[banded], path.high[banded], Role.OBSERVED))
    series.append(Points(name, x[drawn], path.values[drawn], labels=labels))
    if own is not None:
        ends = np.array([max(evidence.threshold, x[0]), max(evidence.threshold, x[-1])])
        series.append(Line("At your threshold", ends, np.full(2, own), slot=TAIL_FAMILIES["gpd"].slot))
    return [*series, evidence.marker]


def shape_plot(evidence: Evidence, path: FitPath) -> Plot:
    check_fitted(path)
    shape, fit = path.shape(evidence.level), evidence.fits["gpd"]
    return Plot(
        "Stability of the shape",
        threshold_axis(evidence, path),
        Axis("xi", Kind.PARAMETER, span=_span(shape)),
        tuple(_stability_series(evidence, shape, "Shape", fit.xi if isinstance(fit, TailFit) else None)),
        _SHAPE_HELP,
        gap_notices(path),
    )


def modified_scale_plot(evidence: Evidence, path: FitPath) -> Plot:
    check_fitted(path)
    scale, fit = path.modified_scale(evidence.level), evidence.fits["gpd"]
    own = fit.scale - fit.xi * fit.threshold if isinstance(fit, TailFit) else None
    return Plot(
        "Stability of the modified scale",
        threshold_axis(evidence, path),
        Axis(evidence.in_unit("Modified scale"), Kind.MONEY, span=_span(scale)),
        tuple(_stability_series(evidence, scale, "Modified scale", own)),
        _SCALE_HELP,
        gap_notices(path),
    )


@lru_cache(maxsize=2)
def _weissman(ranked: Ranked, chance: float, level: float) -> ThresholdPath | Refusal:
    return attempt(weissman_path, ranked, drawn_ranks(max(ranked.count_above(0) - 1, 0)), chance, level)


def _own_interval(evidence: Evidence) -> list[Points]:
    fit = evidence.fits["gpd"]
    if isinstance(fit, Refusal):
        return []
    estimate = attempt(value_at_risk, fit, evidence.chance, evidence.level)
    if isinstance(estimate, Refusal) or estimate.interval is None or np.isinf(estimate.interval[1]):
        return []
    x = np.full(2, float(fit.count))
    return [Points("Its interval", x, np.array(estimate.interval), Role.FITTED, TAIL_FAMILIES["gpd"].slot)]


def quantile_plot(evidence: Evidence, path: FitPath) -> Plot:
    """Either estimate is drawn without the other."""
    ranked, gpd, pareto = evidence.ranked, TAIL_FAMILIES["gpd"], TAIL_FAMILIES["pareto"]
    hill = _weissman(ranked, evidence.chance, evidence.level)
    series: list[Series] = []
    spanned: list[FloatArray] = []
    notices = list(extrapolation_notices(len(ranked), evidence.chance))
    if isinstance(hill, Refusal):
        notices.append(info(hill.code, hill.cause))
    elif (drawn := np.isfinite(hill.high)).any():
        x = hill.counts[drawn].astype(np.float64)
        series.append(Band(evidence.band_name, x, hill.low[drawn], hill.high[drawn], slot=pareto.slot))
        series.append(Line("Weissman", x, hill.values[drawn], slot=pareto.slot, jagged=True))
        # Small claims can drive Hill's estimate far above anything in the tail.
        shown = steady(hill, hill.high)
        shown &= hill.counts <= max(len(ranked) // 2, hill.counts[shown][0])
        spanned += [hill.low[shown], hill.high[shown]]
    quantiles = quantile_path(path, len(ranked), evidence.chance)
    if np.isfinite(quantiles).any():
        x = path.counts[::-1].astype(np.float64)
        series.append(Line(gpd.title, x, quantiles[::-1], slot=gpd.slot, jagged=True))
        spanned.append(quantiles[steady(path, quantiles)])
    if not series:
        check_fitted(path)
        raise Refusal(
            "risk.in_the_body",
            f"No fitted tail takes in a chance of {probability(evidence.chance)}: choose a smaller one.",
            "chance",
        )
    interval = _own_interval(evidence)
    values = np.concatenate([*spanned, *(each.y for each in interval)])
    return Plot(
        f"Extreme quantile at {probability(evidence.chance)}",
        Axis("Claims in the tail, k", Kind.COUNT, log=True),
        Axis(
            evidence.in_unit(f"Quantile at {percent_text(evidence.chance)}"),
            Kind.MONEY,
            log=True,
            span=(float(values.min()) / 1.1, float(values.max()) * 1.1),
        ),
        (*series, *interval, evidence.count_marker),
        _QUANTILE_HELP,
        tuple(notices),
    )
