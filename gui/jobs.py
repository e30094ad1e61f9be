"""Background work. A request cancels the previous one of its key; only the latest answer is delivered."""

import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from engine.core.log import log_fault
from engine.core.notices import Refusal, attempt
from engine.core.progress import Cancelled, Progress

T = TypeVar("T")

CANCELLED = "job.cancelled"


@dataclass(eq=False)
class Job:
    key: Hashable
    title: str
    on_done: Callable[[Any], None]
    cancellable: bool
    fraction: float = 0.0
    cancelled: bool = False
    started: float = field(default_factory=time.monotonic)

    def progress(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction

    def run(self, work: Callable[[Progress], T]) -> T | Refusal:
        self.progress(0.0)
        return attempt(work, self.progress)


def fault_text(error: BaseException) -> str:
    """Log a bug, and say so without a traceback."""
    return f"Tailwright hit a fault of its own here, and your study is unharmed. Details: {log_fault(error)}"


class JobRunner(QObject):
    changed = Signal()
    """A job began or ended."""
    faulted = Signal(object)
    _ended = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._latest: dict[Hashable, Job] = {}
        # Two pools, so that a quick job never queues behind a simulation.
        self._quick = ThreadPoolExecutor(3, "quick")
        self._long = ThreadPoolExecutor(4, "long")
        self._closed = False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> tuple[Job, ...]:
        return tuple(self._latest.values())

    def submit(
        self,
        key: Hashable,
        work: Callable[[Progress], T],
        on_done: Callable[[T | Refusal], None],
        title: str = "Computing",
        *,
        long: bool = False,
        cancellable: bool = True,
    ) -> None:
        """`on_done` runs on the GUI thread. A bug or the user's Cancel reaches it as a refusal."""
        if self._closed:
            return
        self.drop(key)
        job = self._latest[key] = Job(key, title, on_done, cancellable)
        future = (self._long if long else self._quick).submit(job.run, work)
        future.add_done_callback(lambda done: self._ended.emit((job, done)))
        self.changed.emit()

    def drop(self, key: Hashable) -> None:
        """Stop a job whose answer nobody wants."""
        if key in self._latest:
            self.forget(key)
            self.changed.emit()

    def forget(self, key: Hashable) -> None:
        """As `drop`, with no signal: safe while the window is being destroyed."""
        if job := self._latest.pop(key, None):
            job.cancelled = True

    def cancel_all(self) -> None:
        for job in self.running:
            if job.cancellable and self._latest.get(job.key) is job:
                self.drop(job.key)
                job.on_done(Refusal(CANCELLED, "Cancelled before it finished."))

    def close(self) -> None:
        """Stop what can be stopped, and wait for the rest."""
        self._closed = True
        for job in self.running:
            job.cancelled = job.cancellable
        self._latest.clear()
        self._quick.shutdown()
        self._long.shutdown()

    def _deliver(self, ended: tuple[Job, Future[Any]]) -> None:
        job, future = ended
        if self._latest.get(job.key) is not job:
            return
        del self._latest[job.key]
        if error := future.exception():
            self.faulted.emit(error)
        try:
            job.on_done(Refusal("job.fault", fault_text(error)) if error else future.result())
        finally:
            self.changed.emit()
