"""A lognormal body that runs into a heavy tail at theta, with no jump in the density or in its slope."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.distributions.burr import Burr
from engine.distributions.family import Domain, Family, Parameter
from engine.distributions.gpd import Gpd
from engine.distributions.joined import Joined
from engine.distributions.pareto import Pareto
from engine.distributions.severity import Severity
from engine.distributions.stable import log1m_exp, log_ratio

# The root of exp(-k^2) = 2 pi k^2, at which body and tail need no weights of their own.
COORAY_ANANDA_SCORE = 0.3722388980356186

_LOG_ROOT_TAU = math.log(math.tau) / 2
_THETA = Parameter("theta", "Threshold theta", Kind.MONEY)
_SIGMA = Parameter("sigma", "Log standard deviation sigma", Kind.PARAMETER)
_ALPHA = Parameter("alpha", "Tail index alpha", Kind.PARAMETER)


class Composite(Joined, Family):
    """Smoothness at theta fixes the body's `mu` and `weight`, given how the tail starts."""

    theta: float

    @property
    @abstractmethod
    def _spread(self) -> float:
        """The body's sigma."""

    @property
    @abstractmethod
    def _tail_start(self) -> tuple[float, float]:
        """At theta: ln of theta times the tail's hazard, and the fall of ln(x f) against ln x."""

    @cached_property
    def _score(self) -> float:
        """Where theta lies in the body's lognormal, in standard deviations."""
        return self._spread * self._tail_start[1]

    @property
    def mu(self) -> float:
        return math.log(self.theta) - self._spread * self._score

    @property
    def weight(self) -> float:
        """The chance of a claim up to theta."""
        return math.exp(self.log_weights[0])

    @cached_property
    def log_weights(self) -> tuple[float, float]:
        log_height = self._body_log_pdf(np.array([self.theta]))[0] + math.log(self.theta)
        log_odds = log_height - self._tail_start[0]
        return float(special.log_expit(-log_odds)), float(special.log_expit(log_odds))

    @property
    def _join(self) -> float:
        return self.theta

    @cached_property
    def _log_cut(self) -> float:
        """ln of the share of the lognormal that lies up to theta."""
        return float(special.log_ndtr(self._score))

    def _scores(self, x: FloatArray) -> FloatArray:
        return self._score + log_ratio(x, self.theta) / self._spread

    def _body_log_shares(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        scores = self._scores(x)
        below = np.minimum(special.log_ndtr(scores) - self._log_cut, 0.0)
        above, high = log1m_exp(below), scores > 0
        levels = special.log_ndtr(-scores[high])
        fall = np.minimum(special.log_ndtr(-self._score) - levels, 0.0)
        above[high] = levels + log1m_exp(fall) - self._log_cut
        return below, above

    def _body_log_pdf(self, x: FloatArray) -> FloatArray:
        constant = _LOG_ROOT_TAU + math.log(self._spread) + self._log_cut
        return np.where(x == 0, -np.inf, -(self._scores(x) ** 2) / 2 - np.log(x) - constant)

    def _body_at(self, log_below: FloatArray, log_above: FloatArray) -> FloatArray:
        log_cdf = log_below + self._log_cut
        high = log_cdf > -math.log(2)
        log_cdf[high] = np.logaddexp(special.log_ndtr(-self._score), log_above[high] + self._log_cut)
        scores = np.where(high, -1.0, 1.0) * special.ndtri_exp(log_cdf)
        return np.asarray(self.theta * np.exp(self._spread * (scores - self._score)))


class _ParetoTailed(Composite):
    alpha: float

    @property
    def _tail_start(self) -> tuple[float, float]:
        return math.log(self.alpha), self.alpha

    @cached_property
    def _beyond(self) -> Severity:
        return Pareto(self.alpha, self.theta)


@dataclass(frozen=True)
class CoorayAnanda(_ParetoTailed):
    """The lognormal-Pareto whose body always holds 39.2% of the claims (Cooray and Ananda, 2005)."""

    theta: float
    alpha: float

    key = "cooray_ananda"
    title = "Cooray-Ananda"
    parameters = (_THETA, _ALPHA)

    @property
    def sigma(self) -> float:
        return COORAY_ANANDA_SCORE / self.alpha

    @property
    def _spread(self) -> float:
        return self.sigma


@dataclass(frozen=True)
class LognormalPareto(_ParetoTailed):
    """A Pareto tail from theta on (Scollnik, 2007)."""

    theta: float
    sigma: float
    alpha: float

    key = "lognormal_pareto1"
    title = "Lognormal-Pareto"
    parameters = (_THETA, _SIGMA, _ALPHA)

    @property
    def _spread(self) -> float:
        return self.sigma


@dataclass(frozen=True)
class LognormalLomax(Composite):
    """A tail that falls as (x + scale)^-alpha; the scale need only exceed -theta (Scollnik, 2007)."""

    theta: float
    sigma: float
    alpha: float
    scale: float

    key = "lognormal_lomax"
    title = "Lognormal-Lomax"
    parameters = (_THETA, _SIGMA, _ALPHA, Parameter("scale", "Scale", Kind.MONEY, Domain.REAL))

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.theta + self.scale > 0:
            raise Refusal("law.parameter", f"{self.title}: Scale must be above minus theta.", "scale")

    @property
    def tail_index(self) -> float:
        return self.alpha

    @property
    def _spread(self) -> float:
        return self.sigma

    @property
    def _tail_start(self) -> tuple[float, float]:
        shifted = self.theta + self.scale
        return math.log(self.alpha * self.theta / shifted), (self.alpha * self.theta - self.scale) / shifted

    @cached_property
    def _beyond(self) -> Severity:
        return Gpd(1 / self.alpha, (self.theta + self.scale) / self.alpha, self.theta)


@dataclass(frozen=True)
class LognormalBurr(Composite):
    """A Burr tail, with tail index alpha tau (Nadarajah and Bakar, 2014)."""

    theta: float
    sigma: float
    alpha: float
    tau: float
    scale: float

    key = "lognormal_burr"
    title = "Lognormal-Burr"
    parameters = (_THETA, _SIGMA, *Burr.parameters)

    @property
    def _spread(self) -> float:
        return self.sigma

    @property
    def _tail_start(self) -> tuple[float, float]:
        log_v = float(special.log_expit(self.tau * math.log(self.theta / self.scale)))
        return math.log(self.alpha * self.tau) + log_v, self.tau * ((self.alpha + 1) * math.exp(log_v) - 1)

    @cached_property
    def _beyond(self) -> Severity:
        return Burr(self.alpha, self.tau, self.scale).above(self.theta)
