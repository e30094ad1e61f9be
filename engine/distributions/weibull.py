"""The Weibull law: heavier than exponential for a shape below 1, lighter above."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.stable import log_ratio


@dataclass(frozen=True)
class Weibull(Family):
    """S(x) = exp(-(x / scale)^shape)."""

    shape: float
    scale: float

    key = "weibull"
    title = "Weibull"
    parameters = (Parameter("shape", "Shape", Kind.PARAMETER), Parameter("scale", "Scale", Kind.MONEY))

    @property
    def decay_rate(self) -> float:
        return 1 / self.scale if self.shape == 1 else math.inf if self.shape > 1 else 0.0

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return -np.exp(self.shape * log_ratio(x, self.scale))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        power = 0.0 if self.shape == 1 else (self.shape - 1) * log_ratio(x, self.scale)
        return math.log(self.shape) - math.log(self.scale) + power + self._log_sf(x)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return np.exp(math.log(self.scale) + np.log(-level) / self.shape)
