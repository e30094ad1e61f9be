"""From the study's claims to the number a year that the model's law describes."""

from dataclasses import dataclass

from engine.core.notices import Notice, Refusal
from engine.distributions.frequency import Frequency
from engine.fitting.typed import typed_frequency
from engine.study.document import Study
from engine.study.steps import data, severity


@dataclass(frozen=True)
class Count:
    """`rate_error` is the standard error of the mean over the mean, or 0 if it was typed."""

    frequency: Frequency
    rate_error: float = 0.0
    notices: tuple[Notice, ...] = ()


def is_typed(study: Study) -> bool:
    return "typed" in (study.model.source, study.model.frequency)


def years_observed(study: Study) -> float:
    if study.model.source != "bands":
        return data.as_if(study).years_observed
    years = study.model.bands.years
    if years is None or not years > 0:
        raise Refusal("model.band_years", "Say over how many years the bands' claims arose.", "years")
    return years


def count(study: Study) -> Count:
    """Of the claims that the law is fitted to."""
    if is_typed(study):
        return Count(typed_frequency(study.model.typed_count))
    sample = severity.fitted_data(study)
    return Count(Frequency(sample.n / years_observed(study)), sample.n**-0.5)
