"""Alternatives: the programmes side by side."""

from engine.report.page import Page
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study
from engine.study.steps import alternatives


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values. The other sheets are for the programme in use.")
    page.exhibits([alternatives.comparison(study, page.progress)])


SHEET = Sheet(
    "Alternatives", "Programmes side by side", _write, lambda study: bool(study.alternatives), checks=False
)
