"""The waits of a renewal process: their law, the mean count they give, and paths of them."""

import math
from functools import lru_cache, reduce
from operator import or_
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from engine.core.notices import Refusal
from engine.distributions.family import Family
from engine.distributions.gamma import Gamma
from engine.distributions.lognormal import Lognormal
from engine.distributions.registry import FAMILIES
from engine.distributions.weibull import Weibull
from engine.ruin.paths import Paths

if TYPE_CHECKING:
    Wait = Family
else:
    # A study file can name the member of a union, but not the subclass of a base.
    Wait = reduce(or_, FAMILIES.values())

WAIT_FAMILIES: dict[str, str] = {each.key: each.title for each in (Gamma, Weibull, Lognormal)}
"""The laws that a mean and a variation determine."""

_VARIATIONS = (0.01, 30.0)
_CELLS = 2**15
_MANY_WAITS = 2000


def wait_law(family: str, mean: float, variation: float) -> Family:
    from scipy.optimize import brentq

    if not _VARIATIONS[0] <= variation <= _VARIATIONS[1]:
        cause = "The variation of the waits must be from {:g} to {:g}.".format(*_VARIATIONS)
        raise Refusal("arrivals.variation", cause, "variation")
    spread = math.log1p(variation**2)
    if family == Lognormal.key:
        return Lognormal(math.log(mean) - spread / 2, math.sqrt(spread))
    if family == Weibull.key:
        power = brentq(lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - spread, 1e-3, 20)
        return Weibull(1 / power, mean / math.gamma(1 + power))
    return Gamma(variation**-2, mean * variation**2)


def wait_variation(wait: Family) -> float:
    """Standard deviation over mean."""
    return math.sqrt(max(wait.layer_moment(0.0, math.inf, 2) / wait.mean**2 - 1, 0.0))


@lru_cache(maxsize=64)  # every estimate of a run's time asks for it
def renewal_function(wait: Family, horizon: float) -> float:
    """E N(t), from the renewal equation on a lattice that keeps the mean wait."""
    if horizon <= 0:
        return 0.0
    if horizon > _MANY_WAITS * wait.mean and wait.tail_index > 3:
        return horizon / wait.mean + (wait_variation(wait) ** 2 - 1) / 2
    step, size = horizon / (_CELLS - 0.5), 4 * _CELLS
    tails = wait.integrals(step * np.arange(_CELLS + 1)) / step
    # The renewals up to each point have the series 1 / ((1 - z)^2 tails(z)); damping stops it wrapping.
    damping = np.exp(-28 / size * np.arange(_CELLS))
    gap = np.fft.rfft([1.0, -damping[1]], size)
    renewals = np.fft.irfft(1 / (gap * np.fft.rfft(tails * damping, size)), size)[:_CELLS] / damping
    return max(float(renewals.sum()) - 1, 0.0)


def renewal_rate_function(wait: Family, x: float) -> float:
    """The supremum over s of s - x ln E exp(sW)."""
    from scipy.optimize import minimize_scalar

    if x == 0:
        return wait.decay_rate
    if not wait.support[0] < 1 / x < wait.support[1]:
        return math.inf
    if isinstance(wait, Gamma):
        return float(special.kl_div(x * wait.shape, 1 / wait.scale))
    fewer = x * wait.mean < 1
    if fewer and wait.decay_rate == 0:
        return 0.0  # one long wait is enough, and its chance falls more slowly than any exponential
    logits = np.linspace(-700, 700, 14_001)
    waits = np.where(logits < 0, wait.quantile(special.expit(logits)), wait.isf(special.expit(-logits)))
    weights = special.log_expit(logits) + special.log_expit(-logits)
    weights -= special.logsumexp(weights)

    def loss(log_size: float) -> float:
        tilt = math.exp(log_size) / wait.mean * (1 if fewer else -1)
        return x * float(special.logsumexp(weights + tilt * waits)) - tilt

    top = min(math.log(wait.decay_rate * wait.mean), 20.0) if fewer else 20.0
    return -float(minimize_scalar(loss, bounds=(-20.0, top), method="bounded", options={"xatol": 1e-9}).fun)


def renewal_paths(wait: Family, rng: np.random.Generator, paths: int, horizon: float) -> Paths:
    """Rounds of waits, each for the paths that have not yet reached the horizon."""
    expected = horizon / wait.mean
    width = math.ceil(expected + math.sqrt(expected))
    running, reached, places = np.arange(float(paths)), np.zeros(paths), []
    while len(running):
        shares = np.cumsum(wait.sample(rng, len(running) * width).reshape(-1, width), axis=1) / horizon
        shares += reached[:, None]
        within = shares < 1
        places.append((shares + running[:, None])[within])
        running, reached = running[within[:, -1]], shares[within[:, -1], -1]
        width = max(math.ceil(2 * math.sqrt(expected)), len(places))
    return Paths.from_places(np.sort(np.concatenate(places)), paths, horizon)
