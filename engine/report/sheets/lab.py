"""Lab: each simulation study with its tables and plots."""

from engine.core.exhibits import Exhibit
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part
from engine.lab.exhibits import shape, tables
from engine.lab.exhibits.findings import Findings
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study
from engine.study.steps import lab, lab_studies


def _exhibits(study: Study, found: Findings, waiting: Progress) -> list[Exhibit | Refusal]:
    listed: list[Exhibit | Refusal] = [tables.headline(found)]
    listed += [table(found) for table in tables.leading_first(found)]
    listed += [attempt(plot, found) for plot in lab.SWEEP_PLOTS.values()]
    listed += [attempt(plot, shape.shape_of(found)) for plot in lab.SHAPE_PLOTS.values()]
    listed += [attempt(step, study, waiting) for step in (lab.growing_plot, lab.differences_plot)]
    return listed


def _write(page: Page, study: Study) -> None:
    page.note("All figures are values.")
    views = lab_studies.views(study)
    for place, view in enumerate(views):
        stage = part(page.progress, place / len(views), (place + 1) / len(views))
        chosen = lab_studies.experiment(view)
        page.heading(f"Study: {chosen.name}")
        if not isinstance(described := attempt(lab.description, view), Refusal):
            for caption, text in described:
                page.text(text, caption=caption)
        found = attempt(lab.findings, view, stage)
        if isinstance(found, Refusal):
            page.exhibits([found])
        else:
            page.text(found.label(found.row), caption="Shown in detail")
            page.exhibits(_exhibits(view, found, part(stage, 1.0, 1.0)))
        if chosen.on_claims:
            page.heading(f"On the claims: {chosen.name}")
            steps = (lab.claims_headline, lab.claims_histogram, lab.claims_qq_plot)
            page.exhibits([attempt(step, view, part(stage, 1.0, 1.0)) for step in steps])


SHEET = Sheet(
    "Lab",
    "Simulation studies of the estimators: bias, error, coverage and normality",
    _write,
    lambda study: bool(study.lab.experiments),
    checks=False,
)
