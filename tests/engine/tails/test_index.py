import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine.core.notices import Refusal
from engine.tails import qq
from engine.tails.ecdf import counts_up_to, simultaneous_band
from engine.tails.estimators import CORRECTED_HILL, ESTIMATORS, HILL
from engine.tails.index import moment, pickands
from engine.tails.ranked import rank
from engine.tails.second_order import log_sums, second_order
from engine.tails.weissman import weissman, weissman_path

Z = stats.norm.ppf(0.975)
TIED = st.lists(st.integers(1, 30).map(float), min_size=3, max_size=30)
SEEDS, RATES = st.integers(0, 10**6), st.floats(1e-6, 1e9)


def quantiles_of(law, count=4000):
    return rank(law.isf(np.arange(1, count + 1) / (count + 1)))


@given(TIED)
def test_log_sums_and_the_moment_estimate_follow_their_definitions(amounts):
    ranked, counts = rank(amounts), np.arange(1, len(amounts))
    first, second = log_sums(ranked.amounts)
    for k, found in zip(counts, moment(ranked, counts).values, strict=True):
        logs = np.log(ranked.amounts[:k] / ranked.amounts[k])
        assert (first[k], second[k]) == pytest.approx((logs.sum(), (logs**2).sum()))
        if logs[0] == logs[-1]:
            assert math.isnan(found)
        else:
            expected = logs.mean() + 1 - 0.5 / (1 - logs.mean() ** 2 / (logs**2).mean())
            assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("xi", [-0.4, 0.0, 0.5, 1.5])
def test_moment_and_pickands_find_xi_of_either_sign(xi):
    ranked = quantiles_of(stats.genpareto(xi, loc=100 if xi <= 0 else 1 / xi))
    assert pickands(ranked, np.array([50])).values[0] == pytest.approx(xi, abs=1e-9)
    assert moment(ranked, np.array([1000])).values[0] == pytest.approx(xi, abs=0.04)


def test_the_error_of_pickands_has_its_limit_at_xi_zero():
    path = pickands(rank([3, 2, 1.5, 1]), np.array([1]))
    assert (path.values[0], path.high[0]) == pytest.approx((0, Z * math.sqrt(3) / (2 * math.log(2) ** 2)))


def test_the_correction_removes_most_of_the_bias_of_hill():
    ranked, counts = quantiles_of(stats.fisk(2)), np.array([1500])
    plain, corrected = (each.path(ranked, counts, 0.95).values[0] for each in (HILL, CORRECTED_HILL))
    assert abs(corrected - 0.5) < abs(plain - 0.5) / 4


@pytest.mark.parametrize("amounts", [np.arange(50.0), np.full(80, 3.0)])
def test_the_bias_needs_fifty_positive_claims_that_differ(amounts):
    with pytest.raises(Refusal):
        second_order(rank(amounts))


@given(SEEDS, RATES)
def test_currency_and_row_order_change_no_index_and_scale_every_amount(seed, rate):
    rng = np.random.default_rng(seed)
    amounts, counts = np.round(1 + rng.pareto(1.5, 120), 2), np.arange(1, 30)
    ranked, other = rank(amounts), rank(rng.permutation(amounts) * rate)
    for estimator in ESTIMATORS:
        before, after = (estimator.path(each, counts, 0.9) for each in (ranked, other))
        np.testing.assert_allclose((after.values, after.high), (before.values, before.high), 1e-6, 1e-9)
        np.testing.assert_allclose(after.thresholds, before.thresholds * rate)
    before, after = weissman(ranked, 30), weissman(other, 30)
    np.testing.assert_allclose(after.quantile(0.001), np.array(before.quantile(0.001)) * rate)
    np.testing.assert_allclose(after.probability(50 * rate), before.probability(50))
    for plot in (qq.exponential_qq, qq.pareto_qq, qq.generalised_qq):
        np.testing.assert_allclose(plot(other, counts)[1], plot(ranked, counts)[1] * rate)


@pytest.mark.parametrize("estimator", ESTIMATORS[1:], ids=lambda each: each.key)
def test_only_hill_takes_censored_claims(estimator):
    amounts = np.arange(1.0, 101)
    with pytest.raises(Refusal, match="censored"):
        estimator.path(rank(amounts, amounts > 98), np.array([10]), 0.95)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda each: each.key)
@pytest.mark.parametrize("k", [0, 100])
def test_a_count_out_of_range_is_refused(estimator, k):
    with pytest.raises(Refusal, match="from 1 to"):
        estimator.path(rank(np.arange(1.0, 101)), np.array([k]), 0.95)


def test_weissman_on_a_worked_example():
    # The two largest exceed the third by 0.75 and 0.25 in logarithms, so xi is 0.5; zeros count in n.
    ranked = rank([10 * math.exp(0.75), 10 * math.exp(0.25), 10, *[0] * 17])
    tail, margin = weissman(ranked, 2), Z * math.sqrt((1 + math.log(100) ** 2) / 2)
    assert tail.quantile(0.001) == pytest.approx(100 * np.exp([0, -margin / 2, margin / 2]))
    assert tail.probability(100) == pytest.approx(
        (0.001, 0.001 * math.exp(-margin), 0.001 * math.exp(margin))
    )
    assert tail.probability(10, 0.9999).high == 1
    assert weissman_path(ranked, np.array([1, 2]), 0.1).values == pytest.approx([math.nan, 10], nan_ok=True)
    for outside in (lambda: tail.quantile(0.11), lambda: tail.quantile(0), lambda: tail.probability(9)):
        with pytest.raises(Refusal):
            outside()


def test_weissman_refuses_a_tied_top():
    with pytest.raises(Refusal, match="are equal"):
        weissman(rank([5, 5, 5, 1]), 2)


@given(TIED, st.integers(0, 31))
def test_the_distribution_function_counts_ties(amounts, x):
    assert counts_up_to(rank(amounts), x)[0] == sum(amount <= x for amount in amounts)


def test_the_simultaneous_band_is_the_kolmogorov_one_for_many_claims():
    low, high = simultaneous_band(np.array([0.0, 0.5, 1.0]), 10_000)
    assert high[1] - 0.5 == pytest.approx(stats.kstwobign.isf(0.05) / 100, rel=1e-4)
    assert (low[0], high[2]) == (0, 1)
