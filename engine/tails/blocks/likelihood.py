"""The GEV likelihood, reduced to one variable.

Put the maxima y on 0 to 1 and bend them into g = log1p(expm1(t) y)/t, which also runs from 0 to 1. Then y is
GEV exactly when g is Gumbel, G = exp(-exp(shift - rate g)), and xi = t/rate. Each t has one best Gumbel law,
and every t is feasible, so a scan of t needs no starting value and is the same in any currency.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from engine.core.arrays import FloatArray
from engine.distributions.stable import expm1_over


class Slice:
    """The likelihood of maxima on 0 to 1 at one t, with its best `rate` and the `height` there."""

    def __init__(self, unit_maxima: FloatArray, t: float) -> None:
        from scipy.optimize import brentq

        y, self.t, self.count = unit_maxima, t, len(unit_maxima)
        if t < -1:
            self._bent = np.log(1 - y + y * math.exp(t)) / t
        else:
            self._bent = np.log1p(math.expm1(t) * y) / t if abs(t) > 1e-14 else y
        self._mean = float(self._bent.mean())
        self._stretch = math.log(exprel(t)) - t * self._mean
        high = 2 / self._mean
        while self._score(high) > 0:
            high *= 2
        self.rate = float(brentq(self._score, 0.5 / self._mean, high, rtol=1e-13))
        self.height = self.best_at(self.rate)[0]

    def _score(self, rate: float) -> float:
        weights = np.exp(-rate * self._bent)
        return 1 / rate - self._mean + float(weights @ self._bent / weights.sum())

    @property
    def xi(self) -> float:
        return self.t / self.rate

    def best_at(self, rate: float) -> tuple[float, float]:
        """The highest log-likelihood at this rate, and the shift that gives it."""
        shift = -math.log(np.exp(-rate * self._bent).sum() / self.count)
        return self.count * (math.log(rate) + shift - rate * self._mean - 1 + self._stretch), shift

    def log_likelihood(self, rate: float, shift: float) -> float:
        height, best = self.best_at(rate)
        return height - self.count * (math.expm1(shift - best) - (shift - best))


def gev_parameters(t: float, rate: ArrayLike, shift: ArrayLike) -> FloatArray:
    """Rows of xi, location and scale, for maxima on 0 to 1."""
    centre = np.divide(shift, rate)
    xi, location = np.divide(t, rate), expm1_over(t, centre) / exprel(t)
    return np.array(np.broadcast_arrays(xi, location, np.divide(np.exp(t * centre), rate) / exprel(t)))
