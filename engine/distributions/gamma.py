"""The gamma law, with an incomplete gamma function that does not underflow."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.sampling import gamma_above

# Below this, ln Q comes from a continued fraction and not from Q.
_UNDERFLOW = -600.0


def log_upper_gamma(shape: float, y: FloatArray) -> FloatArray:
    """ln Q(shape, y), the regularised upper incomplete gamma function, for 0 <= y <= inf."""
    upper = special.gammaincc(shape, y)
    logs: FloatArray = np.log(upper)
    near = upper > 0.5
    logs[near] = np.log1p(-special.gammainc(shape, y[near]))
    far = (logs < _UNDERFLOW) & np.isfinite(y)
    if far.any():
        logs[far] = shape * np.log(y[far]) - y[far] - math.lgamma(shape) - np.log(_fraction(shape, y[far]))
    return logs


def _fraction(shape: float, y: FloatArray) -> FloatArray:
    """Legendre's continued fraction for y times the hazard; a few terms suffice where Q underflows."""
    value = y + 25 - shape
    for term in range(12, 0, -1):
        value = y + 2 * term - 1 - shape + term * (shape - term) / value
    return value


def inverse_log_upper_gamma(shape: float, level: FloatArray) -> FloatArray:
    """The y at which ln Q(shape, y) is each level."""
    y = np.full(level.shape, np.inf)
    near, finite = level > -math.log(2), np.isfinite(level)
    y[near] = special.gammaincinv(shape, -np.expm1(level[near]))
    y[finite & ~near] = special.gammainccinv(shape, np.exp(np.maximum(level[finite & ~near], _UNDERFLOW)))
    far = finite & (level < _UNDERFLOW)
    if far.any():
        for _ in range(12):  # Newton's method, on a curve that is nearly straight
            y[far] += (log_upper_gamma(shape, y[far]) - level[far]) * (y[far] / _fraction(shape, y[far]))
    return y


def log_gamma_density(shape: float, y: FloatArray) -> FloatArray:
    """ln of the gamma density with scale 1."""
    return np.asarray(special.xlogy(shape - 1, y) - y - math.lgamma(shape))


@dataclass(frozen=True)
class Gamma(Family):
    """S(x) = Q(shape, x / scale), with mean shape x scale."""

    shape: float
    scale: float

    key = "gamma"
    title = "Gamma"
    parameters = (Parameter("shape", "Shape", Kind.PARAMETER), Parameter("scale", "Scale", Kind.MONEY))

    @property
    def decay_rate(self) -> float:
        return 1 / self.scale

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        return rng.gamma(self.shape, self.scale, n)

    def _sample_above(self, rng: np.random.Generator, n: int, threshold: float) -> FloatArray:
        return self.scale * gamma_above(rng, n, self.shape, threshold / self.scale)

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return log_upper_gamma(self.shape, np.maximum(x, 0.0) / self.scale)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return log_gamma_density(self.shape, x / self.scale) - math.log(self.scale)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self.scale * inverse_log_upper_gamma(self.shape, level)
