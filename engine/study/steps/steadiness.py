"""The warnings that take a refit: a layer's loss rests on the threshold, or on the tail family."""

from engine.core.notices import Notice, Refusal, attempt
from engine.core.progress import Progress, part, silent
from engine.fitting.candidates import CANDIDATES
from engine.fitting.model import LossModel
from engine.pricing.annual import annual_loss
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import check_priceable
from engine.pricing.sensitivity import Priced, unsteady_warnings
from engine.study import variants
from engine.study.cache import aside, cached
from engine.study.document import Study
from engine.study.steps import severity
from engine.study.steps.model import loss_model


def model_loss(model: LossModel, programme: Programme, layer: Layer, progress: Progress = silent) -> float:
    """After annual terms and future inflation. It leaves out the risk load, which can be slow."""
    terms = programme.at_todays_prices(layer)
    check_priceable(model, terms)
    return programme.growth * annual_loss(model, terms, progress).mean


def _losses(study: Study | Refusal, progress: Progress) -> list[Priced]:
    """Empty if there is no model."""
    if isinstance(study, Refusal) or isinstance(model := attempt(loss_model, study, progress), Refusal):
        return []
    return [attempt(model_loss, model, study.programme, layer, progress) for layer in study.programme.layers]


def _warnings(study: Study, progress: Progress = silent) -> tuple[Notice, ...]:
    if isinstance(attempt(loss_model, study, progress), Refusal):
        return ()
    is_tail = severity.chosen_key(study) in severity.TAIL_CANDIDATES.values() and not study.model.overrides
    with aside():
        chosen = _losses(study, part(progress, 0.0, 0.25))
        by_threshold = [
            (f"from {each.detail}", _losses(each.study, part(progress, n / 4, (n + 1) / 4)))
            for n, each in enumerate(variants.thresholds(study), 1)
        ]
        by_tail = [
            (f"as {each.name}", losses)
            for each in (variants.other_tails(study) if is_tail else ())
            if (losses := _losses(each.study, part(progress, 0.75, 1.0)))
        ]
    return tuple(
        notice
        for at, name in enumerate(study.programme.layer_names)
        for notice in unsteady_warnings(
            name,
            chosen[at],
            [(words, losses[at]) for words, losses in by_threshold if losses],
            [(words, losses[at]) for words, losses in by_tail],
        )
    )


_remembered = cached(_warnings, size=4)


def notices(study: Study, progress: Progress = silent) -> tuple[Notice, ...]:
    """Mixtures and splices are too slow to refit unasked: the sensitivity table covers them."""
    candidate = CANDIDATES.get(study.model.family or "gpd")
    quick = study.model.source == "above" and candidate is not None and candidate.group == "plain"
    return (
        _remembered(variants.essentials(study), progress=progress) if quick and study.programme.layers else ()
    )
