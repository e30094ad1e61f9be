"""Labels, tooltips and buttons that show users' text as it is, never as markup."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QLayout, QPushButton, QWidget

from gui import theme


def label(text: str, role: str = "", wrap: bool = False) -> QLabel:
    """Roles: heading, title, figure, muted, warning, error."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def restyle(widget: QWidget, name: str, value: str | bool) -> None:
    """Change a property that the style sheet selects on; Qt does not notice by itself."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def plain_tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup that spells out the text. It wraps, too."""
    return f'<p style="white-space: pre-wrap">{html.escape(text, quote=False)}</p>' if text else ""


def button(text: str, on_click: Callable[[], object], accent: bool = False, icon: str = "") -> QPushButton:
    widget = QPushButton(text.replace("&", "&&"))
    widget.setProperty("accent", accent)
    widget.setAutoDefault(False)
    if icon:
        widget.setIcon(theme.icon(icon, "on_accent" if accent else None))
    widget.clicked.connect(lambda: on_click())
    return widget


def link(text: str, on_click: Callable[[], object]) -> QPushButton:
    """A button that looks like a link."""
    widget = button(text, on_click)
    widget.setProperty("link", True)
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return widget


def empty_layout(layout: QLayout) -> None:
    """Remove and delete a layout's widgets; safe from within one of their own signals."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


class IconLabel(QWidget):
    """An icon on its own. Unlike a pixmap in a label, it follows the theme and the screen's scale."""

    def __init__(self, name: str, colour: str | None = None, size: int = 16) -> None:
        super().__init__()
        self._icon = theme.icon(name, colour)
        self.setFixedSize(QSize(size, size))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())
