"""A column of labelled inputs, each bound to one setting of the study."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QLabel, QScrollArea, QVBoxLayout, QWidget

from engine.study.document import Study
from engine.study.setting import Binding
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.field import Field
from gui.widgets.text import label, plain_tooltip

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)


class Form(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._followers: list[Callable[[Study], None]] = []
        self._rows: dict[QWidget, QWidget] = {}
        body = QWidget()
        self._column = QVBoxLayout(body)
        self._column.setContentsMargins(12, 8, 12, 8)
        self._column.setSpacing(8)
        self._column.addStretch()
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(240)
        session.changed.connect(self.refresh)

    def add(self, widget: W, caption: str = "", help: str = "") -> W:
        row = QWidget()
        lines = QVBoxLayout(row)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(3)
        if caption:
            name = label(caption, wrap=True)
            name.setBuddy(widget)
            name.setText(caption.replace("&", "&&"))
            lines.addWidget(name)
            widget.setAccessibleName(caption)
        if help:
            row.setToolTip(plain_tooltip(help))
        lines.addWidget(widget)
        self._column.insertWidget(self._column.count() - 1, row)
        self._rows[widget] = row
        return widget

    def heading(self, text: str) -> QLabel:
        heading = label(text, "heading")
        heading.setContentsMargins(0, 8 if self._rows else 0, 0, 0)
        return self.add(heading)

    def note(self, text: str) -> QLabel:
        return self.add(label(text, "muted", wrap=True))

    def field(
        self,
        caption: str,
        setting: Binding[Any],
        read: Callable[[str], T],
        write: Callable[[T], str],
        explain: Callable[[T], str] | None = None,
        *,
        optional: bool = False,
        placeholder: str = "",
        help: str = "",
    ) -> Field[T]:
        """An `optional` field left empty sets None."""
        field = Field(read, write, explain, optional, placeholder)
        field.editor.setAccessibleName(caption)
        self._session.replaced.connect(field.discard_typing)
        return self.bind(field, caption, setting, help)

    def choice(
        self, caption: str, setting: Binding[T], options: Sequence[tuple[str, T]], help: str = ""
    ) -> Choice[T]:
        return self.bind(Choice(options), caption, setting, help)

    def bind(self, editor: W, caption: str, setting: Binding[Any], help: str = "") -> W:
        """For any widget with `set_value` and a `committed` signal."""
        bound: Any = editor
        bound.committed.connect(lambda value: self._session.set(caption, setting, value))
        self._mirror(setting.get, bound.set_value)
        return self.add(editor, caption, help)

    def check(self, caption: str, setting: Binding[bool], help: str = "") -> QCheckBox:
        box = QCheckBox(caption)
        box.clicked.connect(lambda ticked: self._session.set(caption, setting, ticked))
        self._mirror(setting.get, box.setChecked)
        return self.add(box, help=help)

    def show_when(self, condition: Callable[[Study], bool], *widgets: QWidget) -> None:
        for widget in widgets:
            row = self._rows[widget]
            self._mirror(condition, row.setVisible)

    def follow(self, follower: Callable[[Study], None]) -> None:
        """Call `follower` now and after each change. It runs on the GUI thread, so it must be instant."""
        self._followers.append(follower)
        follower(self._session.study)

    def refresh(self) -> None:
        for follower in self._followers:
            follower(self._session.study)

    def _mirror(self, get: Callable[[Study], T], show: Callable[[T], None]) -> None:
        # Only on a real change, so that text being corrected survives an edit made elsewhere.
        shown: list[T] = []

        def follower(study: Study) -> None:
            value = get(study)
            if shown != [value]:
                shown[:] = [value]
                show(value)

        self.follow(follower)
