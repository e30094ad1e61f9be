"""Notices, inline beside the figures they qualify."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from engine.core.acceptance import marked
from engine.core.notices import Notice, distinct
from gui.widgets.acceptances import Acceptances, acceptances_around
from gui.widgets.notice_row import NoticeRow
from gui.widgets.text import empty_layout, label

_TALLEST = 180
_LEAST = 24
_SETTLE_MS = 30


def _group(notice: Notice) -> str:
    return "Open" if notice.is_open else "Accepted" if notice.reason else "Notes"


class NoticeBar(QScrollArea):
    """Shows the first `shown` notices, open warnings first, and folds the rest behind "n more".

    It asks for the height of its text, but scrolls rather than make the window grow. Inside the main window
    its warnings can be accepted. `grouped` suits a tall, narrow list: it adds a heading to each kind.
    """

    reshaped = Signal()

    def __init__(self, shown: int = 2, grouped: bool = False) -> None:
        super().__init__()
        self.notices: tuple[Notice, ...] = ()
        self._given: tuple[Notice, ...] = ()
        self._shown = shown
        self._grouped = grouped
        self._unfolded = False
        self._acceptances: Acceptances | None = None
        self._listed: list[NoticeRow] = []
        content = QWidget()
        self._rows = QVBoxLayout(content)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(4 if grouped else 2)
        self._rows.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setWidget(content)
        content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.hide()

    def show_notices(self, notices: Iterable[Notice]) -> None:
        self._given = distinct(notices)
        self._follow()
        self.setVisible(bool(self._given))

    def showEvent(self, event: QShowEvent) -> None:
        """Only now is the bar sure to have its place in a window."""
        super().showEvent(event)
        if self._acceptances is None and (found := acceptances_around(self)):
            self._acceptances = found
            found.changed.connect(self._follow)
            self.notices = ()
            self._follow()

    def sizeHint(self) -> QSize:
        height = self._rows.totalHeightForWidth(self.width()) if self.notices else 0
        return QSize(self.width(), min(height, _TALLEST))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, _LEAST if self.notices else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.updateGeometry()

    def _toggle(self) -> None:
        self._unfolded = not self._unfolded
        self._fill()

    def _follow(self) -> None:
        notices = marked(self._given, self._acceptances.accepted) if self._acceptances else self._given
        if notices != self.notices:
            self.notices = notices
            self._fill()

    def _fill(self) -> None:
        """A reason that is being typed outlasts new figures."""
        drafts = {
            (row.notice.code, row.notice.subject): (row.draft, row.isAncestorOf(self.window().focusWidget()))
            for row in self._listed
            if row.draft is not None
        }
        if self.isAncestorOf(self.window().focusWidget()):
            self.setFocus()  # or it would jump to some field, which would take the next Ctrl+Z
        empty_layout(self._rows)
        self._listed = []
        folded = len(self.notices) - self._shown
        for position, notice in enumerate(self.notices[: None if self._unfolded else self._shown], 1):
            if self._grouped and not (self._listed and _group(self._listed[-1].notice) == _group(notice)):
                self._add_heading(_group(notice))
            row = self._add_row(notice)
            if position == self._shown and folded > 0:
                row.add_link("Show fewer" if self._unfolded else f"{folded:,} more", self._toggle)
            row.show()
            if notice.is_open and notice.acceptable and (notice.code, notice.subject) in drafts:
                row.ask_for_reason(*drafts.pop((notice.code, notice.subject)))
        self._reshape()

    def _add_heading(self, group: str) -> None:
        heading = label(f"{group} ({sum(_group(notice) == group for notice in self.notices):,})", "heading")
        heading.setContentsMargins(0, 10 if self._listed else 0, 0, 0)
        self._rows.addWidget(heading)
        heading.show()

    def _add_row(self, notice: Notice) -> NoticeRow:
        row = NoticeRow(notice, self._acceptances is not None, self._grouped)
        if self._acceptances:
            row.decided.connect(self._acceptances.decided)
        row.reshaped.connect(self._reshape)
        self._rows.addWidget(row)
        self._listed.append(row)
        return row

    def _reshape(self) -> None:
        self._rows.invalidate()
        self.updateGeometry()
        self.reshaped.emit()
        if any(row.draft is not None for row in self._listed):
            QTimer.singleShot(_SETTLE_MS, self, self._reveal_field)

    def _reveal_field(self) -> None:
        focused = self.focusWidget()
        if focused is not None and self.isAncestorOf(focused):
            self.ensureWidgetVisible(focused, 0, 8)
