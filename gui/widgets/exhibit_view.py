"""A card that shows any exhibit with its title and notices, or the reason why there is none."""

from functools import cached_property
from typing import TypeVar

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.core.exhibits import Exhibit, Headline, Plot, Table
from engine.core.notices import Refusal, distinct
from gui.theme import tokens
from gui.widgets.exhibit_header import ExhibitHeader
from gui.widgets.headline import HeadlineView
from gui.widgets.notice_bar import NoticeBar
from gui.widgets.plot.style import faded
from gui.widgets.plot_view import PlotView
from gui.widgets.table_view import TableView
from gui.widgets.text import IconLabel, label, restyle

W = TypeVar("W", bound=QWidget)


class _Veil(QWidget):
    """Dims what lies beneath. An opacity effect would paint it all twice."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.over_card = True
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(
                self.rect(), faded(tokens().surface if self.over_card else tokens().window, 0.55)
            )


class _Cause(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = label("", "muted", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setMinimumWidth(1)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 8, 8, 8)
        row.setSpacing(8)
        row.addStretch(1)
        row.addWidget(IconLabel("information-outline", size=20))
        row.addWidget(self.text, 100)
        row.addStretch(1)

    def say(self, cause: str) -> None:
        self.text.setText(cause)
        self.text.setMaximumWidth(min(self.text.fontMetrics().horizontalAdvance(cause) + 8, 560))


class ExhibitView(QFrame):
    """`title` stands until an exhibit brings its own; `show_title=False` suits a dock that has one already.

    If `compact`, notices fold into an icon in the header, and a table is only as tall as its rows.
    """

    dragged = Signal(str, float, bool)
    cell_clicked = Signal(int, int)

    def __init__(self, title: str = "", *, compact: bool = False, show_title: bool = True) -> None:
        super().__init__()
        self.result: Exhibit | Refusal | None = None
        self._title = title
        self._compact = compact
        self._show_title = show_title
        self.header = ExhibitHeader()
        self.notice_bar = NoticeBar()
        self._blank = QWidget()
        self._note = label("", "muted", wrap=True)
        self._body = self._blank

        self._main = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._main.addWidget(self.header, alignment=Qt.AlignmentFlag.AlignTop)
        self._main.addWidget(self._blank, 1)
        self._column = QVBoxLayout(self)
        self._column.setSpacing(4)
        self._column.addLayout(self._main, 1)
        self._column.addWidget(self._note)
        self._column.addWidget(self.notice_bar)
        self._veil = _Veil(self)
        self._note.hide()
        self._set_card(True)
        self.set_title_visible(show_title)

    # Each body is made on first use: a workspace has many cards, and styling a widget is slow.

    @cached_property
    def plot_view(self) -> PlotView:
        view = PlotView()
        view.dragged.connect(self._on_drag)
        return self._added(view)

    @cached_property
    def table_view(self) -> TableView:
        view = TableView(fit_rows=self._compact)
        view.setStyleSheet("QTableView { border: none; }")
        view.cell_clicked.connect(self.cell_clicked)
        return self._added(view)

    @cached_property
    def headline_view(self) -> HeadlineView:
        return self._added(HeadlineView())

    @cached_property
    def _cause(self) -> _Cause:
        return self._added(_Cause())

    def _added(self, body: W) -> W:
        body.hide()
        self._main.insertWidget(self._main.indexOf(self._blank), body, 1)
        return body

    def show_result(self, result: Exhibit | Refusal) -> None:
        self.result = result
        self.set_stale(False)
        if isinstance(self._body, PlotView) and self._body.is_dragging:
            self._show_during_drag(result)
            return
        if isinstance(result, Plot | Table):
            self._title = result.title or self._title
        self.set_title_visible(self._show_title)
        if isinstance(result, Refusal):
            self._cause.say(result.cause)
            self._show_body(self._cause)
        elif isinstance(result, Plot):
            self.plot_view.show_plot(result)
            self._show_body(self.plot_view)
        elif isinstance(result, Table):
            self.table_view.show_table(result)
            self._show_body(self.table_view)
        else:
            self.headline_view.show_headline(result)
            self._show_body(self.headline_view)
        self._set_card(not isinstance(result, Headline))
        self.header.set_help(result.help if isinstance(result, Plot) else "")
        self.header.set_menu(self.plot_view.menu if isinstance(result, Plot) else None)
        self._note.setText(result.note if isinstance(result, Table) else "")
        self._note.setVisible(bool(self._note.text()))
        notices = () if isinstance(result, Refusal) else distinct(result.notices)
        if self._compact:
            self.header.set_notices(notices)
        else:
            self.notice_bar.show_notices(notices)
        if not isinstance(result, Refusal):
            snug = isinstance(result, Headline) or (self._compact and isinstance(result, Table))
            policy = QSizePolicy.Policy
            self.setSizePolicy(policy.Preferred, policy.Maximum if snug else policy.Preferred)

    def set_title_visible(self, visible: bool) -> None:
        self._show_title = visible
        self.header.set_title(self._title if visible else "")
        self.setAccessibleName(self._title)

    def set_stale(self, stale: bool) -> None:
        self._veil.setVisible(stale and self.result is not None)

    @property
    def is_stale(self) -> bool:
        return not self._veil.isHidden()

    def add_to_header(self, widget: QWidget) -> None:
        self.header.add(widget)

    def set_marker(self, handle: str, value: float) -> None:
        if isinstance(self._body, PlotView):
            self._body.set_marker(handle, value)

    def sizeHint(self) -> QSize:
        """Wrapped text is measured at the width that it has, not at one that Qt guesses."""
        hint = super().sizeHint()
        return QSize(hint.width(), self.heightForWidth(self.width())) if self.hasHeightForWidth() else hint

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.updateGeometry()
        self._veil.setGeometry(self.contentsRect())

    def _show_during_drag(self, result: Exhibit | Refusal) -> None:
        """Whatever would hide or resize the plot waits until the marker is let go."""
        self.plot_view.show_problem(result.cause if isinstance(result, Refusal) else "")
        if isinstance(result, Plot):
            self.plot_view.show_plot(result)
            if self._compact:
                self.header.set_notices(distinct(result.notices))

    def _on_drag(self, handle: str, value: float, finished: bool) -> None:
        if finished and self.result is not None:
            self.plot_view.show_problem("")
            self.show_result(self.result)
            self.set_marker(handle, value)
        self.dragged.emit(handle, value, finished)

    def _show_body(self, shown: QWidget) -> None:
        if shown is not self._body:
            self._body.hide()
            self._body = shown
            shown.show()

    def _set_card(self, card: bool) -> None:
        """Headline figures are cards themselves. Without a title, their notices sit beside them."""
        restyle(self, "role", "card" if card else "")
        self._veil.over_card = card
        self._column.setContentsMargins(*((8, 6, 8, 6) if card else (0, 0, 0, 0)))
        beside = not card and not self.header.title.text()
        self._main.setDirection(
            QBoxLayout.Direction.RightToLeft if beside else QBoxLayout.Direction.TopToBottom
        )
        self._main.setSpacing(0 if beside else 2)
