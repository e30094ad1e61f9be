import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.core.notices import Refusal, attempt
from engine.tails.families import TAIL_FAMILIES, tail_family
from engine.tails.gpd_fit import fit_gpd
from engine.tails.gpd_moments import fit_gpd_by_moments
from engine.tails.pareto_fit import fit_pareto
from engine.tails.ranked import rank


def sample(xi, count, seed=1):
    return stats.genpareto.rvs(xi, size=count, random_state=np.random.default_rng(seed))


def likelihood(excesses, xi, scale, censored=False):
    law = stats.genpareto(xi, scale=scale)
    return np.where(censored, law.logsf(excesses), law.logpdf(excesses)).sum()


def codes(fit):
    return {notice.code for notice in fit.notices}


@pytest.mark.parametrize(("xi", "count"), [(-0.3, 200), (0, 60), (0.5, 25), (0.7, 5000), (2.5, 100)])
def test_gpd_reaches_the_maximum_that_a_general_optimiser_finds(xi, count):
    excesses = sample(xi, count)
    fit = fit_gpd(rank(excesses + 3), 3)
    shape, _, scale = stats.genpareto.fit(excesses, xi, floc=0, scale=1)
    assert (fit.xi, fit.scale) == pytest.approx((shape, scale), abs=1e-3)
    assert fit.log_likelihood == pytest.approx(likelihood(excesses, fit.xi, fit.scale), rel=1e-10)
    assert fit.log_likelihood >= likelihood(excesses, shape, scale) - 1e-9


@pytest.mark.parametrize("tiny", [1e-6, 1e-9])
def test_gpd_takes_the_higher_of_two_peaks(tiny):
    excesses = np.r_[tiny, 2 * tiny, stats.expon.ppf(np.linspace(0.1, 0.97, 12))]
    peaks = [
        optimize.minimize(lambda p: -likelihood(excesses, p[0], math.exp(p[1])), start, method="Nelder-Mead")
        for start in ([0.1, 0], [10, math.log(tiny)])
    ]
    assert abs(peaks[0].x[0] - peaks[1].x[0]) > 5
    assert fit_gpd(rank(excesses), 0).log_likelihood == pytest.approx(-min(peak.fun for peak in peaks))


@pytest.mark.parametrize("limit", [math.inf, 4.0])
def test_gpd_covariance_inverts_the_numerical_hessian_with_or_without_censoring(limit):
    excesses = np.minimum(sample(0.4, 300), limit)
    censored = excesses >= limit
    fit = fit_gpd(rank(excesses, censored), 0)

    def height(shift):
        return likelihood(excesses, fit.xi + shift[0], fit.scale + shift[1], censored)

    steps = 1e-4 * np.eye(2)
    assert [height(step) - height(-step) for step in steps] == pytest.approx([0, 0], abs=1e-8)
    hessian = [[height(a + b) - height(a - b) - height(b - a) + height(-a - b) for a in steps] for b in steps]
    assert fit.covariance == pytest.approx(np.linalg.inv(-np.array(hessian) / 4e-8), rel=1e-4)


def test_gpd_is_exponential_when_the_variance_equals_the_squared_mean():
    body = stats.expon.ppf(np.linspace(0.02, 0.95, 39))
    largest = optimize.brentq(lambda x: stats.variation(np.r_[body, x]) - 1, 3, 20, xtol=1e-14)
    excesses = np.r_[body, largest]
    fit = fit_gpd(rank(excesses), 0)
    assert (fit.xi, fit.scale) == pytest.approx((0, excesses.mean()), abs=1e-8)
    assert fit.xi_error == pytest.approx(fit_gpd(rank(excesses**1.001), 0).xi_error, rel=0.01)


def test_pareto_is_fitted_at_the_threshold_given_and_not_at_a_claim():
    amounts = 10 * np.exp(np.arange(1, 13) / 13)
    fit = fit_pareto(rank(np.r_[amounts, 10, 10, 3]), 10)
    assert (fit.count, fit.total) == (12, 15)
    assert (fit.alpha, fit.alpha_error, fit.scale) == pytest.approx((2, 2 / math.sqrt(12), 5))
    assert fit.log_likelihood == pytest.approx(stats.pareto.logpdf(amounts, 2, scale=10).sum())
    assert fit.model.sf(np.array([20.0])) == pytest.approx([0.25])


@pytest.mark.parametrize("key", TAIL_FAMILIES)
@given(power=st.floats(-8, 12), seed=st.integers(0, 1000))
def test_a_change_of_currency_changes_only_the_scale(key, power, seed):
    amounts, unit = 1 + sample(0.5, 80, seed), 10**power
    fit, other = (TAIL_FAMILIES[key].fit(rank(amounts * factor), factor) for factor in (1, unit))
    assert (other.xi, other.scale / unit, other.xi_error) == pytest.approx((fit.xi, fit.scale, fit.xi_error))


