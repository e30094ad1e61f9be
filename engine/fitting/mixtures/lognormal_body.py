"""The lognormal law for claims that are truncated on both sides: the body of a splice."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray
from engine.core.notices import warning
from engine.distributions.lognormal import Lognormal
from engine.fitting.composite.climb import slopes
from engine.fitting.fit import SeverityFit, estimates_of
from engine.fitting.mixtures.common import need_amounts
from engine.fitting.sample import Sample

_WIDEST_SIGMA = 20.0


@dataclass(frozen=True)
class _Window:
    """The ends of the window, where the log amounts have mean 0 and variance 1.

    Heights are log-likelihoods a claim. They are concave in `tilt` = mu/sigma^2 and 1/sigma^2 together.
    """

    low: float
    high: float

    def height(self, tilt: float, log_sigma: float) -> float:
        sigma = math.exp(log_sigma)
        centre = tilt * sigma
        near, far = self.low / sigma - centre, self.high / sigma - centre
        if near > 0:
            near, far = -far, -near
        log_mass = special.log_ndtr(far) + np.log(-np.expm1(special.log_ndtr(near) - special.log_ndtr(far)))
        return float(-(sigma**-2 + centre**2 + math.log(2 * math.pi)) / 2 - log_sigma - log_mass)

    def profile(self, log_sigma: float) -> tuple[float, float]:
        """The greatest height at one sigma, and the tilt that gives it."""
        from scipy.optimize import minimize_scalar

        best = minimize_scalar(lambda tilt: -self.height(tilt, log_sigma), bracket=(0.0, 0.1))
        return -float(best.fun), float(best.x)

    def power_law_height(self) -> float:
        """The limit of the profile as sigma grows."""
        from scipy.optimize import minimize_scalar

        if self.low == -math.inf:
            return -1 - math.log(self.high)
        width = self.high - self.low

        def depth(tilt: float) -> float:
            top = max(tilt * self.low, tilt * self.high)
            return top + math.log(width * special.exprel(-abs(tilt) * width))

        return -float(minimize_scalar(depth, bracket=(0.0, 0.1)).fun)


def fit_lognormal_below(sample: Sample, upper: float) -> SeverityFit:
    from scipy.optimize import minimize_scalar

    need_amounts(np.unique(sample.amounts).size, 2, "The lognormal body")
    logs = np.log(sample.amounts)
    centre, spread = float(logs.mean()), float(logs.std())
    low = math.log(sample.lower) if sample.lower else -math.inf
    window = _Window((low - centre) / spread, (math.log(upper) - centre) / spread)
    # Truncation only narrows a normal law, so sigma is at least the spread seen. Far above it, rounding
    # would swamp the profile, which by then has met its limit.
    widest = math.log(min(max(2 * _WIDEST_SIGMA / spread, 2), 300))
    log_sigma = minimize_scalar(
        lambda at: -window.profile(at)[0], bounds=(-0.1, widest), options={"xatol": 1e-8}
    ).x
    height, tilt = window.profile(log_sigma)
    limit = window.power_law_height()
    loglik = sample.n * (max(height, limit) - math.log(spread) - centre)
    bare = SeverityFit(Lognormal.key, Lognormal.title, sample.n, 2, loglik, sample.lower)
    if height <= limit or spread * math.exp(log_sigma) > _WIDEST_SIGMA:
        text = (
            "The lognormal body has run to a power law, so the splice has no best fit: "
            "use the claims themselves or an Erlang mixture as the body."
        )
        return replace(bare, limit_model="power_law", notices=(warning("fit.boundary", text, "Splice"),))

    def law_at(working: FloatArray) -> Lognormal:
        sigma = math.exp(working[1])
        return Lognormal(centre + spread * float(working[0]) * sigma**2, spread * sigma)

    def heights(points: FloatArray) -> FloatArray:
        return np.array([sample.n * window.height(*point) for point in points])

    working = np.array([tilt, log_sigma])
    information = -slopes(heights, working[None], np.arange(2), 1e-3)[1][0]
    covariance = (
        np.linalg.inv(information).astype(np.float64) if np.linalg.eigvalsh(information)[0] > 0 else None
    )
    estimates = estimates_of(law_at, working, covariance)
    return replace(
        bare, law=law_at(working), estimates=estimates, working=working, covariance=covariance, law_at=law_at
    )
