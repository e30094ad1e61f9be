"""Annual loss: its distribution, VaR and TVaR by the chosen method, and every method side by side."""

from engine.core.exhibits import Column, Table
from engine.core.formats import Kind
from engine.core.progress import Progress
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, Step, showing
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import annual


def _policies(study: Study, progress: Progress) -> Table:
    groups = study.annual.policies
    columns = (
        Column("Policies", Kind.COUNT, [each.count for each in groups]),
        Column("Chance of a claim", Kind.PERCENT, [each.probability for each in groups]),
        Column("Amount", Kind.MONEY, [each.amount for each in groups]),
    )
    return Table("Policies", columns)


def _write(page: Page, study: Study) -> None:
    page.exhibits([annual.headline(study, page.progress)])
    page.note("All figures are values.")
    steps: list[Step] = [annual.distribution_plot, annual.exceedance_plot, annual.risk_table]
    if study.annual.points:
        steps.append(annual.stop_loss_table)
    steps.append(annual.comparison)
    if study.annual.subject == "policies":
        steps.append(_policies)
    showing(steps)(page, study)


SHEET = Sheet(
    "Annual loss",
    "The distribution of a year's loss, with VaR and TVaR by each method",
    _write,
    lambda study: study.annual.reported,
    checks=False,
    opt_in=Setting("annual", "in_workbook"),
)
