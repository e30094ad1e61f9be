"""A body up to a join and a tail beyond it: what splices and smooth composites share."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.distributions.quadrature import cell_areas
from engine.distributions.severity import Severity
from engine.distributions.stable import log1m_exp


class Joined(Severity):
    """With chance w a claim is from the body, which ends at the join; otherwise it is from the tail.

    Either chance may be within rounding of 1, so both are kept as logarithms, and so are the body's shares.
    """

    @property
    @abstractmethod
    def _join(self) -> float:
        """The largest claim of the body."""

    @cached_property
    @abstractmethod
    def log_weights(self) -> tuple[float, float]:
        """ln w and ln(1 - w)."""

    @cached_property
    @abstractmethod
    def _beyond(self) -> Severity:
        """The law of a claim above the join."""

    @abstractmethod
    def _body_log_shares(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """ln of the shares of the body below and above each x, up to the join."""

    @abstractmethod
    def _body_log_pdf(self, x: FloatArray) -> FloatArray:
        """ln of the density of a claim of the body."""

    @abstractmethod
    def _body_at(self, log_below: FloatArray, log_above: FloatArray) -> FloatArray:
        """The inverse of `_body_log_shares`. The smaller share of each pair has the digits."""

    @property
    def tail_index(self) -> float:
        return self._beyond.tail_index

    @property
    def decay_rate(self) -> float:
        return self._beyond.decay_rate

    @property
    def _kinks(self) -> tuple[float, ...]:
        return self.support[0], self._join, *self._beyond._kinks

    def _log_sf(self, x: FloatArray) -> FloatArray:
        log_body, log_tail = self.log_weights
        logs, in_body = log_tail + self._beyond._log_sf(x), x < self._join
        below, above = self._body_log_shares(x[in_body])
        cdf = np.exp(log_body + below)
        logs[in_body] = np.where(cdf < 0.5, np.log1p(-cdf), np.logaddexp(log_tail, log_body + above))
        return logs

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        log_body, log_tail = self.log_weights
        return np.where(x <= self._join, log_body + self._body_log_pdf(x), log_tail + self._beyond.log_pdf(x))

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        log_body, log_tail = self.log_weights
        claims, in_body = np.empty(level.shape), (level >= log_tail) | (level == 0)
        claims[~in_body] = self._beyond._at_log_sf(level[~in_body] - log_tail)
        levels = level[in_body]
        below, above = log1m_exp(levels) - log_body, levels + log1m_exp(log_tail - levels) - log_body
        found = self._body_at(np.minimum(below, 0.0), np.minimum(above, 0.0))
        claims[in_body] = np.where(levels == 0, self.support[0], np.clip(found, self.support[0], self._join))
        return claims

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        always_paid = np.clip(self.support[0] - retentions, 0.0, limits)
        to_join = np.clip(self._join - retentions, 0.0, limits)
        means = self._beyond._layer_means(np.maximum(retentions, self._join), limits - to_join)
        means = np.where(np.isinf(means), np.inf, math.exp(self.log_weights[1]) * means)
        in_body = to_join > always_paid
        starts, widths = np.maximum(retentions, self.support[0]), to_join - always_paid
        means[in_body] += cell_areas(self._sf, starts[in_body], widths[in_body])
        return always_paid + means

    def _moment_beyond(self, far: float, order: float, log_weight: float) -> float:
        return self._beyond._moment_beyond(far, order, log_weight + self.log_weights[1])
