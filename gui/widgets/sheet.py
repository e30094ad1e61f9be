"""What result tables and editable grids share: their look, column widths and copying."""

from collections.abc import Iterable

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
)
from PySide6.QtGui import QContextMenuEvent, QFont, QFontMetrics, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QSizePolicy, QTableView

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
WIDEST = 420
"""Longer text is cut short, and shown whole in its tooltip."""
_PADDING = 22


def tabular_font(strong: bool = False) -> QFont:
    """The view's own font with digits of equal width."""
    font = QFont()
    font.setFeature(QFont.Tag("tnum"), 1)
    if strong:
        font.setWeight(QFont.Weight.DemiBold)
    return font


def heading_alignment(alignment: Qt.AlignmentFlag) -> int:
    return alignment.value | Qt.TextFlag.TextWordWrap.value


def text_width(texts: Iterable[str], font: QFont) -> int:
    metrics = QFontMetrics(font)
    return min(WIDEST, max(map(metrics.horizontalAdvance, texts), default=0)) + _PADDING


class Sheet(QTableView):
    """Columns fit their content and share the spare width. With `fit_rows`, the height fits the rows too."""

    def __init__(self, model: QAbstractTableModel, fit_rows: bool) -> None:
        super().__init__()
        self._fit_rows = fit_rows
        self._content_widths: list[int] = []
        self._natural_width = 0
        self._fitting = False
        self._sized_by_hand = False
        model.setParent(self)
        self.setModel(model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        columns, rows = self.horizontalHeader(), self.verticalHeader()
        for header in (columns, rows):
            # A header that shares the selection visits every selected cell each time it is painted.
            header.setSelectionModel(QItemSelectionModel(model, header))
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(max(26, self.fontMetrics().height() + 8))
        rows.hide()
        columns.sectionResized.connect(self._column_resized)
        if fit_rows:
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)

    def copy(self) -> None:
        raise NotImplementedError

    def content_width(self, column: int) -> int:
        raise NotImplementedError

    def stretches(self, column: int) -> bool:
        return True

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction("Copy", QKeySequence.StandardKey.Copy, self.copy)
        menu.addAction("Select all", QKeySequence.StandardKey.SelectAll, self.selectAll)

    def selected_lines(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that hold a selected cell."""
        selection = self.selectionModel().selection()
        blocks = [selection.at(position) for position in range(selection.count())]
        return (
            sorted({row for block in blocks for row in range(block.top(), block.bottom() + 1)}),
            sorted({column for block in blocks for column in range(block.left(), block.right() + 1)}),
        )

    def measure(self) -> None:
        """Call when the content has changed."""
        widths = [self.content_width(column) for column in range(self.model().columnCount())]
        self._sized_by_hand &= len(widths) == len(self._content_widths)
        self._content_widths = widths
        self._fit_columns()
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        frame, rows = 2 * self.frameWidth(), self.verticalHeader()
        width = self._natural_width + frame + (0 if rows.isHidden() else rows.sizeHint().width())
        if not self._fit_rows:
            return QSize(min(width, 900), super().sizeHint().height())
        scrolls = self.horizontalHeader().length() > self.viewport().width()
        bar = self.horizontalScrollBar().sizeHint().height() if scrolls else 0
        return QSize(min(width, 900), self.horizontalHeader().minimumHeight() + rows.length() + bar + frame)

    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().boundedTo(self.sizeHint())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()
            self.updateGeometry()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and self.model() is not None:
            self.measure()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    def _column_resized(self) -> None:
        self._sized_by_hand |= not self._fitting and self.horizontalHeader().underMouse()

    def _widths(self, lines: int) -> list[int]:
        """Column widths if headings may take one line, or two."""
        widths = []
        for column, content in enumerate(self._content_widths):
            words = str(self.model().headerData(column, Qt.Orientation.Horizontal) or "").split(" ")
            cuts = range(len(words) if lines == 2 else 1)
            parts = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in cuts)
            widths.append(max(content, min(text_width(part, self.font()) for part in parts)))
        return widths

    def _fit_columns(self, may_narrow: bool = True) -> None:
        if self._sized_by_hand or self._fitting:
            return
        self._fitting = True
        room = self.viewport().width()
        unwrapped = self._widths(1)
        self._natural_width = sum(unwrapped)
        widths = unwrapped if self._natural_width <= room else self._widths(2)
        lines = 1 if widths == unwrapped else 2
        self.horizontalHeader().setFixedHeight(lines * self.fontMetrics().lineSpacing() + 13)
        growing = [column for column in range(len(widths)) if self.stretches(column)]
        share, rest = divmod(max(0, room - sum(widths)), len(growing) or 1)
        for position, column in enumerate(growing):
            widths[column] += share + (position < rest)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        self.updateGeometries()
        self._fitting = False
        # A scroll bar may have come or gone. Narrowing once only keeps the two bars from taking turns.
        if self.viewport().width() > room or (may_narrow and self.viewport().width() < room):
            self._fit_columns(may_narrow=False)
