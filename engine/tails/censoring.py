"""Product-limit estimates (Kaplan and Meier 1958) from censored claims above a threshold."""

import numpy as np

from engine.core.arrays import BoolArray, FloatArray
from engine.tails.fit import Excesses


def shares_reaching(events: BoolArray) -> FloatArray:
    """For values given largest first, the estimated share that reach each: rank/count if all are events."""
    passing = 1 - events / np.arange(1, len(events) + 1)
    return np.append(np.cumprod(passing[:0:-1])[::-1], 1.0)


def draw_censoring_points(excesses: Excesses, rng: np.random.Generator, shape: tuple[int, ...]) -> FloatArray:
    """Excesses at which new claims would be censored, infinite for none (Efron 1981).

    Their law is the product-limit estimate with exact and censored exchanged. One policy limit that caps
    the largest claims is drawn every time.
    """
    censored = ~excesses.exact
    reaching = shares_reaching(censored)
    beyond = reaching * (1 - censored / np.arange(1, len(censored) + 1))
    points = np.append(np.inf, excesses.values[censored])
    return np.asarray(points[np.searchsorted(beyond[censored], rng.random(shape), side="right")])
