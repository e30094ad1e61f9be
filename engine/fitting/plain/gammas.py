"""The gamma and log-gamma laws, and what is left of each as its shape falls to 0."""

import math

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Notice, Refusal, info
from engine.distributions.family import Family
from engine.distributions.gamma import Gamma
from engine.distributions.loggamma import LogGamma
from engine.fitting.plain.claims import Claims, Points
from engine.fitting.plain.form import Form
from engine.fitting.sample import Sample, refuse_rows

# Above a threshold, a law of this shape is its limit to the last digit.
_LOG_NO_SHAPE = -40.0


def _by_moments(values: FloatArray, at: Points) -> tuple[float, float]:
    """ln shape and ln scale of a gamma law with the mean and variance of the values."""
    mean = float(np.average(values, weights=at.weights))
    relative_variance = float(np.average((values / mean - 1) ** 2, weights=at.weights)) or 1.0
    return -math.log(relative_variance), math.log(mean * relative_variance)


class _ShapeZero(Form):
    limit_only = ("shape0", "a shape of 0")

    def __init__(self, whole: Form) -> None:
        super().__init__(whole.claims)
        self._whole = whole

    def law(self, w: FloatArray) -> Family:
        return self._whole.law(np.array([_LOG_NO_SHAPE, w[0]]))

    def starts(self) -> list[list[float]]:
        return [self._whole.starts()[0][1:]]


class GammaForm(Form):
    family = Gamma

    def starts(self) -> list[list[float]]:
        exact = self.claims.exact
        return [list(_by_moments(exact.x / self.unit, exact))]

    def limits(self) -> list[Form]:
        return [_ShapeZero(self)] if self.lower else []


class LogGammaForm(Form):
    family = LogGamma

    def __init__(self, claims: Claims) -> None:
        super().__init__(claims)
        fault, cure = "Log-gamma needs every amount above 1", "use a smaller unit, or another law"
        if isinstance(claims.data, Sample):
            refuse_rows(claims.data.amounts <= 1, "fit.loggamma_support", fault, cure)
        elif claims.data.edges[np.flatnonzero(claims.data.counts)[0] + 1] <= 1:
            raise Refusal("fit.loggamma_support", f"{fault}: {cure}.")

    def starts(self) -> list[list[float]]:
        exact = self.claims.exact
        shape, scale = _by_moments(np.maximum(np.log(exact.x), 1e-3), exact)
        return [[shape, -scale]]

    def limits(self) -> list[Form]:
        return [_ShapeZero(self)] if self.lower > 1 else []

    def notices(self) -> tuple[Notice, ...]:
        text = "Log-gamma has no scale, so its fit changes with the unit of the amounts."
        return (info("fit.loggamma_unit", text),)
