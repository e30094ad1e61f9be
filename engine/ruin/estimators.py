"""Two estimators, from claims, of the heavy-tail formula psi(u) ~ E(X - u)+ / (rho - E X).

rho, the premium per claim, is taken as known. Both aim at the formula, which can be far below psi itself.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import counted, money, parameter
from engine.core.notices import Notice, Refusal, warning
from engine.tails.gpd_fit import fit_gpd
from engine.tails.intervals import normal_quantile
from engine.tails.ranked import rank

_FEWEST_EXCESSES = 10
_ENOUGH_EXCESSES = 100
_ENOUGH_ABOVE_CAPITAL = 30


@dataclass(frozen=True)
class Estimate:
    """`psi` is not capped at 1. `mean` is the estimated mean claim. `se` is None where it does not hold."""

    psi: float
    se: float | None
    mean: float
    notices: tuple[Notice, ...] = ()

    def interval(self, level: float = 0.95) -> tuple[float, float] | None:
        """Symmetric in ln psi, which covers far better than psi +- z se, and capped at 1."""
        if self.se is None or self.psi == 0:
            return None
        centre, reach = math.log(self.psi), normal_quantile(level) * self.se / self.psi
        return math.exp(min(centre - reach, 0.0)), math.exp(min(centre + reach, 0.0))


def _margin(premium_per_claim: float, mean: float) -> float:
    if not premium_per_claim > mean:
        raise Refusal(
            "ruin.estimate_no_profit",
            f"The premium per claim of {money(premium_per_claim)} does not exceed the estimated mean claim "
            f"of {money(mean)}, so ruin is certain in the long run: raise the premium.",
            "premium",
        )
    return premium_per_claim - mean


def empirical_estimate(
    amounts: FloatArray, premium_per_claim: float, capital: float, xi: float | None = None
) -> Estimate:
    """Sample means in place of both expectations. `xi`, if a tail was fitted, is used only to warn."""
    if not 0 <= capital < math.inf:
        raise Refusal("ruin.estimate_capital", "The capital must be 0 or more: correct it.", "capital")
    above = int(np.count_nonzero(amounts > capital))
    if not above:
        cause = f"No claim exceeds the capital of {money(capital)}: only a fitted tail reaches that far."
        raise Refusal("ruin.estimate_beyond_claims", cause, "capital")
    mean = float(amounts.mean())
    margin, excesses = _margin(premium_per_claim, mean), np.maximum(amounts - capital, 0.0)
    psi = float(excesses.mean()) / margin
    se = float(np.std(excesses + psi * amounts)) / (margin * math.sqrt(len(amounts)))
    notices = []
    if xi is not None and xi >= 0.5:
        text = (
            f"With xi = {parameter(xi)} the claims have no finite variance, so the empirical estimator's "
            "interval does not hold: use the peaks-over-threshold one."
        )
        notices.append(warning("ruin.estimate_infinite_variance", text))
    if above < _ENOUGH_ABOVE_CAPITAL:
        text = (
            f"The empirical estimator rests on {counted(above, 'claim')} above the capital, under the "
            f"{_ENOUGH_ABOVE_CAPITAL} it needs: use the peaks-over-threshold one."
        )
        notices.append(warning("ruin.estimate_few_above_capital", text))
    return Estimate(psi, se, mean, tuple(notices))


def count_excesses(amounts: FloatArray, threshold: float) -> int:
    count = int(np.count_nonzero(amounts > threshold))
    if count < _FEWEST_EXCESSES:
        raise Refusal(
            "ruin.estimate_few_excesses",
            f"Estimating ruin needs {_FEWEST_EXCESSES} claims above the threshold of {money(threshold)}, "
            f"which has {count}: lower it in Tail.",
            "threshold",
        )
    return count


def few_excesses_notices(count: int) -> tuple[Notice, ...]:
    if count >= _ENOUGH_EXCESSES:
        return ()
    text = (
        f"With {count} claims above the threshold, under {_ENOUGH_EXCESSES}, the intervals for ruin miss "
        "more often than they say: lower the threshold if the tail allows."
    )
    return (warning("ruin.estimate_thin_tail", text),)


@dataclass(frozen=True)
class PotSummary:
    """All that the POT estimator needs of a sample, so that one fit serves any capital and premium.

    `body_mean` and `body_variance` are those of X 1{X <= threshold}, over all `total` claims.
    """

    threshold: float
    total: int
    count: int
    xi: float
    scale: float
    body_mean: float
    body_variance: float

    @property
    def mean(self) -> float:
        """Johansson (2003)."""
        return self.body_mean + self.count / self.total * (self.threshold + self.scale / (1 - self.xi))

    def estimate(self, premium_per_claim: float, capital: float) -> Estimate:
        """With the delta method on ln psi, in the body's mean, the share above, the scale and xi."""
        if not self.threshold <= capital < math.inf:
            cause = f"This estimator needs a capital of at least the threshold, {money(self.threshold)}."
            raise Refusal("ruin.estimate_below_threshold", cause, "capital")
        xi, share, margin = self.xi, self.count / self.total, _margin(premium_per_claim, self.mean)
        mean_excess, z = self.scale / (1 - xi), (capital - self.threshold) / self.scale
        w = 1 + xi * z
        if w <= 0:
            cause = f"The fitted tail ends at {money(self.threshold - self.scale / xi)}, below the capital."
            raise Refusal("ruin.estimate_beyond_tail", cause, "capital")
        at_threshold = share * mean_excess / margin
        psi = at_threshold * math.exp((xi - 1) * (math.log1p(xi * z) / xi if xi else z))
        notices = few_excesses_notices(self.count)
        if xi <= 0:
            text = (
                f"With xi = {parameter(xi)} the tail is not heavy, and the formula that these estimators "
                "aim at does not hold: rely on the exact figure."
            )
            notices += (warning("ruin.estimate_light_tail", text),)
        if xi <= -0.5:
            return Estimate(psi, None, self.mean, notices)
        # The direct form is 0/0 at xi = 0.
        small = abs(xi * z) < 1e-4
        bend = z**2 * (0.5 - 2 * xi * z / 3) if small else (math.log1p(xi * z) - xi * z / w) / xi**2
        by_body = 1 / margin
        by_share = 1 / share + (self.threshold + mean_excess) / margin
        by_scale = 1 + (1 - xi) * z / w + at_threshold
        by_xi = (1 + at_threshold) / (1 - xi) + bend + z / w
        variance = (
            by_body**2 * self.body_variance
            + by_share**2 * share * (1 - share)
            - 2 * by_body * by_share * self.body_mean * share
            + (1 + xi) / share * (2 * by_scale**2 - 2 * by_scale * by_xi + (1 + xi) * by_xi**2)
        )
        return Estimate(psi, psi * math.sqrt(variance / self.total), self.mean, notices)


def pot_summary(amounts: FloatArray, threshold: float) -> PotSummary:
    count, in_tail = count_excesses(amounts, threshold), amounts > threshold
    fit = fit_gpd(rank(amounts[in_tail]), threshold)
    if fit.xi >= 1:
        raise Refusal(
            "ruin.estimate_infinite_mean",
            f"With xi = {parameter(fit.xi)} the mean claim is infinite, so ruin is certain in the long run "
            "at any premium: use a finite horizon.",
            "threshold",
        )
    body = np.where(in_tail, 0.0, amounts)
    return PotSummary(
        threshold, len(amounts), count, fit.xi, fit.scale, float(body.mean()), float(body.var())
    )


def pot_estimate(amounts: FloatArray, threshold: float, premium_per_claim: float, capital: float) -> Estimate:
    """The claims up to the threshold, and a generalised Pareto law by maximum likelihood above it."""
    return pot_summary(amounts, threshold).estimate(premium_per_claim, capital)
