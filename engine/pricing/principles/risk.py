"""What a premium principle may ask of a risk V. Integrals are kept in logarithms: e^(aV) soon overflows."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray

Integrand = Callable[[FloatArray, FloatArray], FloatArray]
"""ln of a function, from ln t and ln S(t)."""


@dataclass(frozen=True, eq=False)
class Nodes:
    """A rule for integrating over t: the logarithms of its points, of its weights, and of S there."""

    log_t: FloatArray
    log_weight: FloatArray
    log_sf: FloatArray

    def log_integral(self, integrand: Integrand) -> float:
        alive = self.log_sf > -np.inf
        with np.errstate(all="ignore"):
            terms = self.log_weight[alive] + integrand(self.log_t[alive], self.log_sf[alive])
        top = float(terms.max(initial=-np.inf))
        return top + math.log(np.exp(terms - top).sum()) if math.isfinite(top) else top


class Risk(ABC):
    """A loss V >= 0 with survival function S."""

    @property
    @abstractmethod
    def tail_index(self) -> float:
        """Moments exist below this order only."""

    @property
    @abstractmethod
    def maximum(self) -> float:
        """The largest possible loss; it may be infinite."""

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def sd(self) -> float: ...

    @abstractmethod
    def quantile(self, level: float) -> float:
        """The smallest x with P(V <= x) >= level."""

    @abstractmethod
    def tilted(self, a: float) -> tuple[float, float]:
        """ln M(a) and M'(a) / M(a), for M(a) = E e^(aV) and a > 0. Refused where M(a) is infinite."""

    @abstractmethod
    def log_integral(self, integrand: Integrand, start: float = 0.0) -> float:
        """ln of the integral over t > 0 of a function of t and S(start + t)."""

    def excess_norm(self, start: float, order: float = 1.0) -> float:
        """(E ((V - start)+)^order)^(1 / order); at order 1, the stop-loss premium."""
        log = self.log_integral(lambda log_t, log_sf: (order - 1) * log_t + log_sf, start)
        return math.exp((math.log(order) + log) / order)

    def distorted_mean(self, distortion: Callable[[FloatArray], FloatArray]) -> float:
        """The integral of g(S), for a `distortion` that takes ln S to ln g(S)."""
        return math.exp(self.log_integral(lambda _, log_sf: distortion(log_sf)))


def tilted_by(log_integral: Callable[[Integrand], float], a: float) -> tuple[float, float]:
    """ln M(a) and M'(a) / M(a), from M = 1 + a int e^(at) S and M' = int (1 + at) e^(at) S."""
    area = log_integral(lambda log_t, log_sf: a * np.exp(log_t) + log_sf)
    slope = log_integral(lambda log_t, log_sf: np.log1p(a * np.exp(log_t)) + a * np.exp(log_t) + log_sf)
    log_mgf = float(np.logaddexp(0.0, math.log(a) + area))
    return log_mgf, math.exp(slope - log_mgf)
