"""The list of scenarios: choose one, add, duplicate or delete."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from engine.study.setting import Setting
from engine.study.steps import ruin_scenarios as scenarios
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.empty_state import EmptyState
from gui.widgets.text import button
from gui.workspace import Later


def _add(session: Session) -> None:
    session.edit_later("Add a scenario", scenarios.added)


class ScenarioBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._choice = Choice[int]()
        self._choice.setAccessibleName("Scenario")
        self._choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._choice.committed.connect(self._choose)
        self._duplicate = button("Duplicate", self._copy)
        self._duplicate.setToolTip("Make a copy, to change and compare with this one.")
        self._delete = button("Delete", self._remove)
        row = QHBoxLayout()
        row.setSpacing(4)
        for each in (button("Add", lambda: _add(session)), self._duplicate, self._delete):
            row.addWidget(each)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 0)
        layout.setSpacing(4)
        layout.addWidget(self._choice)
        layout.addLayout(row)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        study = self._session.study
        listed = [(each.name, place) for place, each in enumerate(study.ruin.scenarios)]
        self._choice.set_options(listed or [("No scenarios yet", 0)])
        self._choice.set_value(scenarios.chosen_place(study) if listed else 0)
        for each in (self._choice, self._duplicate, self._delete):
            each.setEnabled(bool(listed))

    def _choose(self, place: int) -> None:
        self._session.set("Choose a scenario", Setting[int]("ruin", "chosen"), place)

    def _copy(self) -> None:
        self._session.edit("Duplicate the scenario", scenarios.duplicated(self._session.study))

    def _remove(self) -> None:
        self._session.edit("Delete the scenario", scenarios.removed(self._session.study))


def given_a_scenario(session: Session, make: Callable[[], QWidget], otherwise: QWidget) -> QWidget:
    stack = QStackedWidget()
    stack.addWidget(otherwise)
    stack.addWidget(Later(make))

    def follow() -> None:
        stack.setCurrentIndex(bool(session.study.ruin.scenarios))

    session.changed.connect(follow)
    follow()
    return stack


def invitation(session: Session) -> QWidget:
    return EmptyState(
        "trending-down",
        "A scenario sets capital, premium, claims and cover, and gives the chance of ruin. "
        "It starts from the model in Fit or, with no claims, from a typed law.",
        [("Add a scenario", lambda: _add(session))],
    )
