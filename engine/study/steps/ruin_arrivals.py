"""From the dates of the claims that the model counts to fitted arrivals, and from those to a scenario."""

import math
from dataclasses import replace

from engine.core.exhibits import Plot, Table
from engine.core.formats import Kind, money, text_of
from engine.core.notices import Notice, Refusal, attempt, warning
from engine.core.progress import Progress, silent
from engine.distributions.pot import Pot
from engine.ruin import arrival_exhibits as exhibits
from engine.ruin.arrival_fits import FITTERS, ArrivalFit, Record, fit_arrivals
from engine.ruin.arrival_record import arrival_record
from engine.ruin.claim_choices import Adoption
from engine.ruin.scenario import Scenario
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, ruin_scenarios
from engine.study.steps.model import loss_model

_records = cached(arrival_record, size=4)
_fits = cached(fit_arrivals, size=20)


def counted_above(study: Study, progress: Progress = silent) -> float | None:
    """The model in Fit counts the as-if claims over this amount, or with None all of them."""
    if study.model.source != "above":
        return None
    model = attempt(loss_model, study, progress)
    return None if isinstance(model, Refusal) or isinstance(model.severity, Pot) else model.lowest


def require_listed_claims(study: Study, scenario: Scenario) -> None:
    """A premium, a rate and a law of sizes go together only if they are of the same claims."""
    if scenario.severity != "fitted":
        cause = (
            f"{scenario.name} has typed claim sizes, which need not be those of the listing: take its claim "
            "sizes from the model in Fit."
        )
        raise Refusal("ruin.not_the_listing", cause, "severity")
    if study.model.source not in ("above", "all"):
        cause = "The model in Fit does not come from the listing's claims: fit it to them."
        raise Refusal("ruin.not_the_listing", cause, "source")


def record(study: Study, progress: Progress = silent) -> Record:
    claims, choices = data.listing(study).claims, study.ruin.from_claims
    above = counted_above(study, progress)
    return _records(claims, data.as_if(study), above, choices.start, choices.end, study.basis.as_at)


def fit(study: Study, process: str, progress: Progress = silent) -> ArrivalFit:
    windows = study.ruin.from_claims.short_window, study.ruin.from_claims.long_window
    return _fits(record(study, progress), process, windows, progress=progress)


def _all_fits(study: Study, progress: Progress) -> exhibits.Fits:
    record(study, progress)  # its refusal is everyone's
    return {key: attempt(fit, study, key, progress) for key in FITTERS}


def poisson_table(study: Study, progress: Progress = silent) -> Table:
    fits, above = _all_fits(study, progress), counted_above(study)
    lowest = data.as_if(study).complete_above if above is None else above
    scope = f"claims from {money(lowest)}" if lowest else "claims"
    return exhibits.poisson_table(record(study), fits, study.ruin.from_claims.window, scope)


def fits_table(study: Study, progress: Progress = silent) -> Table:
    return exhibits.fits_table(_all_fits(study, progress))


def chosen_table(study: Study, progress: Progress = silent) -> Table:
    key = study.ruin.from_claims.process
    return exhibits.fits_table({key: fit(study, key, progress)}, key)


def intensity_plot(study: Study, progress: Progress = silent) -> Plot:
    choices = study.ruin.from_claims
    chosen = attempt(fit, study, choices.process, progress)
    return exhibits.intensity_plot(record(study), chosen, choices.window)


def rate_functions_plot(study: Study, progress: Progress = silent) -> Plot:
    return exhibits.rate_functions_plot(_all_fits(study, progress), progress)


def adopted(study: Study, progress: Progress = silent) -> Scenario:
    """The scenario in view with the chosen process, at the model's rate, which allows for exposure."""
    scenario, key = ruin_scenarios.scenario(study), study.ruin.from_claims.process
    require_listed_claims(study, scenario)
    rate = loss_model(study, progress).frequency.mean
    return replace(scenario, arrivals=fit(study, key, progress).at_rate(rate), adoption=Adoption(key, rate))


def adoption_notices(study: Study, scenario: Scenario) -> tuple[Notice, ...]:
    """For a scenario with fitted arrivals: the fit's warnings, and whether it still counts its claims."""
    adoption, arrivals = scenario.adoption, scenario.arrivals
    if adoption is None or arrivals is None or arrivals.key != adoption.process:
        return ()
    model = attempt(loss_model, study) if scenario.severity == "fitted" else None
    if isinstance(model, Refusal):
        return ()
    if model is None or not math.isclose(model.frequency.mean, adoption.rate, rel_tol=1e-6):
        if model is not None and math.isclose(model.frequency.mean, arrivals.rate, rel_tol=5e-3):
            return ()  # corrected by hand
        now = "are typed" if model is None else f"count {text_of(model.frequency.mean, Kind.NUMBER)}"
        text = (
            f"The arrivals of {scenario.name} were fitted for {text_of(adoption.rate, Kind.NUMBER)} claims a "
            f"year, but its claim sizes now {now}: take the arrivals again, or check their rate."
        )
        return (warning("arrivals.other_claims", text, scenario.name),)
    found = attempt(fit, study, adoption.process)
    said = () if isinstance(found, Refusal) else (*record(study).notices, *found.notices)
    return tuple(each for each in said if each.level == "warning")


def applies(study: Study) -> bool:
    """Whether there are dated claims, so that the workbook has their arrivals."""
    return study.listing is not None and study.listing.claims.period is not None
