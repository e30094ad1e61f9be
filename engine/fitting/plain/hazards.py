"""Weibull, Lomax, Burr and the generalised Pareto law.

w[0] is ln of the hazard at a fixed amount, so it stays put as a family runs to its limit, and the likelihood
there is never a difference of huge numbers.
"""

import math

import numpy as np

from engine.core.arrays import FloatArray
from engine.distributions.burr import Burr
from engine.distributions.gpd import Gpd
from engine.distributions.lomax import Lomax
from engine.distributions.stable import log1p_over
from engine.distributions.weibull import Weibull
from engine.fitting.plain.claims import Claims, Points
from engine.fitting.plain.form import Form, HazardForm
from engine.fitting.plain.one_parameter import ExponentialForm, ParetoForm, pareto_limit

# Below this a Burr law is its Pareto limit, and rounding would fake a gain over it.
_LEAST_TAU = 1e-3


def _softplus(v: FloatArray) -> FloatArray:
    """ln(1 + e^v), several times quicker than logaddexp."""
    return np.asarray(np.maximum(v, 0.0) + np.log1p(np.exp(-np.abs(v))))


class WeibullForm(HazardForm):
    """w[1] = ln shape."""

    family = Weibull

    def law(self, w: FloatArray) -> Weibull:
        shape = float(np.exp(w[1]))
        return Weibull(shape, float(np.exp(math.log(self.unit) + (w[1] - w[0]) / shape)))

    def shapes(self) -> list[list[float]]:
        return [[-math.log(self.claims.spread)]]

    def limits(self) -> list[Form]:
        return pareto_limit(self.claims)

    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        power = np.exp(shape[0])
        return np.asarray(np.expm1(power * at.z) / power)

    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        return np.asarray(np.exp(shape[0]) * at.z)


class LomaxForm(HazardForm):
    """w[1] = ln(scale / unit)."""

    family = Lomax

    def law(self, w: FloatArray) -> Lomax:
        scale = float(np.exp(w[1]))
        return Lomax(float(np.exp(w[0])) * (1 + scale), scale * self.unit)

    def shapes(self) -> list[list[float]]:
        return [*self.peaks(np.arange(-14.0, 15.0)), [0.5]]

    def limits(self) -> list[Form]:
        return [*pareto_limit(self.claims), ExponentialForm(self.claims)]

    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        scale = np.exp(shape[0])
        return np.asarray((1 + scale) * np.log1p((at.x - self.lower) / (scale * self.unit + self.lower)))

    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        scale = np.exp(shape[0])
        return np.asarray(np.log((1 + scale) * at.x / (scale * self.unit + at.x)))


class BurrForm(HazardForm):
    """w[1] = ln tau and w[2] = ln(scale / unit)."""

    family = Burr

    def law(self, w: FloatArray) -> Burr:
        tau = float(np.exp(w[1]))
        alpha = np.exp(w[0] - w[1] + np.logaddexp(0, tau * w[2]))
        return Burr(float(alpha), tau, self.unit * float(np.exp(w[2])))

    def shapes(self) -> list[list[float]]:
        """The likelihood can have several peaks, some with a sharp bend among the smallest claims."""
        spread, exact = self.claims.spread, self.claims.exact
        shares = np.cumsum(exact.weights) / self.claims.exact_count
        first, decile = exact.z[np.searchsorted(shares, [0.01, 0.1])]
        power = -math.log(spread)
        lomax = [[0.0, *peak] for peak in LomaxForm(self.claims).shapes()[:-1][:2]]
        smooth = [[power + 0.5, 0.0], [power + 2, -spread], [power - 0.3, spread]]
        return [*smooth, [power + 3, decile], [power + 4.5, first], *lomax]

    def limits(self) -> list[Form]:
        return [ParetoForm(self.claims, free=True), WeibullForm(self.claims)]

    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        tau = np.exp(shape[0])
        if tau < _LEAST_TAU:
            return np.full_like(at.z, np.nan)
        return np.asarray((1 + np.exp(tau * shape[1])) / tau * _softplus(tau * (at.z - shape[1])))

    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        tau = np.exp(shape[0])
        return np.asarray(np.logaddexp(0, tau * shape[1]) - _softplus(tau * (shape[1] - at.z)))


class GpdForm(HazardForm):
    """From the smallest threshold. w[1] = log1p(reach xi / scale), so the law never ends below a claim.

    The likelihood has no upper bound: the estimate is its highest interior peak with xi > -1 (Smith, 1985).
    """

    family = Gpd

    def __init__(self, claims: Claims) -> None:
        super().__init__(claims)
        if claims.edges:
            largest = claims.edges.x[np.flatnonzero(claims.edges.weights)[-1]]
        else:
            largest = max(claims.exact.x[-1], claims.censored.x.max(initial=0.0))
        self._reach = float(largest) - self.lower

    @classmethod
    def parameter_count(cls, lower: float) -> int:
        return 2

    def _xi(self, w: FloatArray) -> float:
        return float(np.expm1(w[1]) * np.exp(-w[0]))

    def law(self, w: FloatArray) -> Gpd:
        return Gpd(self._xi(w), self._reach * float(np.exp(-w[0])), self.lower)

    def shapes(self) -> list[list[float]]:
        if self.claims.edges:
            return [[0.0], [2.0], [6.0]]
        excesses = self.claims.exact.x - self.lower
        smallest = excesses[excesses > 0].min(initial=self._reach)
        return self.peaks(np.arange(-20.0, min(10 + math.log(self._reach / smallest), 200.0), 0.5))

    def admits(self, w: FloatArray) -> bool:
        return self._xi(w) > -1

    def regular(self, w: FloatArray) -> bool:
        return self._xi(w) > -0.5 or self.claims.edges is not None

    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        return log1p_over(np.expm1(shape[0]), (at.x - self.lower) / self._reach)

    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        return np.asarray(np.log(at.x / (self._reach + np.expm1(shape[0]) * (at.x - self.lower))))