@pytest.mark.parametrize("key", TAIL_FAMILIES)
def test_the_profile_likelihood_is_192_lower_at_each_end_of_the_interval(key):
    excesses = sample(0.5, 60)
    fit = TAIL_FAMILIES[key].fit(rank(excesses + 2), 2)
    low, high = TAIL_FAMILIES[key].xi_interval(fit, 0.95)
    assert low < fit.xi < high
    for xi in (low, high):
        best = optimize.minimize_scalar(lambda s, xi=xi: -likelihood(excesses, xi, s), bounds=(0.1, 5)).x
        drop = fit.log_likelihood - likelihood(excesses, xi, best if key == "gpd" else 2 * xi)
        assert drop == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=0.005)


@pytest.mark.parametrize("key", TAIL_FAMILIES)
@pytest.mark.parametrize(("xi", "typical"), [(-0.6, 40), (0, 100), (0.5, 12), (0.5, 900), (3, 50)])
def test_refitting_rows_agrees_with_fitting_each_and_ignores_the_padding(key, xi, typical):
    counts = np.r_[0, np.random.default_rng(2).poisson(typical, 99)]
    rows = sample(xi, (100, counts.max()))
    family = TAIL_FAMILIES[key]
    fits = [attempt(family.fit, rank(np.r_[0, row[:n] + 2]), 2) for row, n in zip(rows, counts, strict=True)]
    expected = [(np.nan, np.nan) if isinstance(fit, Refusal) else (fit.xi, fit.scale) for fit in fits]
    np.testing.assert_allclose(np.transpose(family.refit_rows(rows, counts, 2)), expected, atol=1e-7)


def test_weighted_moments_recover_the_law_and_their_errors_match_simulation():
    fits = [fit_gpd_by_moments(rank(sample(0.1, 400, seed)), 0) for seed in range(400)]
    estimates = np.array([(fit.xi, fit.scale) for fit in fits])
    errors = np.mean([(fit.xi_error, fit.scale_error) for fit in fits], axis=0)
    assert estimates.mean(axis=0) == pytest.approx([0.1, 1], abs=0.015)
    assert estimates.std(axis=0) == pytest.approx(errors, rel=0.1)


def test_weighted_moments_say_when_they_cannot_be_trusted():
    heavy = fit_gpd_by_moments(rank(sample(2, 200)), 0)
    assert (heavy.xi_error, codes(heavy)) == (None, {"tail.moments_too_heavy"})
    assert codes(fit_gpd_by_moments(rank([*np.linspace(1, 2, 30), 3]), 0)) == {"tail.moments_end_early"}
    with pytest.raises(Refusal, match="censored"):
        fit_gpd_by_moments(rank(np.arange(1, 21), np.arange(1, 21) > 18), 0)


@pytest.mark.parametrize(
    ("key", "amounts", "threshold", "words"),
    [
        ("gpd", range(1000, 21000, 1000), 50_000, "largest is 20,000.*below 11,000"),
        ("pareto", range(1, 21), 11, "only 9 claims.*below 11"),
        ("gpd", range(1, 6), 0, "more claims"),
        ("gpd", range(1, 21), -1, "0 or more"),
        ("gpd", range(1, 21), math.nan, "0 or more"),
        ("pareto", range(1, 21), 0, "above 0"),
        ("gpd", [5] * 12, 1, "equals 5"),
        ("gpd", [*range(1, 10), *[10] * 6], 0, "bounded or capped"),
        ("weibull", range(1, 21), 1, "choose Generalised Pareto or Pareto"),
    ],
)
def test_refusals_name_cause_and_cure(key, amounts, threshold, words):
    with pytest.raises(Refusal, match=words):
        tail_family(key).fit(rank(list(amounts)), threshold)


@pytest.mark.parametrize(
    ("xi", "count", "expected"),
    [
        (0.2, 30, set()),
        (0.2, 29, {"tail.few_claims"}),
        (0.7, 200, {"tail.infinite_variance"}),
        (1.3, 200, {"tail.infinite_mean"}),
        (-0.7, 200, {"tail.no_standard_errors"}),
    ],
)
def test_warnings_follow_the_fit(xi, count, expected):
    quantiles = stats.genpareto.ppf((np.arange(count) + 0.5) / count, xi)
    assert codes(fit_gpd(rank(quantiles), 0)) == expected


def test_claims_piled_at_a_limit_are_noticed_unless_they_are_flagged():
    amounts = np.minimum(1 + sample(0.3, 300), 8)
    assert "tail.capped" in codes(fit_gpd(rank(amounts), 1))
    assert "tail.capped" not in codes(fit_gpd(rank(amounts, amounts == 8), 1))
