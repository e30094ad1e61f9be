"""The Lomax law, or Pareto of the second kind: a power tail that starts at 0."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.pareto import power_area


@dataclass(frozen=True)
class Lomax(Family):
    """S(x) = (1 + x / scale)^-alpha (Lomax, 1954)."""

    alpha: float
    scale: float

    key = "lomax"
    title = "Lomax"
    parameters = (
        Parameter("alpha", "Tail index alpha", Kind.PARAMETER),
        Parameter("scale", "Scale", Kind.MONEY),
    )

    @property
    def tail_index(self) -> float:
        return self.alpha

    def _log_shifted(self, x: FloatArray) -> FloatArray:
        return np.log1p(np.maximum(x, 0.0) / self.scale)

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return -self.alpha * self._log_shifted(x)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return math.log(self.alpha / self.scale) - (self.alpha + 1) * self._log_shifted(x)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self.scale * np.expm1(np.abs(level) / self.alpha)

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        log_starts, depths = self._log_shifted(retentions), np.log1p(limits / (self.scale + retentions))
        return self.scale * power_area(self.alpha, log_starts, depths)
