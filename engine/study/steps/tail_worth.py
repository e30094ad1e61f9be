"""What the choice of threshold is worth: each layer's expected loss as it moves."""

from dataclasses import replace

from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, silent
from engine.pricing.price import LayerPrice
from engine.study.document import Study
from engine.study.steps import price


def layer_losses(study: Study, threshold: float, progress: Progress = silent) -> tuple[float | Refusal, ...]:
    """Each layer's expected annual loss at that threshold, as the Price workspace would give it."""
    moved = replace(study, tail=replace(study.tail, threshold=threshold))
    results = attempt(price.layer_results, moved, progress)
    if isinstance(results, Refusal):
        return (results,) * len(study.programme.layers)
    return tuple(
        each.price.expected_loss if isinstance(each.price, LayerPrice) else each.price for each in results
    )
