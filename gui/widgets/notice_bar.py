"""Notices, inline beside the figures they qualify."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from engine.core.notices import Notice, distinct
from gui.widgets.text import IconLabel, empty_layout, label, link

_TALLEST = 180
_LEAST = 24


class NoticeBar(QScrollArea):
    """Shows the first `shown` notices, warnings first, and folds the rest behind "n more".

    It asks for the height of its text, but scrolls rather than make the window grow.
    """

    def __init__(self, shown: int = 2) -> None:
        super().__init__()
        self.notices: tuple[Notice, ...] = ()
        self._shown = shown
        self._unfolded = False
        content = QWidget()
        self._rows = QVBoxLayout(content)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(2)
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
        notices = distinct(notices)
        if notices != self.notices:
            self.notices = notices
            self._fill()
        self.setVisible(bool(notices))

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

    def _fill(self) -> None:
        empty_layout(self._rows)
        folded = len(self.notices) - self._shown
        for position, notice in enumerate(self.notices[: None if self._unfolded else self._shown], 1):
            row = self._row(notice, folded if position == self._shown else 0)
            self._rows.addWidget(row)
            row.show()
        self.updateGeometry()

    def _row(self, notice: Notice, folded: int) -> QFrame:
        row = QFrame()
        row.setProperty("role", f"{notice.level}-notice")
        row.setAccessibleName(notice.level)
        warns = notice.level == "warning"
        mark = IconLabel("alert-outline", "warning") if warns else IconLabel("information-outline", "accent")
        text = label(notice.text, wrap=True)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        text.setMinimumWidth(1)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.setSpacing(8)
        layout.addWidget(mark, alignment=Qt.AlignmentFlag.AlignTop)
        layout.addWidget(text, 1)
        if folded > 0:
            toggle = link("Show fewer" if self._unfolded else f"{folded:,} more", self._toggle)
            layout.addWidget(toggle, alignment=Qt.AlignmentFlag.AlignTop)
        return row
