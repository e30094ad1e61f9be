"""What a layer pays on one claim, Y = min((X - retention)+, limit), as a risk."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.quadrature import FAR
from engine.distributions.severity import Severity
from engine.pricing.principles.panels import panels
from engine.pricing.principles.risk import Integrand, Nodes, Risk, tilted_by

# Shares of S at the start, at which panels are split so that a narrow law is resolved.
_FALLS = np.exp(-(2.0 ** np.arange(-40, 9.5, 0.5)))
# Beyond this, ln M and ln M' agree in every digit that is kept, and their difference is lost.
_MOST_LOG_MGF = 1e11


@dataclass(frozen=True, eq=False)
class ClaimRisk(Risk):
    severity: Severity
    retention: float = 0.0
    limit: float = math.inf

    @property
    def tail_index(self) -> float:
        return math.inf if math.isfinite(self.maximum) else self.severity.tail_index

    @property
    def maximum(self) -> float:
        return min(max(self.severity.support[1] - self.retention, 0.0), self.limit)

    @cached_property
    def mean(self) -> float:
        return self.severity.layer_moment(self.retention, self.limit)

    @cached_property
    def sd(self) -> float:
        square = self.severity.layer_moment(self.retention, self.limit, 2)
        return math.sqrt(max(square - self.mean**2, 0.0)) if math.isfinite(square) else math.inf

    def quantile(self, level: float) -> float:
        return min(max(float(self.severity.quantile(level)) - self.retention, 0.0), self.limit)

    def log_sf(self, loss: FloatArray) -> FloatArray:
        """ln P(Y > loss), below the limit."""
        return self.severity.log_sf(self.retention + loss)

    def log_integral(self, integrand: Integrand, start: float = 0.0) -> float:
        return (self._nodes(start) if start else self._whole).log_integral(integrand)

    def tilted(self, a: float) -> tuple[float, float]:
        if math.isinf(self.maximum) and a >= (rate := self.severity.decay_rate):
            if rate == 0:
                cause = "E exp(aV) is infinite for every a under so heavy a tail: give the layer a limit."
            else:
                cause = f"E exp(aV) is infinite from a = {rate:.4g} on: lower a, or give the layer a limit."
            raise Refusal("principle.no_mgf", cause, "a")
        if self.maximum == 0:
            return 0.0, 0.0
        peak = self._peak(a)
        if a * peak > _MOST_LOG_MGF:
            raise too_large()
        return tilted_by(self._nodes(0.0, peak).log_integral, a)

    def _peak(self, a: float) -> float:
        """Where e^(at) S(t) is highest: a large a makes the peak far narrower than a panel."""
        points = np.exp(self._whole.log_t[self._whole.log_t < math.log(FAR)])
        for _ in range(8):
            best = int(np.argmax(a * points + self.log_sf(points)))
            points = np.linspace(points[max(best - 1, 0)], points[min(best + 1, points.size - 1)], 33)
        return float(points[16])

    @cached_property
    def _whole(self) -> Nodes:
        return self._nodes(0.0)

    def _nodes(self, start: float, peak: float = 0.0) -> Nodes:
        law, floor = self.severity, self.retention + start
        return panels(
            lambda t: law.log_sf(floor + t),
            reach=self.maximum - start,
            typical=max(floor, float(law.quantile(0.5))) or self.mean,
            tail_index=self.tail_index,
            splits=np.append(law.isf(law.sf(floor) * _FALLS), law.atoms) - floor,
            kinks=np.append(np.array(law.kinks) - floor, peak),
        )


def too_large() -> Refusal:
    return Refusal("principle.too_large", "The premium is too large to work out: lower a.", "a")
