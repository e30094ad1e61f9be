"""A family's likelihood in working parameters: unbounded numbers in which its ridges are nearly straight."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.core.notices import Notice, Refusal
from engine.distributions.family import Domain, Family
from engine.distributions.stable import log1m_exp
from engine.fitting.newton import Summit, climb
from engine.fitting.plain.claims import Claims, Points


class Form:
    """Naming a `family` is enough: the likelihood then comes from the law itself.

    A subclass may add better starts, quicker formulas, and the limits that the family can run to.
    """

    family: ClassVar[type[Family]]
    limit_only: ClassVar[tuple[str, str] | None] = None
    """The key and description of a limit that is not a law on offer."""

    def __init__(self, claims: Claims) -> None:
        self.claims = claims
        self.unit = claims.unit
        self.lower = claims.data.lower

    @classmethod
    def parameter_count(cls, lower: float) -> int:
        return len(cls.family.parameters)

    def law(self, w: FloatArray) -> Family:
        """Positive parameters are held as logs, and money as a multiple of the unit."""
        values = {
            each.name: float(value if each.domain is Domain.REAL else np.exp(value))
            * (self.unit if each.kind is Kind.MONEY else 1.0)
            for each, value in zip(self.family.parameters, w, strict=True)
        }
        return self.family(**values)

    def starts(self) -> list[list[float]]:
        count = len(self.family.parameters)
        return [[0.0] * count, *np.eye(count).tolist(), *(-np.eye(count)).tolist()]

    def closed_form(self) -> FloatArray | None:
        """The maximum, where a formula gives it."""
        return None

    def limits(self) -> list["Form"]:
        """The laws at the ends of the family's paths, on these claims."""
        return []

    def admits(self, w: FloatArray) -> bool:
        """Whether a maximum here counts as an estimate."""
        return True

    def regular(self, w: FloatArray) -> bool:
        """Whether standard errors hold here."""
        return True

    def notices(self) -> tuple[Notice, ...]:
        return ()

    def log_sf(self, w: FloatArray, at: Points) -> FloatArray:
        """ln S, plus any constant that `log_density` has too."""
        return self.law(w).log_sf(at.x)

    def log_density(self, w: FloatArray, at: Points) -> FloatArray:
        """Of z, not of x."""
        return self.law(w).log_pdf(at.x) + at.z + math.log(self.unit)

    def loglik(self, w: FloatArray, claims: Claims) -> float:
        """For amounts in the user's unit; minus infinity where it has no value."""
        try:
            value = self._grouped(w, claims.edges) if claims.edges else self._individual(w, claims)
        except (Refusal, OverflowError):
            return -math.inf
        return value if math.isfinite(value) else -math.inf

    def search(self, start: FloatArray) -> Summit:
        """A climb on the sketch of the claims."""
        return climb(lambda w: self.loglik(w, self.claims.sketch), start)

    def _individual(self, w: FloatArray, claims: Claims) -> float:
        value = claims.exact.total(self.log_density(w, claims.exact))
        if len(claims.censored.x):
            value += claims.censored.total(self.log_sf(w, claims.censored))
        return value - claims.thresholds.total(self.log_sf(w, claims.thresholds)) - claims.log_amounts

    def _grouped(self, w: FloatArray, edges: Points) -> float:
        levels = np.where(np.isinf(edges.x), -np.inf, self.log_sf(w, edges))
        held = np.flatnonzero(edges.weights)
        bands = levels[held] - levels[0] + log1m_exp(levels[held + 1] - levels[held])
        return float(edges.weights[held] @ (bands - log1m_exp(levels[-1:] - levels[0])))


class HazardForm(Form, ABC):
    """A family whose hazard is exp(w[0]) times a shape in the other parameters.

    On individual claims the best w[0] has a closed form, so the search has one dimension fewer.
    """

    @abstractmethod
    def cumulative(self, shape: FloatArray, at: Points) -> FloatArray:
        """The cumulative hazard at w[0] = 0, plus any constant."""

    @abstractmethod
    def log_hazard(self, shape: FloatArray, at: Points) -> FloatArray:
        """Of z, at w[0] = 0."""

    def shapes(self) -> list[list[float]]:
        """The starts, without w[0]."""
        return [[]]

    def starts(self) -> list[list[float]]:
        return [[self.profile(np.array(shape))[0], *shape] for shape in self.shapes()]

    def log_sf(self, w: FloatArray, at: Points) -> FloatArray:
        return -math.exp(w[0]) * self.cumulative(w[1:], at)

    def log_density(self, w: FloatArray, at: Points) -> FloatArray:
        return np.asarray(w[0] + self.log_hazard(w[1:], at) + self.log_sf(w, at))

    def profile(self, shape: FloatArray, claims: Claims | None = None) -> tuple[float, float]:
        """The best w[0], by default on the sketch, and the log-likelihood there."""
        claims = claims or self.claims.sketch
        exact, censored, thresholds = claims.exact, claims.censored, claims.thresholds
        exposure = exact.total(self.cumulative(shape, exact))
        if len(censored.x):
            exposure += censored.total(self.cumulative(shape, censored))
        exposure -= thresholds.total(self.cumulative(shape, thresholds))
        if not 0 < exposure < math.inf:
            return 0.0, -math.inf
        level = math.log(claims.exact_count) - math.log(exposure)
        height = exact.total(self.log_hazard(shape, exact)) + claims.exact_count * (level - 1)
        return level, height - claims.log_amounts if math.isfinite(height) else -math.inf

    def peaks(self, grid: FloatArray) -> list[list[float]]:
        """The interior peaks of the profile over one shape parameter."""
        heights = np.array([self.profile(shape)[1] for shape in grid[:, None]])
        inner = heights[1:-1]
        return [[float(value)] for value in grid[1:-1][(inner > heights[:-2]) & (inner >= heights[2:])]]

    def search(self, start: FloatArray) -> Summit:
        if self.claims.edges:
            return super().search(start)
        top = climb(lambda shape: self.profile(shape)[1], start[1:])
        return Summit(np.append(self.profile(top.at)[0], top.at), top.height)
