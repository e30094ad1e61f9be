"""A fitted law of claim size, whichever method made it, and the delta method on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress
from engine.distributions.family import Domain, Family
from engine.distributions.severity import Severity
from engine.fitting.sample import Data

_Z_95 = 1.959963984540054
# The delta method's step, in standard deviations along each axis of the covariance.
_STEP = 1e-4


@dataclass(frozen=True)
class FitOptions:
    """What some candidates need beyond the claims. Empty `shapes` are searched for."""

    components: int = 2
    shapes: tuple[int, ...] = ()
    splice_threshold: float | None = None
    splice_body: Literal["empirical", "lognormal", "erlang_mixture"] = "empirical"
    splice_tail: Literal["gpd", "pareto1"] = "gpd"
    theta_range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Estimate:
    """`error` is the standard error, or None where there is none."""

    name: str
    label: str
    kind: Kind
    value: float
    error: float | None = None
    positive: bool = True

    @property
    def interval(self) -> tuple[float, float] | None:
        """95%, given the family. A positive quantity has it on the log scale, so that it stays positive."""
        if self.error is None:
            return None
        reach = _Z_95 * self.error
        if not (self.positive and self.value > 0):
            return self.value - reach, self.value + reach
        spread = reach / self.value
        return self.value * math.exp(-spread), self.value * math.exp(spread) if spread < 700 else math.inf


@dataclass(frozen=True, eq=False)
class SeverityFit:
    """A maximum of the likelihood or, with a `limit_model`, the finding that the family has none.

    On a boundary there is no `law`, `loglik` is the supremum, and `limit_fit` is the limit model's own fit
    if that is a law we have. `law` is ground-up; use `law_above` downstream. `law_at` gives the ground-up
    law at any working parameters, whose estimate is `working` with `covariance`. `loglik` is None for a
    model with no density.
    """

    key: str
    title: str
    n: int
    n_params: int
    loglik: float | None
    lower: float = 0.0
    law: Severity | None = None
    estimates: tuple[Estimate, ...] = ()
    working: FloatArray | None = None
    covariance: FloatArray | None = None
    law_at: Callable[[FloatArray], Severity] | None = None
    limit_model: str = ""
    limit_fit: "SeverityFit | None" = None
    notices: tuple[Notice, ...] = ()

    @property
    def status(self) -> Literal["ok", "boundary"]:
        return "boundary" if self.limit_model else "ok"

    @property
    def aic(self) -> float | None:
        return None if self.loglik is None else 2 * self.n_params - 2 * self.loglik

    @property
    def bic(self) -> float | None:
        return None if self.loglik is None else self.n_params * math.log(self.n) - 2 * self.loglik

    @cached_property
    def law_above(self) -> Severity:
        """The law of a claim above the smallest threshold. A fit on a boundary refuses."""
        if self.law is None:
            instead = self.limit_fit.title if self.limit_fit else "another law"
            cause = f"{self.title} has no best fit to these claims: use {instead} instead."
            raise Refusal("fit.boundary", cause, "severity")
        return self._conditioned(self.law)

    def law_above_at(self, working: FloatArray) -> Severity:
        """`law_above` at other working parameters."""
        if self.law_at is None:
            raise Refusal("fit.no_errors", f"The {self.title} fit has no parameters to vary.")
        return self._conditioned(self.law_at(working))

    def errors(self, quantity: Callable[[Severity], ArrayLike]) -> FloatArray | None:
        """Standard errors of figures of the law above the threshold, such as quantiles or layer means."""
        if self.working is None or self.covariance is None:
            return None
        return delta_errors(lambda at: quantity(self.law_above_at(at)), self.working, self.covariance)

    def _conditioned(self, law: Severity) -> Severity:
        return law.above(self.lower) if self.lower > law.support[0] else law


@dataclass(frozen=True)
class Candidate:
    """One model on offer. `fit` raises `Refusal` where the model does not apply."""

    key: str
    title: str
    group: Literal["plain", "mixture", "splice", "composite"]
    fit: Callable[[Data, FitOptions, Progress], SeverityFit]


def delta_errors(
    quantity: Callable[[FloatArray], ArrayLike], working: FloatArray, covariance: FloatArray
) -> FloatArray:
    """sqrt(g' V g) for each figure of `quantity`; infinite where the figure is.

    Differences run along the axes of V, so nothing cancels when parameters are almost collinear.
    """
    variances, axes = np.linalg.eigh(covariance)
    total = np.zeros(())
    with np.errstate(all="ignore"):
        for deviation, axis in zip(np.sqrt(np.maximum(variances, 0.0)), axes.T, strict=True):
            share = _STEP / max(1.0, deviation)
            step = share * deviation * axis
            change = np.subtract(quantity(working + step), quantity(working - step))
            total = np.hypot(total, change / (2 * share))
    return np.where(np.isnan(total), np.inf, total)


def estimates_of(
    law_at: Callable[[FloatArray], Family], working: FloatArray, covariance: FloatArray | None
) -> tuple[Estimate, ...]:
    """Each parameter of a family whose parameters are single numbers. One that is held has no error."""
    law = law_at(working)

    def values(at: FloatArray) -> list[float]:
        moved = law_at(at)
        return [getattr(moved, parameter.name) for parameter in law.parameters]

    errors = np.zeros(len(law.parameters))
    if covariance is not None:
        errors = delta_errors(values, working, covariance)
    return tuple(
        Estimate(
            each.name, each.label, each.kind, value, float(error) or None, each.domain is not Domain.REAL
        )
        for each, value, error in zip(law.parameters, values(working), errors, strict=True)
    )
