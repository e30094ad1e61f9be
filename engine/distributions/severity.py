"""The one interface to a law of claim size. Pricing, ruin and simulation see nothing else."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.quadrature import FAR, cell_areas, log_panel_moment

# Falls of ln S, from the retention, at which a layer's integral is split so that a narrow law is resolved.
_FALLS = 2.0 ** np.arange(-48, 7)
# Below this ln S at a threshold, a law's own layers are too near underflow to be scaled up.
_REMOTE = -40.0


def _each(formula: Callable[[FloatArray], FloatArray], values: ArrayLike) -> FloatArray:
    """The formula on values of any shape. It sees a flat array, and may meet ln 0 and overflow in silence."""
    array = np.asarray(values, dtype=np.float64)
    with np.errstate(all="ignore"):
        return formula(array.ravel()).reshape(array.shape)[()]


def _chances(values: ArrayLike) -> FloatArray:
    chances = np.asarray(values, dtype=np.float64)
    if not np.all((chances >= 0) & (chances <= 1)):
        raise Refusal("law.probability", "A probability must lie between 0 and 1.", "probability")
    return chances


def _check_order(order: float) -> None:
    if not 0 < order < math.inf:
        raise Refusal("law.order", "The order of a moment must be above 0.", "order")


class Severity(ABC):
    """An immutable law of a claim X >= 0, with survival function S(x) = P(X > x).

    Public methods take numbers or arrays of any shape. A law supplies the underscored ones, on flat arrays.
    ln S is the primitive: it keeps its digits both where S is nearly 1 and where S underflows.
    """

    @property
    def tail_index(self) -> float:
        """Moments exist below this order only."""
        return math.inf

    @property
    def support(self) -> tuple[float, float]:
        """The smallest and the largest possible claim."""
        return 0.0, math.inf

    @property
    def decay_rate(self) -> float:
        """E exp(aX) is finite for a below this rate only; 0 for a heavy tail."""
        return math.inf if self.support[1] < math.inf else 0.0

    @property
    def atoms(self) -> FloatArray:
        """The amounts that have a chance of their own."""
        return np.empty(0)

    @property
    def kinks(self) -> tuple[float, ...]:
        """The amounts, other than atoms, at which S is not smooth."""
        return self._kinks

    @cached_property
    def mean(self) -> float:
        return self.layer_moment(0.0, math.inf)

    def log_sf(self, x: ArrayLike) -> FloatArray:
        return _each(self._log_sf, x)

    def sf(self, x: ArrayLike) -> FloatArray:
        return _each(self._sf, x)

    def cdf(self, x: ArrayLike) -> FloatArray:
        return _each(lambda flat: 0.0 - np.expm1(self._log_sf(flat)), x)

    def sf_at_least(self, x: ArrayLike) -> FloatArray:
        """P(X >= x), which exceeds S(x) only at an atom."""
        return _each(self._sf_at_least, x)

    def log_pdf(self, x: ArrayLike) -> FloatArray:
        def within_support(flat: FloatArray) -> FloatArray:
            outside = (flat < self.support[0]) | (flat > self.support[1]) | np.isinf(flat)
            return np.where(outside, -np.inf, self._log_pdf(flat))

        return _each(within_support, x)

    def pdf(self, x: ArrayLike) -> FloatArray:
        return _each(lambda flat: np.exp(self.log_pdf(flat)), x)

    def quantile(self, p: ArrayLike) -> FloatArray:
        """The smallest claim x with P(X <= x) >= p."""
        return _each(self._quantile, _chances(p))

    def isf(self, q: ArrayLike) -> FloatArray:
        """The smallest claim x with S(x) <= q; exact for a q too small for 1 - q to hold."""
        return _each(self._isf, _chances(q))

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        return _each(self._at_log_sf, -rng.standard_exponential(n))

    def above(self, threshold: float) -> "Severity":
        """The law of X given X > threshold, which is how a fit to truncated claims is used."""
        if not 0 <= threshold < math.inf:
            raise Refusal("law.threshold", "The threshold must be an amount of 0 or more.", "threshold")
        level = self.log_sf(threshold)
        if not level > -math.inf:
            raise Refusal("law.no_mass", "This law has no claims above the threshold: lower it.", "threshold")
        return self if level == 0 and threshold <= self.support[0] else self._above(float(threshold))

    def layer_moment(self, retention: float, limit: float, order: float = 1) -> float:
        """E[Y^k] = k int_0^limit t^(k-1) S(retention + t) dt, for Y = min((X - retention)+, limit).

        Never a difference of limited moments, which loses every digit on a thin or remote layer.
        Infinite for an unlimited layer from the tail index on.
        """
        _check_order(order)
        if not 0 <= retention < math.inf:
            raise Refusal("law.retention", "The retention must be an amount of 0 or more.", "retention")
        if not limit >= 0:
            raise Refusal("law.limit", "The limit must be an amount of 0 or more.", "limit")
        if limit == 0 or retention >= self.support[1]:
            return 0.0
        if limit == math.inf and order >= self.tail_index:
            return math.inf
        with np.errstate(all="ignore"):
            return self._layer_moment(float(retention), float(limit), order)

    def limited_moment(self, limit: ArrayLike, order: float = 1) -> FloatArray:
        """E[min(X, limit)^order], finite for every finite limit."""
        _check_order(order)
        if not np.all(np.asarray(limit) >= 0):
            raise Refusal("law.limit", "The limit must be an amount of 0 or more.", "limit")

        def moments(limits: FloatArray) -> FloatArray:
            ascending, places = np.unique(limits, return_inverse=True)
            if order == 1:
                return np.cumsum(self.integrals(np.append(0.0, ascending)))[places]
            return np.array([self.layer_moment(0.0, each, order) for each in ascending])[places]

        return _each(moments, limit)

    def integrals(self, edges: ArrayLike) -> FloatArray:
        """The integral of S over each cell between ascending edges; the last edge may be infinite."""
        bounds = np.asarray(edges, dtype=np.float64)
        with np.errstate(all="ignore"):
            if not (np.all(bounds >= 0) and np.all(np.diff(bounds) >= 0)):
                raise Refusal("law.edges", "The edges of the cells must ascend from 0 or more.", "edges")
            return self._integrals(bounds) if bounds.size > 1 else np.empty(0)

    @abstractmethod
    def _log_sf(self, x: FloatArray) -> FloatArray:
        """ln S at any x, inside the support or not."""

    @abstractmethod
    def _log_pdf(self, x: FloatArray) -> FloatArray:
        """ln of the density; only its values inside the support are used."""

    @abstractmethod
    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        """The smallest claim at which ln S has fallen to each level."""

    @property
    def _kinks(self) -> tuple[float, ...]:
        """The amounts at which S is not smooth."""
        return self.support

    def _above(self, threshold: float) -> "Severity":
        return Above(self, threshold)

    def _sample_above(self, rng: np.random.Generator, n: int, threshold: float) -> FloatArray:
        """By inversion, which takes no longer for a far threshold. Override it where the inverse is slow."""
        return self._at_log_sf(self.log_sf(threshold) - rng.standard_exponential(n))

    def _sf(self, x: FloatArray) -> FloatArray:
        return np.exp(self._log_sf(x))

    def _sf_at_least(self, x: FloatArray) -> FloatArray:
        return self._sf(x)

    def _quantile(self, p: FloatArray) -> FloatArray:
        return self._at_log_sf(np.log1p(-p))

    def _isf(self, q: FloatArray) -> FloatArray:
        return self._at_log_sf(np.log(q))

    def _integrals(self, edges: FloatArray) -> FloatArray:
        return self._layer_means(edges[:-1], np.diff(edges))

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        """The mean of each layer, by quadrature. Override it with a closed form that keeps its digits."""
        unlimited = np.isinf(limits)
        means = cell_areas(self._sf, retentions, np.where(unlimited, 0.0, limits))
        means[unlimited] = [
            self._moment_by_quadrature(retention, math.inf, 1) if self.tail_index > 1 else math.inf
            for retention in retentions[unlimited]
        ]
        return means

    def _layer_moment(self, retention: float, limit: float, order: float) -> float:
        if order == 1:
            return float(self._layer_means(np.array([retention]), np.array([limit]))[0])
        return self._moment_by_quadrature(retention, limit, order)

    def _moment_by_quadrature(self, retention: float, limit: float, order: float) -> float:
        reach = min(limit, self.support[1] - retention)
        at_retention = self._log_sf(np.array([retention]))
        moment = log_panel_moment(
            lambda t: self._log_sf(retention + t),
            order,
            reach=FAR if reach == math.inf else reach,
            typical=max(retention, float(self._at_log_sf(np.log([0.5]))[0])),
            splits=self._at_log_sf(at_retention - _FALLS) - retention,
            kinks=np.array(self._kinks) - retention,
        )
        if reach == math.inf and self.tail_index < math.inf:
            moment += self._moment_beyond(FAR, order, 0.0)
        return moment

    def _moment_beyond(self, far: float, order: float, log_weight: float) -> float:
        """The weight times k int t^(k-1) S(t) dt from `far` on, where S is a pure power.

        It counts when k nears the index.
        """
        log_height = log_weight + order * math.log(far) + self._log_sf(np.array([far]))[0]
        return float(order * np.exp(log_height) / (self.tail_index - order))


@dataclass(frozen=True)
class Above(Severity):
    """S(x) / S(threshold) of a continuous `law`, from the threshold on. `Severity.above` makes it."""

    law: Severity
    threshold: float

    @property
    def tail_index(self) -> float:
        return self.law.tail_index

    @property
    def support(self) -> tuple[float, float]:
        return max(self.threshold, self.law.support[0]), self.law.support[1]

    @property
    def decay_rate(self) -> float:
        return self.law.decay_rate

    @cached_property
    def _log_share(self) -> float:
        return float(self.law.log_sf(self.threshold))

    @property
    def _kinks(self) -> tuple[float, ...]:
        return self.threshold, *(kink for kink in self.law._kinks if kink > self.threshold)

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.maximum(self.law._sample_above(rng, n, self.threshold), self.threshold)

    def _above(self, threshold: float) -> Severity:
        return Above(self.law, threshold)

    def _log_sf(self, x: FloatArray) -> FloatArray:
        fall = self.law._log_sf(np.maximum(x, self.threshold)) - self._log_share
        return np.where(x <= self.threshold, 0.0, np.minimum(fall, 0.0))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return self.law._log_pdf(x) - self._log_share

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        claims = np.maximum(self.law._at_log_sf(level + self._log_share), self.threshold)
        return np.where(level == 0, self.support[0], claims)

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        always_paid = np.clip(self.threshold - retentions, 0.0, limits)
        starts, widths = np.maximum(retentions, self.threshold), limits - always_paid
        if self._log_share < _REMOTE:
            return always_paid + super()._layer_means(starts, widths)
        return always_paid + self.law._layer_means(starts, widths) * math.exp(-self._log_share)

    def _moment_beyond(self, far: float, order: float, log_weight: float) -> float:
        return self.law._moment_beyond(far, order, log_weight - self._log_share)
