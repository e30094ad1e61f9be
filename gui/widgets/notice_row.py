"""One notice: its mark, its sentence and, for a warning, the way to accept or reopen it."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from engine.core.notices import Notice
from gui.widgets.text import IconLabel, button, label, link


def _mark(notice: Notice) -> IconLabel:
    if notice.reason:
        return IconLabel("check-circle-outline", "muted")
    if notice.refused:
        return IconLabel("alert-octagon-outline", "error")
    if notice.is_open:
        return IconLabel("alert-outline", "warning")
    return IconLabel("information-outline", "accent")


def _sentence(text: str, role: str = "") -> QLabel:
    sentence = label(text, role, wrap=True)
    sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    sentence.setMinimumWidth(1)
    return sentence


class _ReasonField(QWidget):
    given = Signal(str)
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.editor = QLineEdit(placeholderText="Why is this acceptable?")
        self.editor.setAccessibleName("Reason for accepting")
        self.editor.returnPressed.connect(self._give)
        self.editor.textChanged.connect(self._follow_text)
        self._confirm = button("OK", self._give, accent=True)
        self._confirm.setEnabled(False)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 2, 0, 2)
        row.setSpacing(6)
        row.addWidget(self.editor, 1)
        row.addWidget(self._confirm)
        row.addWidget(link("Cancel", self.cancelled.emit))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        else:
            super().keyPressEvent(event)

    def _follow_text(self, text: str) -> None:
        self._confirm.setEnabled(bool(text.strip()))

    def _give(self) -> None:
        if self.editor.text().strip():
            self.given.emit(self.editor.text())


class NoticeRow(QFrame):
    """Links stand beside the sentence, or under it if the row is `narrow`."""

    decided = Signal(Notice, str)
    reshaped = Signal()

    def __init__(self, notice: Notice, decidable: bool, narrow: bool) -> None:
        super().__init__()
        self.notice = notice
        self._field: _ReasonField | None = None
        state = "accepted" if notice.reason else notice.level
        self.setProperty("role", f"{state}-notice")
        self.setAccessibleName(state)
        self._lines = QVBoxLayout()
        self._lines.setSpacing(2)
        self._lines.addWidget(_sentence(notice.text, "muted" if notice.reason else ""))
        if notice.reason:
            self._lines.addWidget(_sentence(f"Accepted: {notice.reason}"))
        self._links = QHBoxLayout()
        self._links.setSpacing(12)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.setSpacing(8)
        layout.addWidget(_mark(notice), alignment=Qt.AlignmentFlag.AlignTop)
        layout.addLayout(self._lines, 1)
        (self._lines if narrow else layout).addLayout(self._links)
        self._links.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)
        if decidable and notice.reason:
            self.add_link("Reopen", lambda: self.decided.emit(notice, ""))
        elif decidable and notice.acceptable:
            self._accept = self.add_link("Accept", self.ask_for_reason)

    @property
    def draft(self) -> str | None:
        """The reason being typed, if the field is open."""
        return self._field.editor.text() if self._field else None

    def add_link(self, text: str, on_click: Callable[[], object]) -> QWidget:
        widget = link(text, on_click)
        self._links.addWidget(widget, alignment=Qt.AlignmentFlag.AlignTop)
        return widget

    def ask_for_reason(self, draft: str = "", focus: bool = True) -> None:
        field = self._field = _ReasonField()
        field.editor.setText(draft)
        field.given.connect(lambda reason: self.decided.emit(self.notice, reason))
        field.cancelled.connect(self._close_field)
        self._lines.insertWidget(1, field)
        field.show()
        if focus:
            field.editor.setFocus()
        self._accept.hide()
        self.reshaped.emit()

    def _close_field(self) -> None:
        self._accept.show()
        self._accept.setFocus()
        if self._field:
            self._field.hide()
            self._field.deleteLater()
        self._field = None
        self.reshaped.emit()
