"""Several surpluses on the same event times, simulated to a horizon, keeping each one's worst point."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from engine.core import chunks
from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import money
from engine.core.notices import Refusal
from engine.core.progress import Progress

Events = Callable[[np.random.Generator, int], tuple[FloatArray, FloatArray]]
"""Draws n events: the wait before each, and a row of amounts for each surplus."""

MULTIPLES = np.arange(41) / 20
"""Of the capital, at which ruins are counted."""
AS_GIVEN = 20

_CHUNK_EVENTS = 2**14
_MOST_EVENTS_A_PATH = 500_000
_MOST_PATHS = 10**9


@dataclass(frozen=True)
class Ruins:
    """For each outcome, the number of paths ruined at each of `MULTIPLES`."""

    paths: int
    counts: tuple[tuple[int, ...], ...]

    def share(self, outcome: int) -> float:
        return self.counts[outcome][AS_GIVEN] / self.paths


def check_run(rate: float, horizon: float, paths: int, capitals: tuple[float, ...]) -> None:
    if not 0 < horizon < math.inf:
        raise Refusal("dependence.horizon", "The horizon must be above 0 years: correct it.", "horizon")
    if not 1 <= paths <= _MOST_PATHS:
        raise Refusal("dependence.paths", "The number of paths must be from 1 to 1bn: correct it.", "paths")
    if not all(0 <= capital < math.inf for capital in capitals):
        raise Refusal("dependence.capital", "Capital must be an amount of 0 or more: correct it.", "capital")
    if rate * horizon > _MOST_EVENTS_A_PATH:
        cause = (
            f"A path would hold {money(round(rate * horizon))} claims, and "
            f"{_MOST_EVENTS_A_PATH:,} is the most: shorten the horizon."
        )
        raise Refusal("dependence.long_path", cause, "horizon")


def maxima(
    events: Events, premiums: FloatArray, rate: float, horizon: float, rng: np.random.Generator, paths: int
) -> FloatArray:
    """The most that claims exceed premium by the horizon, or 0: a row a surplus, a column a path."""
    worst = np.zeros((len(premiums), paths))
    going, clock, claimed = np.arange(paths), np.zeros(paths), np.zeros_like(worst)
    while going.size:
        width = min(math.ceil(rate * (horizon - clock.mean())) + 1, _CHUNK_EVENTS)
        waits, amounts = events(rng, going.size * width)
        times = clock[:, None] + waits.reshape(-1, width).cumsum(axis=1)
        totals = claimed[:, :, None] + amounts.reshape(len(premiums), -1, width).cumsum(axis=2)
        losses = totals - premiums[:, None, None] * np.minimum(times, horizon)
        reached = losses.max(axis=2, where=times <= horizon, initial=0.0)
        worst[:, going] = np.maximum(worst[:, going], reached)
        unfinished = times[:, -1] <= horizon
        going, clock, claimed = going[unfinished], times[unfinished, -1], totals[:, unfinished, -1]
    return worst


def capital_needed(worst: FloatArray, capitals: FloatArray) -> FloatArray:
    """The multiple of its capital under which each surplus is ruined; infinite if it has none and falls."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(worst > 0, worst / capitals[:, None], 0.0)


def count_ruins(
    needed: chunks.Chunk[FloatArray],
    events_a_path: float,
    paths: int,
    seed: int,
    progress: Progress,
    executor: Executor | None = None,
) -> Ruins:
    """`needed` gives a row of `capital_needed` for each outcome."""
    size = max(1, int(_CHUNK_EVENTS / (events_a_path + 2)))
    counts: IntArray = np.zeros((1, len(MULTIPLES)), dtype=np.int64)
    for chunk in chunks.simulate(needed, paths, size, seed, progress, executor):
        counts = counts + np.array(
            [len(row) - np.sort(row).searchsorted(MULTIPLES, "right") for row in chunk], dtype=np.int64
        )
    return Ruins(paths, tuple(map(tuple, counts.tolist())))
