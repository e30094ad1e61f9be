import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.core.notices import Refusal, attempt
from engine.tails import risk
from engine.tails.families import TAIL_FAMILIES
from engine.tails.gpd_fit import fit_gpd
from engine.tails.pareto_fit import fit_pareto
from engine.tails.ranked import rank
from engine.tails.stability import gpd_path, path_thresholds


def sample(count=600, xi=0.4, seed=3):
    return 1 + stats.genpareto.rvs(xi, size=count, random_state=seed)


FIT = fit_gpd(rank(sample()), 2.0)
LAW = stats.genpareto(FIT.xi, 2.0, FIT.scale)
SHARE = FIT.count / 600


def test_risk_measures_are_those_of_the_fitted_law():
    amount = LAW.isf(0.01 / SHARE)
    assert risk.value_at_risk(FIT, 0.01).value == pytest.approx(amount)
    assert risk.expected_shortfall(FIT, 0.01).value == pytest.approx(LAW.expect(lb=amount, conditional=True))
    assert risk.exceedance_chance(FIT, amount) == pytest.approx(0.01)
    # 60 claims a year, so one in 3,000 is exceeded once in 50 years.
    assert risk.return_level(FIT, 10, 50).value == pytest.approx(LAW.isf(1 / 3000 / SHARE))
    assert risk.value_at_risk(FIT, SHARE).value == 2.0


def test_the_ends_of_the_interval_lose_the_likelihood_that_the_level_allows():
    def profile(amount):
        def cost(xi):
            scale = (amount - 2) * xi / ((SHARE / 0.002) ** xi - 1)
            return -stats.genpareto.logpdf(FIT.excesses.values, xi, 0, scale).sum()

        return -optimize.minimize_scalar(cost, bounds=(0.01, 2), method="bounded").fun

    for end in risk.value_at_risk(FIT, 0.002, 0.9).interval:
        assert FIT.log_likelihood - profile(end) == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=0.005)


def test_a_pareto_interval_follows_that_of_xi():
    fit = fit_pareto(rank(sample()), 2.0)
    ends = [2 * (SHARE / 0.01) ** xi for xi in TAIL_FAMILIES["pareto"].xi_interval(fit, 0.95)]
    assert risk.value_at_risk(fit, 0.01).interval == pytest.approx(ends)


def test_a_shortfall_is_infinite_or_unbounded_but_never_negative():
    assert risk.expected_shortfall(fit_gpd(rank(sample(xi=1.4)), 2.0), 0.01).value == math.inf
    near = risk.expected_shortfall(fit_gpd(rank(sample(100, xi=0.85)), 2.0), 0.01)
    assert 0 < near.interval[0] < near.value < near.interval[1] == math.inf


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        (risk.value_at_risk, (0.0,)),
        (risk.value_at_risk, (0.9,)),
        (risk.expected_shortfall, (math.nan,)),
        (risk.exceedance_chance, (1.5,)),
        (risk.return_level, (10, 0.01)),
        (risk.return_level, (0, 10)),
    ],
)
def test_what_lies_outside_the_tail_is_refused(method, arguments):
    with pytest.raises(Refusal):
        method(FIT, *arguments)


@pytest.mark.parametrize("family", TAIL_FAMILIES.values(), ids=TAIL_FAMILIES)
@pytest.mark.parametrize(
    ("count", "xi", "limit"),
    [(150, 0.4, 1e9), (150, 0.0, 1e9), (150, -0.6, 1e9), (150, 1.5, 30), (40_000, 0.7, 200)],
)
def test_a_path_is_the_fit_at_each_threshold(family, count, xi, limit):
    amounts = np.round(sample(count, xi), 2)
    ranked = rank(np.minimum(amounts, limit), amounts >= limit)
    thresholds = path_thresholds(ranked)[:: 1 if count < 1000 else 9]
    path = family.path(ranked, thresholds, lambda fraction: None)
    assert np.isfinite(path.xi).any()
    for place, threshold in enumerate(thresholds):
        fit = attempt(family.fit, ranked, threshold)
        if isinstance(fit, Refusal):
            assert np.isnan(path.xi[place])
            continue
        assert (path.xi[place], path.scale[place]) == pytest.approx((fit.xi, fit.scale), rel=1e-4, abs=1e-6)
        covariance = np.full((2, 2), np.nan) if fit.covariance is None else fit.covariance
        assert path.covariance[place] == pytest.approx(covariance, rel=1e-3, nan_ok=True)


def test_the_band_of_the_modified_scale_allows_for_the_covariance():
    scale = gpd_path(rank(sample()), [2.0]).modified_scale(0.95)
    gradient = np.array([-2.0, 1.0])
    assert scale.values[0] == pytest.approx(FIT.scale - 2 * FIT.xi)
    assert (scale.high - scale.values)[0] == pytest.approx(
        1.959964 * math.sqrt(gradient @ FIT.covariance @ gradient)
    )


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.floats(0.1, 1.2), st.sampled_from([1e-6, 7.46, 1e9]))
def test_currency_scales_every_amount_and_row_order_changes_nothing(seed, xi, rate):
    amounts = sample(120, xi, seed)
    plain, changed = rank(amounts), rank(rate * np.random.default_rng(seed).permutation(amounts))
    first, second = (gpd_path(each, path_thresholds(each)) for each in (plain, changed))
    assert second.xi == pytest.approx(first.xi, abs=1e-6, nan_ok=True)
    assert second.scale / rate == pytest.approx(first.scale, rel=1e-6, nan_ok=True)
    before, after = (risk.value_at_risk(fit_gpd(x, x.threshold_for(80)), 0.01) for x in (plain, changed))
    assert np.array([after.value, *after.interval]) / rate == pytest.approx(
        [before.value, *before.interval], rel=1e-5
    )
