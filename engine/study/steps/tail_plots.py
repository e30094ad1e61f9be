"""Steps for the exhibits of the claims and of their tail index."""

import math
from collections.abc import Callable
from functools import partial

from engine.core.exhibits import Plot, Table
from engine.study.document import Study
from engine.study.steps import tail
from engine.tails.estimators import CORRECTED_HILL, MOMENT, PICKANDS
from engine.tails.exhibits import hill_plot, index_tables, qq_plots, sample
from engine.tails.exhibits.evidence import Evidence


def _step(draw: Callable[[Evidence], Plot | Table]) -> Callable[[Study], Plot | Table]:
    return lambda study: draw(tail.evidence(study))


summary = _step(sample.summary_table)
histogram = _step(sample.histogram)
ecdf = _step(sample.ecdf_plot)
exponential_qq = _step(qq_plots.exponential_qq_plot)
pareto_qq = _step(qq_plots.pareto_qq_plot)
generalised_qq = _step(qq_plots.generalised_qq_plot)
corrected_hill = _step(partial(hill_plot.index_plot, estimator=CORRECTED_HILL))
moment = _step(partial(hill_plot.index_plot, estimator=MOMENT))
pickands = _step(partial(hill_plot.index_plot, estimator=PICKANDS))
index_by_count = _step(hill_plot.index_by_count_plot)
index_estimates = _step(index_tables.index_table)
weissman_quantiles = _step(index_tables.weissman_quantile_table)


def weissman_probabilities(study: Study) -> Table:
    """At the attachment and the top of each layer."""
    layers = list(zip(study.programme.layer_names, study.programme.layers, strict=True))
    tops = {layer.retention + layer.limit: f"Top of {name}" for name, layer in layers}
    attachments = {layer.retention: f"Foot of {name}" for name, layer in layers}
    named = {amount: name for amount, name in (tops | attachments).items() if math.isfinite(amount)}
    return index_tables.weissman_probability_table(tail.evidence(study), named)
