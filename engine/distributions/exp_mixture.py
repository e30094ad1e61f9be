"""A mixture of exponential laws, as used for liability increased-limit factors (Keatinge, 1999)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.exponential import Exponential
from engine.distributions.family import Parameter
from engine.distributions.mixture import Mixture
from engine.distributions.severity import Severity


@dataclass(frozen=True)
class ExponentialMixture(Mixture):
    """S(x) is the sum of weight x exp(-x / mean) over the components."""

    weights: tuple[float, ...]
    means: tuple[float, ...]

    key = "exp_mixture"
    title = "Exponential mixture"
    parameters = (
        Parameter("weights", "Weights", Kind.PERCENT, per_component=True),
        Parameter("means", "Means", Kind.MONEY, per_component=True),
    )

    @cached_property
    def _components(self) -> tuple[Severity, ...]:
        return tuple(Exponential(mean) for mean in self.means)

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
