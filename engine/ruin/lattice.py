"""The Pollaczek-Khinchine formula on a lattice: the tail of a geometric sum of ladder heights."""

import math

import numpy as np
from scipy import fft

from engine.core.arrays import FloatArray

# What wraps around the transform is damped by exp(-_DAMPING).
_DAMPING = 24.0


def _tilt(log_masses: FloatArray) -> float:
    """The s >= 0 at which the masses times exp(s k) add up to 1, by Newton's method from above."""
    places = np.flatnonzero(log_masses > -np.inf)
    if not places.size or places[-1] == 0:
        return 0.0
    logs, steps = log_masses[places], places.astype(np.float64)
    tilt = float(np.min(-logs[places > 0] / steps[places > 0]))
    for _ in range(200):
        terms = np.exp(logs + tilt * steps)
        total = float(terms.sum())
        change = math.log(total) * total / float(np.sum(terms * steps))
        tilt -= change
        if change * log_masses.size < 0.01:
            break
    return max(tilt, 0.0)


def geometric_tail(q: float, tails: FloatArray, *, tilted: bool = True) -> FloatArray:
    """P(sum > k steps) for each k, given P(one height > k steps).

    Entry k needs the heights up to k only, so no tail is cut off. Tilting keeps the digits of tiny values
    at the far end of the lattice.
    """
    count = tails.size
    size = fft.next_fast_len(4 * count, real=True)
    with np.errstate(divide="ignore", under="ignore"):
        log_masses = np.log(q * np.maximum(-np.diff(tails, prepend=1.0), 0.0))
        log_weights = ((_tilt(log_masses) if tilted else 0.0) - _DAMPING / size) * np.arange(count)
        above = fft.rfft(np.exp(np.log(q * tails) + log_weights), size)
        above /= 1 - fft.rfft(np.exp(log_masses + log_weights), size)
        weighted = np.maximum(fft.irfft(above, size)[:count], 0.0)
        return np.asarray(np.minimum(np.exp(np.log(weighted) - log_weights), q))
