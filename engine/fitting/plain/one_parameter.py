"""The exponential and Pareto laws, which are also where most other families run to."""

import math
from abc import ABC

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.distributions.exponential import Exponential
from engine.distributions.pareto import Pareto
from engine.fitting.plain.claims import Claims, Points
from engine.fitting.plain.form import Form, HazardForm


class _RateForm(HazardForm, ABC):
    """On individual claims only the rate is to be found: exact claims over the exposure of all."""

    def closed_form(self) -> FloatArray | None:
        return None if self.claims.edges else np.array([self.profile(np.empty(0), self.claims)[0]])


class ExponentialForm(_RateForm):
    family = Exponential

    def law(self, w: FloatArray) -> Exponential:
        return Exponential(self.unit * float(np.exp(-w[0])))

    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        return (at.x - self.lower) / self.unit

    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        return at.z


class ParetoForm(_RateForm):
    """The law starts at the smallest threshold or, if there is none or `free` is set, where the claims do.

    Among bands that is somewhere in the first occupied one, and w[1] says where.
    """

    family = Pareto

    def __init__(self, claims: Claims, free: bool = False) -> None:
        super().__init__(claims)
        self._low = self._high = self.lower
        if free or not self.lower:
            self._low = self._high = float(claims.exact.x[0])
            if claims.edges:
                self._start_within(claims.edges)

    @classmethod
    def parameter_count(cls, lower: float) -> int:
        return 1 if lower else 2

    def _start_within(self, edges: Points) -> None:
        """The first occupied band, or just its lower edge if the likelihood is highest there."""
        first = int(np.flatnonzero(edges.weights)[0])
        self._low = self._high = float(edges.x[first])
        at_edge = self._height() if self._low else -math.inf
        self._high = float(edges.x[first + 1])
        if self._height() <= at_edge + 1e-6:
            self._high = self._low

    def _height(self) -> float:
        return self.search(np.array(self.starts()[0])).height

    def _smallest(self, shape: FloatArray) -> float:
        return (
            self._low + (self._high - self._low) * float(special.expit(shape[0])) if len(shape) else self._low
        )

    def shapes(self) -> list[list[float]]:
        return [[0.0] if self._high > self._low else []]

    def law(self, w: FloatArray) -> Pareto:
        return Pareto(float(np.exp(w[0])), self._smallest(w[1:]))

    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        return np.asarray(np.maximum(at.z - np.log(self._smallest(shape) / self.unit), 0.0))

    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        return np.zeros_like(at.z)


def pareto_limit(claims: Claims) -> list[Form]:
    """With every claim truncated, a family can slide its body away below the thresholds."""
    return [ParetoForm(claims)] if claims.data.lower else []
