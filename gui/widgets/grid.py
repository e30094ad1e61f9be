"""An editable table. It reports what was typed or pasted; its owner then sets the rows, or rejects."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from engine.core.notices import Refusal
from engine.core.typed import Doubt
from gui.theme import icon
from gui.widgets.blocks import read_block, write_block
from gui.widgets.grid_model import Edit, GridColumn, GridModel, Value
from gui.widgets.sheet import Index, Sheet, tabular_font, text_width
from gui.widgets.text import empty_layout, label, link, restyle

__all__ = ["Edit", "Grid", "GridColumn", "Value"]

_TYPING_ROOM = 72
_ICON_ROOM = 24


class _Editors(QStyledItemDelegate):
    def __init__(self, view: QWidget, columns: Sequence[GridColumn]) -> None:
        super().__init__(view)
        self._columns = columns

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if self._columns[index.column()].kind == "choice":
            arrow = QRect(option.rect.right() - _ICON_ROOM, option.rect.center().y() - 7, 16, 16)
            icon("chevron-down").paint(painter, arrow)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._columns[index.column()]
        if column.kind != "choice":
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(list(column.options))
        box.activated.connect(self._chosen)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever the rows are refreshed, which would wipe what is being typed.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)

    def _chosen(self) -> None:
        self.commitData.emit(self.sender())
        self.closeEditor.emit(self.sender())


class _View(Sheet):
    def __init__(self, model: GridModel, fit_rows: bool) -> None:
        super().__init__(model, fit_rows)
        self._model = model
        self.setItemDelegate(_Editors(self, model.columns))
        trigger = Sheet.EditTrigger
        # Not SelectedClicked: it drops the keys typed while it waits for a double click.
        self.setEditTriggers(trigger.AnyKeyPressed | trigger.DoubleClicked | trigger.EditKeyPressed)
        self.clicked.connect(self._offer_options)

    def content_width(self, column: int) -> int:
        model, kind = self._model, self._model.columns[column].kind
        if kind == "check":
            return 2 * _ICON_ROOM
        texts = [
            *model.columns[column].options,
            *(model.text(row, column) for row in range(model.rowCount())),
        ]
        marked = kind == "choice" or any(at == column for _, at in model.rejected)
        return max(_TYPING_ROOM, text_width(texts, tabular_font().resolve(self.font())) + marked * _ICON_ROOM)

    def stretches(self, column: int) -> bool:
        return self._model.columns[column].kind != "check"

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        """Enter moves down, as in a spreadsheet, unless the text was rejected."""
        super().closeEditor(editor, hint)
        current = self.currentIndex()
        below = current.siblingAtRow(current.row() + 1)
        entered = hint == QStyledItemDelegate.EndEditHint.SubmitModelCache
        if entered and below.isValid() and (current.row(), current.column()) not in self._model.rejected:
            self.setCurrentIndex(below)

    def copy(self) -> None:
        rows, columns = self.selected_lines()
        if rows:
            block = ([self._model.value(row, column) for column in columns] for row in rows)
            QGuiApplication.clipboard().setText(write_block(block))

    def paste(self) -> None:
        """A block goes in from the selection's top left corner; a single value fills the selection."""
        block = read_block(QGuiApplication.clipboard().text())
        rows, columns = self.selected_lines()
        if rows and len(block) == 1 and len(block[0]) == 1:
            self._fill(block[0][0])
            return
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        self._model.enter(
            (row, column, text)
            for row, line in enumerate(block, top)
            for column, text in enumerate(line, left)
        )

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addAction("Paste", QKeySequence.StandardKey.Paste, self.paste)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            # While the grid has the focus these keys are its own, whatever the window's menus use them for.
            keys = QKeySequence.StandardKey
            if any(event.matches(key) for key in (keys.Copy, keys.Paste, keys.Delete)):
                event.accept()
                return True
        return super().event(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab walks the cells, and leaves the grid at either end."""
        model, current = self._model, self.currentIndex()
        end = model.index(model.rowCount() - 1, model.columnCount() - 1) if forward else model.index(0, 0)
        if current == end:
            return QWidget.focusNextPrevChild(self, forward)
        return super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        place = (current.row(), current.column())
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._fill("", kinds=("text",))
        elif event.key() == Qt.Key.Key_Escape and place in self._model.rejected:
            self._model.withdraw(*place)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # The Enter that commits an editor arrives here too, and must not open another.
            if self.state() != Sheet.State.EditingState and current.flags() & Qt.ItemFlag.ItemIsEditable:
                self.edit(current)
        else:
            super().keyPressEvent(event)

    def _fill(self, text: str, kinds: tuple[str, ...] = ("text", "check", "choice")) -> None:
        places = sorted((index.row(), index.column()) for index in self.selectedIndexes())
        self._model.enter((row, at, text) for row, at in places if self._model.columns[at].kind in kinds)

    def _offer_options(self, index: Index) -> None:
        plain_click = QGuiApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier
        if plain_click and index.isValid() and self._model.columns[index.column()].kind == "choice":
            self.edit(index)
            if isinstance(box := self.indexWidget(index), QComboBox):
                box.showPopup()


class Grid(QWidget):
    """`edited` carries a list of (row, column, value); the rows of a pasted block may pass the end.

    The line beneath gives the cause of a rejection, or else the current cell's hint.
    """

    edited = Signal(object)

    def __init__(self, columns: Sequence[GridColumn], fit_rows: bool = False) -> None:
        super().__init__()
        self._model = GridModel(columns)
        self.view = _View(self._model, fit_rows)
        self.message = label("", "muted", wrap=True)
        self._offers = QHBoxLayout()
        self._offered: list[Edit] = []
        footer = QHBoxLayout()
        footer.addWidget(self.message, 1)
        footer.addLayout(self._offers)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.view)
        layout.addLayout(footer)
        self.setFocusProxy(self.view)
        self.setSizePolicy(self.view.sizePolicy())
        self._model.entered.connect(self.edited)
        self._model.changed.connect(self._refresh)
        self.view.selectionModel().currentChanged.connect(self._explain)
        self._refresh()

    @property
    def valid(self) -> bool:
        return not self._model.rejected

    def set_rows(self, rows: Sequence[Sequence[Value]]) -> None:
        """Clears the hints. Keeps the selection, typing in progress, and rejections in unchanged cells."""
        self._model.set_rows(rows)

    def reject(self, row: int, column: int, text: str, refusal: Refusal) -> None:
        """Keep bad text in its cell, marked, until it is mended or withdrawn with Escape."""
        self._model.reject(row, column, text, refusal)

    def set_rejections(self, rejections: dict[tuple[int, int], tuple[str, Refusal]]) -> None:
        """The text and refusal of every bad cell, by row and column; other cells are cleared of theirs."""
        for place, (text, refusal) in rejections.items():
            self._model.reject(*place, text, refusal)
        for place in set(self._model.rejected) - set(rejections):
            self._model.withdraw(*place)

    def clear_rejections(self) -> None:
        self.set_rejections({})

    def set_hint(self, row: int, column: int, text: str) -> None:
        """A cell's reading: its tooltip, and its placeholder while it is empty."""
        self._model.hints[row, column] = text
        self.view.viewport().update()
        if not self._model.value(row, column):
            self.view.measure()
        self._explain()

    def set_hints(self, hints: dict[tuple[int, int], str]) -> None:
        """Many hints by row and column, with the columns measured once."""
        self._model.hints.update(hints)
        self.view.viewport().update()
        self._refresh()

    def selected_rows(self) -> list[int]:
        return [row for row in self.view.selected_lines()[0] if row < len(self._model.rows)]

    def _refresh(self) -> None:
        self.view.measure()
        self._explain()

    def _explain(self) -> None:
        model, current = self._model, self.view.currentIndex()
        place = (current.row(), current.column())
        text, offers = model.hints.get(place, ""), []
        if model.rejected:
            row, column = place if place in model.rejected else min(model.rejected)
            refusal = model.rejected[row, column][1]
            text = f"{model.columns[column].heading}, row {row + 1}: {refusal.cause}"
            offers = [
                (row, column, each) for each in (refusal.readings if isinstance(refusal, Doubt) else ())
            ]
        self.message.setText(text)
        # The line stays while any cell has a hint, so that moving about does not shift the layout.
        self.message.setVisible(bool(text or model.hints))
        restyle(self.message, "role", "error" if model.rejected else "muted")
        if offers != self._offered:
            self._offered = list(offers)
            empty_layout(self._offers)
            for offer in offers:
                self._offers.addWidget(link(f"Use {offer[2]}", partial(model.enter, [offer])))
