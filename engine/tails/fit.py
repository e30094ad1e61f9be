"""A fitted tail, and the conditions and warnings that every way of fitting one shares."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import BoolArray, FloatArray, read_only
from engine.core.formats import counted, money, parameter
from engine.core.notices import Notice, Refusal, info, warning
from engine.distributions.severity import Severity
from engine.tails.ranked import ENOUGH_CLAIMS, Ranked

FEWEST_CLAIMS = 10


@dataclass(frozen=True, eq=False)
class Excesses:
    """What the claims strictly above a threshold exceed it by, largest first."""

    values: FloatArray
    exact: BoolArray

    @property
    def exact_count(self) -> int:
        return int(np.count_nonzero(self.exact))


@dataclass(frozen=True, eq=False)
class TailFit:
    """`model` is the law of a claim given that it exceeds `threshold`, as `count` of the `total` claims do.

    Every family is a generalised Pareto law with shape `xi` and `scale`. `covariance` is of those two, and
    None where large-sample theory gives none.
    """

    family: str
    model: Severity
    threshold: float
    count: int
    total: int
    xi: float
    scale: float
    covariance: FloatArray | None
    log_likelihood: float
    excesses: Excesses
    notices: tuple[Notice, ...] = ()

    @property
    def xi_error(self) -> float | None:
        return None if self.covariance is None else math.sqrt(self.covariance[0, 0])

    @property
    def scale_error(self) -> float | None:
        return None if self.covariance is None else math.sqrt(self.covariance[1, 1])

    @property
    def alpha(self) -> float | None:
        """1/xi; only a heavy tail has one."""
        return 1 / self.xi if self.xi > 0 else None

    @property
    def alpha_error(self) -> float | None:
        """By the delta method."""
        return self.xi_error / self.xi**2 if self.xi > 0 and self.xi_error is not None else None


def excesses_over(ranked: Ranked, threshold: float) -> Excesses:
    """Refuses a threshold that leaves too little to fit."""
    if not threshold >= 0:
        raise Refusal("tail.negative_threshold", "The threshold must be 0 or more: raise it.", "threshold")
    count = ranked.count_above(threshold)
    excesses = Excesses(read_only(ranked.amounts[:count] - threshold), read_only(~ranked.censored[:count]))
    if excesses.exact_count >= FEWEST_CLAIMS:
        return excesses
    cure = _cure_for_too_few(ranked)
    if count == 0:
        cause = (
            f"No claim is above the threshold of {money(threshold)} (the largest is {money(ranked.largest)})"
        )
        raise Refusal("tail.above_all_claims", f"{cause}: {cure}.", "threshold")
    found = counted(excesses.exact_count, "claim" if excesses.exact.all() else "uncensored claim")
    raise Refusal(
        "tail.too_few_claims",
        f"A threshold of {money(threshold)} leaves only {found} and a fit needs {FEWEST_CLAIMS}: {cure}.",
        "threshold",
    )


def _cure_for_too_few(ranked: Ranked) -> str:
    usable = ranked.amounts[~ranked.censored & (ranked.amounts > 0)]
    if len(usable) < FEWEST_CLAIMS:
        return "use a listing or a period with more claims"
    return f"set the threshold below {money(float(usable[FEWEST_CLAIMS - 1]))}"


def _censoring_notices(ranked: Ranked, excesses: Excesses) -> list[Notice]:
    notices = []
    count = len(excesses.values)
    censored = count - excesses.exact_count
    if censored > excesses.exact_count:
        text = (
            f"Of the {count:,} claims in the fit {censored:,} are censored, so the tail is mostly "
            "extrapolation: lower the threshold, or compare the fit without censoring."
        )
        notices.append(warning("tail.mostly_censored", text))
    elif censored:
        text = f"The fit takes {censored:,} of its {count:,} claims as censored: at least their amounts."
        notices.append(info("tail.censored_in_fit", text))
    if below := int(np.count_nonzero(ranked.censored[count:])):
        text = (
            f"The model takes {counted(below, 'censored claim')} at or below the threshold at the amount "
            "known, so it may count too few large claims: lower the threshold to allow for them."
        )
        notices.append(warning("tail.censored_below", text))
    return notices


def fit_notices(ranked: Ranked, excesses: Excesses, threshold: float, xi: float) -> tuple[Notice, ...]:
    notices = _censoring_notices(ranked, excesses)
    if excesses.exact_count < ENOUGH_CLAIMS:
        text = (
            f"The tail rests on only {excesses.exact_count} claims, so its shape is very uncertain: "
            f"lower the threshold to take in {ENOUGH_CLAIMS} or more if the plots allow."
        )
        notices.append(warning("tail.few_claims", text))
    if xi >= 1:
        text = (
            f"With xi = {parameter(xi)} (1 or more) the mean claim is infinite: "
            "price limited layers only, and check the largest claims."
        )
        notices.append(warning("tail.infinite_mean", text))
    elif xi >= 0.5:
        text = (
            f"With xi = {parameter(xi)} (0.5 or more) the variance of a claim is infinite: "
            "do not rely on averages of past claims or on the standard deviation of an unlimited layer."
        )
        notices.append(warning("tail.infinite_variance", text))
    if excesses.values[2] == excesses.values[0] and excesses.exact[0]:
        tied = np.count_nonzero(excesses.values == excesses.values[0])
        text = (
            f"The {tied:,} largest claims all equal {money(threshold + excesses.values[0])}, which looks "
            "like a policy limit and makes the tail too light: censor them at that limit in Data, Claims."
        )
        notices.append(warning("tail.capped", text))
    return tuple(notices)
