"""Mixtures and splices, against likelihoods written with scipy.stats and a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from engine.core.notices import Refusal
from engine.core.progress import Cancelled
from engine.fitting.candidates import fit_severity
from engine.fitting.fit import FitOptions
from engine.fitting.sample import Bands, Sample

_rng = np.random.default_rng(11)
LONG = _rng.exponential(_rng.choice([1.0, 9.0], 700, p=[0.75, 0.25]))
HUMPS = _rng.gamma(_rng.choice([3, 14], 700, p=[0.7, 0.3]), 2.0)
SKEWED = np.exp(_rng.normal(1, 0.9, 700))


def own_loglik(law, sample):
    held = law.log_sf(sample.amounts[sample.censored]).sum() - law.log_sf(sample.thresholds).sum()
    return law.log_pdf(sample.exact).sum() + held


def gamma_mixture_loglik(sample, weights, shapes, scales):
    parts = stats.gamma(shapes, scale=scales)
    x = sample.amounts[:, None]
    each = np.where(sample.censored[:, None], parts.sf(x), parts.pdf(x)) @ weights
    return np.log(each).sum() - sample.n * np.log(parts.sf(sample.lower) @ weights)


@pytest.mark.parametrize(
    ("key", "sample", "shapes", "start"),
    [
        ("exp_mixture", Sample.of(LONG[LONG > 0.5], 0.5, limits=20), (1, 1), [0, 0, 2]),
        ("erlang_mixture", Sample.of(HUMPS[HUMPS > 4], 4, limits=33), (3, 14), [0, 0.7]),
    ],
)
def test_truncated_and_censored_mixtures_reach_the_maximum_with_its_curvature(key, sample, shapes, start):
    def depth(at):
        return -gamma_mixture_loglik(sample, special.softmax([0, at[0]]), shapes, np.exp(at[1:]))

    peer = optimize.minimize(depth, start)
    fit = fit_severity(key, sample, FitOptions(shapes=shapes))
    assert fit.loglik == pytest.approx(-peer.fun, abs=1e-6)
    assert own_loglik(fit.law, sample) == pytest.approx(fit.loglik)
    steps = 1e-3 * np.eye(len(start))
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    bends = [[sum(i * j * depth(peer.x + i * a + j * b) for i, j in signs) for a in steps] for b in steps]
    scale = fit.estimates[-1]
    assert scale.error / scale.value == pytest.approx(
        np.linalg.inv(np.array(bends) / 4e-6)[-1, -1] ** 0.5, 1e-3
    )


def test_the_shape_search_does_as_well_as_the_true_shapes_in_any_unit():
    found = fit_severity("erlang_mixture", Sample.of(HUMPS))
    assert found.bic < fit_severity("erlang_mixture", Sample.of(HUMPS), FitOptions(shapes=(3, 14))).bic + 1e-6
    rescaled = fit_severity("erlang_mixture", Sample.of(HUMPS * 1e6))
    assert rescaled.law.shapes == found.law.shapes
    assert rescaled.law.scale == pytest.approx(found.law.scale * 1e6)


def test_a_component_that_gains_nothing_is_a_boundary():
    fit = fit_severity("exp_mixture", Sample.of(HUMPS), FitOptions(components=3))
    assert (fit.limit_model, fit.n_params, fit.limit_fit.key) == ("fewer_components", 5, "exponential")
    assert fit.loglik == pytest.approx(stats.expon.logpdf(HUMPS, scale=HUMPS.mean()).sum())


def test_claims_at_the_threshold_do_not_capture_a_component():
    fit = fit_severity("exp_mixture", Sample.of(np.append(LONG + 1, [1.0] * 12), 1))
    assert fit.law.means == pytest.approx((1, 9), rel=0.25)


@pytest.mark.parametrize("tail", ["gpd", "pareto1"])
@pytest.mark.parametrize("body", ["lognormal", "erlang_mixture"])
def test_a_splices_likelihood_is_its_laws_and_falls_as_the_covariance_says(body, tail):
    sample = Sample.of(SKEWED[SKEWED > 1], 1, limits=20)
    options = FitOptions(shapes=(2, 6), splice_threshold=7, splice_body=body, splice_tail=tail)
    fit = fit_severity("splice", sample, options)
    assert own_loglik(fit.law, sample) == pytest.approx(fit.loglik, abs=1e-6)
    assert fit.law.cdf(7) == pytest.approx(np.mean(sample.amounts <= 7))
    for step in 0.02 * np.linalg.cholesky(fit.covariance).T:
        for moved in (fit.working + step, fit.working - step):
            assert fit.loglik - own_loglik(fit.law_at(moved), sample) == pytest.approx(0.02**2 / 2, rel=0.05)


def test_an_observed_body_carries_the_error_of_the_tails_share():
    fit = fit_severity("splice", Sample.of(SKEWED), FitOptions(splice_threshold=7))
    share = np.mean(SKEWED > 7)
    assert fit.aic is None
    assert fit.errors(lambda law: law.sf(7)) == pytest.approx(np.sqrt(share * (1 - share) / 700))
    assert fit.law_at(fit.working).layer_moment(2, 20) == pytest.approx(fit.law.layer_moment(2, 20))


def test_a_body_hollow_in_the_middle_runs_to_a_power_law():
    body = np.exp(stats.arcsine.ppf(np.linspace(0.01, 0.99, 50)))
    options = FitOptions(splice_threshold=np.e, splice_body="lognormal", splice_tail="pareto1")
    tail = SKEWED[SKEWED > 7]
    fit = fit_severity("splice", Sample.of(np.append(body, tail), 1), options)
    sides = np.array([50, tail.size])
    rest = stats.pareto.logpdf(tail, 1 / np.log(tail / np.e).mean(), scale=np.e).sum()
    assert (fit.status, fit.law) == ("boundary", None)
    assert fit.loglik == pytest.approx(-np.log(body).sum() + rest + sides @ np.log(sides / sides.sum()))


@pytest.mark.parametrize(
    ("key", "data", "options", "code"),
    [
        ("splice", Sample.of(SKEWED), FitOptions(splice_threshold=0.2), "splice_too_few"),
        ("splice", Sample.of(SKEWED), FitOptions(splice_threshold=50), "splice_too_few"),
        ("splice", Sample.of(SKEWED, 0, SKEWED < 1), FitOptions(splice_threshold=7), "splice_censored"),
        ("splice", Sample.of(SKEWED, SKEWED / 2), FitOptions(), "several_thresholds"),
        ("exp_mixture", Bands((0, 1, 2, 3, 4), (5, 4, 3, 2)), FitOptions(), "needs_claims"),
        ("exp_mixture", Sample.of([1, 2, 2]), FitOptions(), "too_few_amounts"),
        ("exp_mixture", Sample.of(LONG), FitOptions(components=0), "components"),
        ("erlang_mixture", Sample.of(HUMPS), FitOptions(shapes=(2, 2)), "shapes"),
        ("erlang_mixture", Sample.of(LONG + 1e4, 1e4), FitOptions(), "no_mixture"),
        ("exp_mixture", Sample.of(LONG + 1e4, 1e4), FitOptions(), "extreme_weights"),
    ],
)
def test_refusals(key, data, options, code):
    with pytest.raises(Refusal) as refused:
        fit_severity(key, data, options)
    assert refused.value.code == f"fit.{code}"


@pytest.mark.parametrize("key", ["exp_mixture", "erlang_mixture"])
def test_a_fit_can_be_cancelled_midway(key):
    def impatient(fraction):
        if fraction > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_severity(key, Sample.of(LONG), progress=impatient)


def test_a_component_for_one_outlier_is_warned_of():
    def codes(amounts):
        return {notice.code for notice in fit_severity("exp_mixture", Sample.of(amounts)).notices}

    assert codes(np.append(LONG[LONG < 3], 1e5)) - codes(LONG) == {"fit.thin_component"}
