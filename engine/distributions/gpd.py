"""The generalised Pareto law of claims above a threshold (Pickands, 1975)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Domain, Family, Parameter
from engine.distributions.stable import expm1_over, log1p_over


def gpd_layer_mean(
    xi: ArrayLike, scale: ArrayLike, threshold: ArrayLike, retention: ArrayLike, limit: ArrayLike
) -> FloatArray:
    """E min((X - retention)+, limit), broadcast over every argument; NaN where a parameter is NaN.

    Beyond a = max(retention, threshold) the excess is again generalised Pareto, with scale
    s = scale + xi (a - threshold). So a width w there costs S(a) s (1 - e^(-(1 - xi) d)) / (1 - xi), with
    d = ln(1 + xi w / s) / xi: a product, which keeps its digits on thin and remote layers.
    """
    shape, beta = np.asarray(xi, dtype=np.float64), np.asarray(scale, dtype=np.float64)
    with np.errstate(all="ignore"):
        gap = np.subtract(retention, threshold, dtype=np.float64)
        always_paid = np.minimum(np.maximum(-gap, 0.0), limit)
        excess = np.maximum(gap, 0.0)
        hazard = log1p_over(shape, excess / beta)
        local_scale = beta + shape * excess
        depth = log1p_over(shape, np.subtract(limit, always_paid) / local_scale)
        tail = beta * np.exp((shape - 1) * hazard) * expm1_over(shape - 1, depth)
        ended = (local_scale <= 0) | np.isinf(hazard)
        return np.where(np.isnan(shape), np.nan, always_paid + np.where(ended, 0.0, tail))[()]


@dataclass(frozen=True)
class Gpd(Family):
    """S(x) = (1 + xi (x - threshold) / scale)^(-1/xi): exponential at xi = 0, bounded for xi < 0."""

    xi: float
    scale: float
    threshold: float = 0.0

    key = "gpd"
    title = "Generalised Pareto"
    parameters = (
        Parameter("xi", "Shape xi", Kind.PARAMETER, Domain.REAL),
        Parameter("scale", "Scale", Kind.MONEY),
        Parameter("threshold", "Threshold", Kind.MONEY, Domain.NOT_NEGATIVE),
    )

    @property
    def tail_index(self) -> float:
        return 1 / self.xi if self.xi > 0 else math.inf

    @property
    def support(self) -> tuple[float, float]:
        return self.threshold, self.threshold - self.scale / self.xi if self.xi < 0 else math.inf

    @property
    def decay_rate(self) -> float:
        return 1 / self.scale if self.xi == 0 else super().decay_rate

    def _log_sf(self, x: FloatArray) -> FloatArray:
        hazard = log1p_over(self.xi, np.maximum(x - self.threshold, 0.0) / self.scale)
        return np.where(x >= self.support[1], -np.inf, -hazard)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        if self.xi == -1:
            return np.full(x.shape, -math.log(self.scale))
        return (1 + self.xi) * self._log_sf(x) - math.log(self.scale)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return np.minimum(self.threshold + self.scale * expm1_over(self.xi, -level), self.support[1])

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        return gpd_layer_mean(self.xi, self.scale, self.threshold, retentions, limits)
