"""The parameter interval of each layer's expected loss, whichever law and count law were fitted."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import special

from engine.core.formats import percent
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.progress import Progress, part, silent
from engine.distributions.pot import Pot
from engine.distributions.severity import Severity
from engine.fitting.fit import SeverityFit
from engine.fitting.model import LossModel
from engine.pricing.annual import annual_loss, claim_heights, loss_before_terms, mean_after_terms
from engine.pricing.bootstrap import (
    FAINT,
    FEW_CLAIMS,
    LEVEL,
    Interval,
    Intervals,
    bootstrap_intervals,
    coarse_lattice,
    infinite_upper_end,
    too_remote,
)
from engine.pricing.lattice import compound
from engine.pricing.layer import Layer
from engine.pricing.price import check_priceable
from engine.pricing.profile import profile_intervals
from engine.tails.intervals import normal_quantile

IntervalMethod = Literal["profile", "bootstrap"]

UNFITTED = "interval.unfitted"
_THINNING = 1e-3
# Beyond this standard error of the loss's log, a straight line no longer describes how the loss moves.
_ROUGH = 1.0


def layer_intervals(
    model: LossModel,
    layers: Sequence[Layer],
    seed: int = 1,
    method: IntervalMethod = "profile",
    progress: Progress = silent,
) -> Intervals:
    """`method` is for a Pareto or GPD tail. Other laws refit too slowly for either: see `delta_intervals`."""
    if model.unfitted:
        raise Refusal(UNFITTED, model.unfitted)
    if model.tail is None:
        return delta_intervals(model, layers, progress=progress)
    if uses_profile(model, method):
        return profile_intervals(model, layers, progress=progress)
    found = bootstrap_intervals(model, layers, seed=seed, progress=progress)
    if method == "bootstrap":
        return found
    text = "The tail ends too abruptly for a profile-likelihood interval, so the intervals are by bootstrap."
    return replace(found, notices=(*found.notices, info("interval.irregular", text)))


def uses_profile(model: LossModel, method: IntervalMethod) -> bool:
    """The likelihood ratio has its usual law only where the fit has standard errors."""
    return method == "profile" and model.tail is not None and model.tail.covariance is not None


def delta_intervals(
    model: LossModel, layers: Sequence[Layer], level: float = LEVEL, progress: Progress = silent
) -> Intervals:
    """The delta method on the log of each loss, for the law's parameters and the rate of claims together.

    Under an annual limit it works on the log odds of the loss within that limit, which no end can then pass.
    """
    fit = model.fit
    if not 0 < level < 1:
        raise Refusal("interval.choices", "An interval needs a level between 0 and 100%.")
    if fit is None or fit.covariance is None:
        cause = (
            f"The layers have no interval, since {fit.title if fit else 'the model'} has no standard errors "
            "on these claims: try a law with fewer parameters."
        )
        raise Refusal("interval.no_errors", cause, "severity")
    score, found = normal_quantile(level), []
    for index, layer in enumerate(layers):
        stage = part(progress, index / len(layers), (index + 1) / len(layers))
        found.append(attempt(_interval, model, fit, layer, score, stage))
    counted = "and of the number of claims" if model.rate_error else "with the number of claims as typed"
    method = f"the standard errors of the law's parameters {counted} (delta method)"
    return Intervals(tuple(found), level, method, notices=_notices(fit))


def _interval(model: LossModel, fit: SeverityFit, layer: Layer, score: float, progress: Progress) -> Interval:
    progress(0.0)
    check_priceable(model, layer)
    loss, cap = annual_loss(model, layer, part(progress, 0.0, 0.5)).mean, layer.annual_limit
    before = loss_before_terms(model, layer)
    if not loss > FAINT * before:
        raise too_remote(layer)
    lattice = coarse_lattice(model, layer)

    def log_loss(moved: LossModel) -> float:
        progress(0.5)
        mean = loss_before_terms(moved, layer)
        if lattice is not None and math.isfinite(mean):
            total = compound(claim_heights(moved, layer, lattice), moved.frequency, lattice)
            mean = float(mean_after_terms(total, layer, mean))
        return math.log(mean) if mean > 0 else -math.inf

    fewer = replace(model, frequency=model.frequency.thinned(1 - _THINNING))
    elasticity = (log_loss(fewer) - log_loss(model)) / math.log1p(-_THINNING)
    by_law = fit.errors(lambda law: log_loss(replace(model, severity=_with_law(model, fit, law))))
    assert by_law is not None
    error = math.hypot(float(by_law), elasticity * math.sqrt(_count_variance(model, fit, layer)))
    if layer.unlimited and _may_have_no_mean(fit, score):
        return infinite_upper_end(layer, loss * math.exp(-score * error) if math.isfinite(error) else 0.0)
    if not score * error < 30:
        cause = f"{layer.name} has no interval: the claims say next to nothing about a loss so remote."
        raise Refusal("interval.remote", cause)
    reach = score * error * np.array([-1.0, 1.0])
    if math.isinf(cap):
        lower, upper = loss * np.exp(reach)
    else:
        # Any nearer to the limit, and the lattice's rounding would pass for error.
        used = min(loss / cap, 1 - 1e-6)
        lower, upper = cap * special.expit(special.logit(used) + reach / (1 - used))
    notices: tuple[Notice, ...] = ()
    if error > _ROUGH:
        text = (
            f"The standard error of the loss to {layer.name} is {percent(error)} of the loss, too large for "
            "the delta method to be accurate: read its interval as an order of magnitude."
        )
        notices = (warning("interval.rough", text, layer.name),)
    return Interval(min(float(lower), loss), max(float(upper), loss), notices)


def _claims_below(model: LossModel, fit: SeverityFit) -> Pot | None:
    """The model's severity, if the claims themselves serve below the fitted law."""
    severity = model.severity
    return severity if isinstance(severity, Pot) and severity.threshold <= fit.lower else None


