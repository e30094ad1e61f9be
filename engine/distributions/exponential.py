"""The exponential law, the boundary between light and heavy tails."""

import math
from dataclasses import dataclass, field

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter


@dataclass(frozen=True)
class Exponential(Family):
    """S(x) = exp(-x / mean)."""

    # Without `field`, the mean that every law computes would be taken for a default.
    mean: float = field()

    key = "exponential"
    title = "Exponential"
    parameters = (Parameter("mean", "Mean", Kind.MONEY),)

    @property
    def decay_rate(self) -> float:
        return 1 / self.mean

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return -np.maximum(x, 0.0) / self.mean

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return -x / self.mean - math.log(self.mean)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self.mean * np.abs(level)

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        return -self.mean * np.exp(-retentions / self.mean) * np.expm1(-limits / self.mean)
