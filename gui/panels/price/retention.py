"""The High retention tab: three estimators of the risk-adjusted premium per claim, and the net premium."""

from collections.abc import Hashable
from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.core.exhibits import Plot
from engine.core.formats import plain
from engine.core.typed import amount_text, percent_text, read_amount, read_count, read_number, read_percent
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import retention
from gui.form import Form
from gui.results import Compute, Result
from gui.session import Session
from gui.workspace import column, tabs, tiles

_FORM_WIDTH = 240


def _form(session: Session) -> Form:
    form = Form(session)
    form.setFixedWidth(_FORM_WIDTH)
    form.field(
        "Distortion p",
        Setting[float]("high_retention", "distortion"),
        read_number,
        plain,
        help="The chance of each loss is raised to the power 1/p. At 1 there is no loading.",
    )
    amount = form.field(
        "Retention",
        Setting[float | None]("high_retention", "retention"),
        read_amount,
        amount_text,
        optional=True,
        placeholder="the threshold in Tail",
    )
    form.show_when(lambda study: study.high_retention.count is None, amount)
    form.field(
        "Claims above it, k",
        Setting[int | None]("high_retention", "count"),
        read_count,
        str,
        optional=True,
        placeholder="from the retention",
        help="Type k to set the retention at the claim after the k largest. Empty it to type an amount.",
    )
    form.field(
        "Level of the intervals", Setting[float]("high_retention", "level"), read_percent, percent_text
    )
    form.field(
        "Limit of the net premium",
        Setting[float | None]("high_retention", "limit"),
        read_amount,
        amount_text,
        optional=True,
        placeholder="unlimited",
    )
    form.check("Include in the workbook", Setting[bool]("high_retention", "in_workbook"))
    form.note("These estimates come from the largest claims, whichever model prices the layers.")
    return form


def _inputs(study: Study) -> Hashable:
    return study.listing, study.basis, study.tail.threshold, replace(study.high_retention, in_workbook=False)


def retention_tab(session: Session) -> QWidget:
    def plot(step: Compute[Plot], title: str) -> Result:
        return Result(session, step, title, compact=True, long=True, depends=_inputs)

    plots = tabs(
        (
            "Against p and k",
            lambda: tiles(
                plot(retention.distortion_plot, "Premium per claim against p"),
                plot(retention.count_plot, "Premium per claim against k"),
            ),
        ),
        ("Variances", lambda: plot(retention.variance_plot, "Variances side by side")),
        ("Net premium", lambda: plot(retention.net_plot, "Net premium per claim against retention")),
    )
    table = Result(session, retention.premium_table, "Proportional hazard premium per claim", compact=True)
    page = QWidget()
    row = QHBoxLayout(page)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(_form(session))
    row.addWidget(column(table, (plots, 1)), 1)
    return page
