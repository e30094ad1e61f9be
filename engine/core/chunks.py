"""Simulation in chunks, so that the digits depend on the seed alone and not on who does the work.

A run begins on the caller's thread and times its chunks. Only if the rest is long does it go to the workers.
"""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextvars import ContextVar
from functools import partial
from typing import TypeVar

import numpy as np

from engine.core.progress import Cancelled, Progress, silent
from engine.core.workers.choice import WorkersFailed
from engine.core.workers.crew import POLL_SECONDS, crew
from engine.core.workers.pool import Pool

T = TypeVar("T")

Chunk = Callable[[np.random.Generator, int], T]
"""Simulates that many units. A module-level function or a `partial` of one, so that it can be pickled."""

_AHEAD_A_SLOT = 3
_BATCH_SECONDS = 0.1
_TRIAL_SECONDS = 0.1
_SLOW_CHUNK_SECONDS = 2.0
_ALLOCATOR_BYTES = 30 * 2**20
_in_chunk: ContextVar[Callable[[], None] | None] = ContextVar("in_chunk", default=None)


def alive(fraction: float = 0.0) -> None:
    """The `Progress` for slow work inside a chunk: on the caller's thread, it lets Cancel through."""
    if report := _in_chunk.get():
        report()


def _run(chunk: Chunk[T], seed: int, index: int, size: int, report: Callable[[], None]) -> T:
    token = _in_chunk.set(partial(_report_outside, _in_chunk.get(), report))
    try:
        return chunk(np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,))), size)
    finally:
        _in_chunk.reset(token)


def _report_outside(outer: Callable[[], None] | None, report: Callable[[], None]) -> None:
    """A simulation inside a chunk may have `alive` itself as its progress, which must reach the outer one."""
    token = _in_chunk.set(outer)
    try:
        report()
    finally:
        _in_chunk.reset(token)


def _run_batch(chunk: Chunk[T], seed: int, batch: tuple[int, Sequence[int]]) -> list[T]:
    # Once it has freed an array this large, glibc keeps a chunk's memory and need not fault it in anew.
    np.empty(_ALLOCATOR_BYTES, dtype=np.uint8)
    first, sizes = batch
    return [_run(chunk, seed, index, size, lambda: None) for index, size in enumerate(sizes, first)]


def _shared(
    pool: Pool, chunk: Chunk[T], seed: int, sizes: list[int], done: int, batch: int, progress: Progress
) -> Iterator[T]:
    """The chunks from `done` on, `batch` to a task. It stops short if the pool is closed meanwhile."""
    pending: deque[Future[list[T]]] = deque()
    sent = done
    try:
        submit = pool.sender(partial(_run_batch, chunk, seed))
        while done < len(sizes) and not pool.closed:
            progress(done / len(sizes))
            pool.check()
            while sent < len(sizes) and len(pending) < _AHEAD_A_SLOT * pool.slots:
                pending.append(submit((sent, sizes[sent : sent + batch])))
                sent += batch
            if wait([pending[0]], POLL_SECONDS).done or pending[0].cancelled():
                for result in pending.popleft().result():
                    yield result
                    done += 1
                    progress(done / len(sizes))
    except Cancelled:
        raise
    except Exception as error:
        if not pool.closed:
            if failure := pool.failure(error):
                raise failure from error
            raise
    finally:
        for future in pending:
            future.cancel()


def _can_travel(chunk: Chunk[T]) -> bool:
    try:
        pickle.dumps(chunk)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


class _Pace:
    """Seconds a chunk; 0 until that is known. The first may be slow only because it imports something."""

    def __init__(self) -> None:
        self._count, self._first, self._rest = 0, 0.0, 0.0

    def add(self, seconds: float) -> None:
        if self._count:
            self._rest += seconds
        else:
            self._first = seconds
        self._count += 1

    @property
    def seconds(self) -> float:
        if self._rest >= _TRIAL_SECONDS:
            return self._rest / (self._count - 1)
        return self._first if self._count == 1 and self._first > _SLOW_CHUNK_SECONDS else 0.0


def _on_crew(chunk: Chunk[T], seed: int, sizes: list[int], progress: Progress, here: bool) -> Iterator[T]:
    done, pace = 0, _Pace()
    while done < len(sizes):
        report, workers, left = partial(progress, done / len(sizes)), crew(), len(sizes) - done
        report()
        pool = None if here else workers.pool_for(pace.seconds * left)
        if pool is None or pool.closed:
            started = time.perf_counter()
            result = _run(chunk, seed, done, sizes[done], report)
            pace.add(time.perf_counter() - started)
            done += 1
            yield result
        elif not _can_travel(chunk):
            here = True
        else:
            batch = max(1, min(int(_BATCH_SECONDS / (pace.seconds or 1)), left // pool.slots))
            try:
                for result in _shared(pool, chunk, seed, sizes, done, batch, progress):
                    done += 1
                    yield result
            except WorkersFailed:
                workers.release()
                raise


def simulate(
    chunk: Chunk[T],
    total: int,
    chunk_size: int,
    seed: int,
    progress: Progress = silent,
    executor: Executor | None = None,
    *,
    here: bool = False,
) -> Iterator[T]:
    """Each chunk's result, in index order. `chunk_size` must depend on the model alone.

    An `executor` takes every chunk, in place of the chosen workers. `here` keeps them all on this thread,
    for results too large to send. So does a simulation inside a chunk: no worker waits for another.
    """
    sizes = [min(chunk_size, total - start) for start in range(0, total, chunk_size)]
    if executor is None:
        yield from _on_crew(chunk, seed, sizes, progress, here or _in_chunk.get() is not None)
    else:
        yield from _shared(Pool(executor, 4), chunk, seed, sizes, 0, 1, progress)
    progress(1.0)
