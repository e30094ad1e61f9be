"""Any number of named values, each with a tick box."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget


class Ticks(QWidget):
    """`committed` carries the ticked keys, in the order in which they were ticked."""

    committed = Signal(object)

    def __init__(self, options: Sequence[tuple[str, str]]) -> None:
        super().__init__()
        self._ticked: tuple[str, ...] = ()
        self._boxes = {key: QCheckBox(text.replace("&", "&&")) for text, key in options}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for box in self._boxes.values():
            box.setMinimumWidth(1)
            box.clicked.connect(self._commit)
            layout.addWidget(box)
        self.setFocusProxy(next(iter(self._boxes.values())))

    def set_value(self, ticked: tuple[str, ...]) -> None:
        self._ticked = ticked
        for key, box in self._boxes.items():
            box.setChecked(key in ticked)

    def _commit(self) -> None:
        keys = dict.fromkeys((*self._ticked, *self._boxes))
        self.committed.emit(tuple(key for key in keys if key in self._boxes and self._boxes[key].isChecked()))
