"""What the choice of threshold is worth: each layer's expected loss as it moves."""

from dataclasses import replace

import numpy as np

from engine.claims.as_if import AsIf
from engine.core.arrays import FloatArray
from engine.core.exhibits import Plot
from engine.core.notices import Refusal, attempt, info
from engine.core.progress import Progress, part, silent
from engine.fitting.choices import ModelChoices
from engine.pricing import rows
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import LayerPrice, check_reported
from engine.pricing.threshold_curve import threshold_curve
from engine.pricing.threshold_plot import threshold_plot
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import price, tail, tail_risk
from engine.study.steps.model import confirmed_as_if, tail_notices
from engine.tails.exhibits.stability_plots import check_fitted
from engine.tails.families import tail_family
from engine.tails.ranked import Ranked, default_threshold
from engine.tails.stability import FitPath

_MOST_THRESHOLDS = 300


def layer_losses(study: Study, threshold: float, progress: Progress = silent) -> tuple[float | Refusal, ...]:
    """Each layer's expected annual loss at that threshold, under the tail itself with Poisson counts."""
    moved = replace(study, tail=replace(study.tail, threshold=threshold), model=ModelChoices())
    results = attempt(price.layer_results, moved, progress)
    if isinstance(results, Refusal):
        return (results,) * len(study.programme.layers)
    return tuple(
        each.price.expected_loss if isinstance(each.price, LayerPrice) else each.price for each in results
    )


def _thinned(path: FitPath) -> FitPath:
    """Every one of the highest thresholds, where single claims move the price, then fewer and fewer."""
    size = len(path.thresholds)
    if size <= _MOST_THRESHOLDS:
        return path
    return path.taken(np.unique(size - np.geomspace(1, size, _MOST_THRESHOLDS).round().astype(np.int64)))


def _curve_of(as_if: AsIf, ranked: Ranked, path: FitPath, layer: Layer, progress: Progress) -> FloatArray:
    check_reported(layer, as_if.complete_above)
    return threshold_curve(ranked, as_if.years_observed, path, layer, progress)


_drawn_path = cached(_thinned, size=4)
_curve = cached(_curve_of, size=32)


def layer_loss_plot(study: Study, progress: Progress = silent) -> Plot:
    """The curves do not depend on the threshold chosen: dragging it only moves the marker.

    The threshold is often chosen before any layer is, so an example stands in until there is one.
    """
    as_if, ranked, programme = confirmed_as_if(study), tail.ranked(study), study.programme
    path = _drawn_path(tail_risk.fit_path(study, study.tail.family, part(progress, 0.0, 0.5)))
    check_fitted(path)
    if not programme.layers:
        start = max(default_threshold(ranked), float(path.thresholds[0]))
        programme = Programme(layers=(rows.next_layer((), start),))
    curves: dict[str, FloatArray | Refusal] = {}
    size = len(programme.layers)
    for place, (name, layer) in enumerate(zip(programme.layer_names, programme.layers, strict=True)):
        stage = part(progress, (size + place) / (2 * size), (size + place + 1) / (2 * size))
        curve = attempt(_curve, as_if, ranked, path, programme.at_todays_prices(layer), progress=stage)
        curves[name] = curve if isinstance(curve, Refusal) else programme.growth * curve
    plot = threshold_plot(tail.evidence(study), tail_family(study.tail.family).title, path, curves)
    plot = replace(plot, notices=(*tail_notices(study), *plot.notices))
    if study.programme.layers:
        return plot
    text = f"There are no layers yet, so {programme.layer_names[0]} is an example: add your own in Price."
    return replace(plot, notices=(info("price.example_layer", text), *plot.notices))
