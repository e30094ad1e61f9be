"""The price of one layer under a model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.core.formats import Missing, money, parameter, percent, short_money
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, part, silent
from engine.fitting.model import LossModel
from engine.pricing.annual import TOLERANCE, AnnualLoss, annual_loss, chance_of_reaching, loss_before_terms
from engine.pricing.layer import NO_COSTS, Costs, Layer
from engine.pricing.principles.annual import annual_premium
from engine.pricing.principles.registry import Principle

_OFTEN_EXHAUSTED = 0.05
_NO_LIMIT = Missing("no limit")


@dataclass(frozen=True)
class LayerPrice:
    """Yearly figures at 100%. `expected_loss` and `sd` are after annual terms; `sd` may be infinite.

    `expected_loss` is the model's, and `selected_loss` the one priced on. `premium` is paid up front:
    (selected_loss + risk_load) / (1 + reinstatement_factor); `commercial_premium` adds brokerage and
    expenses. `quoted_loss_ratio` is the selected loss over the quote with its expected reinstatement
    premiums. `frequency` counts the claims that reach the layer, and
    `exhaustion_probability` is the chance that one of them takes the whole limit.
    """

    expected_loss: float
    sd: float
    loss_before_terms: float
    frequency: float
    attachment_probability: float
    exhaustion_probability: float | Missing
    aggregate_exhaustion_probability: float | Missing
    reinstatement_factor: float
    selected_loss: float
    risk_load: float
    premium: float = 0.0
    reinstatement_premium: float = 0.0
    commercial_premium: float = 0.0
    loss_on_line: float | Missing = _NO_LIMIT
    rate_on_line: float | Missing = _NO_LIMIT
    payback: float | Missing = _NO_LIMIT
    rate_on_subject: float | Missing = Missing("no subject premium")
    quoted_loss_ratio: float | Missing = Missing("no quote")
    notices: tuple[Notice, ...] = ()


def check_reported(layer: Layer, complete_above: float) -> None:
    if layer.retention < complete_above:
        raise Refusal(
            "price.below_reporting",
            f"{layer.name} attaches below the reporting threshold of {money(complete_above)}, so claims that "
            "reach it were never listed: raise the attachment.",
            "retention",
        )


def check_modelled(model: LossModel, layer: Layer) -> None:
    if layer.retention < model.lowest and not model.lowest_is_reporting:
        raise Refusal(
            "price.below_model",
            f"{layer.name} attaches below {money(model.lowest)}, where the model starts, so some claims that "
            "reach it are not counted: raise the attachment, or start the model lower.",
            "retention",
        )
    check_reported(layer, model.lowest)


def check_priceable(model: LossModel, layer: Layer) -> None:
    check_modelled(model, layer)
    if layer.unlimited and model.severity.tail_index <= 1:
        raise Refusal(
            "price.infinite_mean",
            f"{layer.name} has an infinite expected loss, since the tail's alpha is "
            f"{parameter(model.severity.tail_index)}, not above 1: give the layer a limit.",
            "limit",
        )


def price_layer(
    model: LossModel, layer: Layer, costs: Costs = NO_COSTS, progress: Progress = silent
) -> LayerPrice:
    """The up-front premium that, with the expected reinstatement premiums, meets the loaded loss."""
    check_priceable(model, layer)
    loss = annual_loss(model, layer, part(progress, 0.0, 0.5))
    load = _risk_load(model, layer, costs.loading, loss.mean, part(progress, 0.5, 1.0))
    exhaustion: float | Missing = _NO_LIMIT
    if not layer.unlimited:
        full_losses = float(model.severity.sf_at_least(np.array([layer.top]))[0])
        exhaustion = float(model.frequency.chance_of_any(full_losses))
    unbridged = LayerPrice(
        expected_loss=loss.mean,
        sd=loss.sd,
        loss_before_terms=loss_before_terms(model, layer),
        frequency=model.frequency.mean * chance_of_reaching(model, layer),
        attachment_probability=loss.chance_of_loss,
        exhaustion_probability=exhaustion,
        aggregate_exhaustion_probability=(
            loss.chance_of_exhaustion if math.isfinite(layer.annual_limit) else Missing("no annual limit")
        ),
        reinstatement_factor=loss.reinstatement_factor,
        selected_loss=loss.mean,
        risk_load=load,
        notices=(*_notices(model, layer, loss, load), *loss.notices),
    )
    return bridged(unbridged, layer, costs)


def _risk_load(model: LossModel, layer: Layer, loading: Principle, mean: float, progress: Progress) -> float:
    if loading.key == "net" or mean == 0:
        return 0.0
    try:
        return annual_premium(model, layer, loading, progress) - mean
    except Refusal as refusal:
        cause = f"{layer.name} has no risk load by the {loading.rule.title} principle. {refusal.cause}"
        raise Refusal("price.no_risk_load", cause, "loading") from None


def bridged(price: LayerPrice, layer: Layer, costs: Costs) -> LayerPrice:
    """With the premiums and rates that follow from its selected loss, risk load and reinstatement factor."""
    premium = (price.selected_loss + price.risk_load) / (1 + price.reinstatement_factor)
    commercial = premium / (1 - costs.share)
    price = replace(
        price,
        premium=premium,
        reinstatement_premium=price.reinstatement_factor * premium,
        commercial_premium=commercial,
    )
    if layer.unlimited:
        return price
    return replace(
        price,
        loss_on_line=price.selected_loss / layer.limit,
        rate_on_line=commercial / layer.limit,
        payback=layer.limit / commercial if commercial else math.inf,
    )


def _notices(model: LossModel, layer: Layer, loss: AnnualLoss, load: float) -> list[Notice]:
    notices = []
    if load < -TOLERANCE * loss.mean:
        text = (
            f"{layer.name} is priced below its expected loss, since the risk load is negative: "
            "raise the level, or choose another principle."
        )
        notices.append(warning("price.negative_load", text, layer.name))
    end = model.severity.support[1]
    if end < layer.top:
        effect = "prices at 0" if end <= layer.retention else "gets no cost for the part above"
        text = (
            f"{layer.name} {effect} because the fit, not the risk, ends at {short_money(end)}: "
            "try a lower threshold or the Pareto tail."
        )
        notices.append(warning("price.beyond_end_point", text, layer.name))
    if loss.chance_of_exhaustion > _OFTEN_EXHAUSTED:
        text = (
            f"{layer.name} uses up its annual cover in {percent(loss.chance_of_exhaustion)} of years, "
            "and the cedant keeps the rest: consider more cover."
        )
        notices.append(warning("price.cover_used_up", text, layer.name))
    return notices
