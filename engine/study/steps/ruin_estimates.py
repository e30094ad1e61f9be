"""From the claims to estimates of ruin, at the capital and premium of the scenario in view."""

from engine.claims.as_if import AsIf
from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal, attempt, info
from engine.core.progress import Progress, silent
from engine.ruin import estimate_exhibits as exhibits
from engine.ruin.bootstrap import Bootstrap, bootstrap_ruin, expected_seconds
from engine.ruin.estimators import PotSummary, pot_summary
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.long_runs import Run
from engine.study.steps import data, model, ruin, ruin_arrivals, ruin_scenarios, tail
from engine.study.steps.ruin_scenarios import views

_OTHER_LAW = info(
    "ruin.estimate_other_law",
    "These estimates use a generalised Pareto tail above the threshold in Tail, not the model chosen in Fit.",
)
_AS_POISSON = info(
    "ruin.estimate_as_poisson",
    "The exact value is for Poisson arrivals at the scenario's rate: clustered claims make ruin likelier.",
)


def _summary(as_if: AsIf, threshold: float) -> PotSummary:
    return pot_summary(as_if.amounts, threshold)


_summaries = cached(_summary, size=4)


def _evidence(study: Study, progress: Progress) -> exhibits.Evidence:
    as_if, scenario = data.as_if(study), ruin_scenarios.scenario(study)
    ruin_arrivals.require_listed_claims(study, scenario)
    if ruin_arrivals.counted_above(study, progress) is not None:
        cause = "The model in Fit counts only the claims above the threshold: give it Poisson counts."
        raise Refusal("ruin.not_the_listing", cause, "frequency")
    gross, fit = ruin.risk_model(study, ruin_scenarios.chosen_place(study)), tail.tail_fit(study, "gpd")
    notices = [] if gross.is_poisson else [_AS_POISSON]
    if not (model.is_plain_tail(study) and study.tail.family == "gpd"):
        notices.append(_OTHER_LAW)
    return exhibits.Evidence(
        tail.ranked(study),
        fit.threshold,
        fit.xi,
        attempt(_summaries, as_if, fit.threshold),
        gross.premium_per_claim,
        scenario.capital,
        tuple(notices),
    )


def _run(study: Study, evidence: exhibits.Evidence) -> Run[tuple[Bootstrap, ...]]:
    claims, resamples = evidence.claims, study.ruin.from_claims.resamples
    terms = evidence.threshold, evidence.premium_per_claim, (evidence.capital,), resamples, study.seed
    return Run(bootstrap_ruin, (claims, *terms), expected_seconds(len(claims), resamples))


def runs(study: Study) -> list[Run[tuple[Bootstrap, ...]]]:
    """The bootstrap of each scenario that has one."""
    found = (attempt(_evidence, view, silent) for view in views(study))
    return [_run(study, each) for each in found if not isinstance(each, Refusal)]


def estimates_table(study: Study, progress: Progress = silent) -> Table:
    evidence, name = _evidence(study, progress), ruin_scenarios.scenario(study).name
    return exhibits.estimates_table(evidence, _run(study, evidence).result(progress)[0], name)


def estimates_plot(study: Study, progress: Progress = silent) -> Plot:
    evidence = _evidence(study, progress)
    return exhibits.estimates_plot(evidence, _run(study, evidence).result(progress)[0], progress)


def applies(study: Study) -> bool:
    """Whether the scenario in view rests on the listing's claims, so that the workbook has its estimates."""
    return not isinstance(attempt(_evidence, study, silent), Refusal)
