"""Curves, distances and tests against scipy and sums done by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine.core.notices import Refusal
from engine.core.progress import Cancelled
from engine.distributions.registry import make_law
from engine.fitting.candidates import fit_severity
from engine.fitting.fit import SeverityFit
from engine.fitting.judging.bootstrap import goodness_of_fit, goodness_of_law
from engine.fitting.judging.chi_square import chi_square
from engine.fitting.judging.distances import distances
from engine.fitting.judging.kaplan_meier import kaplan_meier
from engine.fitting.judging.ranking import likelihood_ratio, likelihood_ratios, ranking
from engine.fitting.judging.reached import law_reached
from engine.fitting.sample import Bands, Sample

UNIT = make_law("exponential", mean=1.0)
EXCESSES = np.random.default_rng(3).exponential(1.0, 60)


def stated(key, loglik, n_params=1, n=100, lower=1.0, limit_model=""):
    return SeverityFit(key, key, n, n_params, loglik, lower, limit_model=limit_model)


def test_claims_are_at_risk_from_their_threshold_to_their_amount():
    curve = kaplan_meier(Sample.of([2, 3, 3, 5, 6], [0, 0, 2, 3, 4], [0, 0, 1, 0, 1]))
    assert curve.at_risk.tolist() == [3, 3, 2]
    sf, errors = curve.at([1, 3, 6, 7])
    assert sf == pytest.approx([1, 4 / 9, 2 / 9, math.nan], nan_ok=True)
    assert errors[1] == pytest.approx(4 / 9 * math.sqrt(1 / 6 + 1 / 6))
    assert [each.code for each in curve.notices] == ["fit.curve_stops"]


@given(st.lists(st.tuples(st.integers(1, 12), st.booleans()), max_size=30))
def test_the_curve_agrees_with_scipy(claims):
    amounts, censored = map(np.array, zip((5, False), *claims, strict=True))
    curve = kaplan_meier(Sample.of(amounts, censored=censored))
    peer = stats.ecdf(stats.CensoredData.right_censored(amounts, censored)).sf
    assert curve.sf == pytest.approx(peer.evaluate(curve.amounts))


def test_a_curve_that_dies_early_is_refused_and_a_thin_start_is_flagged():
    with pytest.raises(Refusal, match="threshold of 10"):
        kaplan_meier(Sample.of([2, 12, 13], [1, 10, 10]))
    curve = kaplan_meier(Sample.of([2, *range(20, 40)], [1, 1, *[10] * 19]))
    assert [each.code for each in curve.notices] == ["fit.few_at_risk"]


def test_distances_agree_with_scipy_above_a_threshold_for_each_claim():
    thresholds = np.arange(60.0) % 7
    measured = distances(Sample.of(thresholds + EXCESSES, thresholds), UNIT)
    assert measured.ks == pytest.approx(stats.kstest(EXCESSES, "expon").statistic)
    assert measured.cvm == pytest.approx(stats.cramervonmises(EXCESSES, "expon").statistic)
    known = {"loc": 0, "scale": 1}
    peer = stats.goodness_of_fit(stats.expon, EXCESSES, known_params=known, n_mc_samples=1)
    assert measured.ad == pytest.approx(peer.statistic)


def test_anderson_darling_stays_finite_at_both_ends():
    inner = np.append(1 + EXCESSES, 900.0)
    measured = distances(Sample.of(np.append(inner, 1.0), 1.0), UNIT)
    assert measured.at_threshold == 1
    assert measured.ad == distances(Sample.of(inner, 1.0), UNIT).ad < math.inf


def test_the_censored_gap_is_measured_up_to_the_largest_claim():
    measured = distances(Sample.of([0.1, 9, 9, 9], censored=[0, 1, 1, 1]), UNIT)
    assert (measured.ks, measured.cvm) == (pytest.approx(0.75 - math.exp(-9)), None)


def test_a_known_law_gets_the_tabled_p_value():
    thresholds = np.arange(60.0) % 7
    test = goodness_of_law(Sample.of(thresholds + EXCESSES, thresholds), UNIT, 499)
    assert test.ks.p == pytest.approx(stats.kstest(EXCESSES, "expon").pvalue, abs=3 * test.ks.error)


def test_a_fitted_law_is_refitted_as_scipy_does():
    sample = Sample.of(2 + EXCESSES, 2.0)
    test = goodness_of_fit(sample, fit_severity("exponential", sample), replicates=399)
    peer = stats.goodness_of_fit(stats.expon, EXCESSES, known_params={"loc": 0}, statistic="ks", rng=1)
    assert test.ks.p == pytest.approx(peer.pvalue, abs=3 * test.ks.error)


@pytest.mark.parametrize(("key", "law"), [("lomax", stats.lomax(5, 1, 4)), ("gamma", stats.expon(1))])
def test_replicates_on_a_boundary_are_scored(key, law):
    sample = Sample.of(law.ppf(np.arange(0.5, 40) / 40), 1.0)
    fit = fit_severity(key, sample)
    assert goodness_of_fit(sample, fit, replicates=25).ks.replicates == 25


def test_the_law_reached_at_a_shape_of_0_has_the_supremum_of_the_likelihood():
    sample = Sample.of(np.exp(EXCESSES), 1.0)
    fit = fit_severity("gamma", sample)
    assert fit.limit_model == "shape0"
    assert law_reached(fit, sample).log_pdf(sample.amounts).sum() == pytest.approx(fit.loglik)


def test_policy_limits_are_simulated_and_open_claims_are_not():
    limited = Sample.of(EXCESSES, limits=1.5)
    first, again = (goodness_of_law(limited, UNIT, 30, seed=4) for _ in range(2))
    assert first == again
    assert (first.ks.replicates, first.cvm) == (30, None)
    with pytest.raises(Refusal, match="no known rule"):
        goodness_of_law(Sample.of(EXCESSES, censored=EXCESSES > 1.5), UNIT)


def test_the_bootstrap_can_be_cancelled():
    def cancel(fraction):
        if fraction > 0.01:
            raise Cancelled

    with pytest.raises(Cancelled):
        goodness_of_law(Sample.of(EXCESSES), UNIT, progress=cancel)


def test_bands_are_pooled_from_the_top_and_the_remainder_joins_the_last_cell():
    edges = -np.log([1, 0.97, 0.5, 0.2, 0.07, 0.03])
    test = chi_square(Bands((*np.abs(edges), math.inf), (5, 40, 35, 10, 6, 4)), UNIT, 1)
    assert test.observed.tolist() == [45, 35, 10, 10]
    peer = stats.chisquare([45, 35, 10, 10], [50, 30, 13, 7], ddof=1)
    assert (test.statistic, test.p) == pytest.approx(tuple(peer))
    assert chi_square(Bands((0, 1, 2), (7, 3)), UNIT, 1).p is None


def test_ranking_leaves_out_boundaries_and_refuses_other_claims():
    fits = [stated("a", -10), stated("b", -8.5, 2), stated("c", 0, limit_model="a"), stated("d", None)]
    assert [(place.fit.key, place.behind) for place in ranking(fits)] == [("b", 0), ("a", 1)]
    assert [place.fit.key for place in ranking(fits, "bic")] == ["a", "b"]
    with pytest.raises(Refusal, match="different claims"):
        ranking([fits[0], stated("b", -1, n=20)])


def test_the_p_value_is_halved_for_a_limit():
    small = stated("exponential", -10)
    assert likelihood_ratio(small, stated("gamma", -10 + 1.96**2 / 2)).p == pytest.approx(0.05, abs=1e-5)
    assert likelihood_ratio(small, stated("lomax", -10 + 1.96**2 / 2)).p == pytest.approx(0.025, abs=1e-5)
    assert likelihood_ratio(small, stated("lomax", -10)).p == 1
    with pytest.raises(Refusal, match="BIC"):
        likelihood_ratio(small, stated("lognormal", -5))
    assert not likelihood_ratios([stated("pareto1", -9, lower=0), stated("lomax", -8, lower=0)])
