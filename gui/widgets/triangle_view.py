"""Figures by origin and age: a triangle, its heat map, or the factors beneath it.

Only the cells in view are formatted and painted, so 120 by 120 costs what 10 by 10 does.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QMenu, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from engine.core.arrays import FloatArray
from engine.core.formats import Cell, Kind, money_decimals, text_of
from gui.theme import tokens
from gui.widgets.blocks import read_block, write_block
from gui.widgets.plot.style import faded
from gui.widgets.sheet import LEFT, RIGHT, ROOT, Index, Sheet, tabular_font, text_width
from gui.widgets.text import plain_tooltip

_Role = Qt.ItemDataRole
_HOTTEST = 0.4
_INSET = 8


class Look(Flag):
    PLAIN = 0
    FUTURE = auto()
    MISSING = auto()
    STRUCK = auto()
    MUTED = auto()
    STRONG = auto()
    TYPED = auto()
    EDITABLE = auto()


@dataclass(frozen=True)
class Entry:
    """`heat` runs from -1, far below its column, to 1, far above."""

    value: Cell = None
    look: Look = Look.PLAIN
    hint: str = ""
    heat: float = 0.0


@dataclass(frozen=True, eq=False)
class Matrix:
    """`extent` holds the figures that decide the columns' width and decimals."""

    rows: Sequence[str]
    columns: Sequence[str]
    entry: Callable[[int, int], Entry]
    kind: Kind
    extent: FloatArray


class _Model(QAbstractTableModel):
    typed = Signal(int, int, object)

    def __init__(self) -> None:
        super().__init__()
        self.matrix = Matrix((), (), lambda row, column: Entry(), Kind.TEXT, np.zeros(0))
        self.extremes: list[float] = []
        self._decimals = 0

    def set_matrix(self, matrix: Matrix) -> None:
        rows, columns = len(matrix.rows), len(matrix.columns)
        # The same shape keeps the selection, the scroll position and an open editor.
        reset = (rows, columns) != (self.rowCount(), self.columnCount()) or not rows * columns
        if reset:
            self.beginResetModel()
        renamed = (matrix.rows, matrix.columns) != (self.matrix.rows, self.matrix.columns)
        self.matrix = matrix
        finite = matrix.extent[np.isfinite(matrix.extent)]
        self.extremes = [float(finite.min()), float(finite.max())] if finite.size else [0.0]
        self._decimals = money_decimals(self.extremes) if (finite % 1).any() else 0
        if reset:
            self.endResetModel()
        elif renamed:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)

    def entry(self, index: Index) -> Entry:
        return self.matrix.entry(index.row(), index.column())

    def text(self, value: Cell) -> str:
        return text_of(value, self.matrix.kind, self._decimals)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.matrix.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.matrix.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if Look.EDITABLE in self.entry(index).look else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        match role:
            case _Role.DisplayRole | _Role.EditRole:
                return self.text(self.entry(index).value)
            case _Role.ToolTipRole:
                return plain_tooltip(self.entry(index).hint)
            case _Role.AccessibleDescriptionRole:
                return self.entry(index).hint
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        # The text shown is rounded: passing through a cell must not change its value.
        if value != self.data(index):
            self.typed.emit(index.row(), index.column(), [value])
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        horizontal = orientation == Qt.Orientation.Horizontal
        headings = self.matrix.columns if horizontal else self.matrix.rows
        if role == _Role.DisplayRole and 0 <= section < len(headings):
            return headings[section]
        return (RIGHT if horizontal else LEFT).value if role == _Role.TextAlignmentRole else None


class _Painter(QStyledItemDelegate):
    def __init__(self, view: "TriangleView", model: _Model) -> None:
        super().__init__(view)
        self._model = model
        self._fonts = {strong: tabular_font(strong) for strong in (False, True)}

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry, colours = self._model.entry(index), tokens()
        look, box = entry.look, option.rect.adjusted(0, 0, -1, -1)
        if Look.FUTURE in look:
            painter.fillRect(box, faded(colours.muted, 0.1))
        elif Look.MISSING in look:
            painter.fillRect(box, QBrush(faded(colours.muted, 0.45), Qt.BrushStyle.BDiagPattern))
        elif entry.heat and math.isfinite(entry.heat):
            painter.fillRect(box, faded(colours.series[entry.heat > 0], _HOTTEST * min(abs(entry.heat), 1)))
        painter.save()
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        if selected or Look.EDITABLE in look:
            painter.setPen(QColor(colours.accent if selected else colours.border))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        if text := self._model.text(entry.value):
            font = self._fonts[Look.STRONG in look].resolve(option.font)
            font.setStrikeOut(Look.STRUCK in look)
            font.setItalic(Look.TYPED in look)
            quiet = look & (Look.MUTED | Look.STRUCK | Look.FUTURE)
            painter.setFont(font)
            painter.setPen(
                QColor(colours.accent if Look.TYPED in look else colours.muted if quiet else colours.text)
            )
            box.adjust(2, 0, -_INSET, 0)
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, RIGHT.value, text)
        painter.restore()


