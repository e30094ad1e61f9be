"""The law that a study takes for the truth."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.distributions.gpd import Gpd
from engine.distributions.pot import Pot
from engine.distributions.registry import make_law
from engine.distributions.severity import Above, Severity
from engine.distributions.splice import Splice
from engine.distributions.stable import expm1_over
from engine.fitting.model import conditioned
from engine.lab.study import LabLaw

# Beyond this Gumbel variate, ln S equals minus the variate in every digit.
_FAR = 40.0


@dataclass(frozen=True)
class Gev(Severity):
    """P(X <= x) = exp(-(1 + xi (x - location)/scale)^(-1/xi)). A value below 0 counts as a claim of 0."""

    xi: float
    location: float
    scale: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.xi + self.location) and 0 < self.scale < math.inf):
            raise Refusal("lab.gev", "The GEV law needs finite parameters and a scale above 0.", "scale")
        if not self._sf(np.zeros(1))[0] > 0:
            raise Refusal("lab.gev", "This GEV law has no amounts above 0: raise its location.", "location")

    @property
    def tail_index(self) -> float:
        return 1 / self.xi if self.xi > 0 else math.inf

    @property
    def support(self) -> tuple[float, float]:
        end = self.location - self.scale / self.xi if self.xi else 0.0
        return (0.0, end) if self.xi < 0 else (max(end, 0.0), math.inf)

    @property
    def decay_rate(self) -> float:
        return 1 / self.scale if self.xi == 0 else super().decay_rate

    @property
    def atoms(self) -> FloatArray:
        return np.zeros(int(self.cdf(0.0) > 0))

    def _variate(self, x: FloatArray) -> FloatArray:
        z = (x - self.location) / self.scale
        with np.errstate(divide="ignore"):
            return np.log1p(np.maximum(self.xi * z, -1.0)) / self.xi if self.xi else z

    def _log_sf(self, x: FloatArray) -> FloatArray:
        variate = self._variate(x)
        with np.errstate(all="ignore"):
            level = np.where(variate > _FAR, -variate, _log_complement(-np.exp(-variate)))
        return np.where(x < 0, 0.0, level)

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        variate = self._variate(x)
        inside = -(1 + self.xi) * variate - np.exp(-variate) - math.log(self.scale)
        return np.where(np.isfinite(variate), inside, -np.inf)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        variate = np.where(level < -_FAR, -level, -np.log(-_log_complement(level)))
        return np.maximum(self.location + self.scale * expm1_over(self.xi, variate), 0.0)


def _log_complement(level: ArrayLike) -> FloatArray:
    """ln(1 - e^level), with its digits at both ends."""
    return np.where(np.less(level, -1), np.log1p(-np.exp(level)), np.log(-np.expm1(level)))


def severity_of(law: LabLaw, fitted: Severity | None = None) -> Severity:
    """`fitted` is the study's own model, which only the source "fitted" reads."""
    if law.source == "gev":
        return Gev(law.xi, law.location, law.scale)
    if law.source == "typed":
        typed = make_law(law.typed.family, **{each.name: each.value for each in law.typed.values})
        return conditioned(typed, law.typed.above)
    if fitted is None:
        raise Refusal("lab.no_model", "There is no fitted model yet: import claims, or type a law.", "law")
    return fitted


def true_xi(law: Severity) -> float:
    """1 / the tail index, which is 0 for a light tail; below 0 for a GPD or GEV law that ends."""
    if isinstance(law, Gpd | Gev):
        return law.xi
    if isinstance(law, Pot | Splice):
        return true_xi(law.tail)
    if isinstance(law, Above):
        return true_xi(law.law)
    if law.support[1] < math.inf:
        raise Refusal("lab.no_xi", "This law is capped, so it has no tail index: choose another law.", "law")
    return 1 / law.tail_index
