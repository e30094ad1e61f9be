import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from engine.core.notices import Refusal
from engine.tails.exceedance import share_interval
from engine.tails.gpd_fit import fit_gpd
from engine.tails.hill import hill
from engine.tails.mean_excess import fitted_mean_excess, mean_excess
from engine.tails.paths import drawn_ranks
from engine.tails.ranked import default_threshold, rank
from engine.tails.rounding import rounded_threshold

Z = stats.norm.ppf(0.975)
AMOUNTS = st.lists(st.integers(1, 60).map(float), min_size=2, max_size=40)


@given(AMOUNTS, st.integers(0, 61))
def test_ranking_keeps_positions_and_counts_strictly_above(amounts, threshold):
    ranked = rank(amounts)
    assert list(ranked.amounts) == sorted(amounts, reverse=True) == [amounts[at] for at in ranked.positions]
    assert ranked.count_above(threshold) == sum(amount > threshold for amount in amounts)


@pytest.mark.parametrize("amounts", [[], [1, math.nan], [1, math.inf]])
def test_missing_amounts_are_refused(amounts):
    with pytest.raises(Refusal):
        rank(amounts)


@pytest.mark.parametrize(("total", "above"), [(1, 0), (20, 19), (100, 30), (371, 37)])
def test_the_default_leaves_a_tenth_or_thirty(total, above):
    ranked = rank(np.arange(1, total + 1))
    assert ranked.count_above(default_threshold(ranked)) == above


def test_a_number_of_claims_gives_the_next_claim_as_threshold():
    ranked = rank([5, 9, 7, 1])
    assert ranked.threshold_for(2) == 5
    for count in (0, 4):
        with pytest.raises(Refusal, match="from 1 to 3"):
            ranked.threshold_for(count)


@given(AMOUNTS, st.integers(0, 61), st.sampled_from([0, 1e12]))
def test_mean_excess_matches_its_definition_even_on_huge_amounts(amounts, threshold, shift):
    excesses = np.array([amount - threshold for amount in amounts if amount > threshold])
    path = mean_excess(rank(np.add(amounts, shift)), [threshold + shift])
    mean = excesses.mean() if len(excesses) else np.nan
    margin = Z * stats.sem(excesses) if len(excesses) > 1 else np.nan
    found = [path.values[0], path.low[0], path.high[0]]
    np.testing.assert_allclose(found, [mean, mean - margin, mean + margin], atol=1e-9)


def test_the_fitted_mean_excess_integrates_the_fitted_tail():
    fit = fit_gpd(rank(stats.genpareto.ppf(np.linspace(0.01, 0.99, 99), 0.4) + 1), 1)
    law = stats.genpareto(fit.xi, 1, fit.scale)
    expected = integrate.quad(law.sf, 4, np.inf)[0] / law.sf(4)
    assert fitted_mean_excess(fit, np.array([4.0])) == pytest.approx([expected])


@given(AMOUNTS)
def test_hill_matches_its_definition_with_gaps_at_ties(amounts):
    top, counts = np.sort(amounts)[::-1], np.arange(1, len(amounts))
    expected = np.array([np.log(top[:k] / top[k]).mean() or np.nan for k in counts])
    path = hill(rank([*amounts, 0, -3]), counts)
    np.testing.assert_allclose(path.values, expected)
    np.testing.assert_allclose(path.high, expected * (1 + Z / np.sqrt(counts)))


def test_hill_divides_by_the_exact_claims_and_needs_a_positive_threshold():
    ranked = rank([8, 8, 4, 2, 0], [False, True, False, False, False])
    assert hill(ranked, np.array([3])).values == pytest.approx([5 * math.log(2) / 2])
    with pytest.raises(Refusal, match="from 1 to 3"):
        hill(ranked, np.array([4]))


@pytest.mark.parametrize("count", [0, 1, 7, 20])
def test_the_share_interval_is_the_exact_binomial_one(count):
    expected = stats.binomtest(count, 20).proportion_ci()
    assert np.ravel(share_interval(np.array([count]), 20)) == pytest.approx(tuple(expected))


def test_thinning_keeps_the_largest_claims_and_the_smallest():
    ranks = drawn_ranks(1_000_000)
    assert list(ranks[:500]) == list(range(1, 501))
    assert ranks[-1] == 1_000_000
    assert len(ranks) <= 2000
    assert (np.diff(ranks) > 0).all()


@pytest.mark.parametrize(
    ("value", "expected"), [(2_512_345.6, 2_510_000), (5, 1_234_567), (-1, 1_234_567), (1e12, 9_090_000)]
)
def test_a_dragged_threshold_is_round_and_can_be_fitted(value, expected):
    assert rounded_threshold(rank(np.arange(13, 101) * 1e5), value, 1_234_567) == expected


def test_close_claims_keep_more_digits():
    assert rounded_threshold(rank(1e6 + np.arange(100)), 1_000_042.3, 1e6) == 1_000_042
