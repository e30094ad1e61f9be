"""The lognormal law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Domain, Family, Parameter


@dataclass(frozen=True)
class Lognormal(Family):
    """ln X is normal with mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float

    key = "lognormal"
    title = "Lognormal"
    parameters = (
        Parameter("mu", "Log mean mu", Kind.PARAMETER, Domain.REAL),
        Parameter("sigma", "Log standard deviation sigma", Kind.PARAMETER),
    )

    def _score(self, x: FloatArray) -> FloatArray:
        return (np.log(np.maximum(x, 0.0)) - self.mu) / self.sigma

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return special.log_ndtr(-self._score(x))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        log_density = -(self._score(x) ** 2) / 2 - np.log(x) - math.log(self.sigma * math.sqrt(math.tau))
        return np.where(x == 0, -np.inf, log_density)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(level))
