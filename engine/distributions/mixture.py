"""What finite mixtures share."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.family import Family
from engine.distributions.severity import Severity


class Mixture(Family):
    """S(x) is the weighted sum of the components' survival functions."""

    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for each in self.parameters:
            if each.per_component and len(getattr(self, each.name)) != len(self.weights):
                text = f"{self.title}: give as many {each.label} as Weights."
                raise Refusal("law.parameter", text, each.name)
        if abs(math.fsum(self.weights) - 1) > 1e-9:
            raise Refusal("law.parameter", f"{self.title}: the Weights must add up to 100%.", "weights")

    @cached_property
    @abstractmethod
    def _components(self) -> tuple[Severity, ...]:
        """A law for each weight."""

    @cached_property
    def _shares(self) -> FloatArray:
        return np.array(self.weights, dtype=np.float64) / math.fsum(self.weights)

    @property
    def decay_rate(self) -> float:
        return min(part.decay_rate for part in self._components)

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        with np.errstate(all="ignore"):
            return self._sample_above(rng, n, 0.0)

    def _sample_above(self, rng: np.random.Generator, n: int, threshold: float) -> FloatArray:
        logs = np.log(self._shares) + np.array([part.log_sf(threshold) for part in self._components])
        chances = np.exp(logs - logs.max())
        chosen, draws = rng.choice(chances.size, n, p=chances / chances.sum()), np.empty(n)
        for number, part in enumerate(self._components):
            places = np.flatnonzero(chosen == number)
            draws[places] = part._sample_above(rng, places.size, threshold)
        return draws

    def _log_of_sum(self, logs: FloatArray) -> FloatArray:
        return np.asarray(np.logaddexp.reduce(logs + np.log(self._shares)[:, None]))

    def _log_sf(self, x: FloatArray) -> FloatArray:
        logs = np.array([part._log_sf(x) for part in self._components])
        cdf = self._shares @ -np.expm1(logs)
        return np.where(cdf < 0.5, np.log1p(-cdf), self._log_of_sum(logs))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        return self._log_of_sum(np.array([part._log_pdf(x) for part in self._components]))

    def _layer_means(self, retentions: FloatArray, limits: FloatArray) -> FloatArray:
        means = [part._layer_means(retentions, limits) for part in self._components]
        return np.asarray(self._shares @ np.array(means))
