"""Where claims and laws stand on a probability plot, all above the lowest threshold."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Notice, Refusal
from engine.distributions.severity import Severity
from engine.fitting.judging.distances import log_sf_above
from engine.fitting.judging.kaplan_meier import kaplan_meier
from engine.fitting.sample import Bands, Data


@dataclass(frozen=True, eq=False)
class Positions:
    """Ascending amounts, and the share of claims taken to lie beyond each.

    That share is as certain as `successes` out of `trials`.
    """

    amounts: FloatArray
    beyond: FloatArray
    successes: FloatArray
    trials: FloatArray
    notices: tuple[Notice, ...] = ()


def _of_bands(bands: Bands) -> Positions:
    above = bands.n - np.cumsum(bands.counts, dtype=np.float64)
    inner = (above > 0) & (above < bands.n)
    if not inner.any():
        raise Refusal("fit.one_band", "All the claims lie in one band, so there is nothing to plot.", "bands")
    above = above[inner]
    return Positions(np.array(bands.edges[1:])[inner], above / bands.n, above, np.full(len(above), bands.n))


def positions(data: Data) -> Positions:
    """i/(n + 1); with censoring or several thresholds, the middle of each Kaplan-Meier jump."""
    if isinstance(data, Bands):
        return _of_bands(data)
    if data.common_threshold and not data.censored.any():
        ranks = np.arange(data.n, 0.0, -1.0)
        return Positions(np.sort(data.amounts), ranks / (data.n + 1), ranks, np.full(data.n, float(data.n)))
    curve = kaplan_meier(data)
    reaching, variance = curve.sf_before, np.append(0.0, curve.errors[:-1]) ** 2
    # The size of a complete sample that would give Greenwood's variance.
    trials = np.append(curve.at_risk[0], (reaching * (1 - reaching))[1:] / variance[1:])
    return Positions(curve.amounts, (reaching + curve.sf) / 2, reaching * trials, trials, curve.notices)


@dataclass(frozen=True)
class Window:
    """A law as the data see it: above the lowest threshold and, for bands, up to the last edge."""

    law: Severity
    lower: float
    upper: float

    @classmethod
    def of(cls, law: Severity, data: Data) -> "Window":
        above = law.above(data.lower) if data.lower > law.support[0] else law
        return cls(above, data.lower, data.edges[-1] if isinstance(data, Bands) else math.inf)

    @property
    def _unseen(self) -> float:
        return 0.0 if self.upper == math.inf else float(self.law.sf(self.upper))

    def sf(self, x: FloatArray) -> FloatArray:
        return (np.exp(log_sf_above(self.law, x, self.lower)) - self._unseen) / (1 - self._unseen)

    def isf(self, q: FloatArray) -> FloatArray:
        return self.law.isf(self._unseen + q * (1 - self._unseen))

    def log_scale_density(self, x: FloatArray) -> FloatArray:
        """The density of ln X, which is x f(x)."""
        return np.asarray(x * np.exp(self.law.log_pdf(x)) / (1 - self._unseen))
