"""A mixture of Erlang laws with one scale, which can follow any body of claims (Lee and Lin, 2010)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Domain, Parameter
from engine.distributions.gamma import Gamma
from engine.distributions.mixture import Mixture
from engine.distributions.severity import Severity

_MOST_STEPS = 100


@dataclass(frozen=True)
class ErlangMixture(Mixture):
    """S(x) is the sum of weight x Q(shape, x / scale) over the components, whose shapes are whole numbers."""

    weights: tuple[float, ...]
    shapes: tuple[float, ...]
    scale: float

    key = "erlang_mixture"
    title = "Erlang mixture"
    parameters = (
        Parameter("weights", "Weights", Kind.PERCENT, per_component=True),
        Parameter("shapes", "Shapes", Kind.COUNT, Domain.WHOLE, per_component=True),
        Parameter("scale", "Scale", Kind.MONEY),
    )

    @cached_property
    def _components(self) -> tuple[Severity, ...]:
        return tuple(Gamma(shape, self.scale) for shape in self.shapes)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        """Newton's method on ln(-ln S) against ln x, which is straight at both ends.

        The answer lies between those of the smallest and the largest shape; a step that strays, or fails to
        shrink, halves that bracket instead.
        """
        low = Gamma(min(self.shapes), self.scale)._at_log_sf(level)
        high = Gamma(max(self.shapes), self.scale)._at_log_sf(level)
        x, last_steps = np.sqrt(low) * np.sqrt(high), np.full(level.shape, np.inf)
        moving = np.flatnonzero((low > 0) & (low < high))
        for _ in range(_MOST_STEPS):
            if not moving.size:
                break
            here, wanted = x[moving], level[moving]
            log_sf = self._log_sf(here)
            short = log_sf > wanted
            low[moving[short]], high[moving[~short]] = here[short], here[~short]
            slopes = np.exp(np.log(here / -log_sf) + self._log_pdf(here) - log_sf)
            steps = np.log(wanted / log_sf) / slopes
            least, most = np.log(low[moving] / here), np.log(high[moving] / here)
            sound = (steps >= least) & (steps <= most) & (np.abs(steps) < last_steps[moving] / 2)
            steps = np.where(sound | (np.abs(steps) < 1e-14), steps, (least + most) / 2)
            x[moving], last_steps[moving] = here * np.exp(steps), np.abs(steps)
            moving = moving[np.abs(steps) > 1e-14]
        return x
