"""Gaussian and t copulas with one correlation between every pair."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import plain
from engine.core.notices import Refusal


@dataclass(frozen=True)
class Copula:
    """`degrees` of freedom count only for the t copula: the fewer, the more often extremes coincide."""

    family: Literal["gaussian", "t"] = "gaussian"
    correlation: float = 0.5
    degrees: float = 4.0

    @property
    def description(self) -> str:
        if self.family == "gaussian":
            return f"Gaussian copula, correlation {plain(self.correlation)}"
        return f"t copula, correlation {plain(self.correlation)}, {plain(self.degrees)} degrees of freedom"

    def check(self, dimension: int) -> None:
        lowest = -1 / max(dimension - 1, 1)
        if not lowest <= self.correlation <= 1:
            cause = (
                f"A correlation shared by {dimension} amounts must lie between {plain(lowest, 3)} and 1: "
                "correct it."
            )
            raise Refusal("copula.correlation", cause, "correlation")
        if self.family == "t" and not 1 <= self.degrees < math.inf:
            raise Refusal(
                "copula.degrees", "The degrees of freedom must be 1 or more: raise them.", "degrees"
            )

    def sample(self, rng: np.random.Generator, dimension: int, n: int) -> FloatArray:
        """`dimension` rows of n uniforms above 0. Both copulas are symmetric, so they serve as S(x) too."""
        from scipy.special import ndtr, stdtr

        self.check(dimension)
        normals = rng.standard_normal((dimension, n))
        shared = normals.mean(axis=0)
        # The square root of the correlation matrix, which holds at both ends of the range.
        scores = math.sqrt(1 - self.correlation) * (normals - shared)
        scores += math.sqrt(max(0.0, 1 + (dimension - 1) * self.correlation)) * shared
        if self.family == "t":
            uniforms = stdtr(self.degrees, scores / np.sqrt(rng.chisquare(self.degrees, n) / self.degrees))
        else:
            uniforms = ndtr(scores)
        inside: FloatArray = np.maximum(uniforms, np.finfo(np.float64).tiny)
        return inside
