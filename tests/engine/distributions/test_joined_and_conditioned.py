"""Splices, composites and conditioned laws against their textbook forms, and in their far corners."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from engine.distributions.composites import CoorayAnanda, LognormalBurr, LognormalLomax, LognormalPareto
from engine.distributions.empirical import Empirical
from engine.distributions.erlang_mixture import ErlangMixture
from engine.distributions.exponential import Exponential
from engine.distributions.gamma import Gamma
from engine.distributions.loggamma import LogGamma
from engine.distributions.lognormal import Lognormal
from engine.distributions.pareto import Pareto
from engine.distributions.pot import Pot
from engine.distributions.splice import Splice


@pytest.mark.parametrize(
    ("law", "tail"),
    [
        (CoorayAnanda(1.4, 1.5), stats.pareto(1.5)),
        (LognormalPareto(1.2, 0.2, 1.3), stats.pareto(1.3)),
        (LognormalLomax(1.1, 0.2, 1.6, 0.4), stats.lomax(1.6, scale=0.4)),
        (LognormalLomax(1.1, 0.7, 1.6, 9.0), stats.lomax(1.6, scale=9.0)),
        (LognormalLomax(1.1, 0.2, 1.6, -0.4), stats.pareto(1.6, loc=0.4, scale=0.1)),
        (LognormalBurr(1.1, 0.2, 0.35, 4.1, 0.8), stats.burr12(4.1, 0.35, scale=0.8)),
    ],
)
def test_a_composite_joins_a_lognormal_to_its_tail_smoothly(law, tail):
    theta, body = law.theta, stats.lognorm(law.sigma, scale=math.exp(law.mu))
    assert_allclose(law.cdf(0.7 * theta), law.weight * body.cdf(0.7 * theta) / body.cdf(theta), rtol=1e-11)
    assert_allclose(law.sf(3 * theta), (1 - law.weight) * tail.sf(3 * theta) / tail.sf(theta), rtol=1e-11)
    left, right = np.diff(law.log_pdf(theta * np.array([1 - 1e-7, 1, 1 + 1e-7]))) / 1e-7
    assert left == pytest.approx(right, abs=1e-4)


def test_the_cooray_ananda_body_has_its_published_weight():
    assert CoorayAnanda(3.0, 0.8).weight == pytest.approx(0.39215, abs=5e-6)


def test_a_composite_whose_weight_rounds_to_one_is_still_a_law_above_a_threshold():
    whole = LognormalPareto(10.0, 20.0, 2.0)
    law = whole.above(1.0)
    assert whole.weight == 1

    def shape(x):
        return math.exp(-(math.log(min(x / 10, 1)) ** 2) / 800) / x**3

    below, beyond = integrate.quad(shape, 1, 10)[0], 1 / 200
    assert law.sf(10) == pytest.approx(beyond / (below + beyond), rel=1e-9)
    assert law.layer_moment(10, math.inf) == pytest.approx(10 * law.sf(10), rel=1e-9)
    assert law.cdf(law.quantile([0.1, 0.999])) == pytest.approx([0.1, 0.999], rel=1e-9)


def test_a_splice_is_its_two_parts_rescaled():
    law, body = (
        Splice(1.0, 5.0, 0.8, Lognormal(0.3, 0.9), Pareto(2.5, 2.0)),
        stats.lognorm(0.9, 0, math.e**0.3),
    )
    window = body.cdf(5) - body.cdf(1)
    assert_allclose(
        law.cdf([1, 3, 5, 10]), [0, 0.8 * (body.cdf(3) - body.cdf(1)) / window, 0.8, 1 - 0.2 / 2**2.5]
    )
    assert_allclose(law.pdf([0.5, 5, 10]), [0, 0.8 * body.pdf(5) / window, 0.2 * 0.25 / 2**2.5])
    assert_allclose(law.mean, 0.8 * body.expect(lb=1, ub=5) / window + 0.2 * 5 * 2.5 / 1.5)


def test_an_erlang_mixture_is_inverted_across_the_gap_between_its_components():
    law, p = ErlangMixture((0.7, 0.3), (2, 400), 3.0), np.array([1e-30, 0.3, 0.69999, 0.7, 0.70001, 0.99])
    x = law.quantile(p)
    assert_allclose(0.7 * stats.gamma.cdf(x / 3, 2) + 0.3 * stats.gamma.cdf(x / 3, 400), p, rtol=1e-11)


def test_a_threshold_beyond_underflow_leaves_the_exponential_as_it_was():
    law = Exponential(2.0).above(5000)
    assert_allclose([law.mean, law.layer_moment(5000, math.inf, 2)], [5002, 8], rtol=1e-9)


def test_a_moment_near_the_tail_index_keeps_its_far_part_above_a_threshold():
    law = LogGamma(2.0, 1.001)
    expected = 1001**2 * stats.gamma.sf(0.001 * math.log(50), 2) / law.sf(50)
    assert_allclose(
        [law.above(50).mean, law.above(50).layer_moment(0, math.inf, 1 + 1e-13)], expected, rtol=1e-8
    )


@pytest.mark.parametrize("shape", [1e-6, 0.05, 1.0, 1.01, 7.0, 900.0])
@pytest.mark.parametrize("threshold", [1e-9, 0.4, 1.2, 8.0, 910.0, 1e5])
def test_a_gamma_law_is_drawn_above_any_threshold(shape, threshold):
    law = Gamma(shape, 1.0).above(threshold)
    assert stats.kstest(law.sample(np.random.default_rng(1), 20_000), law.cdf).pvalue > 1e-3


def test_observed_claims_above_a_threshold_leave_out_those_at_it():
    amounts = np.array([1.0, 2, 2, 3, 8])
    assert Empirical(amounts).above(2).mean == 5.5
    assert Empirical(amounts).above(1).mean == 3.75
    law = Pot(amounts, 4.0, Pareto(2.0, 4.0))
    assert_allclose([law.above(2).mean, law.above(4).mean, law.above(10).mean], [5.5, 8, 20])
