"""The empirical and peaks-over-threshold laws against sums over the claims."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from engine.core.notices import Refusal
from engine.distributions.empirical import Empirical
from engine.distributions.gpd import Gpd
from engine.distributions.pareto import Pareto
from engine.distributions.pot import Pot

AMOUNTS = st.integers(0, 12).map(float) | st.floats(0.001, 12)
CLAIMS = st.lists(AMOUNTS, min_size=1, max_size=30).map(np.array)
EDGES = st.lists(AMOUNTS, min_size=1, max_size=8).map(lambda edges: np.array([*sorted(edges), math.inf]))
TEN = np.arange(1.0, 11)


def paid(claims, retention, limit):
    return np.clip(claims - retention, 0, limit)


@given(CLAIMS, EDGES, st.sampled_from([1, 2, 3]))
def test_empirical_figures_are_means_over_the_claims(claims, edges, order):
    law = Empirical(claims)
    layers = list(zip(edges[:-1], np.diff(edges), strict=True))
    assert_allclose(law.sf(edges), (claims > edges[:, None]).mean(axis=1))
    assert_allclose(law.sf_at_least(edges), (claims >= edges[:, None]).mean(axis=1))
    assert_allclose(law.integrals(edges), [paid(claims, *layer).mean() for layer in layers], rtol=1e-12)
    assert_allclose(law.limited_moment(edges, order), (np.minimum(claims, edges[:, None]) ** order).mean(1))
    for layer in layers:
        assert_allclose(law.layer_moment(*layer, order), (paid(claims, *layer) ** order).mean(), rtol=1e-12)


def test_empirical_quantiles_land_on_the_right_claim_despite_rounding():
    ranks = np.arange(1, 101)
    law = Empirical(ranks[::-1])
    assert law.quantile(ranks / 100).tolist() == ranks.tolist()
    assert law.isf((100 - ranks) / 100).tolist() == ranks.tolist()
    assert law.quantile([0, 0.0701]).tolist() == [1, 8]


def test_a_thin_cell_beside_a_huge_claim_keeps_its_digits():
    law = Empirical(np.array([1, 1 + 2**-40, 1e15]))
    assert law.integrals([1, 1 + 2**-39])[0] == pytest.approx(2**-40, rel=1e-14, abs=0)


def test_the_law_keeps_its_own_copy_of_the_claims():
    claims = TEN.copy()
    law = Empirical(claims)
    claims[:] = 0
    assert law.mean == 5.5


@given(CLAIMS, EDGES, st.integers(1, 12))
def test_pot_cells_are_body_sums_and_a_share_of_the_tail(claims, edges, threshold):
    claims = np.append(claims, 20)
    law = Pot(claims, threshold, Pareto(2, threshold))
    share = np.mean(claims > threshold)
    layers = list(zip(edges[:-1], np.diff(edges), strict=True))
    body = [paid(np.minimum(claims, threshold), *layer).mean() for layer in layers]
    expected = body - share * threshold**2 * np.diff(1 / np.maximum(edges, threshold))
    assert_allclose(law.integrals(edges), expected, atol=1e-13)
    assert_allclose([law.layer_moment(*layer) for layer in layers], expected, atol=1e-13)


def test_pot_by_hand():
    law = Pot(TEN, 8, Gpd(0.25, 3, 8))
    assert_allclose(law.sf([0, 7, 7.5, 8, 20]), [1, 0.3, 0.3, 0.2, 0.2 / 16])
    assert_allclose(law.sf_at_least([7, 8, 20]), [0.4, 0.3, 0.2 / 16])
    assert_allclose(law.cdf([0, 7, 20]), [0, 0.7, 1 - 0.2 / 16])
    assert_allclose(law.quantile([0, 0.7, 0.8, 1 - 0.2 / 16, 1]), [1, 7, 8, 20, math.inf])
    assert_allclose(law.isf(0.2e-200), 12e50)
    assert_allclose(law.log_sf(12e100), math.log(0.2) - 400 * math.log(10))
    assert law.mean == pytest.approx(3.6 + 0.2 * 12)
    assert law.layer_moment(0, math.inf, 2) == pytest.approx(20.4 + 0.2 * (64 + 2 * 8 * 4 + 48))
    assert law.layer_moment(0, math.inf, 4) == math.inf
    assert (law.support, law.tail_index) == ((1, math.inf), 4)


def test_a_bounded_tail_pays_nothing_beyond_its_end():
    law = Pot(TEN, 8, Gpd(-0.5, 2, 8))
    assert law.support == (1, 12)
    assert law.layer_moment(12, 5) == law.sf(12) == 0


@pytest.mark.parametrize("law", [Empirical(TEN), Pot(TEN, 6, Gpd(0.5, 2, 6)), Pot(TEN, 0.5, Pareto(1, 0.5))])
def test_samples_follow_the_law(law):
    draws, points = law.sample(np.random.default_rng(3), 40_000), np.arange(0.0, 15)
    assert_allclose((draws > points[:, None]).mean(axis=1), law.sf(points), atol=0.01)


@pytest.mark.parametrize(
    ("ask", "code"),
    [
        (lambda: Empirical(np.array([])), "law.no_claims"),
        (lambda: Empirical(np.array([1, math.nan, 2])), "law.amounts"),
        (lambda: Empirical(np.array([1, -1])), "law.amounts"),
        (lambda: Empirical(TEN).log_pdf(1), "law.no_density"),
        (lambda: Pot(TEN, 8, Pareto(2, 8)).log_pdf(1), "law.no_density"),
        (lambda: Pot(TEN, 10, Pareto(2, 10)), "law.no_tail"),
        (lambda: Pot(TEN, 8, Pareto(2, 7)), "law.tail_start"),
    ],
)
def test_refusals(ask, code):
    with pytest.raises(Refusal) as refused:
        ask()
    assert refused.value.code == code
