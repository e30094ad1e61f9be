"""Draws any `Table`. Cells are formatted as they come into view, so length costs nothing."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QMenu

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing, money_decimals, text_of
from gui.theme import tokens
from gui.widgets.blocks import write_block
from gui.widgets.sheet import LEFT, RIGHT, ROOT, Index, Sheet, heading_alignment, tabular_font, text_width
from gui.widgets.text import plain_tooltip

_Role = Qt.ItemDataRole
_SAMPLE = 100
_LONG_TEXT = 24
_WITHOUT_CENTS = 100


def _telling_rows(column: Column) -> list[int]:
    """Rows that decide a column's width and decimals: a sample, and its extremes."""
    values, count = column.values, len(column.values)
    rows = [*range(min(count, _SAMPLE)), *range(_SAMPLE, count, 1 + count // _SAMPLE)]
    if count <= _SAMPLE:
        return rows
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        finite = np.where(np.isfinite(values), values, 0)
        return [*rows, int(finite.argmin()), int(finite.argmax())]
    # Other columns are searched cell by cell, so a very long one is only sampled.
    cells = {row: column.cell(row) for row in range(0, count, 1 + count // 5000)}
    if numbers := {
        row: cell for row, cell in cells.items() if isinstance(cell, int | float) and np.isfinite(cell)
    }:
        rows += [min(numbers, key=numbers.__getitem__), max(numbers, key=numbers.__getitem__)]
    return [*rows, count - 1, max(cells, key=lambda row: len(str(cells[row])))]


def _decimals(table: Table, telling_rows: list[list[int]]) -> list[int]:
    """By column. An error of 190.57 shows no cents beside amounts that show none."""
    amounts = [
        [cell for cell in map(column.cell, rows) if isinstance(cell, int | float)]
        if column.kind is Kind.MONEY
        else []
        for column, rows in zip(table.columns, telling_rows, strict=True)
    ]
    whole = money_decimals(amount for column in amounts for amount in column) == 0
    return [
        0 if whole and any(abs(amount) >= _WITHOUT_CENTS for amount in column) else money_decimals(column)
        for column in amounts
    ]


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", ())
        self.telling_rows: list[list[int]] = []
        self._decimals: list[int] = []
        self._shape = (0, 0)
        self._fonts = {strong: tabular_font(strong) for strong in (False, True)}

    def set_table(self, table: Table) -> None:
        count = len(table.columns)
        shape = (max(0, count - 1), len(table)) if table.across else (len(table), count)
        # A table of the same shape keeps the selection and the scroll position.
        reset = shape != self._shape or 0 in shape
        if reset:
            self.beginResetModel()
        self.table, self._shape = table, shape
        self.telling_rows = [_telling_rows(column) for column in table.columns]
        self._decimals = _decimals(table, self.telling_rows)
        if reset:
            self.endResetModel()
            return
        self.dataChanged.emit(self.index(0, 0), self.index(shape[0] - 1, shape[1] - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, shape[1] - 1)
        if table.across:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, shape[0] - 1)

    def place(self, row: int, column: int) -> tuple[int, int]:
        """The table's own row and column for a cell on screen."""
        return (column, row + 1) if self.table.across else (row, column)

    def text(self, row: int, position: int) -> str:
        column = self.table.columns[position]
        return text_of(column.cell(row), column.kind, self._decimals[position])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, position = self.place(index.row(), index.column())
        column = self.table.columns[position]
        match role:
            case _Role.DisplayRole:
                return self.text(row, position)
            case _Role.TextAlignmentRole:
                return self._alignment(column).value
            case _Role.FontRole:
                return self._fonts[column.strong and not isinstance(column.cell(row), Missing)]
            case _Role.ForegroundRole if isinstance(column.cell(row), Missing):
                return QColor(tokens().muted)
            case _Role.ToolTipRole if len(text := self.text(row, position)) > _LONG_TEXT:
                return plain_tooltip(text)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        horizontal = orientation == Qt.Orientation.Horizontal
        if not 0 <= section < self._shape[horizontal] or not (horizontal or self.table.across):
            return None
        position = section + 1 if not horizontal else 0 if self.table.across else section
        column = self.table.columns[position]
        match role:
            case _Role.DisplayRole:
                return self.text(section, 0) if horizontal and self.table.across else column.heading
            case _Role.ToolTipRole:
                return plain_tooltip(column.help)
            case _Role.TextAlignmentRole:
                return heading_alignment(self._alignment(column)) if horizontal else LEFT.value
            case _Role.FontRole if column.strong and not horizontal:
                return self._fonts[True]
        return None

    def _alignment(self, column: Column) -> Qt.AlignmentFlag:
        return LEFT if column.kind is Kind.TEXT and not self.table.across else RIGHT


class TableView(Sheet):
    """`cell_clicked` gives the row and column of the `Table`, whichever way it is drawn."""

    cell_clicked = Signal(int, int)

    def __init__(self, fit_rows: bool = False) -> None:
        model = _Model()
        super().__init__(model, fit_rows)
        self._model = model
        self.setTabKeyNavigation(False)
        self.clicked.connect(self._report)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table) -> None:
        self._model.set_table(table)
        self.setAccessibleName(table.title or "Table")
        self.verticalHeader().setVisible(table.across)
        self.updateGeometries()
        self.measure()

    def content_width(self, column: int) -> int:
        model, columns = self._model, self.table.columns
        if self.table.across:
            parts = [(position, [column]) for position in range(1, len(columns))]
        else:
            parts = [(column, model.telling_rows[column])]
        widths = (
            text_width(
                (model.text(row, at) for row in rows), tabular_font(columns[at].strong).resolve(self.font())
            )
            for at, rows in parts
        )
        return max(widths, default=0)

    def copy(self) -> None:
        """The selection with its headings, or one cell on its own, or with no selection the whole table."""
        rows, columns = self.selected_lines()
        if len(rows) == len(columns) == 1:
            row, position = self._model.place(rows[0], columns[0])
            QGuiApplication.clipboard().setText(write_block([[self.table.columns[position].cell(row)]]))
        elif rows:
            self._copy(rows, columns)
        else:
            self.copy_table()

    def copy_table(self) -> None:
        self._copy(list(range(self._model.rowCount())), list(range(self._model.columnCount())))

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addAction("Copy whole table", self.copy_table)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
            and self.currentIndex().isValid()
        ):
            self._report(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _copy(self, rows: list[int], positions: list[int]) -> None:
        if not self.table.columns:
            return
        if self.table.across:
            rows, positions = positions, [0, *(row + 1 for row in rows)]
        columns = (self.table.columns[position] for position in positions)
        lines: list[list[Cell]] = [[column.heading, *map(column.cell, rows)] for column in columns]
        QGuiApplication.clipboard().setText(
            write_block(lines if self.table.across else zip(*lines, strict=True))
        )

    def _report(self, index: QModelIndex) -> None:
        self.cell_clicked.emit(*self._model.place(index.row(), index.column()))
