"""The claims that a price rests on: those of the period, at the terms of the treaty year."""

from dataclasses import dataclass

import numpy as np

from engine.claims.basis import Basis, period_of, reporting_threshold_of
from engine.claims.claims import Claims
from engine.core.arrays import FloatArray, IntArray, read_only
from engine.core.formats import counted, money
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
    """Each year's exposure, in treaty years."""
    complete_above: float
    """Every claim of this size or more was listed."""
    notices: tuple[Notice, ...] = ()

    @property
    def years_observed(self) -> float:
        return float(self.weights.sum())


def as_if(claims: Claims, basis: Basis) -> AsIf:
    first, last = period_of(claims, basis)
    threshold = reporting_threshold_of(claims, basis)
    in_period = ~claims.dated | ((claims.years >= first) & (claims.years <= last))
    if not in_period.any():
        raise Refusal(
            "basis.no_claims",
            f"No claim falls in {years_text((first, last))}: choose years from the listing's "
            f"{years_text(claims.period or (first, last))}.",
            "years",
        )
    used = in_period & (claims.amounts >= threshold)
    if not used.any():
        raise Refusal(
            "basis.no_claims",
            f"The reporting threshold of {money(threshold)} is above the largest claim, "
            f"{money(float(claims.amounts[in_period].max()))}: lower it.",
            "reporting_threshold",
        )
    notices = []
    if outside := int((~in_period).sum()):
        text = f"Left out: {counted(outside, 'claim')} outside {years_text((first, last))}."
        notices.append(info("basis.outside_period", text))
    if small := int((in_period & ~used).sum()):
        text = f"Left out: {counted(small, 'claim')} under the reporting threshold of {money(threshold)}."
        notices.append(info("basis.under_threshold", text))
    if claims.period and (undated := int((used & ~claims.dated).sum())):
        text = (
            f"The period is taken to include {counted(undated, 'undated claim')}: "
            "give them dates in the listing if any belong to other years."
        )
        notices.append(warning("basis.undated", text))
    period = np.arange(first, last + 1)
    return AsIf(
        read_only(claims.amounts[used]),
        read_only(claims.years[used]),
        read_only(np.flatnonzero(used)),
        read_only(period),
        read_only(np.ones(len(period))),
        threshold,
        tuple(notices),
    )
