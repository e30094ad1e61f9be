"""A mixture of exponential laws, grown one component at a time."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import counted
from engine.core.notices import Refusal, warning
from engine.core.progress import Progress, silent
from engine.distributions.exp_mixture import ExponentialMixture
from engine.fitting.checks import data_notices
from engine.fitting.fit import Candidate, FitOptions, SeverityFit
from engine.fitting.mixtures.common import (
    ground_up_weights,
    mixture_estimates,
    need_amounts,
    one_threshold_sample,
)
from engine.fitting.mixtures.likelihood import Groups, Peak, Tick, ascend, unpacked
from engine.fitting.plain.registry import PLAIN
from engine.fitting.sample import Data, Sample

_KEY, _TITLE = ExponentialMixture.key, ExponentialMixture.title
MOST_COMPONENTS = 10
_LEAST_GAIN = 1e-3
_FEWEST_IN_COMPONENT = 3
# A mean this many times the largest claim is running off to infinity.
_RUNAWAY = 1e5

Start = tuple[FloatArray, FloatArray]


def _terms(excesses: Groups, log_means: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    ratios = np.exp(-log_means)[:, None] * excesses.amounts
    return -ratios - log_means[:, None] * excesses.exact, ratios - excesses.exact, -ratios


def _smallest(excesses: Groups) -> float:
    return float(excesses.amounts[excesses.amounts > 0].min())


def _wanted_means(excesses: Groups, peak: Peak) -> FloatArray:
    """Log means at which a little of a new component would raise the likelihood most (Lindsay, 1983)."""
    grid = np.linspace(math.log(_smallest(excesses) / 3), math.log(30 * excesses.amounts.max()), 120)
    mixed = np.logaddexp.reduce(_terms(excesses, peak.log_scales)[0] + peak.log_shares[:, None])
    gains = np.logaddexp.reduce(_terms(excesses, grid)[0] - mixed + np.log(excesses.counts / excesses.n), 1)
    summits = (gains > 1e-7) & (gains > np.append(np.inf, gains[:-1])) & (gains >= np.append(gains[1:], 0))
    return np.asarray(grid[summits])


def _starts(excesses: Groups, smaller: Peak) -> Iterator[Start]:
    size = smaller.log_shares.size + 1
    for spread in (1, 3):
        yield np.zeros(size), math.log(excesses.mean) + spread * np.linspace(-0.5, 1, size)
    for log_mean in _wanted_means(excesses, smaller):
        for share in (0.05, 0.5 / excesses.n):
            yield np.append(smaller.log_shares, math.log(share)), np.append(smaller.log_scales, log_mean)


def _swaps(excesses: Groups, peak: Peak) -> Iterator[Start]:
    for log_mean in _wanted_means(excesses, peak):
        for dropped in np.eye(peak.log_shares.size, dtype=bool):
            yield np.where(dropped, -4.0, peak.log_shares), np.where(dropped, log_mean, peak.log_scales)


def _one_more(excesses: Groups, coarse: Groups, smaller: Peak, tick: Tick) -> Peak | None:
    """The best mixture with another component, or None if that gains nothing."""
    # Claims equal to the threshold let a mean shrink to 0 with unbounded gain. Such runs are no fit.
    floor = math.log(_smallest(excesses) / 50)

    def peaks(groups: Groups, starts: Iterator[Start]) -> list[Peak]:
        found = [ascend(partial(_terms, groups), groups.counts, *each, tick, floor=floor) for each in starts]
        distinct = {round(peak.loglik, 5): peak for peak in found if peak.log_scales.min() >= floor}
        return sorted(distinct.values(), key=lambda peak: -peak.loglik)

    rough = peaks(coarse, _starts(coarse, smaller))
    if rough:
        rough += peaks(coarse, _swaps(coarse, rough[0]))
    near = [peak for peak in rough if peak.loglik > max(each.loglik for each in rough) - 5]
    polished = peaks(excesses, ((peak.log_shares, peak.log_scales) for peak in near))
    return polished[0] if polished and polished[0].loglik >= smaller.loglik + _LEAST_GAIN else None


def _result(sample: Sample, peak: Peak) -> SeverityFit:
    size, order = peak.log_shares.size, np.argsort(peak.log_scales)
    bare = SeverityFit(_KEY, _TITLE, sample.n, 2 * size - 1, peak.loglik, sample.lower)
    if peak.log_scales.max() > math.log(_RUNAWAY * sample.amounts.max()):
        text = (
            f"{_TITLE}: one mean grows without end to explain the censored claims, so there is no best "
            "fit. Use fewer components, or a law with a heavier tail."
        )
        return replace(bare, limit_model="edge", notices=(warning("fit.boundary", text, _TITLE),))

    def law_at(working: FloatArray) -> ExponentialMixture:
        log_shares, log_means = unpacked(working, size)
        means = np.exp(log_means[order])
        weights = ground_up_weights(log_shares[order], -sample.lower / means)
        return ExponentialMixture(weights, tuple(means.tolist()))

    text = (
        "An exponential mixture has a density that only falls, and an exponential tail: "
        "it understates layers beyond the largest claims if the tail is heavy."
    )
    notices = [*data_notices(sample, _TITLE, bare.n_params), warning("fit.exponential_tail", text, _TITLE)]
    if size > 1 and sample.n * math.exp(peak.log_shares.min()) < _FEWEST_IN_COMPONENT:
        text = (
            f"One exponential component rests on fewer than {_FEWEST_IN_COMPONENT} claims and may only "
            "echo them: compare BIC with fewer components."
        )
        notices.append(warning("fit.thin_component", text, _TITLE))
    return replace(
        bare,
        law=law_at(peak.working),
        estimates=mixture_estimates(law_at, peak.working, peak.covariance),
        working=peak.working,
        covariance=peak.covariance,
        law_at=law_at,
        notices=tuple(notices),
    )


def _fewer_components(sample: Sample, peak: Peak, n_params: int) -> SeverityFit:
    size = peak.log_shares.size
    if size == 1:
        single = next(candidate for candidate in PLAIN if candidate.key == "exponential")
        smaller = single.fit(sample, FitOptions(), silent)
    else:
        smaller = replace(_result(sample, peak), title=f"{_TITLE} of {size}")
    text = f"{_TITLE}: nothing is gained beyond {counted(size, 'component')}, so use that many."
    return SeverityFit(
        _KEY,
        _TITLE,
        sample.n,
        n_params,
        peak.loglik,
        sample.lower,
        limit_model="fewer_components",
        limit_fit=smaller,
        notices=(warning("fit.boundary", text, _TITLE),),
    )


def fit_exp_mixture(data: Data, options: FitOptions, progress: Progress = silent) -> SeverityFit:
    """Above a threshold the excesses are a mixture with the same means, so the fit is made to them."""
    sample, size = one_threshold_sample(data, "An exponential mixture"), options.components
    if not 1 <= size <= MOST_COMPONENTS:
        raise Refusal("fit.components", f"Choose from 1 to {MOST_COMPONENTS} components.", "components")
    excesses = Groups.of(sample.amounts - sample.lower, sample.censored)
    need_amounts(int(excesses.exact.sum()), 2 * size - 1, "The mixture")
    if not excesses.mean > 0:
        raise Refusal("fit.at_threshold", "Every claim equals its threshold: lower it.", "threshold")
    log_mean = np.log([excesses.mean * sample.n / sample.exact.size])
    peak = ascend(partial(_terms, excesses), excesses.counts, np.zeros(1), log_mean, partial(progress, 0.0))
    coarse = excesses.coarse()
    for held in range(1, size):
        larger = _one_more(excesses, coarse, peak, partial(progress, held / size))
        if larger is None:
            return _fewer_components(sample, peak, 2 * size - 1)
        peak = larger
    return _result(sample, peak)


EXP_MIXTURE = Candidate(_KEY, _TITLE, "mixture", fit_exp_mixture)
