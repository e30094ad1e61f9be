"""The basis of a study in a few words, for the status bar."""

from engine.core.formats import counted, money
from engine.core.notices import Refusal, attempt
from engine.core.typed import years_text
from engine.study.document import Study
from engine.study.steps import data, tail


def overview(study: Study) -> tuple[str, ...]:
    if study.listing is None:
        return ("No claims",)
    unit = f"Amounts in {data.unit(study)}" if data.unit(study) else "Currency not stated"
    claims = attempt(data.as_if, study)
    if isinstance(claims, Refusal):
        return (counted(len(study.listing.claims), "claim"), unit)
    years = years_text((int(claims.period[0]), int(claims.period[-1])))
    facts = (counted(len(claims.amounts), "claim"), unit, years)
    threshold = attempt(tail.threshold, study)
    if isinstance(threshold, Refusal):
        return facts
    return (*facts, f"Threshold {money(threshold)} with {tail.ranked(study).count_above(threshold):,} above")
