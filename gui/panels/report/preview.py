"""The Summary sheet's content and the list of sheets, before anything is written."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QScrollArea, QWidget

from engine.core.exhibits import Table
from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress
from engine.report.sheets import summary
from engine.report.workbook import contents
from engine.study.document import ReportChoices, Study
from engine.study.steps import price
from gui.results import Compute, Result, Watcher, plainly
from gui.session import Session
from gui.widgets.notice_bar import NoticeBar
from gui.widgets.text import empty_layout, label
from gui.workspace import column

Lines = tuple[tuple[str, str], ...]


def _figures(study: Study) -> Study:
    """Typing a name or a comment changes no figure."""
    return replace(study, report=ReportChoices())


def _prices(study: Study, progress: Progress) -> Table:
    """Its notices are among those listed further down."""
    return replace(price.price_table(study, progress), notices=())


class Captioned(QFrame):
    """A card of sentences, each after its caption."""

    def __init__(self, session: Session, title: str, lines: Callable[[Study], Lines]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._title = title
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 8, 10, 8)
        self._grid.setHorizontalSpacing(16)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        compute: Compute[Lines] = plainly(lines)
        Watcher(session, self, compute, self._show, self.setDisabled, title=title, depends=_figures)

    def _show(self, lines: Lines | Refusal) -> None:
        empty_layout(self._grid)
        self._grid.addWidget(label(self._title, "heading"), 0, 0, 1, 2)
        for row, (caption, text) in enumerate(
            (("", lines.cause),) if isinstance(lines, Refusal) else lines, 1
        ):
            sentence = label(text, wrap=True)
            sentence.setMinimumWidth(1)
            self._grid.addWidget(label(caption, "muted"), row, 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(sentence, row, 1)


class Preview(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.prices = Result(session, _prices, "Layer prices", compact=True, long=True, depends=_figures)
        self.basis = Captioned(session, "Basis", summary.basis)
        self.sheets = Captioned(session, "Sheets that will be written", contents)
        self.notices = NoticeBar(shown=4)
        chart = Result(
            session, summary.comparison_plot, "Burning cost and model loss", compact=True, depends=_figures
        )
        chart.setMinimumHeight(200)
        middle = QWidget()
        across = QHBoxLayout(middle)
        across.setContentsMargins(0, 0, 0, 0)
        across.setSpacing(8)
        across.addWidget(self.basis, 5)
        across.addWidget(chart, 4)
        self.setWidget(column(self.prices, self.notices, (middle, 1), self.sheets))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        Watcher(
            session, self, summary.notices, self._show_notices, title="Warnings", long=True, depends=_figures
        )

    def _show_notices(self, notices: tuple[Notice, ...] | Refusal) -> None:
        found = () if isinstance(notices, Refusal) else notices
        self.notices.show_notices(tuple(notice for notice in found if notice.level == "warning"))