class TriangleView(Sheet):
    """`pressed_cell` is a plain click, Space or Enter; `opened` is a double click or Enter.

    `typed` gives a row, a column and the texts entered from there rightwards.
    """

    pressed_cell = Signal(int, int)
    opened = Signal(int, int)
    typed = Signal(int, int, object)

    def __init__(self, name: str, fit_rows: bool = False) -> None:
        model = _Model()
        self._leader: TriangleView | None = None
        self._follower: TriangleView | None = None
        self._width = 0
        self._model = model
        super().__init__(model, fit_rows)
        self.setAccessibleName(name)
        self.setItemDelegate(_Painter(self, model))
        self.setTabKeyNavigation(False)
        self.verticalHeader().show()
        self.verticalHeader().setDefaultSectionSize(max(22, self.fontMetrics().height() + 5))
        trigger = Sheet.EditTrigger
        self.setEditTriggers(trigger.AnyKeyPressed | trigger.DoubleClicked | trigger.EditKeyPressed)
        model.typed.connect(self.typed)
        self.clicked.connect(self._click)
        self.doubleClicked.connect(lambda index: self.opened.emit(index.row(), index.column()))

    @property
    def matrix(self) -> Matrix:
        return self._model.matrix

    def show_matrix(self, matrix: Matrix) -> None:
        before = (self.matrix.rows, self.matrix.columns, self._width)
        self._model.set_matrix(matrix)
        self._width = text_width(
            map(self._model.text, self._model.extremes), tabular_font(True).resolve(self.font())
        )
        self.viewport().update()
        if before == (matrix.rows, matrix.columns, self._width):
            return
        leader = self._leader or self
        pair = [leader] if leader._follower is None else [leader, leader._follower]
        headings = text_width((row for view in pair for row in view.matrix.rows), self.font())
        for view in pair:
            view.verticalHeader().setFixedWidth(headings)
            view.updateGeometries()
            view.measure()

    def stand_under(self, leader: "TriangleView") -> None:
        """Keep these columns beneath those of `leader`, however it is scrolled or sized."""
        self._leader, leader._follower = leader, self
        leader.horizontalHeader().sectionResized.connect(self._take_width)
        leader.horizontalScrollBar().valueChanged.connect(self.horizontalScrollBar().setValue)
        self.horizontalScrollBar().valueChanged.connect(leader.horizontalScrollBar().setValue)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        leader.verticalScrollBar().rangeChanged.connect(self._match_scroll_bar)

    def _widths(self, lines: int) -> list[int]:
        """All alike, which spares measuring 120 headings at every change of size."""
        if self._leader is not None:
            return list(self._content_widths)
        heading = text_width([max(self.matrix.columns, key=len, default="")], self.font())
        return [max(width, heading) for width in self._content_widths]

    def content_width(self, column: int) -> int:
        if self._leader is not None:
            return self._leader.columnWidth(column)
        return max(self._width, self._follower._width if self._follower else 0)

    def stretches(self, column: int) -> bool:
        return self._leader is None

    def copy(self) -> None:
        """The selected figures in full; with no selection, everything with its headings."""
        rows, columns = self.selected_lines()
        if not rows:
            self.copy_all()
            return
        block = ([self.matrix.entry(row, column).value for column in columns] for row in rows)
        QGuiApplication.clipboard().setText(write_block(block))

    def copy_all(self) -> None:
        matrix = self.matrix
        lines: list[list[Cell]] = [["", *matrix.columns]]
        for row, heading in enumerate(matrix.rows):
            lines.append([heading, *(matrix.entry(row, at).value for at in range(len(matrix.columns)))])
        QGuiApplication.clipboard().setText(write_block(lines))

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addAction("Copy whole table", self.copy_all)
        if self._is_editable():
            menu.addAction("Paste", QKeySequence.StandardKey.Paste, self._paste)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if self._is_editable() and (event.matches(keys.Paste) or event.matches(keys.Delete)):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current, editable = self.currentIndex(), self._is_editable()
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if editable and event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
        elif editable and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            columns = self.selected_lines()[1] or [current.column()]
            blanks = ["" if at in columns else None for at in range(columns[0], columns[-1] + 1)]
            self.typed.emit(current.row(), columns[0], blanks)
        elif current.isValid() and not editable and (enter or event.key() == Qt.Key.Key_Space):
            self.pressed_cell.emit(current.row(), current.column())
            if enter:
                self.opened.emit(current.row(), current.column())
        else:
            super().keyPressEvent(event)

    def _is_editable(self) -> bool:
        return bool(self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable)

    def _paste(self) -> None:
        """A copied row or column, laid along the row."""
        current = self.currentIndex()
        texts = [text for line in read_block(QGuiApplication.clipboard().text()) for text in line]
        self.typed.emit(current.row(), min(self.selected_lines()[1], default=current.column()), texts)

    def _click(self, index: QModelIndex) -> None:
        if QGuiApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier:
            self.pressed_cell.emit(index.row(), index.column())

    def _take_width(self, column: int, old: int, width: int) -> None:
        self.setColumnWidth(column, width)
        if column < len(self._content_widths):
            self._content_widths[column] = width

    def _match_scroll_bar(self, least: int, most: int) -> None:
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOn if most else policy.ScrollBarAsNeeded)
