"""What no listing states and the user must confirm: period, reporting threshold and price level."""

import math
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from typing import Literal

from engine.claims.claims import Claims
from engine.core.notices import Refusal


@dataclass(frozen=True)
class Basis:
    """None takes the proposal. The price level has no proposal: until it is chosen nothing is priced."""

    years: tuple[int, int] | None = None
    reporting_threshold: float | None = None
    price_level: Literal["indexed"] | None = None


def period_of(claims: Claims, basis: Basis) -> tuple[int, int]:
    """The years chosen, or else those from the first claim to the last."""
    period = basis.years or claims.period
    if period is None:
        raise Refusal(
            "basis.no_years",
            "The listing has no loss dates: give the years that it covers, such as 2015-2024.",
            "years",
        )
    return period


def proposed_reporting_threshold(claims: Claims) -> float:
    """The smallest claim, rounded down to two figures."""
    return float(Context(prec=2, rounding=ROUND_FLOOR).create_decimal(repr(float(claims.amounts.min()))))


def reporting_threshold_of(claims: Claims, basis: Basis) -> float:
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
