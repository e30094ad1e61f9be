"""The claims that a price rests on: those of the period, at the terms of the treaty year."""

from dataclasses import dataclass

import numpy as np

from engine.claims.basis import Basis, period_of, reporting_threshold_of
from engine.claims.claims import Claims
from engine.claims.selection import among, open_statuses, select
from engine.claims.years import Years, positive, years_of
from engine.core.arrays import BoolArray, FloatArray, IntArray, read_only
from engine.core.formats import counted, money, parameter
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.typed import years_text


@dataclass(frozen=True, eq=False)
class AsIf:
    amounts: FloatArray
    years: IntArray
    positions: IntArray
    """Where each claim stands among the listing's claims."""
    period: IntArray
    """The years used, with or without claims."""
    weights: FloatArray
    """Each year's exposure times its share developed, in treaty years."""
    complete_above: float
    """Every claim of this size or more was listed: the largest indexed reporting threshold."""
    censored: BoolArray
    treaty_year: int
    factors: FloatArray
    """What each year's amounts were multiplied by. An undated claim takes their mean."""
    exposures: FloatArray
    developed: FloatArray
    next_exposure: float
    notices: tuple[Notice, ...] = ()

    @property
    def years_observed(self) -> float:
        return float(self.weights.sum())


def as_if(claims: Claims, basis: Basis) -> AsIf:
    """x' = x f_y I / I_y, kept from t' = max over the years used of t f_y I / I_y.

    Below t' only the recent years were listed, so those claims would make the tail too light.
    """
    years = years_of(claims, basis)
    threshold = reporting_threshold_of(claims, basis)
    selected = select(claims, basis.selection)
    observed, period_notices = _observed(claims, basis, years, selected.kept)
    # To 14 digits, so that 500 x 1.3 admits an attachment of 650.
    ibner = ibner_factors(claims, basis)
    highest = years.factors * [max(dict(basis.ibner).get(year, 1.0), 1.0) for year in years.used.tolist()]
    moved = threshold * float(highest.max())
    complete_above = threshold if moved == threshold else float(f"{moved:.14g}")
    amounts = claims.amounts * _claim_factors(claims, years, observed) * ibner
    amounts[amounts == moved] = complete_above
    listed = observed & (claims.amounts >= threshold)
    used = listed & (amounts >= complete_above)
    if not used.any():
        indexed = "" if moved == threshold else f", {money(complete_above)} as-if,"
        raise Refusal(
            "basis.no_claims",
            f"The reporting threshold of {money(threshold)}{indexed} is above the largest claim, "
            f"{money(float(amounts[observed].max()))}: lower it.",
            "reporting_threshold",
        )
    notices = [*selected.notices, *years.notices, *period_notices]
    if basis.ibner:
        text = (
            f"IBNER factors move {counted(int((used & (ibner != 1)).sum()), 'open claim')}. Average factors "
            "understate the spread of outcomes, so high layers come out too cheap: compare without them."
        )
        notices.append(warning("basis.ibner", text))
    if small := int((observed & ~listed).sum()):
        text = f"Left out: {counted(small, 'claim')} under the reporting threshold of {money(threshold)}."
        notices.append(info("basis.under_threshold", text))
    if complete_above != threshold:
        text = (
            f"The reporting threshold of {money(threshold)} in {years.used[highest.argmax()]} is "
            f"{money(complete_above)} as-if, so nothing below that is fitted or priced"
        )
        under = int((listed & ~used).sum())
        text += f": {counted(under, 'claim')} left out." if under else "."
        notices.append(info("basis.indexed_threshold", text))
    if claims.period and (undated := int((listed & ~claims.dated).sum())):
        notices.append(_undated_notice(undated, years))
    return AsIf(
        amounts=read_only(amounts[used]),
        years=read_only(claims.years[used]),
        positions=read_only(np.flatnonzero(used)),
        period=years.used,
        weights=read_only(years.exposures * years.developed / years.next_exposure),
        complete_above=complete_above,
        censored=read_only(selected.censored[used]),
        treaty_year=years.treaty_year,
        factors=years.factors,
        exposures=years.exposures,
        developed=years.developed,
        next_exposure=years.next_exposure,
        notices=tuple(notices),
    )


def ibner_factors(claims: Claims, basis: Basis) -> FloatArray:
    """One for each claim of the listing: its year's factor if it is open, and otherwise 1."""
    factors = np.ones(len(claims))
    if basis.ibner:
        is_open = among(claims.statuses, open_statuses(claims, basis.selection), len(claims))
        for year, factor in basis.ibner:
            factors[is_open & (claims.years == year)] = positive(factor, f"The IBNER factor of {year}")
    return factors


def _observed(claims: Claims, basis: Basis, years: Years, kept: BoolArray) -> tuple[BoolArray, list[Notice]]:
    """The claims kept that fall in a year used, and by the as-at date."""
    first, last = period = period_of(claims, basis)
    late = np.zeros(len(claims), dtype=bool)
    if basis.as_at:
        late = claims.years > basis.as_at.year
        if len(claims.dates):
            late |= claims.dates > np.datetime64(basis.as_at)
    observed = kept & ~late & (~claims.dated | np.isin(claims.years, years.used))
    if not kept.any():
        raise Refusal(
            "basis.no_claims", "Every claim is left out: bring some back in Data, Claims.", "selection"
        )
    if not observed.any():
        raise Refusal(
            "basis.no_claims",
            f"No claim is left in the years used of {years_text(period)}: choose years from the listing's "
            f"{years_text(claims.period or period)}.",
            "years",
        )
    notices = []
    if after := int((kept & late).sum()):
        text = f"Left out: {counted(after, 'claim')} dated after the as-at date, {basis.as_at}: check it."
        notices.append(warning("basis.claims_after_as_at", text))
    if outside := int((kept & ~late & claims.dated & ((claims.years < first) | (claims.years > last))).sum()):
        text = f"Left out: {counted(outside, 'claim')} outside {years_text(period)}."
        notices.append(info("basis.outside_period", text))
    return observed, notices


def _claim_factors(claims: Claims, years: Years, observed: BoolArray) -> FloatArray:
    if np.ptp(years.factors) == 0:
        return np.full(len(claims), years.factors[0])
    if not (observed & claims.dated).any():
        raise Refusal(
            "basis.undated_indexing",
            "The claims have no loss dates, so they cannot be indexed or developed by year: import their "
            "dates, or bring them to today's prices in the listing.",
            "price_level",
        )
    places = np.searchsorted(years.used, claims.years).clip(max=len(years.used) - 1)
    factors: FloatArray = np.where(claims.dated, years.factors[places], years.factors.mean())
    return factors


def _undated_notice(count: int, years: Years) -> Notice:
    factor = (
        "" if (years.factors == 1).all() else f", at the mean factor of {parameter(years.factors.mean())}"
    )
    text = (
        f"The years used are taken to include {counted(count, 'undated claim')}{factor}: "
        "give them dates in the listing, or exclude any that belong to other years."
    )
    return warning("basis.undated", text)
