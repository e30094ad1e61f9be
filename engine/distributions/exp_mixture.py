"""A mixture of exponential laws, as used for liability increased-limit factors (Keatinge, 1999)."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.distributions.exponential import Exponential
from engine.distributions.family import Family, Parameter


@dataclass(frozen=True)
class ExponentialMixture(Family):
    """S(x) is the sum of weight x exp(-x / mean) over the components."""

    weights: tuple[float, ...]
    means: tuple[float, ...]

    key = "exp_mixture"
    title = "Exponential mixture"
    parameters = (
        Parameter("weights", "Weights", Kind.PERCENT, per_component=True),
        Parameter("means", "Means", Kind.MONEY, per_component=True),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.weights) != len(self.means):
            raise Refusal("law.parameter", f"{self.title}: give as many Means as Weights.", "means")
        if abs(math.fsum(self.weights) - 1) > 1e-9:
            raise Refusal("law.parameter", f"{self.title}: the Weights must add up to 100%.", "weights")

    @property
    def _shares(self) -> FloatArray:
        return np.array(self.weights, dtype=np.float64) / math.fsum(self.weights)

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        return rng.exponential(rng.choice(np.array(self.means), n, p=self._shares))

    def _log_sf(self, x: FloatArray) -> FloatArray:
        logs = -np.maximum(x, 0.0)[:, None] / np.array(self.means)
        cdf = -np.expm1(logs) @ self._shares
        far: FloatArray = np.logaddexp.reduce(logs + np.log(self._shares), axis=1)
        return np.where(cdf < 0.5, np.log1p(-cdf), far)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        means = np.array(self.means)
        return np.asarray(np.logaddexp.reduce(np.log(self._shares / means) - x[:, None] / means, axis=1))

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        """Newton's method from 0. As ln S is convex, every step falls short, so none overshoots."""
        x = np.where(np.isinf(level), np.inf, 0.0)
        moving = np.flatnonzero(np.isfinite(level))
        while moving.size:
            log_sf = self._log_sf(x[moving])
            # Far out, ln S - ln f is all rounding; the hazard's own bound then gives the step.
            reach = np.minimum(np.exp(log_sf - self._log_pdf(x[moving])), max(self.means))
            steps = (log_sf - level[moving]) * reach
            x[moving] += steps
            moving = moving[steps > 1e-14 * x[moving]]
        return x

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        parts = [Exponential(mean)._layer_means(retentions, limits) for mean in self.means]
        return np.asarray(self._shares @ np.array(parts))
