import numpy as np
import pytest
from scipy import optimize, stats

from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.fitting.counts import Counts, dispersion_test, fit_counts
from engine.fitting.exhibits.counts import count_fits_table, counts_headline, counts_plot, counts_table

WILD = Counts.of([0, 31, 7, 52, 12, 3, 40], [0.5, 1, 1.1, 1.4, 1.5, 1.5, 2], range(2010, 2017))
STEADY = Counts.of([11, 14, 9, 12, 16, 10, 13, 8])


def test_the_negative_binomial_is_the_maximum_that_a_general_optimiser_finds():
    def depth(logs):
        rate, size = np.exp(logs)
        return -stats.nbinom.logpmf(WILD.claims, size, size / (size + rate * WILD.exposures)).sum()

    peer = optimize.minimize(depth, [2, 0], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12})
    fit = fit_counts(WILD)
    assert fit.key == "negbin"
    assert [fit.rate, fit.size, fit.loglik] == pytest.approx([*np.exp(peer.x), -peer.fun], rel=1e-6)
    year = fit.frequency(2.0)
    assert year.mean * (1 + year.contagion) == pytest.approx(2 * fit.rate + 4 * fit.rate**2 / fit.size)


@pytest.mark.parametrize("claims", [STEADY.claims, [4, 4, 4], [0, 1, 1, 0], [16, 18, 22, 25, 27]])
def test_binomial_trials_are_the_best_of_all_whole_numbers(claims):
    trials = np.arange(max(claims), 2000)[:, None]
    heights = stats.binom.logpmf(claims, trials, np.mean(claims) / trials).sum(axis=1)
    fit = fit_counts(Counts.of(claims), "binomial")
    assert fit.trials == trials[heights.argmax(), 0]
    assert fit.loglik == pytest.approx(heights.max(), abs=1e-9)
    assert fit.frequency().mean == pytest.approx(np.mean(claims))


def test_whole_exposures_are_trials():
    fit = fit_counts(Counts.of([3, 9], [20, 40]), "binomial")
    assert fit.loglik == pytest.approx(stats.binom.logpmf([3, 9], [20, 40], 0.2).sum())
    assert (fit.frequency(50).mean, fit.frequency(50).contagion) == pytest.approx((10, -0.2))


@pytest.mark.parametrize(("claims", "family"), [([0, 2], "negbin"), ([0, 2], "binomial"), ([5, 6], "negbin")])
def test_a_family_with_no_maximum_reduces_to_poisson(claims, family):
    fit = fit_counts(Counts.of(claims), family)
    assert (fit.status, fit.limit_model, fit.frequency().contagion) == ("boundary", "poisson", 0)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf(claims, np.mean(claims)).sum())


def test_dispersion_is_pearsons_test_and_steady_counts_stay_poisson():
    assert dispersion_test(STEADY).p == pytest.approx(stats.chisquare(STEADY.claims).pvalue)
    assert fit_counts(STEADY).key == "poisson"
    assert [notice.code for notice in fit_counts(WILD, "poisson").notices] == ["counts.overdispersed"]


@pytest.mark.parametrize(
    ("claims", "exposures", "family", "code"),
    [
        ([1, -1], None, "poisson", "not_whole"),
        ([1, 2.5], None, "poisson", "not_whole"),
        ([1, 2], [1, 0], "poisson", "exposure"),
        ([1, 2], [1], "poisson", "lengths"),
        ([0, 0], None, "poisson", "no_claims"),
        ([4], None, "negbin", "one_period"),
        ([4, 9], [5, 6], "binomial", "trials"),
        ([4, 5], [1, 1.2], "binomial", "trials"),
    ],
)
def test_refusals(claims, exposures, family, code):
    with pytest.raises(Refusal) as refused:
        fit_counts(Counts.of(claims, exposures), family)
    assert refused.value.code == f"counts.{code}"


def test_each_years_range_is_the_fitted_laws():
    wide, narrow, plain = fit_counts(WILD), fit_counts(STEADY, "binomial"), fit_counts(WILD, "poisson")
    for counts, fit, law in [
        (WILD, wide, stats.nbinom(wide.size, wide.size / (wide.size + wide.rate * WILD.exposures))),
        (WILD, plain, stats.poisson(plain.rate * WILD.exposures)),
        (STEADY, narrow, stats.binom(narrow.trials, narrow.chance)),
    ]:
        assert np.all(counts_table(counts, fit).column("Low").values == law.ppf(0.025))
        assert counts_plot(counts, fit).series[0].high == pytest.approx(law.ppf(0.975) / counts.exposures)


def test_one_year_still_has_its_exhibits():
    counts = Counts.of([7])
    assert count_fits_table(counts).column("Rate").values == (7, Missing("not fitted"), Missing("not fitted"))
    assert counts_headline(counts, fit_counts(counts)).figures[2].value == Missing("one period")
