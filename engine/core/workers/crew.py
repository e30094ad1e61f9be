"""The workers of this process: chosen once, started by the first simulation that is worth it, and kept."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager

from engine.core.progress import Progress, silent
from engine.core.workers.choice import Workers, WorkersFailed
from engine.core.workers.pool import Pool, Processes, threads

POLL_SECONDS = 0.02

_WORTH_STARTING_SECONDS = 2.0
_WORTH_SHARING_SECONDS = 0.3


def _open(choice: Workers, opening: Future[Pool]) -> None:
    try:
        if choice.kind == "cluster":
            from engine.core.workers.cluster import Cluster

            opening.set_result(Cluster(choice.address))
        else:
            opening.set_result((threads if choice.kind == "threads" else Processes)(choice.local_count))
    except Exception as error:
        opening.set_exception(error)


def _close(opening: Future[Pool]) -> None:
    if opening.exception() is None:
        opening.result().close()


class Crew:
    def __init__(self, choice: Workers) -> None:
        self.choice = choice
        self._opening: Future[Pool] | None = None
        self._dismissed = False
        self._lock = threading.Lock()

    def pool_for(self, seconds: float) -> Pool | None:
        """For work that would take one thread so long. None says: go on alone, as while a pool starts."""
        started = self._opening is not None or self.choice.kind == "threads"
        alone = self.choice.kind != "cluster" and self.choice.local_count == 1
        if alone or seconds < (_WORTH_SHARING_SECONDS if started else _WORTH_STARTING_SECONDS):
            return None
        opening = self._start()
        return self._opened(opening) if opening.done() else None

    def ready(self, progress: Progress = silent) -> Pool:
        """Starts the workers now, and waits for them."""
        opening = self._start()
        while not wait([opening], POLL_SECONDS).done:
            progress(0.0)
        return self._opened(opening)

    def _start(self) -> Future[Pool]:
        with self._lock:
            if self._opening is None:
                self._opening = Future()
                if self._dismissed:
                    self._opening.add_done_callback(_close)
                threading.Thread(target=_open, args=(self.choice, self._opening), daemon=True).start()
            return self._opening

    def _opened(self, opening: Future[Pool]) -> Pool:
        try:
            return opening.result()
        except WorkersFailed:
            self.release()
            raise

    def release(self) -> None:
        """Lets the pool go. The next long simulation starts another."""
        with self._lock:
            opening, self._opening = self._opening, None
        if opening:
            opening.add_done_callback(_close)

    def dismiss(self) -> None:
        self._dismissed = True
        self.release()


ALONE = Workers("threads", 1)
_crew = Crew(ALONE)


def crew() -> Crew:
    """Until told otherwise there are no workers, so that a script or notebook starts no process."""
    return _crew


def use_workers(choice: Workers) -> None:
    """Simulations under way move to the new workers."""
    global _crew
    former, _crew = _crew, Crew(choice)
    former.dismiss()


@contextmanager
def working_on(choice: Workers) -> Iterator[Crew]:
    former = crew().choice
    use_workers(choice)
    try:
        yield crew()
    finally:
        use_workers(former)