def _with_law(model: LossModel, fit: SeverityFit, law: Severity) -> Severity:
    below = _claims_below(model, fit)
    return replace(below, tail=law) if below else law


def _shares(pot: Pot, layer: Layer) -> tuple[float, float]:
    """The tail's share of the layer's loss, and the sum of the squared shares of the claims in the body."""
    body = np.clip(pot.body - layer.retention, 0.0, layer.limit)
    tail = (pot.amounts.size - body.size) * pot.tail.layer_moment(layer.retention, layer.limit)
    total = tail + float(body.sum())
    return (tail / total, float(np.sum((body / total) ** 2))) if total else (0.0, 0.0)


def _count_variance(model: LossModel, fit: SeverityFit, layer: Layer) -> float:
    """The relative variance of the loss before annual terms that comes from which claims chanced to occur."""
    variance, law = model.rate_error**2, fit.law_above
    if isinstance(law, Pot):
        # The weight of an empirical body is a parameter of the fit, but the sizes of its claims are not.
        tail, squares = _shares(law, layer)
        variance += max(squares - (1 - tail) ** 2 / law.body.size, 0.0)
    if below := _claims_below(model, fit):
        # Each claim in the body is a Poisson count of its own; over-dispersion moves body and tail together.
        tail, squares = _shares(below, layer)
        shared = max(model.rate_error**2 - 1 / (below.amounts.size - below.body.size), 0.0)
        variance = tail**2 * (variance - shared) + squares + shared
    return variance


def _may_have_no_mean(fit: SeverityFit, score: float) -> bool:
    error = fit.errors(lambda law: 1 / law.tail_index)
    return error is not None and 1 / fit.law_above.tail_index + score * float(error) >= 1


def _notices(fit: SeverityFit) -> tuple[Notice, ...]:
    text = (
        f"The intervals take {fit.title} to be the right law, and another that fits as well may price "
        "outside them: compare the candidates' prices in Fit."
    )
    notices = [info("interval.given_law", text)]
    if fit.n < FEW_CLAIMS:
        text = (
            f"With {fit.n} claims in the fit the intervals are approximate, most of all for a layer above "
            "the claims: allow for more than they show."
        )
        notices.append(info("interval.optimistic", text))
    return tuple(notices)
