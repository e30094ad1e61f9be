"""The moment generating function M of any law, and the root search that adjustment coefficients share."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import optimize

from engine.core.arrays import FloatArray
from engine.distributions.exponential import Exponential
from engine.distributions.gamma import Gamma
from engine.distributions.severity import Severity

_CHANCES = np.exp(-np.geomspace(1e-14, 690.0, 160))
_FARTHEST = 1e60


class Transform:
    """M(r) = 1 + r x the integral of exp(r x) S(x), on panels laid once and ending at every atom and kink."""

    def __init__(self, law: Severity) -> None:
        self._law = law
        self._gamma = (
            Gamma(1.0, law.mean) if isinstance(law, Exponential) else law if isinstance(law, Gamma) else None
        )

    @cached_property
    def _edges(self) -> FloatArray:
        law = self._law
        quantiles = law.isf(_CHANCES)
        top = min(law.support[1], 1e6 * float(quantiles[-1]), _FARTHEST * law.mean)
        bottom = 1e-12 * min(law.mean, top)
        spread = np.exp(np.arange(math.log(bottom), math.log(top), 0.2))
        edges = np.concatenate([np.linspace(0.0, top, 257), spread, quantiles, law.atoms, law.kinks])
        return np.unique(edges[edges <= top])

    @cached_property
    def _rule(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The nodes, ln of their weights, and ln S there. Many atoms make thin panels: few nodes do."""
        nodes, weights = np.polynomial.legendre.leggauss(12 if self._edges.size < 5000 else 4)
        halves = np.diff(self._edges)[:, None] / 2
        x = (self._edges[:-1, None] + halves * (1 + nodes)).ravel()
        with np.errstate(divide="ignore"):
            return x, np.log(halves * weights).ravel(), self._law.log_sf(x)

    def _heights(self, r: float) -> FloatArray:
        x, log_weights, log_sf = self._rule
        return np.exp(np.minimum(r * x + log_weights + log_sf, 600.0))

    def log(self, r: float) -> float:
        """ln M(r), for r below the law's decay rate. r may be negative."""
        if self._gamma:
            return -self._gamma.shape * math.log1p(-r * self._gamma.scale)
        rise = r * float(self._heights(r).sum())
        if rise > -0.5:
            return math.log1p(rise)
        # A small M would be lost in 1 + rise, so integrate the distribution function instead.
        x, log_weights, log_sf = self._rule
        with np.errstate(divide="ignore"):
            logs = r * x + log_weights + np.log(r * np.expm1(log_sf))
        return float(np.logaddexp.reduce(logs, initial=r * self._edges[-1]))

    def derivative(self, r: float) -> float:
        if self._gamma:
            return self._law.mean / (1 - r * self._gamma.scale) * math.exp(self.log(r))
        return float(np.sum(self._heights(r) * (1 + r * self._rule[0])))


def positive_root(exponent: Callable[[float], float], law: Severity) -> float | None:
    """The root above 0 of a convex function that falls from 0 at 0, sought below the pole of the law's M.

    Dividing by r removes the root at 0. A root within rounding of the pole is given as the pole.
    """
    pole = law.decay_rate * (1 - 1e-13)
    high = min(1 / law.mean, pole / 2)
    while exponent(high) < 0:
        if high == pole:
            return pole
        if high * law.mean > 1e9:
            return None
        high = min(2 * high, pole)
    low = high / 2
    while exponent(low) >= 0:
        if low * law.mean < 1e-100:
            return None
        low, high = low / 2, low
    return float(optimize.brentq(lambda r: exponent(r) / r, low, high, xtol=1e-300, rtol=1e-14, maxiter=300))
