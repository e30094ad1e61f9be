"""What no listing states and the user must confirm: period, reporting threshold, price level and exposure."""

import math
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_FLOOR, Context
from typing import Any, Literal

from engine.claims.claims import Claims
from engine.claims.selection import Selection
from engine.core.notices import Refusal


@dataclass(frozen=True)
class YearTerms:
    """`left_out` is the reason, empty for a year that is used.

    `developed` is the share of the year's claims known so far; `development` multiplies their amounts.
    """

    year: int
    left_out: str = ""
    exposure: float | None = None
    developed: float = 1.0
    development: float = 1.0


@dataclass(frozen=True)
class Basis:
    """None takes the proposal. The price level has no proposal: until it is chosen nothing is priced.

    `inflation` and `index` count only under their own price level. `index` holds (year, value) pairs.
    """

    years: tuple[int, int] | None = None
    reporting_threshold: float | None = None
    price_level: Literal["indexed", "rate", "index"] | None = None
    inflation: float = 0.0
    index: tuple[tuple[int, float], ...] = ()
    treaty_year: int | None = None
    as_at: date | None = None
    year_terms: tuple[YearTerms, ...] = ()
    next_exposure: float | None = None
    selection: Selection = Selection()
    ibner: tuple[tuple[int, float], ...] = ()
    """(year, factor) pairs that multiply the amounts of open claims only."""
    premium_column: str = ""
    premium_restated: bool = False
    """How exposures were last taken from a sheet, so that a renewal offers to take them the same way."""


def terms_of(basis: Basis, year: int) -> YearTerms:
    return next((terms for terms in basis.year_terms if terms.year == year), YearTerms(year))


def with_year(basis: Basis, year: int, **changes: Any) -> Basis:
    """Changes fields of one year's `YearTerms`. Only years that differ from the default are kept."""
    changed = replace(terms_of(basis, year), **changes)
    kept = [terms for terms in basis.year_terms if terms.year != year]
    kept += [] if changed == YearTerms(year) else [changed]
    return replace(basis, year_terms=tuple(sorted(kept, key=lambda terms: terms.year)))


def with_index(basis: Basis, year: int, value: float | None) -> Basis:
    """Sets one year's index, or clears it with None."""
    values = dict(basis.index) | {year: value}
    return replace(basis, index=tuple((at, each) for at, each in sorted(values.items()) if each is not None))


def period_of(claims: Claims, basis: Basis) -> tuple[int, int]:
    """The years chosen, or else those from the first claim to the last, ending by the as-at date."""
    period = basis.years or claims.period
    if period is None:
        raise Refusal(
            "basis.no_years",
            "The listing has no loss dates: give the years that it covers, such as 2015-2024.",
            "years",
        )
    first, last = period
    if basis.years is None and basis.as_at and basis.as_at.year >= first:
        return first, min(last, basis.as_at.year)
    return period


def treaty_year_of(claims: Claims, basis: Basis) -> int:
    return period_of(claims, basis)[1] + 1 if basis.treaty_year is None else basis.treaty_year


def proposed_reporting_threshold(claims: Claims) -> float:
    """The smallest claim, rounded down to two figures."""
    return float(Context(prec=2, rounding=ROUND_FLOOR).create_decimal(repr(float(claims.amounts.min()))))


def reporting_threshold_of(claims: Claims, basis: Basis) -> float:
    """At the listing's own prices."""
    threshold = basis.reporting_threshold
    if threshold is None:
        return proposed_reporting_threshold(claims)
    if not 0 <= threshold < math.inf:
        raise Refusal(
            "basis.reporting_threshold",
            "The reporting threshold cannot be negative: type 0 if every claim is listed.",
            "reporting_threshold",
        )
    return threshold
