"""The estimators of ruin and the fits of arrivals, against independent routes."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.claims.as_if import as_if
from engine.claims.basis import Basis, YearTerms
from engine.claims.claims import Claims
from engine.core.notices import Refusal
from engine.ruin.arrival_fits import FITTERS, fit_arrivals
from engine.ruin.arrival_record import arrival_record
from engine.ruin.bootstrap import bootstrap_ruin
from engine.ruin.daily_counts import DailyCounts
from engine.ruin.estimators import empirical_estimate, pot_estimate, pot_summary
from engine.ruin.hawkes_fit import fit_hawkes, log_likelihood
from engine.ruin.moment_fits import fit_cox, fit_renewal
from engine.tails.ranked import rank

AMOUNTS = np.random.default_rng(1).pareto(2.5, 2000)


def by_day(times, days):
    return DailyCounts.of(np.bincount(times[times < days].astype(int), minlength=days))


def children(rng, parents, mean, decay):
    origins = np.repeat(parents, rng.poisson(mean, len(parents)))
    return origins + rng.exponential(1 / decay, len(origins))


def test_the_empirical_error_is_the_jackknifes():
    left_out = [empirical_estimate(np.delete(AMOUNTS, at), 1.0, 2.0).psi for at in range(len(AMOUNTS))]
    jackknife = np.std(left_out) * math.sqrt(len(AMOUNTS) - 1)
    assert empirical_estimate(AMOUNTS, 1.0, 2.0).se == pytest.approx(jackknife, rel=0.05)


@pytest.mark.parametrize("xi", [-0.05, 0.0, 1e-9, 0.4, 0.7])
def test_the_pot_error_matches_a_numerical_gradient(xi):
    summary = replace(pot_summary(AMOUNTS, 2.0), xi=xi)
    m, p, b = summary.body_mean, summary.count / summary.total, summary.scale

    def psi(m, p, b, xi):
        e = b / (1 - xi)
        return p * e * math.exp((1 - 1 / xi) * math.log1p(xi * 7 / b)) / (2 - m - p * (2 + e))

    at = np.array([m, p, b, xi or 1e-12])
    slope = np.array([psi(*(at + step)) - psi(*(at - step)) for step in 1e-5 * np.eye(4)]) / 2e-5
    covariance = np.zeros((4, 4))
    covariance[:2, :2] = [[summary.body_variance, -m * p], [-m * p, p * (1 - p)]]
    covariance[2:, 2:] = (1 + xi) / p * np.array([[2 * b * b, -b], [-b, 1 + xi]])
    found = summary.estimate(2.0, 9.0)
    assert found.psi == pytest.approx(psi(*at))
    assert found.se == pytest.approx(math.sqrt(slope @ covariance @ slope / len(AMOUNTS)), rel=1e-5)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(1e-3, 1e7))
def test_the_currency_does_not_matter(unit):
    plain, scaled = pot_estimate(AMOUNTS, 2, 1, 9), pot_estimate(AMOUNTS * unit, 2 * unit, unit, 9 * unit)
    assert scaled.interval() == pytest.approx(plain.interval(), rel=1e-5)


@pytest.mark.parametrize(
    ("terms", "code"),
    [((2, 1, 1), "below_threshold"), ((2, 0.5, 9), "no_profit"), ((50, 1, 60), "few_excesses")],
)
def test_pot_refusals(terms, code):
    with pytest.raises(Refusal) as refusal:
        pot_estimate(AMOUNTS, *terms)
    assert refusal.value.code == f"ruin.estimate_{code}"


def test_the_bootstrap_covers_exponential_claims_and_keeps_hopeless_resamples():
    samples = [rank(np.random.default_rng(seed).exponential(size=1000)) for seed in range(8)]
    found = [bootstrap_ruin(claims, 2.0, 1.5, (8.0,), 39)[0] for claims in samples]
    assert sum(each.low < math.exp(-8 / 3) / 1.5 < each.high < 0.2 for each in found) >= 6
    claims = samples[0]
    (thin,) = bootstrap_ruin(claims, 2.0, claims.amounts.mean() * 1.01, (8.0,), 59)
    assert thin.psi < thin.high == 1
    assert 0.15 < thin.certain < 0.6


def test_hawkes_is_recovered_at_the_peak_of_its_likelihood():
    rng = np.random.default_rng(3)
    generations = [rng.uniform(0, 6000, 2400)]
    while len(generations[-1]):
        generations.append(children(rng, generations[-1], 0.5, 2.0))
    daily = by_day(np.concatenate(generations), 6000)
    fit = fit_hawkes(daily)
    found = np.array([fit.baseline, fit.branching, fit.decay])
    assert np.all(np.abs(np.log(found / [0.4, 0.5, 2.0])) < np.minimum(3 * np.array(fit.errors), 0.25))
    for step in (*np.eye(3), *-np.eye(3)):
        assert log_likelihood(daily.counts, *(found * (1 + 1e-3 * step))) < fit.loglik


def test_cox_and_renewal_are_recovered():
    rng, days = np.random.default_rng(4), 200_000
    bursts = children(rng, rng.uniform(0, days, days // 20), 5, 0.2)
    cox = fit_cox(by_day(np.concatenate((bursts, rng.uniform(0, days, days // 4))), days))
    assert (cox.baseline, cox.shot_rate, cox.shot_mass, cox.decay) == pytest.approx((0.25, 0.05, 5, 0.2), 0.2)
    waits = rng.gamma(0.25, 8.0, days)
    assert fit_renewal(by_day(np.cumsum(waits), days)).shape == pytest.approx(0.25, rel=0.05)


def test_growth_is_flagged_beside_the_hawkes_fit():
    fit = fit_hawkes(DailyCounts.of(np.random.default_rng(5).poisson(np.linspace(0.4, 0.8, 3000))))
    assert "arrivals.trend" in [each.code for each in fit.notices]


def dated_claims():
    rng = np.random.default_rng(6)
    days = children(rng, rng.uniform(0, 3600, 150), 4, 0.2).astype(int)
    dates = np.datetime64("2000-01-01") + days
    years = dates.astype("datetime64[Y]").astype(int) + 1970
    return Claims(1 + rng.pareto(2, len(days)), years, np.arange(len(days)), dates=dates)


def test_a_year_left_out_is_not_read_as_a_quiet_spell():
    claims = dated_claims()
    used = as_if(claims, Basis(year_terms=(YearTerms(2002, "gap"),)))
    record = arrival_record(claims, used, 2.0, None, None, None)
    assert (record.start, record.end) == (date(2003, 1, 1), date(2009, 12, 31))
    assert record.daily.claims == np.sum((claims.years > 2002) & (claims.amounts > 2))
    with pytest.raises(Refusal, match="2002"):
        arrival_record(claims, used, None, date(2001, 1, 1), None, None)


@pytest.mark.parametrize("key", FITTERS)
def test_every_fit_is_per_year_and_scales_to_another_rate(key):
    claims = dated_claims()
    fit = fit_arrivals(arrival_record(claims, as_if(claims, Basis()), None, None, None, None), key)
    assert fit.process.rate == pytest.approx(len(claims) / 10, rel=0.02)
    assert fit.at_rate(7.0).rate == pytest.approx(7.0)


def test_years_alone_fit_poisson_only():
    claims = replace(dated_claims(), dates=np.array([], dtype="datetime64[D]"))
    record = arrival_record(claims, as_if(claims, Basis()), None, None, None, None)
    assert fit_arrivals(record, "poisson").process.rate == len(claims) / 10
    with pytest.raises(Refusal, match="no loss dates"):
        fit_arrivals(record, "hawkes")
