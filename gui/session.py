"""The open study, its undo history and its jobs: all that a panel knows."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.core.acceptance import decided
from engine.core.notices import Notice, Refusal, attempt
from engine.study.document import Study
from engine.study.setting import Binding
from gui.jobs import JobRunner
from gui.source import Source
from gui.widgets.acceptances import Acceptances

T = TypeVar("T")

_UNDO_LIMIT = 200


class _Edit(QUndoCommand):
    def __init__(self, session: "Session", text: str, after: Study, gesture: int) -> None:
        super().__init__(text)
        self._session = session
        self._before = session.study
        self._after = after
        self._gesture = gesture

    def id(self) -> int:
        return self._gesture

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit):
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._session._show(self._after)

    def undo(self) -> None:
        self._session._show(self._before)


class Session(QObject):
    changed = Signal()
    replaced = Signal()
    """Another study was opened; `changed` follows."""
    gesture_ended = Signal()
    saved = Signal()
    requested = Signal(str, object)
    told = Signal(object)
    source_changed = Signal()

    def __init__(self, parent: QObject | None = None, jobs: JobRunner | None = None) -> None:
        super().__init__(parent)
        self.study = Study()
        self.path: Path | None = None
        self.source: Source | None = None
        self.jobs = jobs or JobRunner(self)
        self.history = QUndoStack(self)
        self.history.setUndoLimit(_UNDO_LIMIT)
        self._on_disk: Study | None = self.study
        self.runs_made = self._runs_on_disk = 0
        self._pending: list[object] = []
        self._gesture = 0
        self._merging = ""
        self._acceptances = Acceptances(parent)
        self._acceptances.decided.connect(self._decide)
        self.changed.connect(self._show_accepted)

    @property
    def modified(self) -> bool:
        """A long run that has ended since the last save is unsaved work too."""
        return self.study != self._on_disk or self.runs_made != self._runs_on_disk

    def edit(self, text: str, study: Study, merge: str = "") -> None:
        """One undo step. Edits in a row with the same `merge` are one step, until `end_gesture`."""
        if study == self.study:
            return
        if not merge or merge != self._merging:
            self._gesture += 1
        self._merging = merge
        self.history.push(_Edit(self, text, study, self._gesture))

    def set(self, text: str, setting: Binding[T], value: T, merge: str = "") -> None:
        study = attempt(setting.put, self.study, value)
        if isinstance(study, Refusal):
            self.tell(study)
        else:
            self.edit(text, study, merge)

    @property
    def in_gesture(self) -> bool:
        return bool(self._merging)

    def edit_later(
        self, text: str, change: Callable[[Study], Study], then: Callable[[], object] | None = None
    ) -> None:
        """An edit that may have to fit a model first, so it is made on a worker. `then` follows if it is."""
        before = self.study

        def done(study: Study | Refusal) -> None:
            if isinstance(study, Refusal):
                self.tell(study)
            elif self.study is before:
                self.edit(text, study)
                if then:
                    then()
            else:
                self.edit_later(text, change, then)

        key = object()
        self._pending.append(key)
        self.jobs.submit(key, lambda progress: change(before), done, text)

    def end_gesture(self) -> None:
        if self._merging:
            self._merging = ""
            self.gesture_ended.emit()

    def start(self, study: Study, path: Path | None = None, *, unsaved: bool = False) -> None:
        """Replace the study and forget its history."""
        while self._pending:
            self.jobs.drop(self._pending.pop())
        self.history.clear()
        self.source = None
        self._merging = ""
        self.study, self.path, self._on_disk = study, path, None if unsaved else study
        self._runs_on_disk = self.runs_made
        self.replaced.emit()
        self.changed.emit()

    def set_source(self, source: Source | None) -> None:
        self.source = source
        self.source_changed.emit()

    def count_run(self) -> None:
        self.runs_made += 1

    def mark_saved(self, study: Study, path: Path, runs_made: int) -> None:
        """`study` and `runs_made` are as they were when the save began."""
        self.path, self._on_disk, self._runs_on_disk = path, study, runs_made
        self.saved.emit()

    def request(self, command: str, argument: object = None) -> None:
        """Ask the window for an action by name ("import", "example", "export"), or to "show" a workspace."""
        self.requested.emit(command, argument)

    def tell(self, message: Refusal | str) -> None:
        """Show a failure, or news, in the bar across the top of the window."""
        self.told.emit(message)

    def _decide(self, notice: Notice, reason: str) -> None:
        accepted = decided(self.study.accepted, notice, reason)
        self.edit(
            "Accept a warning" if reason else "Reopen a warning", replace(self.study, accepted=accepted)
        )

    def _show_accepted(self) -> None:
        self._acceptances.show(self.study.accepted)

    def _show(self, study: Study) -> None:
        self.study = study
        self.changed.emit()
