"""The wizard's frame: its steps in order, Back and Next, and Finish as one undo step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from gui.draft import Draft
from gui.widgets.field import Field
from gui.widgets.grid import Grid
from gui.widgets.text import button, label, link, restyle
from gui.workspace import Later


@dataclass(frozen=True)
class Step:
    """`form` goes in the wizard and `evidence` in the centre. Each is made when first shown."""

    title: str
    form: Callable[[], QWidget]
    evidence: Callable[[], QWidget]


class Wizard(QWidget):
    """`check` runs on a worker at Finish. It refuses a draft that gives no model, or else names the model."""

    def __init__(self, draft: Draft, steps: Sequence[Step], check: Callable[[Study, Progress], str]) -> None:
        super().__init__()
        self._draft, self._check = draft, check
        self.evidence = QStackedWidget()
        self._forms = QStackedWidget()
        self._steps = QTabBar(expanding=True, usesScrollButtons=False, documentMode=True)
        self._steps.setStyleSheet("QTabBar::tab { padding-left: 4px; padding-right: 4px; }")
        for step in steps:
            self._steps.addTab(step.title)
            self._forms.addWidget(Later(step.form))
            self.evidence.addWidget(Later(step.evidence))
        self.state = label("", "muted", wrap=True)
        self._discard = link("Discard changes", draft.discard)
        self._back = button("Back", partial(self._move, -1))
        self._next = button("Next", self._advance, accent=True)
        self._next.setToolTip("Enter does the same.")
        self._just_edited = QTimer(self, singleShot=True, interval=0)
        self._lay_out()
        self._steps.currentChanged.connect(self._show_step)
        draft.changed.connect(self._follow)
        draft.replaced.connect(lambda: self._steps.setCurrentIndex(0))
        self._show_step(0)
        self._follow()

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.addWidget(self._discard)
        buttons.addStretch(1)
        buttons.addWidget(self._back)
        buttons.addWidget(self._next)
        footer = QVBoxLayout()
        footer.setContentsMargins(12, 8, 12, 8)
        footer.setSpacing(8)
        footer.addWidget(self.state)
        footer.addLayout(buttons)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._steps)
        layout.addWidget(self._forms, 1)
        layout.addLayout(footer)

    def showEvent(self, event: QShowEvent) -> None:
        self._next.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter accepts the step, unless it has just committed a field or is pressing another button."""
        focused = self.focusWidget()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused, QPushButton):
            focused.click()
        elif not self._just_edited.isActive():
            self._advance()

    @property
    def _on_last(self) -> bool:
        return self._steps.currentIndex() == self._steps.count() - 1

    def _move(self, steps: int) -> None:
        self._steps.setCurrentIndex(self._steps.currentIndex() + steps)

    def _advance(self) -> None:
        grids = (*self.findChildren(Grid), *self.evidence.findChildren(Grid))
        inputs: tuple[Field[object] | Grid, ...] = (*self.findChildren(Field), *grids)
        wrong = [each for each in inputs if each.isVisible() and not each.valid]
        if wrong:
            wrong[0].setFocus()
        elif self._on_last:
            study = self._draft.study
            work = partial(self._check, study)
            self._draft.jobs.submit(self, work, partial(self._finish, study), "Fitting", long=True)
        else:
            self._move(1)

    def _finish(self, checked: Study, model: str | Refusal) -> None:
        if checked is not self._draft.study:
            return
        if isinstance(model, Refusal):
            self._say(model.cause, "error")
            return
        self._draft.commit("Fit a model")
        self._say(f"Prices and the workbook now use this model: {model}.")

    def _show_step(self, place: int) -> None:
        self._forms.setCurrentIndex(place)
        self.evidence.setCurrentIndex(place)
        self._next.setText("Finish" if self._on_last else "Next")
        self._next.setFocus()
        self._back.setEnabled(place > 0)
        self._say_whether_applied()

    def _follow(self) -> None:
        self._just_edited.start()
        self._say_whether_applied()

    def _say_whether_applied(self) -> None:
        self._discard.setVisible(self._draft.edited)
        self._say("Price and Report use these choices once you finish." if self._draft.modified else "")

    def _say(self, text: str, role: str = "muted") -> None:
        self.state.setText(text)
        self.state.setVisible(bool(text))
        restyle(self.state, "role", role)
