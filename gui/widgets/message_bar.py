"""A failure or a piece of news across the top of the window, in place of a pop-up."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout

from engine.core.notices import Refusal
from gui.theme import tokens
from gui.widgets.text import IconLabel, button, label


class MessageBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("message")
        self._failed = IconLabel("alert-circle-outline", "error", 20)
        self._done = IconLabel("check", "accent", 20)
        self.text = label("", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 4, 8, 4)
        row.addWidget(self._failed)
        row.addWidget(self._done)
        row.addWidget(self.text, 1)
        row.addWidget(button("Dismiss", self.hide))
        self.hide()

    def tell(self, message: Refusal | str) -> None:
        failed = isinstance(message, Refusal)
        colour = tokens().error if failed else tokens().accent
        self._failed.setVisible(failed)
        self._done.setVisible(not failed)
        self.setStyleSheet(f"#message {{ background: palette(base); border-bottom: 2px solid {colour}; }}")
        self.text.setText(str(message))
        self.show()
