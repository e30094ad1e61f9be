"""The top line of an exhibit's card: title, help, folded notices and the panel's own controls."""

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMenu, QToolButton, QVBoxLayout, QWidget

from engine.core.acceptance import marked
from engine.core.formats import counted
from engine.core.notices import Notice
from gui.theme import icon
from gui.widgets.acceptances import Acceptances, acceptances_around
from gui.widgets.notice_bar import NoticeBar
from gui.widgets.text import label, plain_tooltip

_POPUP_WIDTH = 400


class _Title(QLabel):
    """Shortened to fit, so that a long title never widens the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", "heading")

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, text)


def _tool(name: str, icon_name: str) -> QToolButton:
    tool = QToolButton()
    tool.setAccessibleName(name)
    tool.setIcon(icon(icon_name))
    tool.setIconSize(QSize(16, 16))
    tool.setFixedHeight(22)
    tool.setStyleSheet("QToolButton { padding: 0 1px; }")
    tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return tool


class ExhibitHeader(QWidget):
    """Has no height while it has nothing to show."""

    def __init__(self) -> None:
        super().__init__()
        self._help = ""
        self._notices: tuple[Notice, ...] = ()
        self._menu: QMenu | None = None
        self._acceptances: Acceptances | None = None
        self.title = _Title()
        self.help_button = _tool("What to look for", "help-circle-outline")
        self.help_button.clicked.connect(self._open_help)
        self.notice_button = _tool("Notices", "alert-outline")
        self.notice_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.notice_button.clicked.connect(self._open_notices)
        self.menu_button = _tool("Copy or save the plot", "dots-horizontal")
        self.menu_button.setToolTip(
            "Copy or save the plot. The wheel zooms, and a double click resets the view."
        )
        self.menu_button.clicked.connect(self._open_menu)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        for widget in (self.title, self.help_button, self.notice_button, self.menu_button):
            self._row.addWidget(widget)
            widget.hide()
        self._row.insertStretch(2, 1)

    def add(self, widget: QWidget) -> None:
        self._row.insertWidget(self._row.indexOf(self.menu_button), widget)

    def lead(self, widget: QWidget) -> None:
        """A control that stands where the title does."""
        self._row.insertWidget(0, widget)

    def set_title(self, text: str) -> None:
        self.title.setText(text)
        self.title.setToolTip(plain_tooltip(text))
        self.title.setVisible(bool(text))

    def set_help(self, text: str) -> None:
        self._help = text
        self.help_button.setToolTip(plain_tooltip(text))
        self.help_button.setVisible(bool(text))

    def set_menu(self, menu: QMenu | None) -> None:
        self._menu = menu
        self.menu_button.setVisible(menu is not None)

    def set_notices(self, notices: tuple[Notice, ...]) -> None:
        if notices == self._notices:
            return
        self._notices = notices
        self._show_notices()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._acceptances is None and (found := acceptances_around(self)):
            self._acceptances = found
            found.changed.connect(self._show_notices)
            self._show_notices()

    def _show_notices(self) -> None:
        notices = marked(self._notices, self._acceptances.accepted if self._acceptances else ())
        warns = any(notice.is_open for notice in notices)
        tool = self.notice_button
        tool.setIcon(icon("alert-outline", "warning") if warns else icon("information-outline", "accent"))
        tool.setText(str(len(notices)))
        tool.setAccessibleName(counted(len(notices), "notice"))
        tool.setToolTip("".join(plain_tooltip(notice.with_reason) for notice in notices[:5]))
        tool.setVisible(bool(notices))

    def _open_menu(self) -> None:
        if self._menu is not None:
            corner = self.menu_button.mapToGlobal(self.menu_button.rect().bottomRight())
            self._menu.popup(corner - QPoint(self._menu.sizeHint().width(), 0))

    def _open_help(self) -> None:
        popup = self._popup_with(label(self._help, wrap=True))
        self._open(popup, self.help_button)

    def _open_notices(self) -> None:
        bar = NoticeBar(shown=len(self._notices))
        popup = self._popup_with(bar)
        bar.reshaped.connect(popup.adjustSize)
        bar.show_notices(self._notices)
        self._open(popup, self.notice_button)

    def _popup_with(self, content: QWidget) -> QFrame:
        popup = QFrame(self, Qt.WindowType.Popup)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        popup.setProperty("role", "card")
        layout = QVBoxLayout(popup)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.addWidget(content)
        content.setFixedWidth(_POPUP_WIDTH)
        return popup

    def _open(self, popup: QFrame, under: QWidget) -> None:
        popup.adjustSize()
        screen = self.screen().availableGeometry()
        corner = under.mapToGlobal(under.rect().bottomLeft())
        popup.move(
            max(min(corner.x(), screen.right() - popup.width()), screen.left()),
            min(corner.y() + 2, screen.bottom() - popup.height()),
        )
        popup.show()
