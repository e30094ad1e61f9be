"""The card that stands between a file and its claims: a question, a refusal, or an import undone."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QVBoxLayout

from gui.widgets.text import IconLabel, button, empty_layout, label, link, plain_tooltip

Action = tuple[str, Callable[[], object]]

_ANSWERS_ACROSS = 3
_LONGEST_ANSWER = 300
_MOST_CELLS = 6
_LONGEST_QUOTE = 130


class QuestionCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "warning-notice")
        self.title = label("", "title")
        self.cause = label("", wrap=True)
        self.cells = label("", "quote", wrap=True)
        self.cells.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._answers, self._way_back = QGridLayout(), QHBoxLayout()
        self._answers.setColumnStretch(_ANSWERS_ACROSS, 1)
        top = QHBoxLayout()
        top.addWidget(IconLabel("help-circle-outline", "warning", 22))
        top.addWidget(self.title, 1)
        top.addLayout(self._way_back)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(14, 10, 14, 12)
        lines.addLayout(top)
        lines.addWidget(self.cause)
        lines.addWidget(self.cells)
        lines.addLayout(self._answers)
        self.hide()

    def ask(
        self,
        title: str,
        cause: str,
        cells: Sequence[str],
        answers: Sequence[Action],
        back: Action | None = None,
    ) -> None:
        """No answer is accented: the importer asks because it cannot tell."""
        self.title.setText(title)
        self.cause.setText(cause)
        quoted = (text[:_LONGEST_QUOTE] + "…" * (len(text) > _LONGEST_QUOTE) for text in cells[:_MOST_CELLS])
        self.cells.setText("\n".join(quoted))
        self.cells.setVisible(bool(cells))
        empty_layout(self._answers)
        empty_layout(self._way_back)
        for place, (text, act) in enumerate(answers):
            answer = button(
                self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _LONGEST_ANSWER), act
            )
            answer.setToolTip(plain_tooltip(text))
            self._answers.addWidget(answer, *divmod(place, _ANSWERS_ACROSS))
        if back:
            self._way_back.addWidget(link(*back))
        self.show()
