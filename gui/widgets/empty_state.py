"""What a panel shows when it has nothing to show yet."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from gui.widgets.text import IconLabel, button, label, link


class EmptyState(QWidget):
    """An icon, one sentence and what to do next. The first action is the accent button, the others links."""

    def __init__(
        self, icon: str, sentence: str, actions: Sequence[tuple[str, Callable[[], object]]] = ()
    ) -> None:
        super().__init__()
        centre = Qt.AlignmentFlag.AlignHCenter
        self.sentence = label(sentence, "muted", wrap=True)
        self.sentence.setAlignment(centre)
        self.sentence.setMaximumWidth(440)
        self.buttons: list[QPushButton] = [
            link(text, act) if position else button(text, act, accent=True)
            for position, (text, act) in enumerate(actions)
        ]
        # Stretches centre the sentence: an aligned label would wrap at its narrow size hint.
        line = QHBoxLayout()
        line.addStretch(1)
        line.addWidget(self.sentence, 100)
        line.addStretch(1)
        layout = self._lines = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addStretch(4)
        layout.addWidget(IconLabel(icon, "faint", 48), alignment=centre)
        layout.addLayout(line)
        layout.addSpacing(8)
        for each in self.buttons:
            layout.addWidget(each, alignment=centre)
        layout.addStretch(5)

    def add_below(self, widget: QWidget) -> None:
        self._lines.insertWidget(self._lines.count() - 1, widget)
