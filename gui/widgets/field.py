"""The one field for typed figures."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QVBoxLayout, QWidget

from engine.core.notices import Refusal, attempt
from engine.core.typed import Doubt
from gui.widgets.text import empty_layout, label, link, restyle

T = TypeVar("T")


class Field(QWidget, Generic[T]):
    """Commits a new value on Enter or on leaving. Bad text stays, with its cause, and commits nothing.

    `read` raises `Refusal`; `write` is its inverse; `explain` gives the reading shown beneath.
    An `optional` field commits None when it is emptied.
    """

    committed = Signal(object)
    validity_changed = Signal(bool)

    def __init__(
        self,
        read: Callable[[str], T],
        write: Callable[[T], str],
        explain: Callable[[T], str] | None = None,
        optional: bool = False,
        placeholder: str = "",
    ) -> None:
        super().__init__()
        self._read, self._write, self._explain, self._optional = read, write, explain, optional
        self._value: T | None = None
        self._written = ""
        self._valid = True
        self._readings: tuple[str, ...] = ()
        self.editor = QLineEdit()
        self.editor.setPlaceholderText(placeholder)
        self.message = label("", "muted", wrap=True)
        self._offers = QHBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.editor)
        layout.addWidget(self.message)
        layout.addLayout(self._offers)
        self.message.hide()
        self.setFocusProxy(self.editor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.editor.textEdited.connect(self._preview)
        self.editor.editingFinished.connect(self.commit)
        self.editor.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # With nothing half typed, undo and redo are the study's, not the text's.
        return (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.key() in (Qt.Key.Key_Z, Qt.Key.Key_Y)
            and bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            and self.editor.text() == self._written
        )

    @property
    def value(self) -> T | None:
        """The last value set or committed."""
        return self._value

    @property
    def valid(self) -> bool:
        return self._valid

    def set_value(self, value: T | None) -> None:
        """Show a value without committing it. Being told the same value again leaves typing alone."""
        if value == self._value and self.editor.text() != self._written:
            return
        self._take(value)

    def discard_typing(self) -> None:
        self._take(self._value)

    def set_placeholder(self, text: str) -> None:
        self.editor.setPlaceholderText(text)

    def commit(self) -> None:
        # Written text may be rounded: passing through a field must not change its value.
        untouched = self.editor.text() == self._written
        reading = self._value if untouched else self._reading()
        if isinstance(reading, Refusal):
            self._show(reading)
            return
        changed = reading != self._value
        self._take(reading)
        if changed:
            self.committed.emit(reading)

    def _reading(self) -> T | Refusal | None:
        text = self.editor.text()
        return None if self._optional and not text.strip() else attempt(self._read, text)

    def _take(self, value: T | None) -> None:
        self._value = value
        self._written = "" if value is None else self._write(value)
        if self.editor.text() != self._written:
            self.editor.setText(self._written)
            if not self.editor.hasFocus():
                self.editor.setCursorPosition(0)  # text that is too long shows its start
        self._show(value)

    def _preview(self) -> None:
        reading = self._reading()
        if isinstance(reading, Refusal) and self._valid:
            # Half-typed text is no mistake yet, but the last reading no longer describes it.
            self.message.setText(" ")
        else:
            self._show(reading)

    def _show(self, reading: T | Refusal | None) -> None:
        valid = not isinstance(reading, Refusal)
        text = ""
        if isinstance(reading, Refusal):
            text = reading.cause
        elif reading is not None and self._explain is not None:
            text = str(attempt(self._explain, reading))
        self.message.setText(text)
        self.message.setVisible(bool(text))
        self.editor.setAccessibleDescription(text)
        restyle(self.message, "role", "muted" if valid else "error")
        restyle(self.editor, "invalid", not valid)
        self._offer(reading.readings if isinstance(reading, Doubt) else ())
        if valid != self._valid:
            self._valid = valid
            self.validity_changed.emit(valid)

    def _offer(self, readings: tuple[str, ...]) -> None:
        if readings == self._readings:
            return
        self._readings = readings
        empty_layout(self._offers)
        previous: QWidget = self.editor
        for reading in readings:
            offer = link(f"Use {reading}", partial(self._choose, reading))
            self._offers.addWidget(offer)
            QWidget.setTabOrder(previous, offer)
            previous = offer
        if readings:
            self._offers.addStretch()

    def _choose(self, reading: str) -> None:
        self.editor.setText(reading)
        self.editor.setFocus()
        self.commit()
