"""The cells of a `Grid`: the owner's rows, overlaid with what has been typed or rejected since."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor

from engine.core.notices import Refusal
from gui.theme import icon, tokens
from gui.widgets.sheet import LEFT, RIGHT, ROOT, Index, heading_alignment, tabular_font
from gui.widgets.text import plain_tooltip

Value = str | bool
Edit = tuple[int, int, Value]
_Place = tuple[int, int]
_Role = Qt.ItemDataRole
_TICKS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0", ""), False
)


@dataclass(frozen=True)
class GridColumn:
    """A "fixed" column cannot be edited. A `numeric` one is aligned to the right."""

    heading: str
    kind: Literal["text", "check", "choice", "fixed"] = "text"
    options: Sequence[str] = ()
    help: str = ""
    numeric: bool = False

    def reading(self, value: Value) -> Value | Refusal:
        """Pasted text as a tick or as one of the options, where the column needs that."""
        if isinstance(value, bool) or self.kind == "text":
            return value
        known = _TICKS if self.kind == "check" else {option.casefold(): option for option in self.options}
        if value.casefold() in known:
            return known[value.casefold()]
        allowed = " or ".join(self.options or ("yes", "no"))
        return Refusal("typed.option", f"'{value}' is not an option: use {allowed}.")


class GridModel(QAbstractTableModel):
    entered = Signal(object)
    changed = Signal()

    def __init__(self, columns: Sequence[GridColumn]) -> None:
        super().__init__()
        self.columns = tuple(columns)
        self.rows: list[list[Value]] = []
        self.hints: dict[_Place, str] = {}
        self.rejected: dict[_Place, tuple[str, Refusal]] = {}
        self._typed: dict[_Place, Value] = {}
        self._count = 0
        self._font = tabular_font()

    def set_rows(self, rows: Sequence[Sequence[Value]]) -> None:
        old, self.rows = self.rows, [list(row) for row in rows]
        # Once a row has gone, a rejection can no longer be tied to its own.
        self.rejected = {
            (row, column): rejection
            for (row, column), rejection in self.rejected.items()
            if len(rows) >= len(old) and (row >= len(old) or old[row][column] == rows[row][column])
        }
        self._typed.clear()
        self.hints.clear()
        self._announce()

    def reject(self, row: int, column: int, text: str, refusal: Refusal) -> None:
        self._typed.pop((row, column), None)
        self.rejected[row, column] = (text, refusal)
        self._announce()

    def withdraw(self, row: int, column: int) -> None:
        del self.rejected[row, column]
        self._announce()

    def enter(self, entries: Iterable[Edit]) -> None:
        """Take typed or pasted values, passing over fixed columns and any beyond the last."""
        edits: list[Edit] = []
        for row, column, value in entries:
            if column >= len(self.columns) or self.columns[column].kind == "fixed":
                continue
            reading = self.columns[column].reading(value)
            if isinstance(reading, Refusal):
                self.rejected[row, column] = (str(value), reading)
            else:
                self.rejected.pop((row, column), None)
                self._typed[row, column] = reading
                edits.append((row, column, reading))
        self._announce()
        if edits:
            self.entered.emit(edits)

    def value(self, row: int, column: int) -> Value:
        if (row, column) in self.rejected:
            return self.rejected[row, column][0]
        return self._typed.get((row, column), self._stored(row, column))

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return "" if isinstance(value, bool) else value or self.hints.get((row, column), "")

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        extra = {"fixed": Qt.ItemFlag.NoItemFlags, "check": Qt.ItemFlag.ItemIsUserCheckable}
        kind = self.columns[index.column()].kind
        return (
            Qt.ItemFlag.ItemIsEnabled
            | Qt.ItemFlag.ItemIsSelectable
            | extra.get(kind, Qt.ItemFlag.ItemIsEditable)
        )

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        place, column = (index.row(), index.column()), self.columns[index.column()]
        value, rejection = self.value(*place), self.rejected.get(place)
        match role:
            case _Role.DisplayRole:
                return self.text(*place)
            case _Role.EditRole:
                return value
            case _Role.CheckStateRole if column.kind == "check":
                tick = self._stored(*place) if rejection else value
                if isinstance(tick, bool):
                    return Qt.CheckState.Checked if tick else Qt.CheckState.Unchecked
            case _Role.TextAlignmentRole:
                return (RIGHT if column.numeric else LEFT).value
            case _Role.FontRole:
                return self._font
            case _Role.ToolTipRole:
                return plain_tooltip(rejection[1].cause if rejection else self.hints.get(place, ""))
            case _Role.DecorationRole if rejection:
                return icon("alert-circle-outline", "error")
            case _Role.ForegroundRole if rejection:
                return QColor(tokens().error)
            case _Role.ForegroundRole if column.kind == "fixed" or not value:
                return QColor(tokens().muted)
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        place = (index.row(), index.column())
        if role == _Role.CheckStateRole:
            value = Qt.CheckState(value) == Qt.CheckState.Checked
        if value != self.value(*place) or place in self.rejected:
            self.enter([(*place, value)])
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        match role:
            case _Role.DisplayRole:
                return column.heading
            case _Role.ToolTipRole:
                return plain_tooltip(column.help)
            case _Role.TextAlignmentRole:
                return heading_alignment(RIGHT if column.numeric else LEFT)
        return None

    def _stored(self, row: int, column: int) -> Value:
        return self.rows[row][column] if row < len(self.rows) else ""

    def _announce(self) -> None:
        """Never a reset, which would close the editor and drop the selection."""
        count = max([len(self.rows), *(row + 1 for row, _ in self.rejected)])
        if count > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginRemoveRows(ROOT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()
        if count:
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(self.columns) - 1))
        self.changed.emit()
