"""The single-parameter Pareto law, the market's usual tail."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.stable import expm1_over, log_ratio


def power_area(alpha: float, log_starts: FloatArray, depths: FloatArray) -> FloatArray:
    """The integral of z^-alpha while ln z runs `depths` on from `log_starts`; alpha = 1 is no exception."""
    return np.exp((1 - alpha) * log_starts) * expm1_over(1 - alpha, depths)


@dataclass(frozen=True)
class Pareto(Family):
    """S(x) = (min / x)^alpha from `min` on."""

    alpha: float
    min: float

    key = "pareto1"
    title = "Pareto"
    parameters = (
        Parameter("alpha", "Tail index alpha", Kind.PARAMETER),
        Parameter("min", "Smallest claim", Kind.MONEY),
    )

    @property
    def tail_index(self) -> float:
        return self.alpha

    @property
    def support(self) -> tuple[float, float]:
        return self.min, math.inf

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return -self.alpha * log_ratio(np.maximum(x, self.min), self.min)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return math.log(self.alpha) - np.log(x) + self._log_sf(x)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self.min * np.exp(-level / self.alpha)

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        always_paid = np.clip(self.min - retentions, 0.0, limits)
        starts = np.maximum(retentions, self.min)
        depths = np.log1p((limits - always_paid) / starts)
        return always_paid + self.min * power_area(self.alpha, log_ratio(starts, self.min), depths)
