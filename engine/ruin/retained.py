"""What is left of a claim after an excess-of-loss layer and a quota share."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.severity import Severity


def kept(claims: FloatArray, retention: float, limit: float, share: float) -> FloatArray:
    """Below the layer plus above it: subtracting the recovery would lose the retention in a huge claim."""
    below = np.minimum(claims, retention)
    return share * (
        below if math.isinf(retention + limit) else below + np.maximum(claims - retention - limit, 0)
    )


@dataclass(frozen=True)
class Retained(Severity):
    """The law of share x (X - min((X - retention)+, limit)). Either term may be infinite."""

    law: Severity
    retention: float
    limit: float
    share: float

    @property
    def capped(self) -> bool:
        return math.isinf(self.limit) and self.retention < math.inf

    @property
    def tail_index(self) -> float:
        return math.inf if self.capped else self.law.tail_index

    @property
    def support(self) -> tuple[float, float]:
        lowest, highest = self._kept(np.array(self.law.support))
        return float(lowest), float(highest)

    @property
    def decay_rate(self) -> float:
        return math.inf if self.capped else self.law.decay_rate / self.share

    @property
    def atoms(self) -> FloatArray:
        in_layer = self.law.sf(self.retention) > self.law.sf(self.retention + self.limit)
        return np.sort(self._kept(np.append(self.law.atoms, [self.retention] if in_layer else [])))

    @property
    def _kinks(self) -> tuple[float, ...]:
        return tuple(self._kept(np.array([*self.law.kinks, self.retention])).tolist())

    def sample(self, rng: np.random.Generator, n: int) -> FloatArray:
        return self._kept(self.law.sample(rng, n))

    def _kept(self, claims: FloatArray) -> FloatArray:
        return kept(claims, self.retention, self.limit, self.share)

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return self.law.log_sf(x / self.share + np.where(x < self.share * self.retention, 0.0, self.limit))

    def _sf_at_least(self, x: FloatArray) -> FloatArray:
        skipped = np.where(x <= self.share * self.retention, 0.0, self.limit)
        return self.law.sf_at_least(x / self.share + skipped)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        raise Refusal("law.no_density", "A claim net of cover has no density: use the gross law.")

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        return self._kept(self.law._at_log_sf(level))

    def _integrals(self, edges: FloatArray) -> FloatArray:
        gross, areas = edges / self.share, np.zeros(edges.size - 1)
        below = int(np.searchsorted(gross, self.retention))
        if below:
            areas[:below] = self.law.integrals(np.minimum(gross[: below + 1], self.retention))
        if self.retention + self.limit < math.inf:
            first = max(below - 1, 0)
            areas[first:] += self.law.integrals(np.maximum(gross[first:], self.retention) + self.limit)
        return self.share * areas

    def _layer_moment(self, retention: float, limit: float, order: float) -> float:
        if order == 1:
            return float(self._integrals(np.array([retention, retention + limit]))[0])
        return super()._layer_moment(retention, limit, order)
