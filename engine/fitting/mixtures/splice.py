"""A body and a tail joined at a given threshold. The likelihood falls into three parts, fitted apart."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import Kind, counted, money, short_money
from engine.core.notices import Notice, Refusal, info
from engine.core.progress import Progress, silent
from engine.distributions import empirical
from engine.distributions.family import Family
from engine.distributions.gpd import Gpd
from engine.distributions.pareto import Pareto
from engine.distributions.pot import Pot
from engine.distributions.severity import Severity
from engine.distributions.splice import Splice
from engine.fitting.checks import data_notices
from engine.fitting.fit import Candidate, Estimate, FitOptions, SeverityFit, estimates_of
from engine.fitting.mixtures.common import one_threshold_sample
from engine.fitting.mixtures.erlang import fit_erlangs_below
from engine.fitting.mixtures.lognormal_body import fit_lognormal_below
from engine.fitting.sample import Data, Sample, refuse_rows
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.gpd_fit import fit_gpd
from engine.tails.pareto_fit import fit_pareto
from engine.tails.ranked import default_threshold, rank

_KEY, _TITLE = "splice", "Splice"
_BODY_NAMES = {"empirical": "claims", "lognormal": "lognormal", "erlang_mixture": "Erlangs"}
_TAIL_NAMES = {"gpd": "GPD", "pareto1": "Pareto"}


@dataclass(frozen=True, eq=False)
class _ReweightedPot(Pot):
    """`Pot` with its tail's share moved, so that the error of that share reaches quantiles and prices."""

    share: float

    @property
    def tail_share(self) -> float:
        return self.share

    def _blend(self, body_total: FloatArray | IntArray, tail_mean: FloatArray) -> FloatArray:
        return (1 - self.share) * body_total / self.body.size + self.share * tail_mean

    def _layer_moment(self, retention: float, limit: float, order: float) -> float:
        body = empirical.layer_total(self.body, retention, limit, order) / self.body.size
        return (1 - self.share) * body + self.share * self.tail.layer_moment(retention, limit, order)


@dataclass(frozen=True, eq=False)
class _Tail:
    law_at: Callable[[FloatArray], Family]
    working: FloatArray
    covariance: FloatArray | None
    loglik: float
    notices: tuple[Notice, ...]


def _fit_tail(sample: Sample, threshold: float, family: str) -> _Tail:
    ranked = rank(sample.amounts, sample.censored)
    if family == "pareto1":
        fit = fit_pareto(ranked, threshold)
        return _Tail(
            lambda at: Pareto(math.exp(at[0]), threshold),
            np.array([-math.log(fit.xi)]),
            np.array([[1 / fit.excesses.exact_count]]),
            fit.log_likelihood,
            fit.notices,
        )
    fit = fit_gpd(ranked, threshold)
    units = np.array([1.0, fit.scale])
    return _Tail(
        lambda at: Gpd(float(at[0]), math.exp(at[1]), threshold),
        np.array([fit.xi, math.log(fit.scale)]),
        None if fit.covariance is None else fit.covariance / np.outer(units, units),
        fit.log_likelihood,
        fit.notices,
    )


def leaves_a_body(sample: Sample, threshold: float) -> bool:
    return _count_in_body(sample, threshold) >= FEWEST_CLAIMS


def _count_in_body(sample: Sample, threshold: float) -> int:
    return int(np.count_nonzero((sample.amounts <= threshold) & (sample.lower < threshold)))


