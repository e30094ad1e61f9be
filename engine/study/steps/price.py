"""From the study's model and programme to layer prices."""

import math
from dataclasses import replace

from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal, attempt, distinct
from engine.core.progress import Progress, part, silent
from engine.fitting.model import LossModel, count_law_name
from engine.pricing import exhibits, rows
from engine.pricing.bootstrap import Intervals
from engine.pricing.burning import burning_cost
from engine.pricing.intervals import layer_intervals
from engine.pricing.layer import Layer
from engine.pricing.price import LayerPrice, price_layer
from engine.pricing.results import LayerResult, layer_result
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, tail
from engine.study.steps.model import confirmed_as_if, loss_model

_burning_cost = cached(burning_cost, size=64)
_price = cached(price_layer, size=64)
_intervals = cached(layer_intervals, size=4)


def layer_prices(
    study: Study, model: LossModel | Refusal, progress: Progress = silent
) -> tuple[LayerPrice | Refusal, ...]:
    """The study's layers under any model."""
    layers, prices = study.programme.layers, []
    if isinstance(model, Refusal):
        return (model,) * len(layers)
    for index, layer in enumerate(layers):
        stage = part(progress, index / len(layers), (index + 1) / len(layers))
        stage(0.0)
        prices.append(attempt(_price, model, layer, study.programme.costs, progress=stage))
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
        burning = as_if if isinstance(as_if, Refusal) else attempt(_burning_cost, as_if, layer)
        others = layers[:index] + layers[index + 1 :]
        results.append(layer_result(name, layer, burning, prices[index], others, largest))
    return tuple(results)


def intervals(study: Study, progress: Progress = silent) -> Intervals:
    return _intervals(loss_model(study), study.programme.layers, seed=study.seed, progress=progress)


def _some_results(study: Study, progress: Progress) -> tuple[LayerResult, ...]:
    if results := layer_results(study, progress):
        return results
    raise Refusal("price.no_layers", "There are no layers yet: add one, such as 5m xs 5m.", "layers")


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
    refused = (each for each in table.notices if each.refused)
    return replace(table, notices=distinct((*refused, *on_data[:1], *table.notices, *on_data)))


def detail_table(study: Study, progress: Progress = silent) -> Table:
    return exhibits.detail_table(_some_results(study, progress), study.programme.costs, data.unit(study))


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


def next_layer(study: Study) -> Layer:
    """The layer that "Add layer" offers."""
    layers = study.programme.layers
    if not layers and not study.model.needs_claims:
        model = loss_model(study)
        return rows.next_layer(layers, model.start or float(model.severity.quantile(0.9)))
    return rows.next_layer(
        layers, 0.0 if layers else max(tail.threshold(study), data.as_if(study).complete_above)
    )
