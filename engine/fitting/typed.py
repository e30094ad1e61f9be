"""Figures that the analyst gives in place of fitted ones: a whole law, single parameters, or the count."""

from collections.abc import Sequence
from dataclasses import replace

from engine.core.formats import Kind, short_money, text_of
from engine.core.notices import Notice, Refusal, info
from engine.distributions.family import Family, Parameter
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.registry import make_law
from engine.distributions.severity import Severity
from engine.distributions.splice import Splice
from engine.fitting.choices import Override, TypedCount, TypedLaw
from engine.fitting.model import LossModel, conditioned

# These say where the fitted claims start, and the count of claims belongs to that amount.
_STARTS = {("gpd", "threshold"), ("pareto1", "min")}


def value_text(value: float | tuple[float, ...], kind: Kind) -> str:
    return "; ".join(text_of(each, kind) for each in (value if isinstance(value, tuple) else (value,)))


def typed_frequency(count: TypedCount) -> Frequency:
    if count.mean is None or not count.mean > 0:
        raise Refusal(
            "model.no_count", "The model needs a number of claims a year above 0: type one.", "mean"
        )
    if count.variance is None:
        return Frequency.poisson(count.mean)
    if not count.variance >= 0:
        raise Refusal("model.variance", "The variance of the count must be 0 or more.", "variance")
    return Frequency(count.mean, (count.variance - count.mean) / count.mean)


def typed_model(typed: TypedLaw, count: TypedCount) -> LossModel:
    law = make_law(typed.family, **{each.name: each.value for each in typed.values})
    # A Pareto from 1m is a model of the claims above 1m: it says nothing of the smaller ones.
    start = max(typed.above, law.support[0]) if any(law.key == key for key, _ in _STARTS) else typed.above
    return LossModel(
        conditioned(law, start),
        typed_frequency(count),
        lowest=start,
        title=f"Typed {law.title}" + (f" above {short_money(start)}" if start else ""),
        unfitted="The model is typed, so its parameters have no standard errors and the loss no interval.",
        law=law,
        start=start,
        lowest_is_reporting=False,
    )


def parametric_part(law: Severity | None) -> Family | None:
    """What an override changes: the law itself, or the tail of a splice."""
    part = law.tail if isinstance(law, Pot | Splice) else law
    return part if isinstance(part, Family) else None


def overridable(law: Severity | None) -> tuple[Parameter, ...]:
    part = parametric_part(law)
    return tuple(each for each in part.parameters if (part.key, each.name) not in _STARTS) if part else ()


def overridden(law: Severity, overrides: Sequence[Override]) -> tuple[Severity, tuple[Notice, ...]]:
    """The law with the overrides in place, and a note of each beside the fitted value."""
    part = parametric_part(law)
    parameters, notes = {each.name: each for each in overridable(law)}, []
    for override in overrides:
        if override.name not in parameters:
            cause = f"The chosen law has no parameter “{override.name}” to override: remove the override."
            raise Refusal("model.override", cause, "overrides")
        each = parameters[override.name]
        if not override.reason.strip():
            raise Refusal("model.override_reason", f"{each.label} is overridden: give a reason.", "overrides")
        text = (
            f"{each.label} is {value_text(override.value, each.kind)} in place of the fitted "
            f"{value_text(getattr(part, each.name), each.kind)}. Reason: {override.reason}"
        )
        notes.append(info("model.overridden", text, each.name))
    if not overrides:
        return law, ()
    changed = replace(part, **{each.name: each.value for each in overrides})  # type: ignore[type-var]
    assert changed is not None
    return replace(law, tail=changed) if isinstance(law, Pot | Splice) else changed, tuple(notes)
