"""From the study's model and programme to layer prices."""

import math
from dataclasses import replace

from engine.claims.as_if import AsIf
from engine.core.exhibits import Plot, Table
from engine.core.formats import Cell, Missing
from engine.core.notices import Notice, Refusal, attempt, distinct, info
from engine.core.progress import Progress, part, silent
from engine.fitting.model import LossModel, count_law_name
from engine.pricing import bridge, details, exhibits, rows
from engine.pricing.annual_law import annual_law
from engine.pricing.bootstrap import Intervals
from engine.pricing.burning import BurningCost, burning_cost
from engine.pricing.intervals import layer_intervals
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import LayerPrice, price_layer
from engine.pricing.principles.registry import RULES, Principle
from engine.pricing.results import LayerResult, layer_result
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, steadiness, tail, term_checks
from engine.study.steps.model import confirmed_as_if, loss_model

_ONE_IN_200 = 0.995

_burning_cost = cached(burning_cost, size=64)
_price = cached(price_layer, size=64)
_intervals = cached(layer_intervals, size=4)


def programme_price(
    model: LossModel, layer: Layer, programme: Programme, progress: Progress = silent
) -> LayerPrice:
    """On the model's own loss, with the programme's loadings, inflation and the layer's index clause."""
    try:
        today = _price(model, programme.at_todays_prices(layer), programme.todays_costs, progress=progress)
    except Refusal as refusal:
        raise bridge.settled_refusal(refusal, layer, programme) from None
    return bridge.settled_price(today, layer, programme)


def programme_burning_cost(as_if: AsIf, layer: Layer, programme: Programme) -> BurningCost:
    try:
        today = _burning_cost(as_if, programme.at_todays_prices(layer))
    except Refusal as refusal:
        raise bridge.settled_refusal(refusal, layer, programme) from None
    return bridge.settled_burning_cost(today, layer, programme)


def layer_prices(
    study: Study, model: LossModel | Refusal, progress: Progress = silent
) -> tuple[LayerPrice | Refusal, ...]:
    """The study's layers under any model, on that model's loss whatever has been selected."""
    layers, prices = study.programme.layers, []
    if isinstance(model, Refusal):
        return (model,) * len(layers)
    for index, layer in enumerate(layers):
        stage = part(progress, index / len(layers), (index + 1) / len(layers))
        stage(0.0)
        prices.append(attempt(programme_price, model, layer, study.programme, stage))
    return tuple(prices)


def layer_results(study: Study, progress: Progress = silent) -> tuple[LayerResult, ...]:
    """One result a layer. A refused layer leaves the others, and a refused fit leaves the burning costs."""
    as_if = confirmed_as_if(study) if study.model.needs_claims else attempt(confirmed_as_if, study)
    largest = math.inf if isinstance(as_if, Refusal) else float(as_if.amounts.max())
    prices = layer_prices(
        study, attempt(loss_model, study, part(progress, 0.0, 0.2)), part(progress, 0.2, 1.0)
    )
    layers, results = study.programme.layers, []
    for index, (name, layer) in enumerate(zip(study.programme.layer_names, layers, strict=True)):
        burning = (
            as_if
            if isinstance(as_if, Refusal)
            else attempt(programme_burning_cost, as_if, layer, study.programme)
        )
        price = prices[index]
        if isinstance(price, LayerPrice):
            price = attempt(bridge.selected_price, price, burning, layer, study.programme)
        others = layers[:index] + layers[index + 1 :]
        results.append(layer_result(name, layer, burning, price, others, largest))
    return tuple(results)


def intervals(study: Study, progress: Progress = silent) -> Intervals:
    programme = study.programme
    today = tuple(map(programme.at_todays_prices, programme.layers))
    found = _intervals(loss_model(study), today, study.seed, study.interval_method, progress=progress)
    return bridge.settled_intervals(found, programme)


def _some_results(study: Study, progress: Progress) -> tuple[LayerResult, ...]:
    if results := layer_results(study, progress):
        return results
    raise Refusal("price.no_layers", "There are no layers yet: add one, such as 5m xs 5m.", "layers")


def _idle_clauses(programme: Programme) -> list[Notice]:
    if programme.growth != 1 or not any(layer.index_clause for layer in programme.layers):
        return []
    text = "An index clause changes nothing yet: give a payment pattern and future inflation under Payments."
    return [info("price.idle_clause", text)]


