"""The status bar: what every figure rests on, the open warnings, and the work under way."""

import time
from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from engine.core.formats import counted
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from gui.results import Watcher
from gui.session import Session
from gui.widgets.text import button, label

_SHOW_AFTER_SECONDS = 0.3


def _facts(study: Study, progress: Progress) -> tuple[str, ...]:
    if study == Study():
        return ("No claims",)
    from engine.study.steps.overview import overview

    return overview(study)


def _open_warnings(study: Study, progress: Progress) -> int:
    if study == Study():
        return 0
    from engine.study.steps.warnings import all_notices

    return sum(notice.is_open for notice in all_notices(study))


class StatusBar(QStatusBar):
    def __init__(self, session: Session, show_warnings: Callable[[], None]) -> None:
        super().__init__()
        self._jobs = session.jobs
        self.facts = label("")
        self.facts.setContentsMargins(8, 0, 8, 0)
        self.warnings = button("", show_warnings, icon="alert-outline")
        self.work = label("", "muted")
        self.work.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        self.work.setMinimumWidth(1)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(140)
        self.cancel = button("Cancel", session.jobs.cancel_all)
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.fontMetrics().height() + 16)
        for widget in (self.facts, self.warnings):
            self.addWidget(widget)
        for control in (self.warnings, self.cancel):
            control.setFlat(True)
        for part in (self.work, self.bar, self.cancel):
            self.addPermanentWidget(part)
            part.hide()
        self.warnings.hide()
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self._show_work)
        session.jobs.changed.connect(self._keep_ticking)
        Watcher(session, self, _facts, self._show_facts)
        # Counting warnings prices every layer, which would take the processor from a drag.
        Watcher(session, self, _open_warnings, self._show_warnings, live=False)

    def _show_facts(self, facts: tuple[str, ...] | Refusal) -> None:
        self.facts.setText("" if isinstance(facts, Refusal) else "   ·   ".join(facts))

    def _show_warnings(self, answer: int | Refusal) -> None:
        warnings = 0 if isinstance(answer, Refusal) else answer
        self.warnings.setText(counted(warnings, "warning"))
        self.warnings.setVisible(warnings > 0)

    def _keep_ticking(self) -> None:
        if not self._ticker.isActive():
            self._ticker.start()

    def _show_work(self) -> None:
        running = self._jobs.running
        slow = [job for job in running if time.monotonic() - job.started > _SHOW_AFTER_SECONDS]
        self.work.setVisible(bool(slow))
        self.bar.setVisible(bool(slow))
        self.cancel.setVisible(any(job.cancellable for job in slow))
        if slow:
            job = max(slow, key=lambda job: (job.fraction > 0, -job.started))
            self.work.setText(f"{job.title}…")
            self.bar.setRange(0, 100 if job.fraction else 0)
            self.bar.setValue(round(100 * job.fraction))
        if not running:
            self._ticker.stop()
