"""A drop-down list of named values."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate

T = TypeVar("T")


class Choice(QComboBox, Generic[T]):
    """`committed` carries the value when the user picks another; the program's own changes are silent."""

    committed = Signal(object)

    def __init__(self, options: Sequence[tuple[str, T]] = ()) -> None:
        super().__init__()
        # Values stay in Python: item data would turn a tuple into a list.
        self._values: list[T] = []
        self._setting = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMinimumWidth(64)
        self.setMaxVisibleItems(16)
        self.setItemDelegate(QStyledItemDelegate(self))
        self.set_options(options)
        self.currentIndexChanged.connect(self._commit)

    @property
    def value(self) -> T | None:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_value(self, value: T | None) -> None:
        """A value that is not among the options leaves the box blank."""
        self._setting = True
        self.setCurrentIndex(next((at for at, each in enumerate(self._values) if each == value), -1))
        self._setting = False

    def set_options(self, options: Sequence[tuple[str, T]]) -> None:
        """Keeps the current value if it is still offered, and otherwise shows the first."""
        if list(options) == [(self.itemText(at), each) for at, each in enumerate(self._values)]:
            return
        chosen, current = self.currentIndex() >= 0, self.value
        self._setting = True
        self.clear()
        self._values = [value for _, value in options]
        self.addItems([text for text, _ in options])
        self._setting = False
        if chosen and current in self._values:
            self.set_value(current)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 16)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def _commit(self, index: int) -> None:
        if not self._setting and index >= 0:
            self.committed.emit(self._values[index])
