"""Treaties on a year's largest claims, and their expected cost by integration."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.formats import counted, parameter
from engine.core.notices import Refusal
from engine.core.typed import read_count, tidy
from engine.distributions.empirical import Empirical
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.quadrature import cell_areas
from engine.distributions.severity import Severity
from engine.pricing.treaties.losses import Losses, ranks_in_year, run_starts
from engine.pricing.treaties.treaty import Cession, Treaty

_RARE = 1e-14
"""Beyond the claim exceeded this often a year, a second claim is too rare to count."""


def _at_least(frequency: Frequency, count: int, shares: FloatArray, biased: bool = False) -> FloatArray:
    """P(N >= count), N counting the claims of a sort that is each of `shares` of all.

    If `biased`, N counts the others in the year of a given such claim.
    """
    if count <= 0:
        return np.ones_like(shares)
    b = frequency.contagion
    mean = frequency.mean + b * biased
    if b == 0:
        return np.asarray(special.gammainc(count, mean * shares))
    if b > 0:
        return np.asarray(special.betainc(count, mean / b, b * shares / (1 + b * shares)))
    spare = round(-mean / b) - count + 1
    return np.asarray(special.betainc(count, spare, -b * shares)) if spare > 0 else np.zeros_like(shares)


def _edges(frequency: Frequency, severity: Severity) -> FloatArray:
    shares = np.geomspace(0.5, _RARE / max(frequency.mean + frequency.contagion, 1.0), 400)
    atoms = severity.amounts if isinstance(severity, Pot | Empirical) else np.empty(0)
    edges = (severity.isf(shares), severity.quantile(np.geomspace(1e-9, 0.5, 60)), severity.support, atoms)
    found: FloatArray = np.unique(np.concatenate(([0.0], *edges)))
    return np.extract(np.isfinite(found), found)


def _means(frequency: Frequency, severity: Severity, r: int) -> tuple[float, float]:
    """Of the sum of the year's r largest claims, and of the next largest."""
    if severity.tail_index <= 1:
        raise Refusal(
            "treaty.infinite_mean",
            f"With a tail index of {parameter(severity.tail_index)} (1 or less) the mean of the largest "
            "claim is infinite: use limited layers.",
        )
    if frequency.mean == 0:
        return 0.0, 0.0

    def capped_count(x: FloatArray) -> FloatArray:
        """E min(N, r) = E[N; N <= r] + r P(N > r), for the N claims above x."""
        shares = severity.sf(x)
        few = frequency.mean * shares * (1 - _at_least(frequency, r, shares, biased=True))
        return few + r * _at_least(frequency, r + 1, shares)

    edges = _edges(frequency, severity)
    cells = edges[:-1], np.diff(edges)
    beyond = frequency.mean * severity.layer_moment(float(edges[-1]), math.inf)
    following = cell_areas(lambda x: _at_least(frequency, r + 1, severity.sf(x)), *cells)
    return float(cell_areas(capped_count, *cells).sum()) + beyond, float(following.sum())


@dataclass(frozen=True)
class OnLargest(Treaty):
    r: int

    example = "3"

    def __post_init__(self) -> None:
        if not (1 <= self.r <= 10**9 and self.r == int(self.r)):
            raise Refusal("treaty.r", "The number of claims must be a whole number from 1: type 3, say.", "r")

    @classmethod
    def read(cls, terms: str) -> Self:
        return cls(read_count(tidy(terms).removesuffix("claims").removesuffix("claim").strip()))

    def tail_indices(self, index: float) -> tuple[float, float]:
        # The net is large only when r + 1 claims of one year are.
        return index, index * (self.r + 1)

    @abstractmethod
    def expected_cost(self, frequency: Frequency, severity: Severity) -> float:
        """A year, on gross claims."""


@dataclass(frozen=True)
class LargestClaims(OnLargest):
    key = "largest_claims"
    title = "Largest claims"
    help = "How many of each year's largest claims are ceded whole: 3."

    @property
    def reading(self) -> str:
        return f"the year's {counted(self.r, 'largest claim')}, whole"

    def cede(self, losses: Losses) -> Cession:
        return Cession(np.where(ranks_in_year(losses) < self.r, losses.amounts, 0.0))

    def expected_cost(self, frequency: Frequency, severity: Severity) -> float:
        return _means(frequency, severity, self.r)[0]


@dataclass(frozen=True)
class Ecomor(OnLargest):
    """Thépaut (1950)."""

    key = "ecomor"
    title = "ECOMOR"
    help = "How many of each year's largest claims are ceded above the next largest: 3."

    @property
    def reading(self) -> str:
        return f"the year's {counted(self.r, 'largest claim')}, above the next one"

    def cede(self, losses: Losses) -> Cession:
        starts, year = run_starts(losses.years)
        following = ranks_in_year(losses) == self.r
        retentions = np.zeros(len(starts))
        retentions[year[following]] = losses.amounts[following]
        return Cession(np.maximum(losses.amounts - retentions[year], 0.0))

    def expected_cost(self, frequency: Frequency, severity: Severity) -> float:
        largest, following = _means(frequency, severity, self.r)
        return max(largest - self.r * following, 0.0)
