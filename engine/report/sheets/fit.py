"""Fit: the candidate laws with their prices, the tests and plots that judge them, and the counts."""

from engine.core.exhibits import Exhibit, Plot
from engine.core.notices import Refusal, attempt
from engine.core.progress import part
from engine.fitting.choices import ModelChoices
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, Step
from engine.report.thinning import thinned
from engine.study.document import Study
from engine.study.steps import counts, fit, judging

_STEPS: tuple[Step, ...] = (
    fit.candidates_table,
    judging.comparison_table,
    judging.likelihood_ratio_table,
    judging.goodness_table,
    judging.chi_square_table,
    judging.composite_table,
    judging.survival_plot,
    judging.qq_plot,
    judging.pp_plot,
    judging.density_plot,
    judging.profile_plot,
    lambda study, progress: counts.headline(study),
    lambda study, progress: counts.laws_table(study),
    lambda study, progress: counts.year_table(study),
    lambda study, progress: counts.year_plot(study),
    judging.kaplan_meier_table,
)
_OF_A_TYPED_LAW: tuple[Step, ...] = (judging.goodness_table, judging.survival_plot, judging.qq_plot)
# These say that an exhibit is for another sort of model, not that something went wrong.
_NOT_APPLICABLE = {
    "fit.not_tested",
    "fit.not_grouped",
    "fit.grouped",
    "fit.not_nested",
    "fit.no_composite",
    "counts.no_years",
}


def _write(page: Page, study: Study) -> None:
    if study.model.source == "typed":
        steps = _OF_A_TYPED_LAW
        page.note("All figures are values. The law is typed, and is only compared with the claims.")
    else:
        steps = _STEPS
        fit.fitted_data(study)  # one refusal for all
        page.note("All figures are values. Every candidate is fitted to the same claims.")
    results: list[Exhibit | Refusal] = []
    for n, step in enumerate(steps):
        result = attempt(step, study, part(page.progress, n / len(steps), (n + 1) / len(steps)))
        if not (isinstance(result, Refusal) and result.code in _NOT_APPLICABLE):
            results.append(thinned(result) if isinstance(result, Plot) else result)
    page.exhibits(results)


def _was_judged(study: Study) -> bool:
    if study.model.source == "typed":
        return study.listing is not None
    return study.model != ModelChoices()


SHEET = Sheet(
    "Fit", "Candidate laws and their prices, tests, plots and claim counts", _write, _was_judged, checks=False
)
