"""The Burr law, type XII: a Lomax law of a power of the claim."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import Kind
from engine.distributions.family import Family, Parameter
from engine.distributions.stable import log1m_exp, log_ratio


@dataclass(frozen=True)
class Burr(Family):
    """S(x) = (1 + (x / scale)^tau)^-alpha, with tail index alpha tau (Burr, 1942)."""

    alpha: float
    tau: float
    scale: float

    key = "burr"
    title = "Burr"
    parameters = (
        Parameter("alpha", "Shape alpha", Kind.PARAMETER),
        Parameter("tau", "Power tau", Kind.PARAMETER),
        Parameter("scale", "Scale", Kind.MONEY),
    )

    @property
    def tail_index(self) -> float:
        # 0.1 x 30 can round to a hair above 3, which would give an infinite moment a finite value.
        return float(f"{self.alpha * self.tau:.15g}")

    def _log_sf(self, x: FloatArray) -> FloatArray:
        return -self.alpha * np.logaddexp(0.0, self.tau * log_ratio(x, self.scale))

    def _log_pdf(self, x: FloatArray) -> FloatArray:
        log_x = log_ratio(x, self.scale)
        power = 0.0 if self.tau == 1 else (self.tau - 1) * log_x
        constant = math.log(self.alpha * self.tau / self.scale)
        return constant + power - (self.alpha + 1) * np.logaddexp(0.0, self.tau * log_x)

    def _at_log_sf(self, level: FloatArray) -> FloatArray:
        fall = level / self.alpha
        return self.scale * np.exp((log1m_exp(fall) - fall) / self.tau)
