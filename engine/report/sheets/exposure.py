"""Exposure: each layer rated from the risk profile, and blended with its burning cost."""

from engine.report.page import Page
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study
from engine.study.steps import exposure


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values. Audit lists the profile, the loss ratio, the curve and k.")
    bands = (exposure.band_table(study, place) for place in range(len(study.programme.layers)))
    page.exhibits([exposure.rating_table(study, page.progress), *bands, exposure.curve_plot(study)])


SHEET = Sheet(
    "Exposure",
    "Exposure rating by band, and its credibility blend with the burning cost",
    _write,
    lambda study: bool(study.exposure.bands and study.programme.layers),
    checks=False,
)
