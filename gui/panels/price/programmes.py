"""The programme in use: change over to another, duplicate it or delete it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.study.steps import alternatives
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.text import button


class ProgrammeBar(QWidget):
    leaving = Signal()
    """Another programme is about to be put in use."""
    duplicated = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._choice = Choice[str]()
        self._choice.setAccessibleName("Programme")
        self._choice.setMaximumWidth(220)
        self._choice.committed.connect(self._use)
        duplicate = button("Duplicate", self._duplicate, icon="content-copy")
        duplicate.setToolTip("Make an alternative programme, to change and compare with this one.")
        self._delete = button("Delete programme", self._remove)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for each in (self._choice, duplicate, self._delete):
            layout.addWidget(each)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        study = self._session.study
        self._choice.set_options([(each.name, each.name) for each in alternatives.programmes(study)])
        self._choice.set_value(study.programme.name)
        for each in (self._choice, self._delete):
            each.setVisible(bool(study.alternatives))

    def _use(self, name: str) -> None:
        self.leaving.emit()
        self._session.edit("Use another programme", alternatives.in_use(self._session.study, name))

    def _duplicate(self) -> None:
        self._session.edit("Duplicate the programme", alternatives.duplicated(self._session.study))
        self.duplicated.emit()

    def _remove(self) -> None:
        self.leaving.emit()
        self._session.edit("Delete the programme", alternatives.without_current(self._session.study))
