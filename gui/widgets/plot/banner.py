"""A sentence laid over the foot of a plot."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QWidget

from gui.widgets.text import IconLabel, label, link


class Banner(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("role", "warning-notice")
        self._text = label("", wrap=True)
        self._text.setMinimumWidth(1)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 4, 8, 4)
        self._row.addWidget(IconLabel("alert-outline", "warning"), alignment=Qt.AlignmentFlag.AlignTop)
        self._row.addWidget(self._text, 1)
        self._row.addWidget(link("Close", self.hide), alignment=Qt.AlignmentFlag.AlignTop)
        self.hide()

    def say(self, text: str) -> None:
        self._text.setText(text)
        self.setVisible(bool(text))
        self.place()

    def place(self) -> None:
        if not self.isHidden() and (parent := self.parentWidget()) is not None:
            height = min(self._row.totalHeightForWidth(parent.width()), parent.height())
            self.setGeometry(0, parent.height() - height, parent.width(), height)
