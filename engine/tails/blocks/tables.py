"""The fits to block maxima side by side, their return levels, and the three extreme quantiles."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing, counted, money, parameter, probability
from engine.core.notices import Notice, Refusal, attempt, distinct
from engine.core.typed import percent_text
from engine.tails import risk
from engine.tails.blocks.gev import GevFit, gumbel_test, variate_of_block, variate_of_claim
from engine.tails.blocks.plots import BlockFits
from engine.tails.exhibits.evidence import Evidence
from engine.tails.weissman import weissman

_NO_FIT = Missing("no fit")
_NO_INTERVAL = (Missing("none: xi ≤ -0.5"),) * 2
_PROFILE = "By profile likelihood."


def _ends(interval: tuple[float, float] | None) -> tuple[Cell, Cell]:
    if interval is None:
        return _NO_INTERVAL
    return interval[0], Missing("no bound") if math.isinf(interval[1]) else interval[1]


def _interval_columns(level: float, kind: Kind, ends: list[tuple[Cell, Cell]], help: str) -> list[Column]:
    return [
        Column(f"{percent_text(level)} {word}", kind, [pair[side] for pair in ends], help)
        for side, word in enumerate(("from", "to"))
    ]


def _fit_cells(fit: GevFit | Refusal) -> list[Cell]:
    if isinstance(fit, Refusal):
        return [_NO_FIT] * 7
    xi_error, location_error, scale_error = fit.errors or (Missing("none"),) * 3
    height = Missing("none") if fit.log_likelihood is None else fit.log_likelihood
    return [fit.xi, xi_error, fit.location, location_error, fit.scale, scale_error, height]


def _verdict(evidence: Evidence, fits: BlockFits) -> str:
    if isinstance(fits.gev, Refusal):
        return ""
    statistic, chance = gumbel_test(fits.gev, fits.gumbel)
    verdict = "rejected" if chance < 1 - evidence.level else "not rejected"
    p_value = "p < 0.001" if chance < 0.001 else f"p = {chance:.3f}"
    text = f" The Gumbel is {verdict} (likelihood ratio {statistic:,.2f}, {p_value})."
    if (interval := fits.gev.xi_interval) and fits.gev.closed:
        low, high = map(parameter, interval)
        text += f" {percent_text(evidence.level)} interval of xi: {low} to {high}."
    return text


def parameter_table(evidence: Evidence, fits: BlockFits) -> Table:
    cells = [_fit_cells(fit) for fit in fits.named.values()]
    cells[-1][1] = Missing("fixed")
    error = "From the curvature of the likelihood. There is none by moments, or for xi of -0.5 or less."
    rows = (
        ("xi", Kind.PARAMETER, "Above 0 the tail is heavy. It should be near the xi above a threshold."),
        ("Standard error of xi", Kind.PARAMETER, error),
        (evidence.in_unit("Location"), Kind.MONEY, "About 63% of maxima exceed it."),
        ("Standard error of location", Kind.MONEY, error),
        (evidence.in_unit("Scale"), Kind.MONEY, "The spread of the maxima."),
        ("Standard error of scale", Kind.MONEY, error),
        ("Log-likelihood", Kind.NUMBER, "The Gumbel is the GEV with xi = 0, so the two can be compared."),
    )
    columns = [
        Column(heading, kind, values, explanation)
        for (heading, kind, explanation), values in zip(rows, zip(*cells, strict=True), strict=True)
    ]
    maxima, moments = fits.maxima, fits.by_moments
    empty = f", leaving out {maxima.empty:,} with no claim" if maxima.empty else ""
    return Table(
        "GEV parameters",
        (Column("Fit", Kind.TEXT, list(fits.named)), *columns),
        across=True,
        note=f"Maxima of {maxima.description}{empty}.{_verdict(evidence, fits)}",
        notices=(*fits.notices, *((moments.notice(),) if isinstance(moments, Refusal) else moments.notices)),
    )


def return_level_table(evidence: Evidence, fits: BlockFits) -> Table:
    periods = [years for years in risk.RETURN_PERIODS if years * fits.maxima.a_year > 1]
    if not periods:
        fits.maxima.chance_of_period(risk.RETURN_PERIODS[-1])  # refuses, with the reason
    variates = variate_of_block([fits.maxima.chance_of_period(years) for years in periods])
    levels = [
        Column(name, Kind.MONEY, [_NO_FIT] * len(periods))
        if isinstance(fit, Refusal)
        else Column(name, Kind.MONEY, fit.amount(variates), strong=fit is fits.gev)
        for name, fit in fits.named.items()
    ]
    ends = [
        (_NO_FIT, _NO_FIT) if isinstance(fits.gev, Refusal) else _ends(fits.gev.interval(variate))
        for variate in variates
    ]
    return Table(
        evidence.in_unit("GEV levels by period"),
        (
            Column("Years", Kind.COUNT, periods, "A block's largest claim passes the level once in so long."),
            levels[0],
            *_interval_columns(evidence.level, Kind.MONEY, ends, _PROFILE),
            *levels[1:],
        ),
        notices=fits.notices,
    )


@dataclass(frozen=True)
class _Quantile:
    xi: Cell
    value: Cell
    ends: tuple[Cell, Cell]
    basis: str = ""
    notices: tuple[Notice, ...] = ()


def _by_weissman(evidence: Evidence) -> _Quantile:
    count = evidence.ranked.count_above(evidence.threshold)
    tail = weissman(evidence.ranked, min(count, len(evidence.ranked) - 1))
    value, low, high = tail.quantile(evidence.chance, evidence.level)
    return _Quantile(tail.xi, value, _ends((low, high)), f"top {counted(tail.count, 'claim')}")


def _over_threshold(evidence: Evidence) -> _Quantile:
    fit = evidence.fits["gpd"]
    if isinstance(fit, Refusal):
        raise fit
    estimate = risk.value_at_risk(fit, evidence.chance, evidence.level)
    basis = f"above {money(fit.threshold)}"
    return _Quantile(fit.xi, estimate.value, _ends(estimate.interval), basis, fit.notices)


def _from_blocks(evidence: Evidence, fits: BlockFits | Refusal) -> _Quantile:
    if isinstance(fits, Refusal):
        raise fits
    if isinstance(fits.gev, Refusal):
        raise fits.gev
    variate = variate_of_claim(fits.maxima, evidence.chance)
    ends, basis = _ends(fits.gev.interval(variate)), fits.maxima.description
    return _Quantile(fits.gev.xi, float(fits.gev.amount(variate)), ends, basis, fits.notices)


def quantile_table(evidence: Evidence, fits: BlockFits | Refusal) -> Table:
    """Refuses only if all three methods do."""
    methods: dict[str, Callable[[], _Quantile]] = {
        "Weissman": lambda: _by_weissman(evidence),
        "POT": lambda: _over_threshold(evidence),
        "GEV": lambda: _from_blocks(evidence, fits),
    }
    found = {name: attempt(method) for name, method in methods.items()}
    refusals = [each for each in found.values() if isinstance(each, Refusal)]
    if len(refusals) == len(found):
        raise refusals[1]
    rows = [
        _Quantile(_NO_FIT, _NO_FIT, (_NO_FIT, _NO_FIT), notices=(each.notice(),))
        if isinstance(each, Refusal)
        else each
        for each in found.values()
    ]
    bases = "; ".join(f"{name}: {row.basis}" for name, row in zip(found, rows, strict=True) if row.basis)
    far = risk.extrapolation_notices(len(evidence.ranked), evidence.chance)
    how = "By profile likelihood, and for Weissman from the normal law. None allows for a wrong model."
    return Table(
        evidence.in_unit("Three extreme quantiles"),
        (
            Column(
                "Method", Kind.TEXT, list(found), "POT is the generalised Pareto law above the threshold."
            ),
            Column("xi", Kind.PARAMETER, [row.xi for row in rows]),
            Column("Quantile", Kind.MONEY, [row.value for row in rows], strong=True),
            *_interval_columns(evidence.level, Kind.MONEY, [row.ends for row in rows], how),
        ),
        note=f"Exceeded by {probability(evidence.chance)} of listed claims. {bases}.",
        notices=distinct((*far, *(notice for row in rows for notice in row.notices))),
    )
