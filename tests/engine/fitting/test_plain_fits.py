"""The plain families against scipy's densities and optimiser, closed forms and known limits."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.core.notices import Refusal
from engine.core.progress import Cancelled, silent
from engine.distributions.lomax import Lomax
from engine.fitting.candidates import fit_severity
from engine.fitting.fit import FitOptions
from engine.fitting.plain.claims import Claims
from engine.fitting.plain.form import Form
from engine.fitting.plain.hazards import BurrForm
from engine.fitting.plain.registry import candidate_of
from engine.fitting.sample import Bands, Sample
from engine.tails.gpd_fit import fit_gpd
from engine.tails.ranked import rank

PEERS = {
    "exponential": (lambda mean: (stats.expon, (0, mean)), [9.0]),
    "gamma": (lambda shape, scale: (stats.gamma, (shape, 0, scale)), [2.5, 4.0]),
    "weibull": (lambda shape, scale: (stats.weibull_min, (shape, 0, scale)), [0.8, 7.0]),
    "lognormal": (lambda mu, sigma: (stats.lognorm, (sigma, 0, math.exp(mu))), [2.0, 0.9]),
    "lomax": (lambda alpha, scale: (stats.lomax, (alpha, 0, scale)), [1.5, 9.0]),
    "burr": (lambda alpha, tau, scale: (stats.burr12, (tau, alpha, 0, scale)), [0.8, 2.5, 8.0]),
    "frechet": (lambda alpha, scale: (stats.invweibull, (alpha, 0, scale)), [1.6, 6.0]),
    "gpd": (lambda xi, scale: (stats.genpareto, (xi, 1.0, scale)), [0.5, 6.0]),
}
EDGES = np.array([1.0, 3, 5, 8, 12, 20, 35, math.inf])


def drawn(key, form):
    rng = np.random.default_rng(5)
    make, truth = PEERS[key]
    law, arguments = make(*truth)
    amounts = law.rvs(*arguments, size=700, random_state=rng)
    if form == "bands":
        return Bands(tuple(EDGES), tuple(np.histogram(amounts, EDGES)[0]))
    thresholds = rng.choice([1.0, 2.0, 4.0], 700)
    seen = amounts > thresholds
    return Sample.of(amounts[seen], thresholds[seen], limits=30.0)


def peer_loglik(key, data, values):
    law, arguments = PEERS[key][0](*values)
    if isinstance(data, Bands):
        chances = law.sf(EDGES, *arguments)
        return np.dot(data.counts, np.log(-np.diff(chances) / chances[0]))
    open_claims = law.logsf(data.amounts[data.censored], *arguments).sum()
    return (
        law.logpdf(data.exact, *arguments).sum() + open_claims - law.logsf(data.thresholds, *arguments).sum()
    )


def codes(fit):
    return {notice.code for notice in fit.notices}


@pytest.mark.parametrize("form", ["claims", "bands"])
@pytest.mark.parametrize("key", PEERS)
def test_maximum_and_errors_agree_with_scipy(key, form):
    data = drawn(key, form)
    fit = fit_severity(key, data)
    truth = PEERS[key][1]
    values, errors = np.array([(each.value, each.error) for each in fit.estimates[: len(truth)]]).T

    def loglik(at):
        return peer_loglik(key, data, at)

    assert fit.loglik == pytest.approx(loglik(values), abs=1e-8)
    assert fit.loglik >= -optimize.minimize(lambda w: -loglik(np.exp(w)), np.log(truth)).fun - 1e-8
    steps = np.diag(errors / 1000)
    bends = [
        [
            loglik(values + a + b) - loglik(values + a - b) - loglik(values - a + b) + loglik(values - a - b)
            for a in steps
        ]
        for b in steps
    ]
    assert np.diag(np.linalg.inv(np.array(bends) * -250_000)) == pytest.approx(1, rel=2e-3)


def test_closed_forms_divide_by_the_exact_claims():
    sample = Sample.of([2, 3, 5, 12, 15], 2.0, limits=10.0)
    (mean,) = fit_severity("exponential", sample).estimates
    assert (mean.value, mean.error) == pytest.approx((20 / 3, 20 / 3 / math.sqrt(3)), rel=1e-5)
    pareto = fit_severity("pareto1", sample)
    assert pareto.law.alpha == pytest.approx(3 / math.log(1.5 * 2.5 * 25), rel=1e-13)
    assert pareto.n_params == 1
    free = fit_severity("pareto1", Sample.of([2, 4, 8]))
    assert (free.law.min, free.law.alpha, free.n_params) == pytest.approx((2, 1 / math.log(2), 2))


def test_delta_method_on_a_lognormal_quantile():
    logs = np.random.default_rng(1).normal(3, 1.2, 5000)
    fit = fit_severity("lognormal", Sample.of(np.exp(logs)))
    assert (fit.law.mu, fit.law.sigma) == pytest.approx((logs.mean(), logs.std()), rel=1e-12)
    z = stats.norm.ppf(0.99)
    expected = fit.law.quantile(0.99) * logs.std() * math.sqrt((1 + z * z / 2) / 5000)
    assert fit.errors(lambda law: law.quantile(0.99)) == pytest.approx(expected, rel=1e-5)


def test_log_gamma_is_gamma_on_the_logs():
    logs = np.random.default_rng(2).gamma(6, 0.5, 300)
    shape, _, scale = stats.gamma.fit(logs, floc=0)
    fit = fit_severity("loggamma", Sample.of(np.exp(logs)))
    assert (fit.law.shape, fit.law.rate) == pytest.approx((shape, 1 / scale), rel=1e-5)
    assert "fit.loggamma_unit" in codes(fit)


@pytest.mark.parametrize("xi", [-0.7, -0.2, 0.0, 1.5])
def test_gpd_agrees_with_the_tail_fit(xi):
    amounts = stats.genpareto.rvs(xi, 10, 3, size=3000, random_state=3)
    tail, fit = fit_gpd(rank(amounts), 10.0), fit_severity("gpd", Sample.of(amounts, 10.0))
    assert (fit.law.xi, fit.loglik) == pytest.approx((tail.xi, tail.log_likelihood), abs=1e-5)
    assert fit.estimates[0].error == (None if xi < -0.5 else pytest.approx(tail.xi_error, rel=1e-3))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from(["lognormal", "weibull"]))
def test_a_maximum_exists_iff_the_log_excesses_vary_less_than_exponentials(seed, key):
    logs = np.random.default_rng(seed).exponential(0.6, 60)
    fit = fit_severity(key, Sample.of(5 * np.exp(logs), 5.0))
    if (variation := logs.std() / logs.mean()) >= 1:
        assert (fit.limit_model, fit.law, fit.estimates) == ("pareto1", None, ())
        assert fit.limit_fit.law.alpha == pytest.approx(1 / logs.mean())
        assert fit.loglik == fit.limit_fit.loglik
    elif variation < 0.99:
        assert fit.status == "ok"


@pytest.mark.parametrize(
    ("key", "law", "threshold", "limit"),
    [
        ("lomax", stats.gamma(4), 0, "exponential"),
        ("burr", stats.uniform(), 0, "weibull"),
        ("burr", stats.pareto(1.5), 0, "pareto1"),
        ("gamma", stats.pareto(1.2), 1, "shape0"),
        ("frechet", stats.lomax(2, loc=1, scale=0.3), 1, "pareto1"),
    ],
)
def test_limits(key, law, threshold, limit):
    fit = fit_severity(key, Sample.of(law.ppf(np.arange(0.5, 200) / 200), threshold))
    assert (fit.status, fit.limit_model) == ("boundary", limit)
    with pytest.raises(Refusal, match="no best fit"):
        _ = fit.law_above


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.sampled_from(sorted(PEERS)), st.integers(-9, 12))
def test_a_change_of_unit_only_rescales(key, power):
    sample, unit = drawn(key, "claims"), 10.0**power
    fit = fit_severity(key, sample)
    other = fit_severity(key, Sample.of(sample.amounts * unit, sample.thresholds * unit, sample.censored))
    assert other.loglik == pytest.approx(fit.loglik - len(sample.exact) * math.log(unit), abs=1e-7)
    assert other.law_above.quantile(0.99) == pytest.approx(unit * fit.law_above.quantile(0.99), rel=1e-4)


def test_naming_a_family_is_enough_to_fit_it():
    class Unaided(Form):
        family = Lomax

    sample = drawn("lomax", "claims")
    fit = candidate_of(Unaided).fit(sample, FitOptions(), silent)
    assert fit.loglik == pytest.approx(fit_severity("lomax", sample).loglik, abs=1e-7)


@pytest.mark.parametrize(
    ("key", "make", "words"),
    [
        ("gamma", lambda: Sample.of([1, math.nan, -2]), "claims 2, 3"),
        ("gamma", lambda: Sample.of([3, 1, 4], 2.0), r"threshold \(claim 2\)"),
        ("gamma", lambda: Sample.of([3, 3, 4], censored=[0, 0, 1]), "2 distinct amounts"),
        ("exponential", lambda: Sample.of([2, 3], [2, 3]), "equals its threshold"),
        ("loggamma", lambda: Sample.of([1, 2, 3]), "above 1"),
        ("gamma", lambda: Bands((0, 1, 2), (4, 5)), "at least 3 bands"),
        ("gamma", lambda: Bands((0, 1, 2, 3), (0, 5, 0)), "one band"),
        ("gamma", lambda: Bands((0, 2, 1), (4, 5)), "ascend"),
        ("gpd", lambda: Sample.of(np.sqrt(np.arange(1, 60))), "bounded"),
    ],
)
def test_refusals(key, make, words):
    with pytest.raises(Refusal, match=words):
        fit_severity(key, make())


def test_a_law_that_collapses_onto_two_bands_has_no_maximum():
    assert fit_severity("lognormal", Bands((0, 10, 20, 40, math.inf), (0, 50, 20, 0))).limit_model == "edge"


def test_pareto_finds_its_start_within_a_band():
    # S = (5 / x)^1 gives exactly these shares.
    fit = fit_severity("pareto1", Bands((0, 2, 10, 20, 40, math.inf), (0, 400, 200, 100, 100)))
    assert (fit.law.alpha, fit.law.min) == pytest.approx((1, 5), rel=1e-4)


def test_warnings():
    fit = fit_severity("gamma", Sample.of([10, 11, 13, 17, 25], censored=[0, 1, 0, 0, 0]))
    assert codes(fit) == {"fit.few_claims", "fit.forgotten_truncation", "fit.censored"}


def test_a_fit_can_be_cancelled():
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        fit_severity("burr", drawn("burr", "claims"), progress=cancel)


def test_rounding_at_a_tiny_burr_power_is_not_taken_for_a_gain():
    rng = np.random.default_rng(79)
    amounts = 1 + rng.weibull(0.7, 30)
    sample = Sample.of(amounts, amounts.min())
    form = BurrForm(Claims.of(sample))
    with np.errstate(all="ignore"):
        heights = [form.profile(np.array([power, -1.0]))[1] for power in np.linspace(-36, -25, 50)]
    assert max(heights) <= fit_severity("pareto1", sample).loglik + 1e-6
