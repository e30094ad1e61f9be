"""The lognormal and Fréchet laws, in which ln x has a location and a scale."""

import math

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.distributions.frechet import Frechet
from engine.distributions.lognormal import Lognormal
from engine.distributions.stable import log1m_exp
from engine.fitting.plain.claims import Points
from engine.fitting.plain.form import Form
from engine.fitting.plain.one_parameter import pareto_limit


class LognormalForm(Form):
    """w = (mu / sigma^2, ln sigma), with mu that of z.

    On the way to Pareto, ln f and ln S share a huge term, (mu / sigma)^2 / 2. It is left out of both, since
    its rounding would fake a gain.
    """

    family = Lognormal

    def law(self, w: FloatArray) -> Lognormal:
        sigma = float(np.exp(w[1]))
        return Lognormal(w[0] * sigma * sigma + math.log(self.unit), sigma)

    def starts(self) -> list[list[float]]:
        return [[self.claims.centre / self.claims.spread**2, math.log(self.claims.spread)]]

    def closed_form(self) -> FloatArray | None:
        complete = not (self.claims.edges or len(self.claims.censored.x) or self.claims.thresholds.x.any())
        return np.array(self.starts()[0]) if complete else None

    def limits(self) -> list[Form]:
        return pareto_limit(self.claims)

    def _exponent(self, w: FloatArray, at: Points) -> FloatArray:
        return np.asarray(at.z * (w[0] - at.z * np.exp(-2 * w[1]) / 2))

    def log_sf(self, w: FloatArray, at: Points) -> FloatArray:
        sigma = np.exp(w[1])
        score = at.z / sigma - w[0] * sigma
        far = np.log(special.erfcx(score / math.sqrt(2)) / 2) + self._exponent(w, at)
        return np.asarray(np.where(score > 0, far, special.log_ndtr(-score) + (w[0] * sigma) ** 2 / 2))

    def log_density(self, w: FloatArray, at: Points) -> FloatArray:
        return np.asarray(self._exponent(w, at) - (w[1] + math.log(2 * math.pi) / 2))


class FrechetForm(Form):
    """w = (ln alpha, alpha ln(scale / unit))."""

    family = Frechet

    def law(self, w: FloatArray) -> Frechet:
        alpha = float(np.exp(w[0]))
        return Frechet(alpha, self.unit * float(np.exp(w[1] / alpha)))

    def starts(self) -> list[list[float]]:
        """The Gumbel law of z by moments, and a wide one for claims with a stray small amount."""
        wide = 1 / max(self.claims.spread, -self.claims.exact.z[0])
        return [[math.log(1.28 / self.claims.spread), -0.58], [math.log(wide), -2.0]]

    def limits(self) -> list[Form]:
        return pareto_limit(self.claims)

    def log_sf(self, w: FloatArray, at: Points) -> FloatArray:
        v = w[1] - np.exp(w[0]) * at.z
        return np.where(v < -40, v, log1m_exp(-np.exp(v)))

    def log_density(self, w: FloatArray, at: Points) -> FloatArray:
        v = w[1] - np.exp(w[0]) * at.z
        return np.asarray(w[0] + v - np.exp(v))
