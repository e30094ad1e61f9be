"""Exact draws from conditioned laws whose inverse is slow."""

import math
from collections.abc import Callable

import numpy as np

from engine.core.arrays import FloatArray
from engine.distributions.stable import expm1_over, log1p_over

_BATCH = 2**16


def by_rejection(n: int, accepted_of: Callable[[int], FloatArray]) -> FloatArray:
    """n draws; `accepted_of(m)` makes m proposals and returns those that it keeps, a fair share of them."""
    draws, filled = np.empty(n), 0
    while filled < n:
        kept = accepted_of(min(2 * (n - filled) + 8, _BATCH))[: n - filled]
        draws[filled : filled + kept.size] = kept
        filled += kept.size
    return draws


def gamma_above(rng: np.random.Generator, n: int, shape: float, start: float) -> FloatArray:
    """Draws of a gamma law with scale 1, given that they exceed `start`.

    A third or more of the proposals are kept, whatever the shape and however far out the start.
    """
    if start == 0:
        return rng.standard_gamma(shape, n)
    if shape <= 1:
        return by_rejection(n, lambda m: _under_power_then_exponential(rng, m, shape, start))
    if start > shape:
        return by_rejection(n, lambda m: _under_exponential(rng, m, shape, start))
    return by_rejection(n, lambda m: (draws := rng.standard_gamma(shape, m))[draws > start])


def _under_exponential(rng: np.random.Generator, m: int, shape: float, start: float) -> FloatArray:
    """The exponential envelope with the best rate. It touches the density at one mean excess."""
    reach = 2 * start / (start - shape + math.hypot(start - shape, 2 * math.sqrt(start)))
    excesses = reach * rng.standard_exponential(m)
    gaps = (excesses - reach) / (start + reach)
    return start + excesses[(shape - 1) * (gaps - np.log1p(gaps)) <= rng.standard_exponential(m)]


def _under_power_then_exponential(rng: np.random.Generator, m: int, shape: float, start: float) -> FloatArray:
    """A falling density lies under its power of x up to 1, and under its exponential from there on."""
    knee = max(start, 1.0)
    # Areas are in units of the exponential piece's; there is no power piece once the start is past 1.
    area = float(expm1_over(-shape, math.log(knee) - math.log(start)))
    height = math.exp(knee - start)
    places = rng.random(m) * (1 + height * area)
    in_power = places > 1
    draws = knee + rng.standard_exponential(m)
    draws[in_power] = np.exp(-log1p_over(-shape, (places[in_power] - 1) / height))
    shortfalls = np.where(in_power, draws - start, (1 - shape) * np.log(draws / knee))
    return draws[shortfalls <= rng.standard_exponential(m)]
