"""The count with the least mean squared error for Hill (Danielsson, de Haan, Peng and de Vries 2001)."""

import math
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.chunks import simulate
from engine.core.progress import Progress, part
from engine.tails.ranked import Ranked
from engine.tails.selectors.thumb import power_of

_RESAMPLES = 500
_FEWEST = 5
_VALUES_AT_ONCE = 1 << 16


def _criterion_sums(logs: FloatArray, length: int, rng: np.random.Generator, size: int) -> FloatArray:
    """(M2 - 2 M1^2)^2 at k = 1, 2, ..., summed over `size` resamples of that `length`."""
    # The logarithms descend, so sorting the ranks drawn sorts the resample.
    ranks = rng.integers(len(logs), size=(size, length), dtype=np.int32)
    ranks.sort(axis=1)
    drawn = logs.take(ranks)
    counts = np.arange(1.0, length)
    spacings = drawn[:, :-1] - drawn[:, 1:]
    steps = spacings * counts
    first = np.cumsum(steps, axis=1)
    # The sum of squares grows by s (S1 before + S1 after). In place: this runs over 10^8 values.
    steps -= first
    np.subtract(first, steps, out=steps)
    steps *= spacings
    second = np.cumsum(steps, axis=1, out=steps)
    first *= first
    first *= 2 / counts
    second -= first
    return np.asarray(np.einsum("ij,ij->j", second, second) / counts**2)


def _best_count(logs: FloatArray, length: int, seed: int, progress: Progress) -> int:
    chunk, total = partial(_criterion_sums, logs, length), np.zeros(length - 1)
    for sums in simulate(chunk, _RESAMPLES, max(1, _VALUES_AT_ONCE // length), seed, progress):
        total += sums
    return _FEWEST + int(total[_FEWEST - 1 :].argmin())


def double_bootstrap(claims: Ranked, seed: int, progress: Progress) -> tuple[int, bool]:
    """The count, and whether the smaller resamples asked for fewer claims, as the theory needs."""
    logs = np.log(claims.amounts / claims.amounts[-1])
    larger = power_of(len(claims), 0.9)
    smaller = larger**2 // len(claims)
    split = larger / (larger + smaller)
    # Two seeds for each of the study's, so that the two sizes are drawn independently.
    k1 = _best_count(logs, larger, 2 * seed, part(progress, 0.0, split))
    k2 = _best_count(logs, smaller, 2 * seed + 1, part(progress, split, 1.0))
    log_k, log_n = math.log(k1), math.log(larger)
    correction = (log_k / (2 * log_n - log_k)) ** (2 * (log_n - log_k) / log_n)
    return 1 + math.floor(k1**2 / k2 * correction), k2 < k1
