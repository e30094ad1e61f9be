"""Quantiles and probabilities beyond the claims, from Hill's estimate (Weissman 1978)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import counted, money, percent
from engine.core.notices import Refusal
from engine.tails.hill import hill, refuse_censored
from engine.tails.intervals import LEVEL, normal_quantile
from engine.tails.paths import ThresholdPath
from engine.tails.ranked import Ranked

_METHOD = "Weissman's estimate"


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def _quantiles(
    thresholds: FloatArray, xi: FloatArray, counts: IntArray, total: int, chance: float, level: float
) -> FloatArray:
    """Estimates, lower and upper limits as three rows; NaN where `chance` lies below the threshold."""
    reach = np.where(chance <= counts / total, np.log(counts / (total * chance)), np.nan)
    margins = normal_quantile(level) * np.sqrt((1 + reach**2) / counts)
    with np.errstate(over="ignore"):
        return np.asarray(thresholds * np.exp(xi * np.array([reach, reach - margins, reach + margins])))


def _refuse_impossible(chance: float) -> None:
    if not 0 < chance <= 1:
        raise Refusal("tail.chance_range", "A probability lies above 0 and up to 100%: retype it.", "chance")


@dataclass(frozen=True)
class Weissman:
    """A Pareto tail of index `xi` for the `count` largest of `total` claims. Intervals ignore bias."""

    threshold: float
    xi: float
    count: int
    total: int

    def quantile(self, chance: float, level: float = LEVEL) -> Estimate:
        """The amount that a claim exceeds with probability `chance`."""
        _refuse_impossible(chance)
        if chance > self.count / self.total:
            raise Refusal(
                "tail.chance_in_body",
                f"The tail holds {percent(self.count / self.total)} of the claims, so a probability of "
                f"{percent(chance)} lies below it: take a smaller probability or lower the threshold.",
                "chance",
            )
        threshold, xi, count = np.array([self.threshold]), np.array([self.xi]), np.array([self.count])
        return Estimate(*_quantiles(threshold, xi, count, self.total, chance, level)[:, 0].tolist())

    def probability(self, amount: float, level: float = LEVEL) -> Estimate:
        """The chance that a claim exceeds `amount`."""
        if not self.threshold <= amount < math.inf:
            raise Refusal(
                "tail.amount_in_body",
                f"{_METHOD} holds for finite amounts from {money(self.threshold)}: "
                "take such an amount or lower the threshold.",
            )
        reach = math.log(amount / self.threshold) / self.xi
        margin = normal_quantile(level) * math.sqrt((1 + reach**2) / self.count)
        centre = math.log(self.count / self.total) - reach
        return Estimate(math.exp(centre), math.exp(centre - margin), math.exp(min(centre + margin, 0.0)))


def weissman(ranked: Ranked, count: int) -> Weissman:
    """From the `count` largest claims; the next one is the threshold."""
    path = hill(ranked, np.array([count]))
    refuse_censored(ranked, count, _METHOD)
    if np.isnan(path.values[0]):
        raise Refusal(
            "tail.top_tied",
            f"The largest {counted(count + 1, 'claim')} are equal and show no tail: lower the threshold.",
            "threshold",
        )
    return Weissman(float(path.thresholds[0]), float(path.values[0]), count, len(ranked))


def weissman_path(ranked: Ranked, counts: IntArray, chance: float, level: float = LEVEL) -> ThresholdPath:
    """The quantile for each count, with a gap where the tail is rarer than `chance` or its claims tie."""
    _refuse_impossible(chance)
    path = hill(ranked, counts)
    refuse_censored(ranked, int(counts.max(initial=0)), _METHOD)
    values, low, high = _quantiles(path.thresholds, path.values, counts, len(ranked), chance, level)
    return ThresholdPath(path.thresholds, counts, values, low, high)
