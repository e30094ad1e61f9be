"""Tail: every registered diagnostic at the study's threshold, group by group."""

from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, has_as_if
from engine.report.thinning import thinned
from engine.study.document import Study
from engine.study.steps import model, tail
from engine.study.steps.diagnostics import DIAGNOSTICS, Diagnostic, grouped

_LONG_LISTING = 100_000


def _result(diagnostic: Diagnostic, study: Study, progress: Progress) -> Plot | Table | Refusal:
    if diagnostic.long and diagnostic.key not in study.tail.shown and len(tail.ranked(study)) > _LONG_LISTING:
        return Refusal(
            "report.slow_diagnostic",
            f"It is slow on more than {_LONG_LISTING:,} claims: pick it in Tail, Plots to have it here.",
        )
    result = attempt(diagnostic.step, study, progress)
    return thinned(result) if isinstance(result, Plot) else result


def _write(page: Page, study: Study) -> None:
    page.exhibits([model.tail_headline(study)])
    page.note("All figures are values. Charts leave out points that would hide each other.")
    done = 0
    for group, diagnostics in grouped().items():
        results = []
        for each in diagnostics:
            stage = part(page.progress, done / len(DIAGNOSTICS), (done + 1) / len(DIAGNOSTICS))
            stage(0.0)
            results.append((each.title, _result(each, study, stage)))
            done += 1
        page.plots([result for _, result in results if isinstance(result, Plot)], heading=group)
        page.exhibits(result for _, result in results if isinstance(result, Table))
        for title, result in results:
            if isinstance(result, Refusal):
                page.note(f"{title} is left out. {result.cause}")


SHEET = Sheet(
    "Tail",
    "Diagnostic charts, risk figures, block maxima and threshold selectors",
    _write,
    has_as_if,
    checks=False,
)
