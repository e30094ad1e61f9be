"""Claims as the likelihood reads them: distinct amounts with weights, in logs about their geometric mean."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.core.arrays import FloatArray
from engine.fitting.sample import Bands, Data

_SKETCH_ABOVE = 1_000
_SKETCH_STEPS = 70


@dataclass(frozen=True, eq=False)
class Points:
    """Ascending amounts `x`, with z = ln(x / unit)."""

    x: FloatArray
    z: FloatArray
    weights: FloatArray

    @classmethod
    def of(cls, x: FloatArray, weights: FloatArray | NDArray[np.intp], unit: float) -> "Points":
        with np.errstate(divide="ignore"):
            return cls(x, np.log(x) - math.log(unit), weights.astype(np.float64))

    def total(self, values: FloatArray) -> float:
        # Pairwise summation: a dot product's rounding would blur the differences of the likelihood.
        return float((values * self.weights).sum())

    def sketch(self, unit: float) -> "Points":
        """Each run of neighbours as two points with its mean and variance. The extremes stay single."""
        count = len(self.x)
        if count <= _SKETCH_ABOVE:
            return self
        from_end = np.geomspace(1, count / 2, _SKETCH_STEPS)
        cuts = np.concatenate((np.linspace(0, count, _SKETCH_STEPS), from_end, count - from_end))
        edges = np.unique(cuts.astype(np.int64))
        sizes, z = np.diff(edges), np.where(self.x > 0, self.z, 0.0)
        weights = np.add.reduceat(self.weights, edges[:-1])
        means = np.add.reduceat(self.weights * z, edges[:-1]) / weights
        squares = np.add.reduceat(self.weights * (z - np.repeat(means, sizes)) ** 2, edges[:-1])
        pairs = means[:, None] + np.sqrt(squares / weights)[:, None] * [-1, 1]
        x = np.clip(unit * np.exp(pairs), self.x[edges[:-1], None], self.x[edges[1:] - 1, None])
        return Points.of(x.ravel(), np.repeat(weights / 2, 2), unit)


@dataclass(frozen=True, eq=False)
class Claims:
    """For bands, the points are a typical amount of each, which serves only to start the search."""

    data: Data
    unit: float
    exact: Points
    censored: Points
    thresholds: Points

    @classmethod
    def of(cls, data: Data) -> "Claims":
        if isinstance(data, Bands):
            low, high, counts = np.array(data.edges[:-1]), np.array(data.edges[1:]), np.array(data.counts)
            typical = np.where(np.isinf(high), 1.5 * low, (low + high) / 2)[counts > 0]
            unit = math.exp(np.average(np.log(typical), weights=counts[counts > 0]))
            return cls(
                data,
                unit,
                Points.of(typical, counts[counts > 0], unit),
                Points.of(np.empty(0), np.empty(0), unit),
                Points.of(low[:1], np.array([data.n]), unit),
            )
        unit = math.exp(np.log(data.amounts).mean())
        exact, censored, thresholds = (
            Points.of(*np.unique(amounts, return_counts=True), unit)
            for amounts in (data.exact, data.amounts[data.censored], data.thresholds)
        )
        return cls(data, unit, exact, censored, thresholds)

    @cached_property
    def sketch(self) -> "Claims":
        """A few hundred points with nearly the same likelihood, on which a search is quick."""
        return replace(
            self,
            exact=self.exact.sketch(self.unit),
            censored=self.censored.sketch(self.unit),
            thresholds=self.thresholds.sketch(self.unit),
        )

    @cached_property
    def edges(self) -> Points | None:
        """The edges of the bands, each weighted by the count of the band that it opens."""
        if not isinstance(self.data, Bands):
            return None
        return Points.of(np.array(self.data.edges), np.array([*self.data.counts, 0]), self.unit)

    @cached_property
    def exact_count(self) -> float:
        return float(self.exact.weights.sum())

    @cached_property
    def log_amounts(self) -> float:
        """The sum of ln x over exact claims, which turns a density of z into one of x."""
        return self.exact.total(self.exact.z) + self.exact_count * math.log(self.unit)

    @cached_property
    def centre(self) -> float:
        """The mean of z over exact claims."""
        return self.exact.total(self.exact.z) / self.exact_count

    @cached_property
    def spread(self) -> float:
        """The standard deviation of z over exact claims."""
        return math.sqrt(self.exact.total((self.exact.z - self.centre) ** 2) / self.exact_count) or 1.0
