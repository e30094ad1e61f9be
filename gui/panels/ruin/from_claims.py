"""The From claims tab: the chance of ruin with the uncertainty that so few claims leave in it."""

from PySide6.QtWidgets import QWidget

from engine.core.typed import read_count
from engine.ruin.estimate_exhibits import PLOT_TITLE, TABLE_TITLE
from engine.study.setting import Setting
from engine.study.steps import ruin_estimates
from gui import reliability
from gui.results import Result
from gui.session import Session
from gui.widgets.field import Field
from gui.widgets.text import label
from gui.workspace import column

_RESAMPLES = Setting[int]("ruin", "from_claims", "resamples")


def from_claims_tab(session: Session) -> QWidget:
    table = Result(session, ruin_estimates.estimates_table, TABLE_TITLE, long=True)
    resamples = Field(read_count, str, None, False, "")
    resamples.editor.setAccessibleName("Resamples")
    resamples.editor.setMaximumWidth(80)
    resamples.committed.connect(lambda count: session.set("Resamples", _RESAMPLES, count))

    def follow() -> None:
        resamples.set_value(_RESAMPLES.get(session.study))

    session.changed.connect(follow)
    follow()
    table.add_to_header(label("Resamples"))
    table.add_to_header(resamples)
    table.add_to_header(reliability.RUIN.button(session))
    return column(table, (Result(session, ruin_estimates.estimates_plot, PLOT_TITLE, long=True), 1))
