"""Warnings on terms that are probably incomplete or mistyped."""

from dataclasses import replace

from engine.core.formats import short_money
from engine.core.notices import Notice, Refusal, attempt, warning
from engine.fitting.model import LossModel
from engine.pricing.layer import Programme
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data
from engine.study.steps.model import loss_model
from engine.study.steps.steadiness import model_loss

_TRIAL_INFLATION = 0.03


def _slow_payment(model: LossModel, programme: Programme) -> tuple[Notice, ...]:
    """Without future inflation, claims paid late are too cheap, with a clause or without."""
    years = max((year for year, share in enumerate(programme.payment_pattern) if share), default=0)
    if not years or programme.future_inflation:
        return ()
    inflated, notices = replace(programme, future_inflation=_TRIAL_INFLATION), []
    for name, layer in zip(programme.layer_names, programme.layers, strict=True):
        now, then = (attempt(model_loss, model, each, layer) for each in (programme, inflated))
        if isinstance(now, Refusal) or isinstance(then, Refusal) or not now:
            continue
        text = (
            f"{name} is paid up to {years} year{'s' * (years > 1)} later with no future inflation, and "
            f"{_TRIAL_INFLATION:.0%} a year would add {then / now - 1:.0%} to its model loss "
            f"{'even with its' if layer.index_clause else 'with no'} index clause: type the future inflation."
        )
        notices.append(warning("price.no_future_inflation", text, name))
    return tuple(notices)


_slowly_paid = cached(_slow_payment, size=4)


def _below_smallest(study: Study) -> list[Notice]:
    """Below the reporting threshold a layer is refused instead. A figure within 10% is only rounded."""
    as_if, programme = attempt(data.as_if, study), study.programme
    if isinstance(as_if, Refusal):
        return []
    smallest = float(as_if.amounts.min())
    return [
        warning(
            "price.below_smallest",
            f"{name} attaches below the smallest claim ({short_money(smallest)}): "
            "check the unit, and that smaller claims were really listed.",
            name,
        )
        for name, layer in zip(programme.layer_names, programme.layers, strict=True)
        if as_if.complete_above <= layer.retention < 0.9 * smallest
    ]


def notices(study: Study) -> tuple[Notice, ...]:
    model = attempt(loss_model, study)
    slow = () if isinstance(model, Refusal) else _slowly_paid(model, study.programme)
    return (*_below_smallest(study), *slow)
