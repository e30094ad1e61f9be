"""The terms of an excess-of-loss layer, and a programme of layers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.typed import amount_text
from engine.pricing.principles.registry import Principle
from engine.pricing.settlement import IndexClause, check_pattern, checked_future_inflation, settlement_factor


@dataclass(frozen=True)
class Selection:
    """The loss to price on in place of the model's: a typed `amount`, or `weight` on the burning cost."""

    reason: str
    weight: float = 0.0
    amount: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.weight <= 1:
            cause = "The weight on the burning cost must be from 0% to 100%."
        elif self.amount is not None and not 0 <= self.amount < math.inf:
            cause = "The selected loss must be 0 or more: type an amount, or a weight such as 30%."
        elif not self.reason.strip():
            cause = "A loss other than the model's needs a reason: type it beside the figure."
        else:
            return
        raise Refusal("layer.selection", cause, "selection")


@dataclass(frozen=True)
class Layer:
    """`limit` xs `retention` on each claim, then annual terms on the year's total.

    `reinstatements` holds the price of each, as a share of the up-front premium: () is none, and None is
    any number, each at `unlimited_rate`. An `aggregate_limit` stands in the place of reinstatements.
    Amounts are at 100%, whatever the `share`; so is `quote`, an up-front premium offered in the market.
    Methods ignore `index_clause`: give them `Programme.at_todays_prices(layer)`.
    """

    limit: float
    retention: float
    reinstatements: tuple[float, ...] | None = None
    unlimited_rate: float = 0.0
    aggregate_deductible: float = 0.0
    aggregate_limit: float | None = None
    share: float = 1.0
    index_clause: IndexClause | None = None
    quote: float | None = None
    selection: Selection | None = None

    def __post_init__(self) -> None:
        if not self.limit > 0:
            raise Refusal("layer.limit", "The limit must be above 0: type it like 5m xs 2m.", "limit")
        if not 0 <= self.retention < math.inf:
            raise Refusal(
                "layer.retention", "The attachment must be 0 or more: type it like 5m xs 2m.", "retention"
            )
        if not 0 <= self.aggregate_deductible < math.inf:
            raise Refusal(
                "layer.aggregate_deductible",
                "The aggregate deductible must be 0 or more: type an amount, or 0 for none.",
                "aggregate_deductible",
            )
        if self.aggregate_limit is not None and not self.aggregate_limit > 0:
            raise Refusal(
                "layer.aggregate_limit",
                "The aggregate limit must be above 0: type an amount, or leave it out.",
                "aggregate_limit",
            )
        if not 0 < self.share <= 1:
            raise Refusal("layer.share", "The share must be above 0% and at most 100%.", "share")
        if self.quote is not None and not 0 < self.quote < math.inf:
            raise Refusal(
                "layer.quote", "The quoted premium must be above 0: type an amount, or leave it out.", "quote"
            )
        self._check_reinstatements()

    def _check_reinstatements(self) -> None:
        if self.reinstatements is None and self.unlimited_rate == 0:
            return
        if not all(0 <= rate < math.inf for rate in (*(self.reinstatements or ()), self.unlimited_rate)):
            cause = "A reinstatement cannot cost less than 0%: type it like 1@100% or 1 free."
        elif self.unlimited:
            cause = (
                "An unlimited layer has no limit to reinstate: give it a limit, or drop the reinstatements."
            )
        elif self.aggregate_limit is not None:
            cause = "Reinstatements already set the annual limit: give them or an aggregate limit, not both."
        elif self.reinstatements is not None and self.unlimited_rate:
            cause = "Reinstatements are either counted or unlimited: type 2@100% or unl@100%."
        else:
            return
        raise Refusal("layer.reinstatements", cause, "reinstatements")

    @property
    def unlimited(self) -> bool:
        return math.isinf(self.limit)

    @property
    def top(self) -> float:
        return self.retention + self.limit

    @property
    def name(self) -> str:
        """5m xs 2m"""
        return f"{'unl' if self.unlimited else amount_text(self.limit)} xs {amount_text(self.retention)}"

    @property
    def annual_limit(self) -> float:
        """The most that is paid in a year: K reinstatements give K + 1 limits. It may be infinite."""
        if self.reinstatements is not None:
            return (len(self.reinstatements) + 1) * self.limit
        return math.inf if self.aggregate_limit is None else self.aggregate_limit

    @property
    def has_annual_terms(self) -> bool:
        return self.aggregate_deductible > 0 or math.isfinite(self.annual_limit)

    def claim_losses(self, amounts: FloatArray) -> FloatArray:
        """min((X - retention)+, limit)"""
        return np.clip(amounts - self.retention, 0.0, self.limit)

    def annual_terms(self, totals: FloatArray) -> FloatArray:
        """min((Z - aggregate deductible)+, annual limit), for yearly totals Z of claim losses."""
        return np.clip(totals - self.aggregate_deductible, 0.0, self.annual_limit)


