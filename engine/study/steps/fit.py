"""The steps of the Fit wizard: the candidates with their prices, the parameters, and the review."""

from collections.abc import Sequence
from dataclasses import replace

from engine.core.exhibits import Headline, Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part, silent
from engine.distributions.family import Parameter
from engine.fitting import review, typed
from engine.fitting.choices import ModelChoices, Override
from engine.fitting.model import LossModel
from engine.fitting.sample import Bands
from engine.pricing import candidates
from engine.pricing.candidates import PricedCandidate
from engine.study.document import Study
from engine.study.steps import counts, data, model, price
from engine.study.steps.severity import candidate_fit, candidate_keys, choose, chosen_key, fitted_data

__all__ = [
    "PricedCandidate",
    "candidate",
    "candidate_fit",
    "candidate_keys",
    "candidates_table",
    "choose",
    "chosen_key",
    "draft",
    "fitted_data",
    "headline",
    "overridable",
    "parameter_table",
    "review_table",
    "table_of",
    "with_override",
]


def draft(study: Study) -> Study:
    """Where the wizard starts: a study that has not been through it lets the counts choose their law."""
    if study.model != ModelChoices():
        return study
    fresh = ModelChoices(frequency="automatic") if study.listing else ModelChoices(source="typed")
    return replace(study, model=replace(fresh, reviewed=True))


def without_overrides(study: Study) -> Study:
    return replace(study, model=replace(study.model, overrides=()))


def candidate(study: Study, key: str, progress: Progress = silent) -> PricedCandidate:
    """One candidate's fit and the price that it gives each layer. It holds its refusals and raises none."""
    fit = attempt(candidate_fit, study, key, part(progress, 0.0, 0.8))
    loss = attempt(model.loss_model, without_overrides(choose(study, key)))
    return PricedCandidate(key, fit, price.layer_prices(study, loss, part(progress, 0.8, 1.0)))


def table_of(study: Study, finished: Sequence[PricedCandidate]) -> Table:
    """A row for each of `candidate_keys`, in that order; those not `finished` say so. Quick."""
    keys = candidate_keys(study)
    return candidates.candidates_table(keys, finished, chosen_key(study), study.programme, data.unit(study))


def candidates_table(study: Study, progress: Progress = silent) -> Table:
    fitted_data(study)  # one refusal for all
    keys = candidate_keys(study)
    stages = (part(progress, n / len(keys), (n + 1) / len(keys)) for n in range(len(keys)))
    return table_of(study, [candidate(study, key, stage) for key, stage in zip(keys, stages, strict=True)])


def _as_fitted(study: Study, progress: Progress = silent) -> LossModel:
    return model.loss_model(without_overrides(study), progress)


def overridable(study: Study, progress: Progress = silent) -> tuple[tuple[Parameter, review.Number], ...]:
    """The chosen law's parameters that can be overridden, each with its fitted value."""
    law = _as_fitted(study, progress).law
    if law is None or study.model.source == "typed":
        return ()
    return tuple((each, getattr(typed.parametric_part(law), each.name)) for each in typed.overridable(law))


def with_override(study: Study, name: str, value: review.Number | None, reason: str = "") -> Study:
    """A `value` of None removes the override. Until it has a reason the model is refused."""
    others = tuple(each for each in study.model.overrides if each.name != name)
    overrides = others if value is None else (*others, Override(name, value, reason))
    return replace(study, model=replace(study.model, overrides=overrides))


def parameter_table(study: Study, progress: Progress = silent) -> Table:
    """The model's parameters: fitted, with their errors, and as used."""
    overrides = () if study.model.source == "typed" else study.model.overrides
    return review.parameter_table(_as_fitted(study, progress), overrides)


def headline(study: Study, progress: Progress = silent) -> Headline:
    return review.headline(model.loss_model(study, progress))


def review_table(study: Study, progress: Progress = silent) -> Table:
    """Observed and fitted counts above each attachment."""
    loss = model.loss_model(study, progress)
    programme = study.programme
    levels = dict(zip(programme.layer_names, (each.retention for each in programme.layers), strict=True))
    sample = fitted_data(study) if study.model.source == "bands" else None
    if isinstance(sample, Bands):
        return review.band_counts_table(loss, sample, counts.years_observed(study))
    if study.listing is None:
        raise Refusal("review.no_claims", "There are no claims to compare the model with.")
    return review.counts_table(loss, model.confirmed_as_if(study), levels)
