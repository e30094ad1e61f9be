"""A failure or a piece of news across the top of the window, in place of a pop-up."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel

from engine.core.notices import Refusal
from gui.theme import icon, tokens
from gui.widgets.text import button, label


class MessageBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("message")
        self._icon = QLabel()
        self.text = label("", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 4, 8, 4)
        row.addWidget(self._icon)
        row.addWidget(self.text, 1)
        row.addWidget(button("Dismiss", self.hide))
        self.hide()

    def tell(self, message: Refusal | str) -> None:
        failed = isinstance(message, Refusal)
        colour = tokens().error if failed else tokens().accent
        self._icon.setPixmap(icon("alert-circle-outline" if failed else "check", colour).pixmap(20))
        self.setStyleSheet(f"#message {{ background: palette(base); border-bottom: 2px solid {colour}; }}")
        self.text.setText(str(message))
        self.show()