@dataclass(frozen=True)
class Costs:
    """Brokerage and expenses, each a share of the commercial premium, and the principle of the risk load."""

    brokerage: float = 0.0
    expenses: float = 0.0
    loading: Principle = Principle()

    def __post_init__(self) -> None:
        if not (self.brokerage >= 0 and self.expenses >= 0):
            raise Refusal("price.costs", "Brokerage and expenses cannot be negative: type 0 for none.")
        if self.share >= 1 - 1e-12:
            raise Refusal(
                "price.costs", "Brokerage and expenses take the whole premium: keep their sum under 100%."
            )

    @property
    def share(self) -> float:
        return self.brokerage + self.expenses

    @property
    def premium_title(self) -> str:
        return "Premium" if self.share or self.loading.key != "net" else "Pure premium"


NO_COSTS = Costs()


@dataclass(frozen=True)
class Programme:
    """Layers that each see the ground-up claim.

    `payment_pattern[t]` is the share of a claim paid t years after the treaty year, and prices rise by
    `future_inflation` a year until then. With no pattern, claims are paid at once.
    """

    name: str = "Programme"
    layers: tuple[Layer, ...] = ()
    costs: Costs = NO_COSTS
    subject_premium: float | None = None
    payment_pattern: tuple[float, ...] = ()
    future_inflation: float = 0.0

    def __post_init__(self) -> None:
        check_pattern(self.payment_pattern)
        checked_future_inflation(self.future_inflation)
        if self.subject_premium is not None and not 0 < self.subject_premium < math.inf:
            raise Refusal(
                "price.subject_premium",
                "The subject premium must be above 0: type an amount, or leave it out.",
                "subject_premium",
            )

    @property
    def growth(self) -> float:
        """What is paid in the end for each unit of an as-if claim. It is 1 without future inflation."""
        return self.index_factor(IndexClause())

    @property
    def todays_costs(self) -> Costs:
        """To go with `at_todays_prices`: a parameter that is in units of money shrinks with the amounts."""
        loading = self.costs.loading
        return replace(self.costs, loading=replace(loading, a=loading.a / self.growth**loading.rule.unit))

    def index_factor(self, clause: IndexClause | None) -> float:
        """What a clause multiplies the attachment and the limit by."""
        return settlement_factor(self.payment_pattern, self.future_inflation, clause) if clause else 1.0

    def at_todays_prices(self, layer: Layer) -> Layer:
        """The bare terms to apply to as-if claims or their model. `growth` times its loss is `layer`'s.

        A clause indexes the attachment and the limit, but not the aggregate deductible or limit.
        """
        growth = self.growth
        scale = self.index_factor(layer.index_clause) / growth
        return replace(
            layer,
            limit=layer.limit * scale,
            retention=layer.retention * scale,
            aggregate_deductible=layer.aggregate_deductible / growth,
            aggregate_limit=layer.aggregate_limit and layer.aggregate_limit / growth,
            share=1.0,
            index_clause=None,
            quote=None,
            selection=None,
        )

    @property
    def layer_names(self) -> tuple[str, ...]:
        """Each layer's name, numbered where the same cover appears again on other terms."""
        names = [layer.name for layer in self.layers]
        return tuple(
            name if names.count(name) == 1 else f"{name} ({names[: index + 1].count(name)})"
            for index, name in enumerate(names)
        )
