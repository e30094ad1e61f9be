"""Peaks over threshold: the observed claims up to a threshold, and a fitted tail above it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal
from engine.distributions import empirical
from engine.distributions.severity import Severity


@dataclass(frozen=True, eq=False)
class Pot(Severity):
    """S(x) is empirical below the threshold, and (k / n) S_tail(x) from it on (Smith, 1987).

    k of the n `amounts` lie strictly above the threshold; `tail` is the law of a claim given that it does.
    The amounts are held in ascending order.
    """

    amounts: FloatArray
    threshold: float
    tail: Severity

    def __post_init__(self) -> None:
        object.__setattr__(self, "amounts", empirical.sorted_amounts(self.amounts))
        if not self.threshold < self.amounts[-1]:
            raise Refusal("law.no_tail", "No claim lies above the threshold: lower it.", "threshold")
        if self.tail.support[0] < self.threshold:
            raise Refusal("law.tail_start", "The tail starts below the threshold: refit it there.", "tail")

    @cached_property
    def body(self) -> FloatArray:
        """The claims up to and including the threshold, ascending."""
        return self.amounts[: np.searchsorted(self.amounts, self.threshold, side="right")]

    @property
    def tail_share(self) -> float:
        return (self.amounts.size - self.body.size) / self.amounts.size

    @property
    def tail_index(self) -> float:
        return self.tail.tail_index

    @property
    def support(self) -> tuple[float, float]:
        lowest, highest = self.tail.support
        return float(self.body[0]) if self.body.size else lowest, highest

    @property
    def decay_rate(self) -> float:
        return self.tail.decay_rate

    @property
    def atoms(self) -> FloatArray:
        return self.body

    @property
    def _kinks(self) -> tuple[float, ...]:
        return self.threshold, *self.tail.kinks

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        places = rng.integers(self.amounts.size, size=n)
        draws, in_tail = self.amounts[places], places >= self.body.size
        draws[in_tail] = self.tail.sample(rng, int(in_tail.sum()))
        return draws

    def _above(self, threshold: float) -> Severity:
        if threshold >= self.threshold:
            return self.tail.above(threshold)
        return Pot(self.amounts[self.amounts > threshold], self.threshold, self.tail)

    def _blend(self, body_total: FloatArray | IntArray, tail_mean: FloatArray) -> FloatArray:
        return (body_total + (self.amounts.size - self.body.size) * tail_mean) / self.amounts.size

    def _sf(self, x: FloatArray) -> FloatArray:
        return self._blend(empirical.count_above(self.body, x), self.tail.sf(x))

    def _sf_at_least(self, x: FloatArray) -> FloatArray:
        return self._blend(empirical.count_above(self.body, x, or_equal=True), self.tail.sf_at_least(x))

    def _log_sf(self, x: FloatArray) -> FloatArray:
        in_tail = math.log(self.tail_share) + self.tail.log_sf(x)
        return np.where(x < self.threshold, np.log(self._sf(x)), in_tail)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        raise empirical.no_density()

    def _claims_at(self, places: IntArray, q: FloatArray) -> FloatArray:
        claims = self.amounts[places]
        in_tail = places >= self.body.size
        claims[in_tail] = self.tail.isf(np.minimum(q[in_tail] / self.tail_share, 1.0))
        return claims

    def _quantile(self, p: FloatArray) -> FloatArray:
        return self._claims_at(empirical.place_of_quantile(self.amounts.size, p), 1 - p)

    def _isf(self, q: FloatArray) -> FloatArray:
        return self._claims_at(empirical.place_of_exceedance(self.amounts.size, q), q)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self._isf(np.exp(level))

    def _integrals(self, edges: FloatArray) -> FloatArray:
        return self._blend(empirical.cell_totals(self.body, edges), self.tail.integrals(edges))

    def _layer_moment(self, retention: float, limit: float, order: float) -> float:
        body = empirical.layer_total(self.body, retention, limit, order) / self.amounts.size
        return body + self.tail_share * self.tail.layer_moment(retention, limit, order)
