"""Results that follow the study: computed in the background, and only while they can be seen."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

from engine.core.exhibits import Exhibit
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.long_runs import NOT_RUN, asked
from gui.jobs import CANCELLED
from gui.session import Session
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.text import button

T = TypeVar("T")

Compute = Callable[[Study, Progress], T]

# Dimming sooner would only flicker.
_DIM_AFTER_MS = 120


def plainly(step: Callable[[Study], T]) -> Compute[T]:
    """A step that is too quick to report progress."""
    return lambda study, progress: step(study)


def _awaits_run(result: object) -> bool:
    """It is, or lacks a part that is, a long run that nobody has asked for."""
    if isinstance(result, Refusal):
        return result.code == NOT_RUN
    return any(notice.code == NOT_RUN for notice in getattr(result, "notices", ()))


def _when_asked(compute: Compute[T], study: Study, progress: Progress) -> T:
    with asked():
        return compute(study, progress)


class Watcher(QObject, Generic[T]):
    """Calls `show` with `compute`'s answer for the current study whenever `widget` is visible.

    A `long` computation runs on the slow pool. With `depends`, it is repeated only when that part of the
    study changes. Unless `live`, it waits for the end of a drag. `compute` runs on a worker, so it must touch
    no widget.
    """

    def __init__(
        self,
        session: Session,
        widget: QWidget,
        compute: Compute[T],
        show: Callable[[T | Refusal], None],
        dim: Callable[[bool], None] | None = None,
        *,
        title: str = "Computing",
        long: bool = False,
        depends: Callable[[Study], Hashable] | None = None,
        live: bool = True,
    ) -> None:
        super().__init__(widget)
        self._live = live
        self._session = session
        self._widget = widget
        self._compute = compute
        self._show = show
        self._dim = dim
        self._title = title
        self._long = long
        self._depends = depends
        self._asked: Study | None = None
        self._dimmer = QTimer(self, singleShot=True, interval=_DIM_AFTER_MS)
        self._dimmer.timeout.connect(self._dim_now)
        session.changed.connect(self._follow)
        if not live:
            session.gesture_ended.connect(self._follow)
        widget.installEventFilter(self)
        key = self._key = object()
        run_key = self._run_key = object()
        widget.destroyed.connect(lambda: session.jobs.forget(key))
        widget.destroyed.connect(lambda: session.jobs.forget(run_key))
        session.replaced.connect(self._drop_run)
        session.jobs.run_ended.connect(self.refresh)
        self._follow()

    def refresh(self, compute: Compute[T] | None = None, long: bool | None = None) -> None:
        """Compute again, perhaps something else: for choices of view that the study does not hold."""
        self._long = self._long if long is None else long
        self._compute = compute or self._compute
        self._asked = None
        self._follow()

    def run(self) -> None:
        """Make the long runs that the answer waits for. They go on through edits and changes of tab."""
        work = partial(_when_asked, self._compute, self._session.study)
        self._session.jobs.submit(self._run_key, work, self._run_done, self._title, long=True)

    def stop(self) -> None:
        self._drop_run()
        self.refresh()

    @property
    def is_running(self) -> bool:
        return any(job.key is self._run_key for job in self._session.jobs.running)

    def _run_done(self, result: T | Refusal) -> None:
        if isinstance(result, Refusal) and result.code == CANCELLED:
            self.refresh()
            return
        if isinstance(result, Refusal):
            self._session.tell(result)  # nothing is kept, so the answer in its place is "not run" again
        else:
            self._session.count_run()
        self._session.jobs.run_ended.emit()

    def _drop_run(self) -> None:
        self._session.jobs.drop(self._run_key)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._follow()
        return False

    def _follow(self) -> None:
        study, last = self._session.study, self._asked
        if last is study or (last and self._depends and self._depends(last) == self._depends(study)):
            return
        if not self._widget.isVisible() or (self._session.in_gesture and not self._live):
            self._session.jobs.drop(self._key)
            self._asked = None
            self._dim_now()
            return
        self._asked = study
        if not self._dimmer.isActive():
            self._dimmer.start()
        work = partial(self._compute, study)
        self._session.jobs.submit(self._key, work, self._done, self._title, long=self._long)

    def _dim_now(self) -> None:
        if self._dim:
            self._dim(True)

    def _done(self, result: T | Refusal) -> None:
        self._dimmer.stop()
        if isinstance(result, Refusal) and result.code == CANCELLED:
            self._asked = None
        self._show(result)
        if self._dim:
            self._dim(False)


class Result(ExhibitView):
    """An exhibit of the study, or the reason why there is none."""

    def __init__(
        self,
        session: Session,
        compute: Compute[Exhibit],
        title: str = "",
        *,
        compact: bool = False,
        show_title: bool = True,
        long: bool = False,
        depends: Callable[[Study], Hashable] | None = None,
    ) -> None:
        super().__init__(title=title, compact=compact, show_title=show_title)
        self._again = button("Compute again", self.refresh)
        self.add_to_header(self._again)
        self._again.hide()
        self._run = button("Run", self._start_run, accent=True, icon="play")
        self._run.setToolTip("It runs in the background. Cancel is in the status bar.")
        self.add_to_header(self._run)
        self._run.hide()
        self._watcher = Watcher(
            session,
            self,
            compute,
            self._show,
            self.set_stale,
            title=title or "Computing",
            long=long,
            depends=depends,
        )

    def refresh(self, compute: Compute[Exhibit] | None = None, long: bool | None = None) -> None:
        self._watcher.refresh(compute, long)

    def _start_run(self) -> None:
        self._watcher.run()
        if self.result is not None:
            self._show(self.result)

    def _show(self, result: Exhibit | Refusal) -> None:
        waiting, running = _awaits_run(result), self._watcher.is_running
        self._run.setVisible(waiting and not running)
        if waiting and running and isinstance(result, Refusal):
            result = Refusal(NOT_RUN, "Running: the status bar shows how far it has got.")
        self._again.setVisible(isinstance(result, Refusal) and result.code == CANCELLED)
        self.show_result(result)
