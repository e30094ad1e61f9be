"""Burning cost: what the layer would have paid on the as-if claims."""

from dataclasses import dataclass

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.claims import UNDATED
from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import counted, short_money
from engine.core.notices import Notice, warning
from engine.pricing.layer import Layer
from engine.pricing.price import check_reported


@dataclass(frozen=True, eq=False)
class BurningCost:
    """One entry for each of `years`: the period, then `UNDATED` if any claim has no year."""

    cost: float
    cost_before_terms: float
    years: IntArray
    counts: IntArray
    losses: FloatArray
    losses_after_terms: FloatArray
    notices: tuple[Notice, ...] = ()


def burning_cost(as_if: AsIf, layer: Layer) -> BurningCost:
    """The sum of each year's layer losses after annual terms, over the exposure in treaty years."""
    check_reported(layer, as_if.complete_above)
    undated = as_if.years == UNDATED
    years = np.append(as_if.period, [UNDATED] if undated.any() else []).astype(np.int64)
    reaching = as_if.amounts > layer.retention
    rows = np.where(undated[reaching], len(years) - 1, np.searchsorted(as_if.period, as_if.years[reaching]))
    counts = np.bincount(rows, minlength=len(years))
    losses = np.bincount(rows, layer.claim_losses(as_if.amounts[reaching]), len(years)).astype(np.float64)
    after_terms = np.where(years == UNDATED, losses, layer.annual_terms(losses))
    return BurningCost(
        cost=float(after_terms.sum()) / as_if.years_observed,
        cost_before_terms=float(losses.sum()) / as_if.years_observed,
        years=years,
        counts=counts,
        losses=losses,
        losses_after_terms=after_terms,
        notices=_censoring_notices(as_if, layer)
        + tuple(_notices(layer, float(as_if.amounts.max(initial=0.0)), int((undated & reaching).sum()))),
    )


def _censoring_notices(as_if: AsIf, layer: Layer) -> tuple[Notice, ...]:
    """A censored claim that already exhausts the layer can cost it no more."""
    if not (count := int(np.count_nonzero(as_if.censored & (as_if.amounts < layer.top)))):
        return ()
    text = (
        f"The burning cost of {layer.name} takes {counted(count, 'censored claim')} at the amount known: "
        "read it as a lower bound."
    )
    return (warning("price.censored", text, layer.name),)


def _notices(layer: Layer, largest: float, undated: int) -> list[Notice]:
    notices = []
    if layer.top > largest:
        text = (
            f"{layer.name} ends above the largest claim ({short_money(largest)}), so burning cost gives "
            "that part away: rely on the model there."
        )
        notices.append(warning("price.above_largest", text, layer.name))
    if undated and layer.has_annual_terms:
        text = (
            f"The burning cost of {layer.name} takes {counted(undated, 'claim')} with no year in full, "
            "without annual terms: add the years to the listing."
        )
        notices.append(warning("price.undated", text, layer.name))
    return notices
