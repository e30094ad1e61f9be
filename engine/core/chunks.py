"""Simulation in chunks, so that the digits depend on the seed alone and not on who does the work."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from typing import TypeVar

import numpy as np

from engine.core.progress import Progress, silent

T = TypeVar("T")

Chunk = Callable[[np.random.Generator, int], T]
"""Simulates that many units. A module-level function or a `partial` of one, so that it can be pickled."""

_IN_FLIGHT = 8


def _run(chunk: Chunk[T], seed: int, index: int, size: int) -> T:
    return chunk(np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,))), size)


def simulate(
    chunk: Chunk[T],
    total: int,
    chunk_size: int,
    seed: int,
    progress: Progress = silent,
    executor: Executor | None = None,
) -> Iterator[T]:
    """Each chunk's result, in index order. `chunk_size` must depend on the model alone."""
    sizes = [min(chunk_size, total - start) for start in range(0, total, chunk_size)]
    pending: deque[Future[T]] = deque()
    try:
        for index, size in enumerate(sizes):
            progress(index / len(sizes))
            if executor is None:
                yield _run(chunk, seed, index, size)
                continue
            for ahead in range(index + len(pending), min(index + _IN_FLIGHT, len(sizes))):
                pending.append(executor.submit(_run, chunk, seed, ahead, sizes[ahead]))
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
    progress(1.0)
