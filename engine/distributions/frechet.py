"""The Fréchet law, the limit of the largest of many heavy-tailed claims."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.stable import log1m_exp, log_ratio

# Below this ln w, 1 - e^-w is w to the last digit; w itself underflows further on.
_PURE_POWER = -40.0


@dataclass(frozen=True)
class Frechet(Family):
    """P(X <= x) = exp(-w), with w = (x / scale)^-alpha (Fréchet, 1927)."""

    alpha: float
    scale: float

    key = "frechet"
    title = "Fréchet"
    parameters = (
        Parameter("alpha", "Tail index alpha", Kind.PARAMETER),
        Parameter("scale", "Scale", Kind.MONEY),
    )

    @property
    def tail_index(self) -> float:
        return self.alpha

    def _log_sf(self, x: FloatArray) -> FloatArray:
        log_w = -self.alpha * log_ratio(x, self.scale)
        return np.where(log_w < _PURE_POWER, log_w, log1m_exp(-np.exp(log_w)))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        log_w = -self.alpha * log_ratio(x, self.scale)
        return np.where(x == 0, -np.inf, math.log(self.alpha) - np.log(x) + log_w - np.exp(log_w))

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        log_w = np.where(level < _PURE_POWER, level, np.log(-log1m_exp(level)))
        return self.scale * np.exp(-log_w / self.alpha)
