"""Young years: the development that the price has taken from the triangle."""

from engine.core.notices import attempt
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study
from engine.study.steps import reserving_pricing as steps


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values. The price uses the shares developed on Inputs.")
    if steps.applied(study) != study:
        page.note(
            "Inputs no longer agrees with the triangle: this sheet shows what Use in pricing would give."
        )
        page.exhibits([steps.changes_table(study)])
    else:
        page.notices(steps.proposal(study).notices)
    page.exhibits([steps.frequency_headline(study), steps.counts_table(study)])
    if study.reserving.source.valuations is not None:
        page.exhibits([attempt(steps.burning_table, study, page.progress)])


def _applies(study: Study) -> bool:
    use, basis = study.reserving.pricing, study.basis
    from_pattern = use.shares == "selected" and not study.reserving.source.is_empty
    developed = any(each.developed != 1 for each in basis.year_terms)
    return use.used_above is not None or bool(basis.ibner) or (from_pattern and developed)


SHEET = Sheet(
    "Young years",
    "Counts and burning costs brought to ultimate",
    _write,
    _applies,
    checks=False,
)
