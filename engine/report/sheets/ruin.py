"""Ruin: the scenarios side by side, then each in detail."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from engine.core.notices import Refusal, attempt
from engine.core.progress import part
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, Step
from engine.report.thinning import thinned
from engine.study.document import Study
from engine.study.steps import (
    ruin_arrivals,
    ruin_dependence,
    ruin_details,
    ruin_estimates,
    ruin_lines,
    ruin_results,
)
from engine.study.steps.ruin import arrivals, claims_model, method, premium_text, simple_cover
from engine.study.steps.ruin_scenarios import scenario, views


@dataclass(frozen=True)
class Block:
    """An exhibit that is written only where it `applies`."""

    step: Step
    applies: Callable[[Study], bool] = lambda study: True


def _computes(study: Study) -> bool:
    """A refused scenario gives its cause once, under the comparison."""
    return not isinstance(attempt(ruin_results.outcome, study), Refusal)


def _is_endless(study: Study) -> bool:
    return scenario(study).horizon is None


def _is_exact(study: Study) -> bool:
    return method(study).exact


def _has_retention(study: Study) -> bool:
    return _is_exact(study) and (cover := simple_cover(study)) is not None and cover.retention is not None


def _has_share(study: Study) -> bool:
    return _is_exact(study) and (cover := simple_cover(study)) is not None and cover.share < 1


# Written for each scenario, with that one in view.
_OF_A_SCENARIO: tuple[Block, ...] = (
    Block(ruin_details.finite_table),
    Block(ruin_details.finite_capital_plot),
    Block(ruin_details.horizon_plot),
    Block(lambda study, progress: thinned(ruin_details.fan_plot(study, progress))),
    Block(ruin_details.totals_table),
    Block(ruin_details.methods_table, _is_endless),
    Block(ruin_details.capital_table, _is_exact),
    Block(ruin_details.capital_plot, _is_exact),
    Block(ruin_details.best_cover_table, _has_retention),
    Block(ruin_details.best_cover_plot, _has_retention),
    Block(partial(ruin_details.best_cover_table, vary="share"), _has_share),
    Block(partial(ruin_details.best_cover_plot, vary="share"), _has_share),
    Block(ruin_estimates.estimates_table, ruin_estimates.applies),
    Block(ruin_estimates.estimates_plot, ruin_estimates.applies),
    Block(ruin_dependence.models_table, ruin_dependence.models_chosen),
    Block(ruin_dependence.strength_plot, ruin_dependence.models_chosen),
    Block(ruin_lines.tied_table, ruin_lines.tied_chosen),
    Block(ruin_lines.tied_plot, ruin_lines.tied_chosen),
)

# Written once, after the scenarios.
_OF_THE_STUDY: tuple[Block, ...] = (
    Block(ruin_arrivals.poisson_table, ruin_arrivals.applies),
    Block(ruin_arrivals.fits_table, ruin_arrivals.applies),
    Block(ruin_arrivals.intensity_plot, ruin_arrivals.applies),
    Block(ruin_arrivals.rate_functions_plot, ruin_arrivals.applies),
    Block(ruin_dependence.estimate_table, ruin_dependence.series_chosen),
    Block(ruin_dependence.block_plot, ruin_dependence.series_chosen),
    Block(ruin_lines.lines_table, ruin_lines.lines_chosen),
    Block(ruin_lines.lines_plot, ruin_lines.lines_chosen),
)


def _write_blocks(page: Page, study: Study, blocks: tuple[Block, ...]) -> None:
    waiting = part(page.progress, 0.0, 0.0)
    page.exhibits([attempt(each.step, study, waiting) for each in blocks if each.applies(study)])


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values.")
    table = ruin_results.comparison_table(study, part(page.progress, 0.0, 0.5))
    page.exhibits([table, attempt(ruin_results.comparison_plot, study)])
    for place, (each, in_view) in enumerate(zip(study.ruin.scenarios, views(study), strict=True)):
        page.progress(0.5 + 0.5 * place / len(study.ruin.scenarios))
        if _computes(in_view):
            page.new_page()
            page.heading(f"Scenario: {each.name}")
            page.text(claims_model(in_view).title, caption="Claim sizes")
            page.text(arrivals(in_view).reading, caption="Arrivals")
            page.text(premium_text(in_view), caption="Premium")
            page.text(method(in_view).why, caption="Method")
            _write_blocks(page, in_view, _OF_A_SCENARIO)
    _write_blocks(page, study, _OF_THE_STUDY)


SHEET = Sheet(
    "Ruin",
    "Chance of ruin and capital for each scenario, gross and net",
    _write,
    lambda study: bool(study.ruin.scenarios),
    checks=False,
)
