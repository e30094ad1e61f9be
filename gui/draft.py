"""Choices that are tried out before they reach the study."""

from collections.abc import Callable, Sequence
from typing import Any

from engine.study.document import Study
from engine.study.setting import Binding
from gui.session import Session


class Draft(Session):
    """The open study with some settings held back until `commit`. Forms and results take it for a session.

    All else follows the study. So does a held setting that is changed there, as by an undo.
    `propose` gives the choices to start from.
    """

    def __init__(
        self, session: Session, held: Sequence[Binding[Any]], propose: Callable[[Study], Study]
    ) -> None:
        super().__init__(session, session.jobs)
        self._session = session
        self._held = held
        self._propose = propose
        self.study = self._base = propose(session.study)
        self.told.connect(session.told)
        self.requested.connect(session.requested)
        session.replaced.connect(self._restart)
        session.changed.connect(self._follow)

    @property
    def modified(self) -> bool:
        return self.study != self._session.study

    @property
    def edited(self) -> bool:
        """Whether there is anything to `discard`."""
        return self.modified and self.study != self._base

    def edit(self, text: str, study: Study, merge: str = "") -> None:
        self._merging = merge
        if study != self.study:
            self._show(study)

    def commit(self, text: str) -> None:
        """One undo step, however many edits were made."""
        self._session.edit(text, self.study)

    def discard(self) -> None:
        self._show(self._base)

    def _restart(self) -> None:
        self.study = self._base = self._propose(self._session.study)
        self.replaced.emit()

    def _follow(self) -> None:
        before, self._base = self._base, self._propose(self._session.study)
        study = self._base if self.modified else self._session.study
        for setting in self._held:
            if setting.get(before) == setting.get(self._base) != setting.get(self.study):
                study = setting.put(study, setting.get(self.study))
        self._show(study)
