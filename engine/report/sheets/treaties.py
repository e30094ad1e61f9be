"""Treaties: gross, ceded and net on the historical years and on simulated ones."""

from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, Step, has_as_if, showing
from engine.study.document import Study
from engine.study.steps import treaties

_HISTORICAL: tuple[Step, ...] = (lambda study, progress: treaties.historical_table(study),)


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values. Reinstatement premiums are no part of ceded or net.")
    page.exhibits([treaties.terms_table(study)])
    historical = _HISTORICAL if has_as_if(study) else ()
    showing((*historical, treaties.simulated_table, treaties.simulated_plot))(page, study)


SHEET = Sheet(
    "Treaties",
    "Gross, ceded and net through the treaties, on historical and simulated years",
    _write,
    lambda study: bool(study.treaties.rows),
    checks=False,
)
