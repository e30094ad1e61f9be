"""One law for the body of the claims and another for their tail, joined at a chosen threshold."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.empirical import Empirical
from engine.distributions.family import Family
from engine.distributions.joined import Joined
from engine.distributions.pot import Pot
from engine.distributions.sampling import by_rejection
from engine.distributions.severity import Severity
from engine.distributions.stable import log1m_exp

# With fewer of the body's draws than this under the threshold, inverting is quicker than rejecting.
_WORTH_REJECTING = 0.05


@dataclass(frozen=True)
class Splice(Joined):
    """`body` cut to [lower, threshold] with chance `weight`, and otherwise `tail` above the threshold.

    Both are given from the ground up. The density jumps at the threshold. A body of observed claims is `Pot`.
    """

    lower: float
    threshold: float
    weight: float
    body: Family
    tail: Family

    def __post_init__(self) -> None:
        if any(isinstance(part, Empirical | Pot) for part in (self.body, self.tail)):
            text = (
                "Splice: both parts need a density; join observed claims to a tail as peaks over threshold."
            )
            raise Refusal("law.no_density", text, "body")
        if not 0 <= self.lower < math.inf:
            raise Refusal("law.parameter", "Splice: the body must start at an amount of 0 or more.", "lower")
        if not self.lower < self.threshold < math.inf:
            raise Refusal(
                "law.parameter", "Splice: the threshold must be above the body's start.", "threshold"
            )
        if not 0 < self.weight < 1:
            raise Refusal("law.parameter", "Splice: the weight must be between 0% and 100%.", "weight")
        if not self._body_levels[0] > self._body_levels[1]:
            raise Refusal("law.no_mass", "Splice: the body has no claims up to the threshold.", "body")
        if not self.tail.log_sf(self.threshold) > -math.inf:
            raise Refusal("law.no_mass", "Splice: the tail has no claims above the threshold.", "tail")

    @property
    def support(self) -> tuple[float, float]:
        return max(self.lower, self.body.support[0]), self.tail.support[1]

    @cached_property
    def log_weights(self) -> tuple[float, float]:
        return math.log(self.weight), math.log1p(-self.weight)

    @property
    def _join(self) -> float:
        return self.threshold

    @property
    def _kinks(self) -> tuple[float, ...]:
        return *super()._kinks, *self.body._kinks

    @cached_property
    def _beyond(self) -> Severity:
        return self.tail.above(self.threshold)

    @cached_property
    def _body_levels(self) -> tuple[float, float]:
        """The body's own ln S at each end of its window."""
        return float(self.body.log_sf(self.lower)), float(self.body.log_sf(self.threshold))

    @property
    def _window_share(self) -> float:
        """The chance that the body's own law, once above `lower`, stays up to the threshold."""
        return -math.expm1(self._body_levels[1] - self._body_levels[0])

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        with np.errstate(all="ignore"):
            return self._sample_above(rng, n, self.lower)

    def _sample_above(self, rng: np.random.Generator, n: int, threshold: float) -> FloatArray:
        if threshold >= self.threshold:
            return self.tail._sample_above(rng, n, threshold)
        start = max(threshold, self.lower)
        if not -np.expm1(self._body_levels[1] - self.body.log_sf(start)) > _WORTH_REJECTING:
            return super()._sample_above(rng, n, start)
        in_tail = rng.random(n) < (1 - self.weight) / self.sf(start)
        draws, count, body = np.empty(n), int(in_tail.sum()), self.body.above(start)
        draws[in_tail] = self._beyond.sample(rng, count)
        draws[~in_tail] = by_rejection(n - count, lambda m: (x := body.sample(rng, m))[x <= self.threshold])
        return draws

    def _body_log_shares(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        start, end = self._body_levels
        levels = np.where(x <= self.lower, start, np.clip(self.body._log_sf(x), end, start))
        above = np.where(levels == end, -np.inf, levels - start + log1m_exp(end - levels))
        log_window = math.log(self._window_share)
        return log1m_exp(levels - start) - log_window, above - log_window

    def _body_log_pdf(self, x: FloatArray) -> FloatArray:
        return self.body.log_pdf(x) - self._body_levels[0] - math.log(self._window_share)

    def _body_at(self, log_below: FloatArray, log_above: FloatArray) -> FloatArray:
        start, end = self._body_levels
        passed = self._window_share * np.exp(log_below)
        far = np.logaddexp(end - start, math.log(self._window_share) + log_above)
        return self.body._at_log_sf(start + np.where(passed < 0.5, np.log1p(-passed), far))
