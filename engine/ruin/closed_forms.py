"""Ruin with no horizon for the claim laws that have a formula."""

import math

import numpy as np
from scipy import optimize

from engine.distributions.exp_mixture import ExponentialMixture
from engine.distributions.exponential import Exponential
from engine.distributions.gamma import Gamma
from engine.ruin.model import RiskModel
from engine.ruin.retained import Retained


def closed_form(model: RiskModel, capital: float) -> float | None:
    """The chance of ruin of a Poisson model with a net profit, or None where there is no formula."""
    law = model.severity
    if isinstance(law, Retained) and math.isinf(law.retention):
        capital, law = capital / law.share, law.law
    loading, capital = model.loading, capital / law.mean
    if isinstance(law, Exponential) or (isinstance(law, Gamma) and law.shape == 1):
        return math.exp(-loading * capital / (1 + loading)) / (1 + loading)
    if isinstance(law, ExponentialMixture):
        return _mixture(law, loading, capital)
    if isinstance(law, Gamma) and law.shape < 1:
        return _gamma(law.shape, loading, capital)
    return None


def _mixture(law: ExponentialMixture, loading: float, capital: float) -> float | None:
    """One exponential term for each root, and one root below each pole."""
    poles, places = np.unique(law.mean / np.array(law.means), return_inverse=True)
    weights = np.bincount(places, law.weights) / math.fsum(law.weights)

    def excess(r: float) -> float:
        return float(np.sum(weights / (poles - r))) - 1 - loading

    starts, ends = np.append(0.0, poles[:-1] * (1 + 1e-9)), poles * (1 - 1e-9)
    if not all(
        start < end and excess(start) < 0 < excess(end) for start, end in zip(starts, ends, strict=True)
    ):
        return None  # A root is within rounding of a pole.
    roots = np.array([optimize.brentq(excess, *pair, xtol=1e-300) for pair in zip(starts, ends, strict=True)])
    slopes = np.sum(weights * poles / (poles - roots[:, None]) ** 2, axis=1)
    return float(np.sum(loading / (slopes - 1 - loading) * np.exp(-roots * capital)))


def _gamma(shape: float, loading: float, capital: float) -> float | None:
    """Grandell and Segerdahl (1971). The root is sought as t = -ln(1 - R / shape), which has no pole."""
    from scipy import integrate

    def excess(t: float) -> float:
        return math.expm1(shape * t) / (-shape * math.expm1(-t)) - 1 - loading

    t = optimize.brentq(
        excess, 1e-300, math.log1p(shape * (1 + loading)) / shape + 1, xtol=1e-300, maxiter=500
    )
    root, gap = -shape * math.expm1(-t), math.exp(-t)
    leading = loading * gap * math.exp(-root * capital) / (1 + (1 + loading) * (root - gap))
    cosine, sine = math.cos(shape * math.pi), math.sin(shape * math.pi)

    def height(log_x: float) -> float:
        x, power = math.exp(log_x), math.exp(shape * log_x)
        spread = (power * (1 + shape * (1 + loading) * (x + 1)) - cosine) ** 2 + sine**2
        return x * power * math.exp(-x * shape * capital) / spread

    top = min(math.log(50 / shape) - math.log(capital), 100.0)
    area, error, *_ = integrate.quad(
        height, min(top, 0.0) - 60, top, epsabs=0, epsrel=1e-10, limit=200, full_output=1
    )
    if not error <= 1e-7 * area:
        return None
    return float(leading + shape * loading * sine / math.pi * math.exp(-shape * capital) * area)
