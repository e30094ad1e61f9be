"""The generalised Pareto tail by maximum likelihood."""

import math

from engine.core.arrays import BoolArray, FloatArray, IntArray
from engine.core.formats import money, parameter
from engine.core.notices import Refusal, warning
from engine.distributions.gpd import Gpd
from engine.tails import gpd_likelihood
from engine.tails.fit import Excesses, TailFit, excesses_over, fit_notices
from engine.tails.ranked import Ranked


def varied_excesses(ranked: Ranked, threshold: float) -> Excesses:
    """Two parameters cannot be told from one amount."""
    excesses = excesses_over(ranked, threshold)
    if excesses.values[0] == excesses.values[-1]:
        raise Refusal(
            "tail.equal_claims",
            f"Every claim above {money(threshold)} equals {money(ranked.largest)}, so the tail has no "
            "shape: lower the threshold, or use the amounts before any policy limit.",
            "threshold",
        )
    return excesses


def fit_gpd(ranked: Ranked, threshold: float) -> TailFit:
    """P(X > x | X > u) = (1 + xi (x - u)/scale)^(-1/xi) (Pickands 1975; Davison and Smith 1990), xi > -1."""
    excesses = varied_excesses(ranked, threshold)
    profile = gpd_likelihood.Profile(excesses)
    t = profile.maximum()
    if t is None:
        raise Refusal(
            "tail.no_maximum",
            f"The claims above {money(threshold)} look bounded or capped, and no generalised Pareto law "
            "fits them: lower the threshold, or censor the claims at their policy limit in Data, Claims.",
            "threshold",
        )
    height, xi, relative_scale = profile.at(t)
    scale = relative_scale * profile.unit
    covariance = gpd_likelihood.covariance(excesses, xi, scale)
    notices = fit_notices(ranked, excesses, threshold, xi)
    if covariance is None:
        text = (
            f"With xi = {parameter(xi)} the claims end so abruptly that standard errors do not hold: "
            "look for a policy limit, or lower the threshold."
        )
        notices += (warning("tail.no_standard_errors", text),)
    return TailFit(
        family="gpd",
        model=Gpd(xi, scale, threshold),
        threshold=threshold,
        count=len(excesses.values),
        total=len(ranked),
        xi=xi,
        scale=scale,
        covariance=covariance,
        log_likelihood=height - excesses.exact_count * math.log(profile.unit),
        excesses=excesses,
        notices=notices,
    )


def refit_gpd_rows(
    excesses: FloatArray, counts: IntArray, threshold: float, exact: BoolArray | None = None
) -> tuple[FloatArray, FloatArray]:
    """The law of the excesses does not involve the threshold."""
    if exact is not None:
        return gpd_likelihood.fit_censored_rows(excesses, counts, exact)
    return gpd_likelihood.fit_rows(excesses, counts)
