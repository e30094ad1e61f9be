"""The basis of a study in a few words, for the status bar."""

from engine.core.formats import counted, money
from engine.core.notices import Refusal, attempt
from engine.core.typed import years_text
from engine.study.document import Study
from engine.study.steps import data, model, tail


def overview(study: Study) -> tuple[str, ...]:
    """The model is named whenever it is not simply the tail that the Tail workspace shows."""
    title = attempt(model.model_title, study)
    if model.is_plain_tail(study) or isinstance(title, Refusal):
        return _basis(study)
    return (*_basis(study), f"Model: {title}")


def _basis(study: Study) -> tuple[str, ...]:
    if study.listing is None:
        return ("No claims",)
    unit = f"Amounts in {data.unit(study)}" if data.unit(study) else "Currency not stated"
    claims = attempt(data.as_if, study)
    if isinstance(claims, Refusal):
        return (counted(len(study.listing.claims), "claim"), unit)
    years = years_text((int(claims.period[0]), int(claims.period[-1])))
    facts = (counted(len(claims.amounts), "claim"), unit, years)
    threshold = attempt(tail.threshold, study)
    if isinstance(threshold, Refusal) or study.model.source != "above":
        return facts
    return (*facts, f"Threshold {money(threshold)} with {tail.ranked(study).count_above(threshold):,} above")
