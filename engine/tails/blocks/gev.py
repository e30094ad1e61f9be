"""The GEV law by maximum likelihood and by probability-weighted moments, and its Gumbel case."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, gammaln

from engine.core.arrays import FloatArray
from engine.core.formats import money, parameter
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, part, silent
from engine.distributions.stable import expm1_over
from engine.tails.blocks import region
from engine.tails.blocks.likelihood import Slice, gev_parameters
from engine.tails.blocks.maxima import Maxima
from engine.tails.intervals import LEVEL, normal_quantile


def variate_of_block(chance: ArrayLike) -> FloatArray:
    """The standard Gumbel value that a maximum exceeds with this chance."""
    return np.asarray(-np.log(-np.log1p(-np.asarray(chance, dtype=np.float64))))


def variate_of_claim(maxima: Maxima, chance: float) -> float:
    """The standard Gumbel value that one claim exceeds with this chance."""
    if not 0 < chance < 1:
        raise Refusal("blocks.chance", "The probability must lie between 0% and 100%: correct it.", "chance")
    return -math.log(-maxima.claims / len(maxima) * math.log1p(-chance))


@dataclass(frozen=True, eq=False)
class GevFit:
    """`errors` are of xi, location and scale. `edge` has those as rows, all over the rim of the region
    l >= its maximum - z^2/2; unless `closed`, that region runs on to ever heavier tails.
    """

    xi: float
    location: float
    scale: float
    log_likelihood: float | None = None
    errors: tuple[float, ...] | None = None
    edge: FloatArray | None = None
    closed: bool = True
    notices: tuple[Notice, ...] = ()

    def amount(self, variate: ArrayLike) -> FloatArray:
        return self.location + self.scale * expm1_over(self.xi, variate)

    def interval(self, variate: float) -> tuple[float, float] | None:
        """The profile-likelihood interval of `amount`."""
        if self.edge is None:
            return None
        amounts = self.edge[1] + self.edge[2] * expm1_over(self.edge[0], variate)
        return float(amounts.min()), float(amounts.max()) if self.closed else math.inf

    @property
    def xi_interval(self) -> tuple[float, float] | None:
        if self.edge is None:
            return None
        return float(self.edge[0].min()), float(self.edge[0].max()) if self.closed else math.inf


def _on_unit_range(maxima: Maxima) -> tuple[FloatArray, float, float]:
    least, width = float(maxima.values[-1]), float(maxima.values[0] - maxima.values[-1])
    return (maxima.values - least) / width, least, width


def _in_money(maxima: Maxima, best: Slice, errors: FloatArray | None, edge: FloatArray | None) -> GevFit:
    _, least, width = _on_unit_range(maxima)
    units, origin = np.array([1, width, width]), np.array([0, least, 0])
    xi, location, scale = origin + units * gev_parameters(best.t, best.rate, best.best_at(best.rate)[1])
    return GevFit(
        float(xi),
        float(location),
        float(scale),
        best.height - len(maxima) * math.log(width),
        None if errors is None else tuple((units * errors).tolist()),
        None if edge is None else (origin + units * edge.T).T,
    )


def _peak(unit_maxima: FloatArray, progress: Progress) -> Slice:
    """The highest local maximum within the bounds of xi."""
    from scipy.optimize import minimize_scalar

    def height(t: float) -> float:
        progress(0.5)
        return Slice(unit_maxima, t).height

    heights = {}
    for direction in (-1, 1):
        t = 0.0
        while region.within_bounds(at := Slice(unit_maxima, t)):
            progress(0.5)
            heights[t], t = at.height, region.next_t(t, direction)
        beyond = region.next_t(t, direction)
        heights |= {t: at.height, beyond: height(beyond)}
    grid, peaks = sorted(heights), []
    for before, t, after in zip(grid, grid[1:], grid[2:], strict=False):
        if heights[before] <= heights[t] >= heights[after]:
            found = minimize_scalar(
                lambda each: -height(each), bounds=(before, after), method="bounded", options={"xatol": 1e-9}
            )
            peaks.append(Slice(unit_maxima, float(found.x)))
    if usable := [peak for peak in peaks if region.within_bounds(peak)]:
        return max(usable, key=lambda peak: peak.height)
    raise Refusal(
        "blocks.no_maximum",
        "The GEV likelihood has no maximum with xi between -1 and 5, as happens when maxima are few, tied "
        "or capped: choose other blocks.",
        "block",
    )


def _shape_notices(xi: float) -> tuple[Notice, ...]:
    shape = f"With a GEV xi of {parameter(xi)}"
    if xi >= 1:
        text = f"{shape} (1 or more) the mean is infinite: check the largest claims."
        return (warning("blocks.infinite_mean", text),)
    if xi >= 0.5:
        text = f"{shape} (0.5 or more) the variance is infinite: do not rely on averages of past maxima."
        return (warning("blocks.infinite_variance", text),)
    if xi <= -0.5:
        text = f"{shape} (-0.5 or less) there are no standard errors or intervals: look for a policy limit."
        return (warning("blocks.irregular", text),)
    return ()


def _floor(best: Slice, level: float) -> float:
    return best.height - normal_quantile(level) ** 2 / 2


def fit_gev(maxima: Maxima, level: float = LEVEL, progress: Progress = silent) -> GevFit:
    unit_maxima = _on_unit_range(maxima)[0]
    best = _peak(unit_maxima, part(progress, 0, 0.4))
    errors, edge, closed = None, None, True
    if best.xi > -0.5:
        errors = region.standard_errors(unit_maxima, best, free_shape=True)
        edge, closed = region.surface(unit_maxima, best, _floor(best, level), part(progress, 0.4, 1))
    notices = _shape_notices(best.xi)
    if not closed:
        text = "These maxima set no upper bound on xi or on any GEV quantile: choose shorter blocks."
        notices += (warning("blocks.unbounded", text),)
    return replace(_in_money(maxima, best, errors, edge), closed=closed, notices=notices)


def fit_gumbel(maxima: Maxima, level: float = LEVEL) -> GevFit:
    unit_maxima = _on_unit_range(maxima)[0]
    best = Slice(unit_maxima, 0.0)
    errors = region.standard_errors(unit_maxima, best, free_shape=False)
    return _in_money(maxima, best, errors, region.ring(best, _floor(best, level)))


def gumbel_test(gev: GevFit, gumbel: GevFit) -> tuple[float, float]:
    """The likelihood-ratio statistic for xi = 0, and its p-value on one degree of freedom."""
    if gev.log_likelihood is None or gumbel.log_likelihood is None:
        raise ValueError("the test compares two likelihood fits")
    statistic = max(2 * (gev.log_likelihood - gumbel.log_likelihood), 0.0)
    return statistic, float(chdtrc(1, statistic))


def fit_gev_by_moments(maxima: Maxima) -> GevFit:
    """Hosking, Wallis and Wood (1985), with the equation for xi solved exactly."""
    from scipy.optimize import brentq

    unit_maxima, least, width = _on_unit_range(maxima)
    ascending, below, count = unit_maxima[::-1], np.arange(len(maxima)), len(maxima)
    b0 = float(ascending.mean())
    b1 = float(np.mean(ascending * below)) / (count - 1)
    b2 = float(np.mean(ascending * below * (below - 1))) / ((count - 1) * (count - 2))
    ratio = (3 * b2 - b0) / (2 * b1 - b0)
    if not 1 + 1e-12 < ratio < 2 - 1e-12:
        raise Refusal(
            "blocks.no_moments",
            "All maxima but one are equal or nearly so, and no GEV has their moments: choose other blocks.",
            "block",
        )
    xi = brentq(lambda x: float(expm1_over(x, math.log(3)) / expm1_over(x, math.log(2))) - ratio, -60, 1)
    log_gamma = float(gammaln(1 - xi))
    scale = (2 * b1 - b0) / (math.exp(log_gamma) * float(expm1_over(xi, math.log(2))))
    location = b0 - scale * (math.expm1(log_gamma) / xi if abs(xi) > 1e-8 else np.euler_gamma)
    notices = []
    if xi > 0.5:
        text = (
            f"By moments xi is {parameter(xi)}, and above 0.5 it comes out too low: rely on the likelihood."
        )
        notices.append(warning("blocks.moments_biased", text))
    if xi < 0 and location - scale / xi < 1:
        text = (
            f"By moments the GEV ends at {money(least + width * (location - scale / xi))}, below the largest "
            "claim: rely on the likelihood."
        )
        notices.append(warning("blocks.moments_end", text))
    return GevFit(xi, least + width * location, width * scale, notices=tuple(notices))
