"""What a simulation needs of its workers, and the local pools."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import lru_cache, partial
from typing import Any

from engine.core.workers.choice import WorkersFailed

Task = Callable[[Any], Any]
Submit = Callable[[Any], Future[Any]]


class Pool:
    """An executor that shares this process's memory."""

    def __init__(self, executor: Executor, slots: int) -> None:
        self._executor = executor
        self.slots = slots
        self.closed = False

    def sender(self, task: Task) -> Submit:
        """Submits the task with one argument, as often as wanted."""
        return lambda argument: self._executor.submit(task, argument)

    def check(self) -> None:
        """Raises `WorkersFailed` if waiting is in vain. It never blocks."""

    def failure(self, error: BaseException) -> WorkersFailed | None:
        """What to tell the user, if the error is the workers' and not the task's."""
        return None

    def close(self) -> None:
        self.closed = True
        self._executor.shutdown(wait=False, cancel_futures=True)


def threads(count: int) -> Pool:
    return Pool(ThreadPoolExecutor(count, "chunk"), count)


@lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> Task:
    """Kept, so that whatever a model works out on first use is worked out once."""
    task: Task = pickle.loads(packed)
    return task


def run_packed(packed: bytes, argument: object) -> Any:
    return _unpacked(packed)(argument)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _prepare_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer
    threading.Thread(target=_end_with_parent, daemon=True).start()


_STOPPED = (
    "A worker process stopped or could not start, perhaps for lack of memory: "
    "run it again, or choose fewer workers or threads."
)


class Processes(Pool):
    """Spawned, never forked: a fork would copy Qt's threads and locks. A frozen build starts them too."""

    def __init__(self, count: int) -> None:
        try:
            context = multiprocessing.get_context("spawn")
            super().__init__(ProcessPoolExecutor(count, context, _prepare_process), count)
            for started in [self._executor.submit(os.getpid) for _ in range(count)]:
                started.result()
        except (OSError, NotImplementedError, BrokenExecutor) as error:
            raise WorkersFailed(_STOPPED) from error

    def sender(self, task: Task) -> Submit:
        return super().sender(partial(run_packed, pickle.dumps(task)))

    def failure(self, error: BaseException) -> WorkersFailed | None:
        return WorkersFailed(_STOPPED) if isinstance(error, BrokenExecutor) else None
