"""Every warning and note of the study, in one dock."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from gui.results import Watcher
from gui.session import Session
from gui.widgets.notice_bar import NoticeBar
from gui.widgets.text import label
from gui.workspace import column

_MOST_SHOWN = 50


def _notices(study: Study, progress: Progress) -> tuple[Notice, ...]:
    if study == Study():
        return ()
    from engine.study.steps.warnings import all_notices

    return all_notices(study)


def notices_panel(session: Session) -> QWidget:
    quiet = label(
        "Nothing to report. Warnings on the data, the fit and the prices gather here.", "muted", True
    )
    quiet.setAlignment(Qt.AlignmentFlag.AlignTop)
    bar = NoticeBar(shown=_MOST_SHOWN, grouped=True)
    bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
    panel = column(quiet, bar)
    panel.setMinimumWidth(260)

    def show(notices: tuple[Notice, ...] | Refusal) -> None:
        found = () if isinstance(notices, Refusal) else notices
        bar.show_notices(found)
        quiet.setVisible(not found)

    Watcher(session, panel, _notices, show, live=False)
    return panel
