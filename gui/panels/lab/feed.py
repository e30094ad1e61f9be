"""The findings of the lab study in view, whole or so far, for every tab that draws them."""

from dataclasses import replace

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.lab.exhibits.findings import Findings
from engine.study.document import Study
from engine.study.long_runs import NotRun
from engine.study.steps import lab
from gui.jobs import CANCELLED
from gui.panels.lab.editor import in_view
from gui.results import Watcher
from gui.session import Session


class _Awaited(NotRun):
    """Says which run it waits for: one that is under way may be another study's."""

    def __init__(self, seconds: float, digest: str) -> None:
        super().__init__(seconds)
        self.digest = digest


class Feed(QObject):
    changed = Signal()
    dimmed = Signal(bool)
    _advanced = Signal(object)

    def __init__(self, session: Session, widget: QWidget) -> None:
        super().__init__(widget)
        self._session = session
        self._answer: Findings | Refusal | None = None
        self._started = ""
        self._so_far: Findings | None = None
        self._advanced.connect(self._advance, Qt.ConnectionType.QueuedConnection)
        self._watcher = Watcher(
            session, widget, self._compute, self._take, self.dimmed.emit, title="Lab study", long=True
        )

    @property
    def is_running(self) -> bool:
        return self._watcher.is_running

    @property
    def can_start(self) -> bool:
        cancelled = isinstance(self._answer, Refusal) and self._answer.code == CANCELLED
        return (cancelled or isinstance(self._answer, _Awaited)) and not self.is_running

    @property
    def shown(self) -> Findings | Refusal | None:
        answer = self._answer
        if not isinstance(answer, _Awaited) or not self.is_running:
            return answer
        if answer.digest != self._started:
            return Refusal(answer.code, f"{answer.cause} Another is running: wait for it, or stop it.")
        if self._so_far is None:
            return Refusal(answer.code, "Running. The first figures will appear here in a moment.")
        return replace(self._so_far, place=in_view(self._session.study).row)

    def start(self) -> None:
        if isinstance(self._answer, _Awaited):
            self._started, self._so_far = self._answer.digest, None
            self._watcher.run()
            self.changed.emit()
        else:
            self._watcher.refresh()

    def stop(self) -> None:
        self._watcher.stop()

    def _compute(self, study: Study, progress: Progress) -> Findings:
        digest = lab.run(study, progress).digest
        try:
            return lab.findings(study, progress, lambda found: self._advanced.emit((digest, found)))
        except NotRun as waiting:
            raise _Awaited(waiting.seconds, digest) from None

    def _take(self, answer: Findings | Refusal) -> None:
        self._answer = answer
        self.changed.emit()

    def _advance(self, news: tuple[str, Findings]) -> None:
        if news[0] == self._started and self.is_running:
            self._so_far = news[1]
            self.changed.emit()