def price_table(study: Study, progress: Progress = silent, with_intervals: bool = True) -> Table:
    """Without intervals it is ready at once, and their cells say that they are to come."""
    results = _some_results(study, part(progress, 0.0, 0.1))
    model = attempt(loss_model, study)
    found = attempt(intervals, study, part(progress, 0.1, 1.0)) if with_intervals else None
    title = "" if isinstance(model, Refusal) else model.title
    if isinstance(model, LossModel) and model.frequency.contagion:
        title += f", {count_law_name(model.frequency).lower()} counts"
    table = exhibits.price_table(results, found, study.programme.costs, data.unit(study), title)
    # Only the first few are in view: the costliest on the data goes ahead of the layers' own, the rest after.
    found_on_data = attempt(data.data_warnings, study)
    on_data = () if isinstance(found_on_data, Refusal) else found_on_data
    idle = _idle_clauses(study.programme)
    # Refits wait with the intervals, so that the quick table stays quick.
    on_layers = (*table.notices, *term_checks.notices(study))
    on_layers += steadiness.notices(study, part(progress, 1.0, 1.0)) if with_intervals else ()
    refused = (each for each in table.notices if each.refused)
    return replace(table, notices=distinct((*refused, *on_data[:1], *on_layers, *on_data, *idle)))


def _rare_loss(model: LossModel, layer: Layer, progress: Progress = silent) -> float:
    return annual_law(model, layer, levels=(_ONE_IN_200,), progress=progress).quantile(_ONE_IN_200)


_one_in_200 = cached(_rare_loss, size=64)


def one_in_200(study: Study, progress: Progress = silent) -> list[Cell]:
    """Each layer's annual loss at 99.5%, after annual terms."""
    model, programme = attempt(loss_model, study), study.programme
    cells: list[Cell] = []
    for index, (layer, price) in enumerate(zip(programme.layers, layer_prices(study, model), strict=True)):
        if isinstance(model, Refusal) or isinstance(price, Refusal):
            cells.append(exhibits.NOT_PRICED)
            continue
        stage = part(progress, index / len(programme.layers), (index + 1) / len(programme.layers))
        found = attempt(_one_in_200, model, programme.at_todays_prices(layer), progress=stage)
        cells.append(Missing("beyond reach") if isinstance(found, Refusal) else programme.growth * found)
    return cells


def bridge_table(study: Study, progress: Progress = silent) -> Table:
    return details.bridge_table(_some_results(study, progress), study.programme, data.unit(study))


def risk_table(study: Study, progress: Progress = silent) -> Table:
    results = _some_results(study, part(progress, 0.0, 0.3))
    return details.risk_table(results, one_in_200(study, part(progress, 0.3, 1.0)), data.unit(study))


def settlement_table(study: Study) -> Table:
    chosen_place(study)  # refuses where there are no layers
    return details.settlement_table(study.programme, data.unit(study))


def on_line_plot(study: Study, progress: Progress = silent) -> Plot:
    return exhibits.on_line_plot(_some_results(study, progress), data.unit(study))


def tower_plot(study: Study) -> Plot:
    claims = data.listing(study).claims
    return exhibits.tower_plot(data.as_if(study), study.programme, data.unit(study), claims.name)


def yearly_plot(study: Study, index: int, progress: Progress = silent) -> Plot:
    """For the layer at that place in the programme, or the last one if there are fewer."""
    results = _some_results(study, progress)
    return exhibits.yearly_plot(results[min(index, len(results) - 1)], data.unit(study))


def chosen_place(study: Study) -> int:
    """Of the layer picked for results about one layer: the last, if there are now fewer."""
    if not study.programme.layers:
        raise Refusal("price.no_layers", "There are no layers yet: add one on the Tower tab.", "layers")
    return min(max(study.chosen_layer, 0), len(study.programme.layers) - 1)


def chosen_layer(study: Study) -> Layer:
    return study.programme.layers[chosen_place(study)]


def with_loading(study: Study, key: str) -> Study:
    """With that principle at its usual parameters. One in units of money is sized by the largest limit."""
    programme, rule = study.programme, RULES[key]
    size = max((each.retention if each.unlimited else each.limit for each in programme.layers), default=0.0)
    a = float(f"{rule.usual * (size or 1.0) ** rule.unit:.2g}") if rule.unit else rule.usual
    loading = Principle(key, a, z=0.5 if "z" in rule.settings else 0.0)
    return replace(study, programme=replace(programme, costs=replace(programme.costs, loading=loading)))


def loading_reading(study: Study) -> str:
    loading = study.programme.costs.loading
    if loading.key == "net":
        return "With no loadings, the price is the pure premium."
    unit = " The size of a depends on the currency unit." if loading.rule.unit else ""
    return f"{loading.rule.formula}, of a year's loss.{unit}"


def next_layer(study: Study) -> Layer:
    """The layer that "Add layer" offers."""
    layers = study.programme.layers
    if not layers and not study.model.needs_claims:
        model = loss_model(study)
        return rows.next_layer(layers, model.start or float(model.severity.quantile(0.9)))
    return rows.next_layer(
        layers, 0.0 if layers else max(tail.threshold(study), data.as_if(study).complete_above)
    )
