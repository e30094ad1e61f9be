"""A list of named things in the study, one of them in view: choose, add, duplicate or delete."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from engine.study.document import Study
from engine.study.setting import Binding
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.text import button
from gui.workspace import Later


@dataclass(frozen=True)
class NamedList:
    """`place` is that of the one in view, and is asked only of a list that is not empty."""

    noun: str
    plural: str
    names: Callable[[Study], Sequence[str]]
    place: Callable[[Study], int]
    chosen: Binding[int]
    added: Callable[[Study], Study]
    duplicated: Callable[[Study], Study]
    removed: Callable[[Study], Study]

    def add(self, session: Session) -> None:
        session.edit_later(f"Add a {self.noun}", self.added)

    def unless_empty(self, session: Session, make: Callable[[], QWidget], otherwise: QWidget) -> QWidget:
        stack = QStackedWidget()
        stack.addWidget(otherwise)
        stack.addWidget(Later(make))

        def follow() -> None:
            stack.setCurrentIndex(bool(self.names(session.study)))

        session.changed.connect(follow)
        follow()
        return stack


class NamedListBar(QWidget):
    def __init__(self, session: Session, listed: NamedList) -> None:
        super().__init__()
        self._session, self._listed = session, listed
        self._choice = Choice[int]()
        self._choice.setAccessibleName(listed.noun.capitalize())
        self._choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._choice.committed.connect(self._choose)
        self._duplicate = button("Duplicate", self._copy)
        self._duplicate.setToolTip("Make a copy, to change and compare with this one.")
        self._delete = button("Delete", self._remove)
        row = QHBoxLayout()
        row.setSpacing(4)
        for each in (button("Add", lambda: listed.add(session)), self._duplicate, self._delete):
            row.addWidget(each)
        layout = self._lines = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 0)
        layout.setSpacing(4)
        layout.addWidget(self._choice)
        layout.addLayout(row)
        session.changed.connect(self._follow)
        self._follow()

    def add_below(self, widget: QWidget) -> None:
        self._lines.addWidget(widget)

    def _follow(self) -> None:
        study = self._session.study
        options = [(name, place) for place, name in enumerate(self._listed.names(study))]
        self._choice.set_options(options or [(f"No {self._listed.plural} yet", 0)])
        self._choice.set_value(self._listed.place(study) if options else 0)
        for each in (self._choice, self._duplicate, self._delete):
            each.setEnabled(bool(options))

    def _choose(self, place: int) -> None:
        self._session.set(f"Choose a {self._listed.noun}", self._listed.chosen, place)

    def _copy(self) -> None:
        self._session.edit(f"Duplicate the {self._listed.noun}", self._listed.duplicated(self._session.study))

    def _remove(self) -> None:
        self._session.edit(f"Delete the {self._listed.noun}", self._listed.removed(self._session.study))
