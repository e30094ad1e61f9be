"""A layer's experience and model price side by side, and the warnings that come from comparing them."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.core.formats import short_money
from engine.core.notices import Notice, Refusal, distinct, info, warning
from engine.pricing.burning import BurningCost
from engine.pricing.layer import Layer
from engine.pricing.price import LayerPrice

NO_CLAIMS = "study.no_claims"
"""A model that needs no claims has no burning cost, and that is no fault."""

_CREDIBLE_CLAIMS = 10
_LARGEST_DIFFERENCE = 0.3
_FAR_ABOVE = 100


@dataclass(frozen=True, eq=False)
class LayerResult:
    """`notices` are the layer's own, each with `name` as its subject. They leave out its refusals."""

    name: str
    layer: Layer
    burning_cost: BurningCost | Refusal
    price: LayerPrice | Refusal
    notices: tuple[Notice, ...] = ()

    @property
    def refusals(self) -> tuple[Notice, ...]:
        """Why figures are missing, as warnings."""
        refused = (part for part in (self.price, self.burning_cost) if isinstance(part, Refusal))
        return distinct(
            # Only a layer's own refusals name it; the model's are the same for every layer.
            refusal.notice(self.name if refusal.code.startswith("price.") else "")
            for refusal in refused
            if refusal.code != NO_CLAIMS
        )


def layer_result(
    name: str,
    layer: Layer,
    burning_cost: BurningCost | Refusal,
    price: LayerPrice | Refusal,
    others: Sequence[Layer],
    largest_claim: float,
) -> LayerResult:
    """`others` are the rest of the programme."""
    notices = [
        notice for part in (price, burning_cost) if not isinstance(part, Refusal) for notice in part.notices
    ]
    if isinstance(price, LayerPrice) and isinstance(burning_cost, BurningCost):
        notices += _against_experience(layer, burning_cost, price)
    if layer.selection and isinstance(price, LayerPrice):
        text = (
            f"{layer.name} is priced on a selected loss of {short_money(price.selected_loss)}, not the "
            f"model's {short_money(price.expected_loss)}. Reason: {layer.selection.reason}"
        )
        notices.append(info("price.selected", text))
    notices += _place_in_tower(layer, others, largest_claim)
    named = (Notice(each.code, each.level, each.text.replace(layer.name, name, 1), name) for each in notices)
    return LayerResult(name, layer, burning_cost, price, distinct(named))


def _against_experience(layer: Layer, burning: BurningCost, price: LayerPrice) -> list[Notice]:
    claims, difference = int(burning.counts.sum()), abs(price.expected_loss - burning.cost)
    if claims < _CREDIBLE_CLAIMS or burning.cost == 0 or difference <= _LARGEST_DIFFERENCE * burning.cost:
        return []
    text = (
        f"{layer.name} has a model loss of {short_money(price.expected_loss)} against a burning cost of "
        f"{short_money(burning.cost)} from {claims:,} claims: check the threshold and the tail family."
    )
    return [warning("price.against_experience", text)]


def _place_in_tower(layer: Layer, others: Sequence[Layer], largest_claim: float) -> list[Notice]:
    notices = []
    if layer.retention > _FAR_ABOVE * largest_claim:
        text = f"{layer.name} attaches at over {_FAR_ABOVE} times the largest claim: check the unit."
        notices.append(warning("price.far_above", text))
    below = max(
        (each for each in others if each.retention < layer.retention), key=lambda each: each.top, default=None
    )
    twin = next((each for each in others if each.retention == layer.retention), None)
    slack = 1e-9 * layer.retention
    overlapped = below if below and below.top > layer.retention + slack else twin
    if overlapped:
        text = (
            f"{layer.name} overlaps {overlapped.name}: check the attachments, unless they are alternatives."
        )
        notices.append(warning("price.overlap", text))
    elif below and below.top < layer.retention - slack:
        text = (
            f"{layer.name} leaves a gap in the tower from {short_money(below.top, 6)} to "
            f"{short_money(layer.retention, 6)}: check the attachment."
        )
        notices.append(warning("price.gap", text))
    return notices
