"""The log-gamma law. It has no scale, so it describes claims in one currency unit only."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.gamma import inverse_log_upper_gamma, log_gamma_density, log_upper_gamma
from engine.distributions.sampling import gamma_above


@dataclass(frozen=True)
class LogGamma(Family):
    """ln X is gamma: S(x) = Q(shape, rate ln x) from 1 on (Hogg and Klugman, 1984)."""

    shape: float
    rate: float

    key = "loggamma"
    title = "Log-gamma"
    parameters = (Parameter("shape", "Shape", Kind.PARAMETER), Parameter("rate", "Rate", Kind.PARAMETER))

    @property
    def tail_index(self) -> float:
        return self.rate

    @property
    def support(self) -> tuple[float, float]:
        return 1.0, math.inf

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.exp(rng.gamma(self.shape, 1 / self.rate, n))

    def _sample_above(self, rng: np.random.Generator, n: int, threshold: float) -> FloatArray:
        return np.exp(gamma_above(rng, n, self.shape, self.rate * math.log(max(threshold, 1.0))) / self.rate)

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return log_upper_gamma(self.shape, self.rate * np.log(np.maximum(x, 1.0)))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return log_gamma_density(self.shape, self.rate * np.log(x)) + math.log(self.rate) - np.log(x)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return np.exp(inverse_log_upper_gamma(self.shape, level) / self.rate)

    def _moment_beyond(self, far: float, order: float, log_weight: float) -> float:
        """E[X^k; X > far] - far^k S(far): a power of ln x keeps this tail from ever being a pure power."""
        log_far, tilted = np.log([far]), self.rate - order
        log_moment = self.shape * math.log(self.rate / tilted) + log_upper_gamma(self.shape, tilted * log_far)
        log_edge = order * log_far + self._log_sf(np.array([far]))
        return float((np.exp(log_weight + log_moment) - np.exp(log_weight + log_edge))[0])
