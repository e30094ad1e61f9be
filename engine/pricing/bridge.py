"""From a layer's model price at today's prices to its price on the programme's terms."""

import math
from dataclasses import replace

from engine.core.formats import Missing
from engine.core.notices import Notice, Refusal
from engine.pricing.bootstrap import Interval, Intervals
from engine.pricing.burning import BurningCost
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import LayerPrice, bridged


def _renamed(text: str, layer: Layer, programme: Programme) -> str:
    """Methods see the terms at today's prices, and would name a layer that nobody typed."""
    return text.replace(programme.at_todays_prices(layer).name, layer.name, 1)


def settled_notices(notices: tuple[Notice, ...], layer: Layer, programme: Programme) -> tuple[Notice, ...]:
    return tuple(
        replace(each, text=_renamed(each.text, layer, programme), subject=each.subject and layer.name)
        for each in notices
    )


def settled_refusal(refusal: Refusal, layer: Layer, programme: Programme) -> Refusal:
    today = programme.at_todays_prices(layer)
    if today.name == layer.name:
        return refusal
    name = f"{layer.name}, which is {today.name} before future inflation,"
    return Refusal(refusal.code, refusal.cause.replace(today.name, name, 1), refusal.field)


def settled_burning_cost(today: BurningCost, layer: Layer, programme: Programme) -> BurningCost:
    growth = programme.growth
    return replace(
        today,
        cost=growth * today.cost,
        cost_before_terms=growth * today.cost_before_terms,
        losses=growth * today.losses,
        losses_after_terms=growth * today.losses_after_terms,
        notices=settled_notices(today.notices, layer, programme),
    )


def settled_intervals(today: Intervals, programme: Programme) -> Intervals:
    growth = programme.growth

    def settled(found: Interval | Refusal, layer: Layer) -> Interval | Refusal:
        if isinstance(found, Refusal):
            return settled_refusal(found, layer, programme)
        notices = settled_notices(found.notices, layer, programme)
        return replace(found, lower=growth * found.lower, upper=growth * found.upper, notices=notices)

    return (
        today if growth == 1 else replace(today, layers=tuple(map(settled, today.layers, programme.layers)))
    )


def settled_price(today: LayerPrice, layer: Layer, programme: Programme) -> LayerPrice:
    """In the money in which claims are paid. Rates on line stay on the limit as it is written."""
    growth = programme.growth
    grown = replace(
        today,
        expected_loss=growth * today.expected_loss,
        sd=growth * today.sd,
        loss_before_terms=growth * today.loss_before_terms,
        selected_loss=growth * today.selected_loss,
        risk_load=growth * today.risk_load,
        notices=settled_notices(today.notices, layer, programme),
    )
    return _in_market(grown, layer, programme)


def selected_price(
    price: LayerPrice, burning: BurningCost | Refusal, layer: Layer, programme: Programme
) -> LayerPrice:
    """On the selected loss. The risk load and the amount reinstated move in proportion to it."""
    selection = layer.selection
    if selection is None:
        return price
    if selection.amount is not None:
        loss = selection.amount
    elif isinstance(burning, Refusal):
        cause = f"{layer.name} has no burning cost to give weight to: type an amount, or select the model."
        raise Refusal("price.selection", cause, "selection")
    else:
        loss = selection.weight * burning.cost + (1 - selection.weight) * price.expected_loss
    limit = layer.limit * programme.index_factor(layer.index_clause)
    cover = programme.growth * programme.at_todays_prices(layer).annual_limit
    if loss > cover * (1 + 1e-9):
        cause = f"The selected loss of {layer.name} is more than the layer can pay in a year: lower it."
        raise Refusal("price.selection", cause, "selection")
    rates = layer.reinstatements
    if price.expected_loss:
        ratio = loss / price.expected_loss
        load, factor = ratio * price.risk_load, ratio * price.reinstatement_factor
    else:
        load, factor = 0.0, (rates[0] if rates else layer.unlimited_rate) * loss / limit
    factor = min(factor, math.inf if rates is None else sum(rates))
    chosen = replace(price, selected_loss=loss, risk_load=load, reinstatement_factor=factor)
    return _in_market(chosen, layer, programme)


def _in_market(price: LayerPrice, layer: Layer, programme: Programme) -> LayerPrice:
    price = bridged(price, layer, programme.costs)
    subject, quote = programme.subject_premium, layer.quote
    return replace(
        price,
        rate_on_subject=price.commercial_premium / subject if subject else Missing("no subject premium"),
        quoted_loss_ratio=(
            price.selected_loss / (quote * (1 + price.reinstatement_factor)) if quote else Missing("no quote")
        ),
    )
