"""Ruin by simulation, against numpy merely drawing two exponentials a claim; threads; working memory."""

import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial

import numpy as np

from engine.distributions.exponential import Exponential
from engine.ruin.arrivals import Arrivals, Cox, Hawkes, Poisson
from engine.ruin.finite import simulate_ruin
from engine.ruin.model import RiskModel
from scripts.benchmarks._ratio import Memory, Ratio

_BLOCK = 2**16
_PATHS, _HORIZON = 20_000, 100.0
_BYTES_A_PATH = 5 * 8


def _seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def _run(arrivals: Arrivals, paths: int = _PATHS, executor: Executor | None = None) -> None:
    model = RiskModel.with_loading(Exponential(1.0), arrivals, 0.1)
    simulate_ruin(model, None, [20.0], _HORIZON, paths, 1, executor=executor)


def _draw(claims: float) -> None:
    rng = np.random.default_rng(1)
    for _ in range(2 * round(claims / _BLOCK)):
        rng.standard_exponential(_BLOCK)


def _peak(paths: int) -> int:
    tracemalloc.start()
    try:
        _run(Poisson(1.0), paths)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def measure() -> Iterator[Ratio]:
    for arrivals, target in ((Poisson(1.0), 4), (Hawkes(0.4, 0.6, 2.0), 8), (Cox(0.5, 0.1, 5.0, 2.0), 8)):
        yield Ratio(
            f"Ruin paths, {arrivals.title}",
            _seconds(partial(_run, arrivals)),
            _seconds(partial(_draw, _PATHS * arrivals.mean_count(_HORIZON))),
            "two exponentials a claim",
            target,
        )
    longer = partial(_run, Poisson(1.0), 3 * _PATHS)
    with ThreadPoolExecutor(2) as pool:
        shared = _seconds(partial(longer, pool))
    yield Ratio("Ruin paths, two threads", shared, _seconds(longer), "one thread", 1 / 1.6)
    allowed = _peak(_PATHS) + 9 * _PATHS * _BYTES_A_PATH
    yield Memory(
        "Ruin paths, memory for ten times as many", _peak(10 * _PATHS), allowed, "five numbers a path"
    )