def _default_threshold(sample: Sample) -> float:
    """The usual one keeps 30 claims for the tail, which in a short listing is nearly all of them."""
    usual = default_threshold(rank(sample.amounts))
    return usual if leaves_a_body(sample, usual) else float(np.sort(sample.amounts)[(sample.n - 1) // 2])


def _body_of(sample: Sample, threshold: float) -> Sample:
    below = sample.amounts <= threshold
    inside = _count_in_body(sample, threshold)
    for count, side, cure in ((inside, "up to", "raise"), (int(np.count_nonzero(~below)), "above", "lower")):
        if count < FEWEST_CLAIMS:
            cause = (
                f"A splice needs {FEWEST_CLAIMS} claims on each side and has {counted(count, 'claim')} "
                f"{side} {money(threshold)}: {cure} the splice threshold."
            )
            raise Refusal("fit.splice_too_few", cause, "splice_threshold")
    fault = "A splice cannot take censored claims in its body"
    refuse_rows(below & sample.censored, "fit.splice_censored", fault, "set the splice threshold below them")
    return Sample.of(sample.amounts[below], sample.lower)


def _side_by_side(*blocks: FloatArray | None) -> FloatArray | None:
    from scipy.linalg import block_diag

    known = [block for block in blocks if block is not None]
    return np.asarray(block_diag(*known)) if len(known) == len(blocks) else None


def _with_observed_body(sample: Sample, threshold: float, tail: _Tail, fit: SeverityFit) -> SeverityFit:
    law = Pot(sample.amounts, threshold, tail.law_at(tail.working))

    def law_at(at: FloatArray) -> Severity:
        return _ReweightedPot(law.amounts, threshold, tail.law_at(at[1:]), float(special.expit(-at[0])))

    text = (
        "A body made of the claims themselves has no likelihood, so this splice is not ranked, "
        "and its standard errors cover only the tail and the tail's share of claims."
    )
    return replace(fit, law=law, law_at=law_at, notices=(*fit.notices, info("fit.no_density", text, _TITLE)))


def _with_fitted_body(body: SeverityFit, threshold: float, tail: _Tail, fit: SeverityFit) -> SeverityFit:
    assert body.loglik is not None
    assert fit.working is not None
    sides = np.array([body.n, fit.n - body.n])
    loglik = body.loglik + tail.loglik + float(sides @ np.log(sides / fit.n))
    n_params, body_at, first = fit.n_params + body.n_params, body.law_at, fit.working.size
    if body_at is None or body.working is None:
        bare = SeverityFit(fit.key, fit.title, fit.n, n_params, loglik, fit.lower)
        return replace(bare, limit_model=body.limit_model, notices=body.notices)

    def law_at(at: FloatArray) -> Splice:
        inner = body_at(at[first:])
        assert isinstance(inner, Family)
        return Splice(fit.lower, threshold, float(special.expit(at[0])), inner, tail.law_at(at[1:first]))

    working = np.concatenate([fit.working, body.working])
    return replace(
        fit,
        n_params=n_params,
        loglik=loglik,
        law=law_at(working),
        estimates=(fit.estimates[0], *body.estimates, *fit.estimates[1:]),
        working=working,
        covariance=_side_by_side(fit.covariance, body.covariance),
        law_at=law_at,
        notices=(*fit.notices, *body.notices),
    )


def fit_splice(data: Data, options: FitOptions, progress: Progress = silent) -> SeverityFit:
    """The method of Reynkens, Verbelen, Beirlant and Antonio (2017). The threshold is not a parameter.

    Working parameters are the log-odds of the body, then the tail's, then the body's.
    """
    sample, threshold = one_threshold_sample(data, "A splice"), options.splice_threshold
    chosen: tuple[Notice, ...] = ()
    if threshold is None:
        threshold = _default_threshold(sample)
        text = (
            f"The splice is at {money(threshold)}, to leave claims on both sides: type another if you prefer."
        )
        chosen = (info("fit.splice_default", text, _TITLE),)
    inside = _body_of(sample, threshold)
    progress(0.0)
    tail = _fit_tail(sample, threshold, options.splice_tail)
    weight = inside.n / sample.n
    variance = weight * (1 - weight) / sample.n
    tail_estimates = [
        replace(each, name=f"tail_{each.name}", label=f"Tail: {each.label}")
        for each in estimates_of(tail.law_at, tail.working, tail.covariance)[: tail.working.size]
    ]
    parts = f"{_BODY_NAMES[options.splice_body]} + {_TAIL_NAMES[options.splice_tail]}"
    without_body = SeverityFit(
        _KEY,
        f"{_TITLE} at {short_money(threshold)}: {parts}",
        sample.n,
        1 + tail.working.size,
        None,
        sample.lower,
        estimates=(Estimate("weight", "Body weight", Kind.PERCENT, weight, variance**0.5), *tail_estimates),
        working=np.append(special.logit(weight), tail.working),
        covariance=_side_by_side(np.array([[1 / (sample.n**2 * variance)]]), tail.covariance),
        notices=(*chosen, *tail.notices),
    )
    if options.splice_body == "empirical":
        return _with_observed_body(sample, threshold, tail, without_body)
    if options.splice_body == "lognormal":
        body = fit_lognormal_below(inside, threshold)
    else:
        body = fit_erlangs_below(inside, threshold, options.shapes, progress)
    fit = _with_fitted_body(body, threshold, tail, without_body)
    return replace(fit, notices=(*data_notices(sample, _TITLE, fit.n_params), *fit.notices))


SPLICE = Candidate(_KEY, _TITLE, "splice", fit_splice)
