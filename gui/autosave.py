"""A recovery copy of unsaved work, which exists only while there is some."""

from PySide6.QtCore import QObject, QTimer

from engine.core.notices import Refusal
from gui.copies import Copy
from gui.session import Session

DELAY_MS = 3000


class Autosave(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._copy = Copy()
        self._in_use = False
        self._writing = False
        self._failing = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        session.replaced.connect(self._remove)
        session.changed.connect(self._follow)
        session.saved.connect(self._follow)
        session.jobs.run_ended.connect(self._follow)

    def continue_in(self, copy: Copy) -> None:
        """A recovered study keeps the copy that it came from, so it is never without one."""
        self._remove()
        self._copy, self._in_use = copy, True

    def close(self) -> None:
        """After the jobs have ended."""
        self._timer.stop()
        self._copy.remove()

    def _follow(self) -> None:
        if not self._session.modified:
            self._remove()
        elif not self._timer.isActive():  # not restarted, or steady work would never be kept
            self._timer.start(DELAY_MS)

    def _remove(self) -> None:
        self._timer.stop()
        if self._in_use:
            self._in_use, copy = False, self._copy
            self._session.jobs.in_turn(lambda _: copy.remove(), lambda _: None, "Tidying up")

    def _write(self) -> None:
        if self._writing:
            self._timer.start(DELAY_MS)
            return
        self._in_use = self._writing = True
        copy, study, origin = self._copy, self._session.study, self._session.path
        self._session.jobs.in_turn(lambda _: copy.write(study, origin), self._written, "Autosaving")

    def _written(self, failure: Refusal | None) -> None:
        if failure and not self._failing:
            cause = f"Autosave is not working, so save your study often. {failure}"
            self._session.tell(Refusal("autosave.failed", cause))
        self._writing, self._failing = False, failure is not None
