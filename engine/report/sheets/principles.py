"""Principles: what each premium principle would charge for the chosen layer."""

from dataclasses import replace

from engine.core.notices import Refusal, attempt
from engine.pricing.principles.comparison import comparison_headline, comparison_plot, comparison_table
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, has_prices
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import principles


def _write(page: Page, study: Study) -> None:
    found = principles.comparison(study, page.progress)
    page.note("All figures are values. V is the layer's loss, and S its survival function.")
    plot = attempt(comparison_plot, found)
    # The table gives the reasons already.
    plot = plot if isinstance(plot, Refusal) else replace(plot, notices=())
    page.exhibits([comparison_headline(found), comparison_table(found), plot])


SHEET = Sheet(
    "Principles",
    "The premium of one layer by each principle, per year and per claim",
    _write,
    lambda study: study.principles.in_workbook and has_prices(study),
    checks=False,
    opt_in=Setting("principles", "in_workbook"),
)
