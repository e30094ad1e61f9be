"""Bernegger's (1997) MBBEFD exposure curves."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal


def _growth(rate: float) -> float:
    """expm1(rate) / rate, which is 1 at 0."""
    return math.expm1(rate) / rate if rate else 1.0


@dataclass(frozen=True)
class Curve:
    """One claim in `g` is a total loss. Amounts x are shares of the sum insured."""

    b: float
    g: float

    def __post_init__(self) -> None:
        if not 1 <= self.g <= 1e100:
            raise Refusal("exposure.g", "The curve's g must be 1 or more, and finite.", "g")
        if not 1e-200 <= self.b <= 1e100:
            raise Refusal("exposure.b", "The curve's b must be above 0, and finite.", "b")

    @classmethod
    def swiss_re(cls, c: float) -> Self:
        if not 0 <= c <= 30:
            raise Refusal("exposure.c", "The curve's c must be from 0 to 30: 1.5 to 5 are usual.", "c")
        return cls(math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c)))

    @property
    def mean(self) -> float:
        """The mean claim."""
        return _growth(math.log(self.b)) / _growth(math.log(self.g * self.b))

    def _span(self, start: FloatArray, end: FloatArray) -> FloatArray:
        """w(end) - w(start), for w(x) = (b^x - 1) / (b - 1), without cancellation."""
        rate = math.log(self.b)
        if rate == 0:
            return end - start
        return np.exp(rate * start) * (np.expm1(rate * (end - start)) / math.expm1(rate))

    def _level(self, x: FloatArray) -> FloatArray:
        """1 + (gb - 1) w(x), as a sum of positive terms."""
        return self._span(x, np.ones_like(x)) + self.g * self.b * self._span(np.zeros_like(x), x)

    def share_between(self, start: ArrayLike, end: ArrayLike) -> FloatArray:
        """G(end) - G(start): the share of the expected loss that lies between them."""
        low, high = (np.minimum(np.asarray(each, dtype=np.float64), 1.0) for each in (start, end))
        tilt, span = self.g * self.b - 1, self._span(low, high)
        if tilt == 0:
            return span
        rise = tilt * span / self._level(low)
        fall = np.log(self._level(high) / self._level(low))
        return np.where(rise > -0.5, np.log1p(np.maximum(rise, -0.5)), fall) / math.log(self.g * self.b)

    def sf(self, x: FloatArray) -> FloatArray:
        """P(X > x) below a total loss, and 1/g from there on."""
        within = np.clip(x, 0.0, 1.0)
        return self.b**within / self._level(within)

    def pdf(self, x: FloatArray) -> FloatArray:
        within = np.clip(x, 0.0, 1.0)
        return (self.g - 1) * self.b / _growth(math.log(self.b)) * self.sf(within) / self._level(within)
