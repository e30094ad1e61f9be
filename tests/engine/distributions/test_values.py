"""The families against SciPy, textbook moments and 60-digit arithmetic."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.distributions.burr import Burr
from engine.distributions.exp_mixture import ExponentialMixture
from engine.distributions.exponential import Exponential
from engine.distributions.frechet import Frechet
from engine.distributions.gamma import Gamma
from engine.distributions.gpd import Gpd, gpd_layer_mean
from engine.distributions.loggamma import LogGamma
from engine.distributions.lognormal import Lognormal
from engine.distributions.lomax import Lomax
from engine.distributions.pareto import Pareto
from engine.distributions.weibull import Weibull


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(60):
        yield


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (Exponential(3), stats.expon(scale=3)),
        (Gamma(0.3, 2e6), stats.gamma(0.3, scale=2e6)),
        (Gamma(1e4, 2), stats.gamma(1e4, scale=2)),
        (Weibull(0.13, 5e-8), stats.weibull_min(0.13, scale=5e-8)),
        (Weibull(40, 7), stats.weibull_min(40, scale=7)),
        (Lognormal(12, 3), stats.lognorm(3, scale=math.exp(12))),
        (Lognormal(1, 1e-4), stats.lognorm(1e-4, scale=math.e)),
        (Pareto(2.001, 5), stats.pareto(2.001, scale=5)),
        (Lomax(2.02, 10), stats.lomax(2.02, scale=10)),
        (Burr(0.14, 15, 0.9), stats.burr12(15, 0.14, scale=0.9)),
        (Frechet(2.01, 4), stats.invweibull(2.01, scale=4)),
        (Gpd(0.49, 7, 10), stats.genpareto(0.49, 10, 7)),
        (Gpd(0, 7, 10), stats.genpareto(0, 10, 7)),
        (Gpd(-0.4, 7, 10), stats.genpareto(-0.4, 10, 7)),
        (Gpd(-1.5, 7, 10), stats.genpareto(-1.5, 10, 7)),
    ],
    ids=lambda each: getattr(each, "key", ""),
)
def test_against_scipy(law, twin):
    p = np.array([1e-4, 0.1, 0.5, 0.9, 0.999])
    x = twin.ppf(p)
    assert_allclose(law.quantile(p), x, rtol=1e-9)
    assert_allclose(law.log_sf(x), twin.logsf(x), rtol=1e-9)
    assert_allclose(law.log_pdf(x), twin.logpdf(x), atol=1e-9)
    assert_allclose(law.mean, twin.mean(), rtol=1e-11)
    assert_allclose(law.limited_moment(math.inf, 2), twin.var() + twin.mean() ** 2, rtol=1e-11)


@pytest.mark.parametrize(("shape", "rate", "order"), [(3, 1.001, 1), (0.4, 2.01, 2), (5, 4, 2)])
def test_log_gamma_moments_are_the_gamma_generating_function(shape, rate, order):
    moment = LogGamma(shape, rate).limited_moment(math.inf, order)
    assert_allclose(moment, (rate / (rate - order)) ** shape, rtol=1e-11)


def test_mixture_moments_are_weighted_sums():
    law = ExponentialMixture((0.999999, 0.000001), (1, 1e9))
    assert_allclose(law.mean, 0.999999 + 1e3, rtol=1e-13)
    assert_allclose(law.layer_moment(0, math.inf, 2), 2 * (0.999999 + 1e12), rtol=1e-11)


@pytest.mark.parametrize(
    ("law", "x", "sf"),
    [
        (Gamma(2.5, 1), 650, lambda x: mp.gammainc(2.5, x, regularized=True)),
        (Gamma(2.5, 1), 1e5, lambda x: mp.gammainc(2.5, x, regularized=True)),
        (Gamma(2.5, 1), 1e-12, lambda x: 1 - mp.gammainc(2.5, 0, x, regularized=True)),
        (Gamma(1e4, 1), 14500, lambda x: mp.gammainc(10000, x, regularized=True)),
        (LogGamma(3, 8), 1e100, lambda x: mp.gammainc(3, 8 * mp.log(x), regularized=True)),
        (Lognormal(0, 1), 1e50, lambda x: mp.ncdf(-mp.log(x))),
        (Burr(0.1, 15, 1), 1e100, lambda x: (1 + x**15) ** -mp.mpf(0.1)),
        (Frechet(4, 1), 1e100, lambda x: -mp.expm1(-(x**-4))),
        (Frechet(4, 1), 0.4, lambda x: -mp.expm1(-(x**-4))),
        (Pareto(2, 3), 3 + 1e-12, lambda x: (3 / x) ** 2),
        (ExponentialMixture((0.5, 0.5), (1, 2)), 1e4, lambda x: (mp.exp(-x) + mp.exp(-x / 2)) / 2),
        (ExponentialMixture((0.5, 0.5), (1, 2)), 1e-20, lambda x: (mp.exp(-x) + mp.exp(-x / 2)) / 2),
    ],
)
def test_log_sf_keeps_its_digits_at_both_ends(law, x, sf):
    assert_allclose(law.log_sf(x), float(mp.log(sf(mp.mpf(x)))), rtol=1e-12)


@pytest.mark.parametrize("xi", [-0.01, -1e-9, 0, 1e-300, 1e-9, 0.5, 1 - 1e-12, 1, 1 + 1e-12, 3])
@pytest.mark.parametrize(("retention", "limit"), [(4, 30), (300, 1e-9)])
@pytest.mark.parametrize("order", [1, 2])
def test_gpd_layers_near_the_special_shapes(xi, retention, limit, order):
    def height(t):
        z = max(retention + t - 10, 0) / mp.mpf(7)
        return order * t ** (order - 1) * mp.exp(-(mp.log1p(xi * z) / xi if xi else z))

    with mp.workdps(40):
        expected = mp.quad(height, [0, min(6, limit / 2), limit], method="gauss-legendre")
    assert_allclose(Gpd(xi, 7, 10).layer_moment(retention, limit, order), float(expected), rtol=1e-12)


def test_limited_moments_are_finite_where_the_order_equals_the_tail_index():
    assert_allclose(Pareto(1, 5).limited_moment(5e9), 5 * (1 + math.log(1e9)), rtol=1e-13)
    assert_allclose(Pareto(2, 5).limited_moment(5e9, 2), 25 * (1 + 2 * math.log(1e9)), rtol=1e-12)
    assert_allclose(Lomax(1, 5).limited_moment(1e200), 5 * math.log(2e199), rtol=1e-13)
    assert_allclose(Burr(0.5, 2, 1).limited_moment(1e200), math.asinh(1e200), rtol=1e-12)
    assert Burr(0.1 * 3, 10, 1).layer_moment(0, math.inf, 3) == math.inf


def test_a_limit_far_beyond_a_light_tail_gives_the_mean():
    assert_allclose(Gamma(3, 2).limited_moment([1e3, 1e30]), 6, rtol=1e-12)
    assert_allclose(Lognormal(0, 1e-5).limited_moment(7), math.exp(5e-11), rtol=1e-12)


def test_gpd_layer_mean_broadcasts_over_resamples():
    xi = np.array([-1, -0.1, 0.5, 1, np.nan, 0.5])
    scale = np.array([2, 2, 2, 2, 2, np.nan])
    expected = [[1, 2 / 1.1, 4, np.inf, np.nan, np.nan], [0, 0, 4 / 6, np.inf, np.nan, np.nan]]
    assert_allclose(gpd_layer_mean(xi, scale, 10, [[10], [30]], np.inf), expected, rtol=1e-14)
    assert gpd_layer_mean(2, 1, 10, 3, 5) == 5
