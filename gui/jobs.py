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
from engine.core.workers.choice import WorkersFailed

T = TypeVar("T")

CANCELLED = "job.cancelled"
FAULT = "job.fault"


@dataclass(eq=False)
class Job:
    key: Hashable
    title: str
    work: Callable[[Progress], Any]
    on_done: Callable[[Any], None]
    cancellable: bool
    fraction: float = 0.0
    cancelled: bool = False
    started: float = field(default_factory=time.monotonic)

    def progress(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction

    def run(self) -> Any:
        try:
            self.progress(0.0)
            return attempt(self.work, self.progress)
        except Cancelled:
            return None  # kept in the future, its traceback would hold on to the work
        except WorkersFailed as failure:
            return failure.refusal

    def let_go(self) -> None:
        """On the GUI thread. The worker may be the last to hold the job, and must free no widget with it."""
        self.work = self.on_done = lambda _: None


def fault_text(error: BaseException) -> str:
    """Log a bug, and say so without a traceback."""
    return f"Tailwright hit a fault of its own here, and your study is unharmed. Details: {log_fault(error)}"


class JobRunner(QObject):
    changed = Signal()
    """A job began or ended."""
    run_ended = Signal()
    """A long run that the user asked for is over: any result may have been waiting for it."""
    faulted = Signal(object)
    _ended = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._latest: dict[Hashable, Job] = {}
        # Two pools, so that a quick job never queues behind a simulation.
        self._quick = ThreadPoolExecutor(3, "quick")
        self._long = ThreadPoolExecutor(4, "long")
        self._disk = ThreadPoolExecutor(1, "disk")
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
    ) -> None:
        """`on_done` runs on the GUI thread. A bug or the user's Cancel reaches it as a refusal."""
        self._start(Job(key, title, work, on_done, cancellable=True), self._long if long else self._quick)

    def in_turn(
        self, work: Callable[[Progress], T], on_done: Callable[[T | Refusal], None], title: str
    ) -> None:
        """For files: such jobs run one at a time in the order given, and nothing cancels them."""
        self._start(Job(object(), title, work, on_done, cancellable=False), self._disk)

    def _start(self, job: Job, pool: ThreadPoolExecutor) -> None:
        if self._closed:
            return
        self.drop(job.key)
        self._latest[job.key] = job
        future = pool.submit(job.run)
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
        self._disk.shutdown()

    def _deliver(self, ended: tuple[Job, Future[Any]]) -> None:
        job, future = ended
        on_done = job.on_done
        job.let_go()
        if self._latest.get(job.key) is not job:
            return
        del self._latest[job.key]
        if error := future.exception():
            self.faulted.emit(error)
        try:
            on_done(Refusal(FAULT, fault_text(error)) if error else future.result())
        finally:
            self.changed.emit()
