"""Principles: what each premium principle would charge for the chosen layer."""

from engine.pricing.principles.comparison import comparison_headline, comparison_table
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, has_prices
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import principles


def _write(page: Page, study: Study) -> None:
    found = principles.comparison(study, page.progress)
    page.note("All figures are values. V is the layer's loss, and S its survival function.")
    page.exhibits([comparison_headline(found), comparison_table(found)])


SHEET = Sheet(
    "Principles",
    "The premium of one layer by each principle, per year and per claim",
    _write,
    lambda study: study.principles.in_workbook and has_prices(study),
    checks=False,
    opt_in=Setting("principles", "in_workbook"),
)
