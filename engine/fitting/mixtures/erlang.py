"""A mixture of Erlang laws, fitted to all the claims or to the body of a splice."""

import math
from dataclasses import replace

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Notice, Refusal, info, warning
from engine.core.progress import Progress, silent
from engine.distributions.erlang_mixture import ErlangMixture
from engine.fitting.checks import data_notices
from engine.fitting.fit import Candidate, FitOptions, SeverityFit
from engine.fitting.mixtures.common import (
    ground_up_weights,
    mixture_estimates,
    need_amounts,
    one_threshold_sample,
)
from engine.fitting.mixtures.erlang_search import Mixed, Window, best_mixture, window_mass
from engine.fitting.mixtures.likelihood import Groups, unpacked
from engine.fitting.sample import Data, Sample

_KEY, _TITLE = ErlangMixture.key, ErlangMixture.title


def _notices(mixed: Mixed, n: int, searched: bool) -> tuple[Notice, ...]:
    notices = []
    if searched:
        text = (
            "The Erlang shapes come from a search that may miss the best; standard errors take them as known."
        )
        notices.append(info("fit.shapes_searched", text, _TITLE))
    if (idle := mixed.shapes[mixed.peak.log_shares < math.log(1e-3 / n)]).size:
        text = f"No claim needs the Erlang shape {', '.join(f'{shape:.0f}' for shape in idle)}: leave it out."
        notices.append(warning("fit.idle_shapes", text, _TITLE))
    return tuple(notices)


def fit_erlangs_below(
    sample: Sample, upper: float, shapes: tuple[int, ...], progress: Progress
) -> SeverityFit:
    """For claims that were seen only between the sample's threshold and `upper`."""
    if len(set(shapes)) < len(shapes) or not all(shape >= 1 and shape % 1 == 0 for shape in shapes):
        raise Refusal("fit.shapes", "The Erlang shapes must be different whole numbers, 1 or more.", "shapes")
    window = Window(Groups.of(sample.amounts, sample.censored), sample.lower, upper)
    need_amounts(int(window.claims.exact.sum()), 2 * max(len(shapes), 1), "The Erlang mixture")
    mixed = best_mixture(window, shapes, progress)
    peak, size = mixed.peak, mixed.shapes.size
    bare = SeverityFit(_KEY, _TITLE, sample.n, 2 * size, peak.loglik, sample.lower)
    if window.ran_away(mixed):
        text = (
            "The Erlang scale grows without end, so there is no best fit: use larger shapes or another law."
        )
        return replace(bare, limit_model="edge", notices=(warning("fit.boundary", text, _TITLE),))

    def law_at(working: FloatArray) -> ErlangMixture:
        log_shares, log_scales = unpacked(working, size)
        scale = math.exp(log_scales[0])
        seen = np.maximum(window_mass(mixed.shapes, sample.lower / scale, upper / scale), 1e-300)
        weights = ground_up_weights(log_shares, np.log(seen))
        return ErlangMixture(weights, tuple(int(shape) for shape in mixed.shapes), scale)

    return replace(
        bare,
        law=law_at(peak.working),
        estimates=mixture_estimates(law_at, peak.working, peak.covariance),
        working=peak.working,
        covariance=peak.covariance,
        law_at=law_at,
        notices=_notices(mixed, sample.n, searched=not shapes),
    )


def fit_erlang_mixture(data: Data, options: FitOptions, progress: Progress = silent) -> SeverityFit:
    fit = fit_erlangs_below(
        one_threshold_sample(data, "An Erlang mixture"), math.inf, options.shapes, progress
    )
    text = (
        "An Erlang mixture has a light tail and prices almost nothing beyond the largest claim: "
        "on heavy-tailed claims use it only as the body of a splice."
    )
    notices = (*data_notices(data, _TITLE, fit.n_params), *fit.notices)
    return replace(fit, notices=(*notices, warning("fit.exponential_tail", text, _TITLE)))


ERLANG_MIXTURE = Candidate(_KEY, _TITLE, "mixture", fit_erlang_mixture)
