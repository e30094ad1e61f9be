"""From the study's choices to the model that prices are made from."""

import math
from dataclasses import replace

from engine.claims.as_if import AsIf
from engine.core.exhibits import Headline
from engine.core.formats import money, parameter
from engine.core.notices import Notice, Refusal, distinct, info, warning
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.registry import FAMILIES
from engine.fitting.choices import Override
from engine.fitting.fit import SeverityFit
from engine.fitting.model import LossModel, conditioned, pot_model
from engine.fitting.typed import overridden, typed_model
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import counts, data, severity, tail
from engine.study.steps.counts import Count
from engine.tails.families import tail_family
from engine.tails.fit import TailFit

_OVERRIDDEN = (
    "A parameter is overridden, so the fit's standard errors no longer apply and there is no interval."
)


def _of_fit(
    fit: SeverityFit | TailFit, title: str, overrides: tuple[Override, ...], count: Count
) -> LossModel:
    """The model of just those claims that the law was fitted to."""
    if isinstance(fit, TailFit):
        law, start, tail_fit, severity_fit = fit.model, fit.threshold, fit, None
    else:
        above = fit.law_above  # refuses a fit on a boundary
        law, start, tail_fit, severity_fit = fit.law or above, fit.lower, None, fit
    law, notes = overridden(law, overrides)
    # What the fit says of its own moments does not hold for the law that replaces it.
    of_fit = (each for each in fit.notices if not (overrides and ".infinite_" in each.code))
    model = LossModel(
        conditioned(law, start),
        count.frequency,
        start,
        title,
        tail_fit,
        (*of_fit, *count.notices, *notes),
        severity_fit,
        count.rate_error,
        law=law,
        start=start,
    )
    if overrides:
        model = replace(model, tail=None, fit=None, unfitted=_OVERRIDDEN)
    if overrides or severity_fit:
        model = replace(model, notices=(*model.notices, *_moment_notices(model)))
    return model


def _moment_notices(model: LossModel) -> list[Notice]:
    index = model.severity.tail_index
    if index > 1:
        return []
    text = f"With a tail index of {parameter(index)} (1 or less) the mean claim is infinite: "
    return [warning("model.infinite_mean", text + "price limited layers only.")]


def _with_body(model: LossModel, as_if: AsIf) -> LossModel:
    """The claims themselves serve below the threshold, and their count varies with that of the tail."""
    law, above = Pot(as_if.amounts, model.start, model.severity), model.frequency
    contagion = above.contagion / law.tail_share
    if contagion < -1:  # more claims than the binomial has trials
        return replace(model, lowest_is_reporting=False)
    frequency = Frequency(above.mean / law.tail_share, contagion)
    return replace(model, severity=law, frequency=frequency, lowest=as_if.complete_above)


def _of_claims(
    as_if: AsIf,
    fit: SeverityFit | TailFit,
    title: str,
    overrides: tuple[Override, ...],
    count: Count | None,
    has_body: bool,
) -> LossModel:
    """With no `count`, the plain peaks-over-threshold model of a `TailFit`."""
    if count is None:
        assert isinstance(fit, TailFit)
        model = pot_model(as_if.amounts, as_if.years_observed, fit, as_if.complete_above)
    else:
        model = _of_fit(fit, title, overrides, count)
        model = _with_body(model, as_if) if has_body else model
    return replace(model, notices=distinct((*as_if.notices, *model.notices)))


def _of_bands(
    fit: SeverityFit, title: str, overrides: tuple[Override, ...], count: Count, last_edge: float
) -> LossModel:
    model = replace(_of_fit(fit, title, overrides, count), lowest_is_reporting=False)
    if math.isinf(last_edge):
        return model
    listed = float(model.severity.cdf(last_edge))
    if not listed > 0:
        raise Refusal("model.override", "The law puts no claim in the bands: change it.", "overrides")
    text = (
        f"The bands end at {money(last_edge)}, so larger claims are taken as unreported and the count is "
        f"raised by {1 / listed - 1:.1%}: if there were none, add an open band with 0 claims."
    )
    return replace(
        model,
        frequency=Frequency(model.frequency.mean / listed),
        notices=(*model.notices, warning("model.closed_bands", text)),
    )


_claims_model = cached(_of_claims, size=48)
_bands_model = cached(_of_bands, size=24)
_typed_model = cached(typed_model, size=4)


def confirmed_as_if(study: Study) -> AsIf:
    """No listing says what prices its amounts are at, so nothing is priced until the user has."""
    as_if = data.as_if(study)
    if study.basis.price_level is None:
        raise Refusal(
            "basis.unconfirmed",
            "The price level is not confirmed: say in Data whether the amounts are already indexed.",
            "price_level",
        )
    return as_if


def model_title(study: Study) -> str:
    """Which model prices, without fitting it."""
    choices = study.model
    if choices.source == "typed":
        family = FAMILIES.get(choices.typed.family)
        return f"Typed {family.title if family else 'model'}"
    if severity.follows_tail(study):
        law = tail_family(study.tail.family).title
    else:
        law = severity.candidate_title(severity.chosen_key(study))
    return f"{law} {severity.scope_text(study)}{', overridden' if choices.overrides else ''}"


def is_plain_tail(study: Study) -> bool:
    """Whether claim sizes are priced by the very fit that the Tail workspace shows."""
    return severity.follows_tail(study) and not study.model.overrides


def loss_model(study: Study, progress: Progress = silent) -> LossModel:
    choices, overrides = study.model, study.model.overrides
    if choices.source == "typed":
        return _typed_model(choices.typed, choices.typed_count)
    if choices.source == "bands":
        fit = severity.candidate_fit(study, severity.chosen_key(study), progress)
        last_edge = math.inf if counts.is_typed(study) else choices.bands.edges[-1]
        return _bands_model(fit, model_title(study), overrides, counts.count(study), last_edge)
    as_if, has_body = confirmed_as_if(study), choices.source == "above"
    if severity.follows_tail(study):
        tail_fit = tail.tail_fit(study)
        count = None if choices.frequency == "poisson" and not overrides else counts.count(study)
        return _claims_model(as_if, tail_fit, model_title(study), overrides, count, has_body)
    fit = severity.candidate_fit(study, severity.chosen_key(study), progress)
    return _claims_model(as_if, fit, model_title(study), overrides, counts.count(study), has_body)


def tail_notices(study: Study) -> tuple[Notice, ...]:
    """Says so when the tail that the Tail workspace shows is not the one that prices."""
    if is_plain_tail(study):
        return ()
    text = f"Prices use the model chosen in Fit ({model_title(study)}), not the tail shown here."
    if severity.uses_threshold(study):
        text += " It shares this threshold, so moving it changes the prices."
    return (info("model.not_the_tail", text),)


def tail_headline(study: Study) -> Headline:
    headline = tail.headline(study)
    return replace(headline, notices=(*tail_notices(study), *headline.notices))
