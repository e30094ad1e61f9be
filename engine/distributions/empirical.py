"""The law that gives each observed claim the same chance."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray, IntArray, read_only
from engine.core.notices import Refusal
from engine.distributions.severity import Severity

# 100 x 0.07 is a hair above 7 in floating point, and must still mean the seventh claim.
_HAIR = 4 * np.finfo(np.float64).eps


def sorted_amounts(amounts: FloatArray) -> FloatArray:
    """A read-only ascending copy. Claims that are already ranked, either way up, are not sorted again."""
    values = np.asarray(amounts, dtype=np.float64).ravel()
    if values.size == 0:
        raise Refusal("law.no_claims", "There are no claims: import or include some.", "amounts")
    if values[0] > values[-1]:
        values = values[::-1]
    ascending = values.copy() if np.all(values[:-1] <= values[1:]) else np.sort(values)
    if not (ascending[0] >= 0 and np.isfinite(ascending[-1])):
        raise Refusal("law.amounts", "Every claim must be a finite amount of 0 or more.", "amounts")
    return read_only(ascending)


def count_above(ascending: FloatArray, x: FloatArray, *, or_equal: bool = False) -> IntArray:
    return ascending.size - np.searchsorted(ascending, x, side="left" if or_equal else "right")


def place_of_quantile(count: int, p: FloatArray) -> IntArray:
    """The index, ascending from 0, of claim number ceil(count p)."""
    return np.maximum(np.ceil(count * p * (1 - _HAIR)).astype(np.int64) - 1, 0)


def place_of_exceedance(count: int, q: FloatArray) -> IntArray:
    """The index, ascending from 0, of the claim with floor(count q) claims after it."""
    return np.maximum(count - 1 - np.floor(count * q * (1 + _HAIR)).astype(np.int64), 0)


def layer_total(ascending: FloatArray, retention: float, limit: float, order: float) -> float:
    """The sum of min((x - retention)+, limit)^order, touching only the claims that end inside the layer."""
    first, last = np.searchsorted(ascending, [retention, retention + limit], side="right")
    partial = np.sum(np.minimum(ascending[first:last] - retention, limit) ** order)
    whole = ascending.size - last
    return float(partial + whole * np.power(limit, order) if whole else partial)


def cell_totals(ascending: FloatArray, edges: FloatArray) -> FloatArray:
    """The sum of what the claims pay into each cell.

    Each claim is measured from its own cell's edge: differences of a running total would lose the digits
    of a thin cell.
    """
    places = np.searchsorted(ascending, edges, side="right")
    beyond, inside = ascending.size - places[1:], np.diff(places)
    totals: FloatArray = np.where(beyond > 0, np.diff(edges), 0.0) * beyond
    excesses = ascending[places[0] : places[-1]] - np.repeat(edges[:-1], inside)
    occupied = inside > 0
    totals[occupied] += np.add.reduceat(excesses, places[:-1][occupied] - places[0])
    return totals


def no_density() -> Refusal:
    return Refusal("law.no_density", "A law made of observed claims has no density: use a fitted family.")


@dataclass(frozen=True, eq=False)
class Empirical(Severity):
    """S(x) is the share of `amounts` above x. They are held in ascending order."""

    amounts: FloatArray

    def __post_init__(self) -> None:
        object.__setattr__(self, "amounts", sorted_amounts(self.amounts))

    @property
    def support(self) -> tuple[float, float]:
        return float(self.amounts[0]), float(self.amounts[-1])

    @property
    def atoms(self) -> FloatArray:
        return self.amounts

    def _above(self, threshold: float) -> Severity:
        return Empirical(self.amounts[self.amounts > threshold])

    def _sf(self, x: FloatArray) -> FloatArray:
        return count_above(self.amounts, x) / self.amounts.size

    def _sf_at_least(self, x: FloatArray) -> FloatArray:
        return count_above(self.amounts, x, or_equal=True) / self.amounts.size

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return np.log(self._sf(x))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        raise no_density()

    def _quantile(self, p: FloatArray) -> FloatArray:
        return self.amounts[place_of_quantile(self.amounts.size, p)]

    def _isf(self, q: FloatArray) -> FloatArray:
        return self.amounts[place_of_exceedance(self.amounts.size, q)]

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self._isf(np.exp(level))

    def _integrals(self, edges: FloatArray) -> FloatArray:
        return cell_totals(self.amounts, edges) / self.amounts.size

    def _layer_moment(self, retention: float, limit: float, order: float) -> float:
        return layer_total(self.amounts, retention, limit, order) / self.amounts.size
