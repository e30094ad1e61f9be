import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from engine.core.notices import Refusal
from engine.distributions.empirical import Empirical
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd
from engine.distributions.pareto import Pareto
from engine.fitting.model import LossModel
from engine.pricing.lattice import Lattice, compound
from engine.pricing.layer import Costs, Layer
from engine.pricing.price import price_layer

SUNDT = LossModel(Pareto(1.2, 100), Frequency(0.5))


@pytest.mark.parametrize(
    ("deductible", "premiums"),
    [(0, [27.85, 31.94, 24.98, 32.33, 24.51, 32.36]), (100, [4.088, 4.485, 4.309, 4.513, 4.319, 4.515])],
)
def test_sundts_1991_premiums(deductible, premiums):
    terms = [(), (0,), (1,), (0, 0), (1, 1), None]
    found = [
        price_layer(SUNDT, Layer(100, 100, each, aggregate_deductible=deductible)).premium for each in terms
    ]
    assert found == pytest.approx(premiums, rel=3e-4)


def test_unlimited_paid_reinstatements_are_the_limit_of_many():
    many = price_layer(SUNDT, Layer(100, 100, (0.5,) * 30, aggregate_deductible=30))
    unlimited = price_layer(SUNDT, Layer(100, 100, None, 0.5, aggregate_deductible=30))
    assert (unlimited.premium, unlimited.sd) == pytest.approx((many.premium, many.sd), rel=1e-4)


def test_costs_are_shares_of_the_commercial_premium():
    price = price_layer(SUNDT, Layer(100, 100, (1,)), Costs(0.1, 0.05))
    assert 0.85 * price.commercial_premium == pytest.approx(price.premium)
    assert price.premium + price.reinstatement_premium == pytest.approx(price.expected_loss)
    assert price.payback * price.rate_on_line == pytest.approx(1)


@pytest.mark.parametrize(
    ("frequency", "counts"),
    [
        (Frequency(3.0), stats.poisson(3)),
        (Frequency(1e-9), stats.poisson(1e-9)),
        (Frequency.negbin(3, 12), stats.nbinom(1, 0.25)),
        (Frequency.binomial(6, 0.5), stats.binom(6, 0.5)),
        (Frequency.binomial(6, 1e-6), stats.binom(6, 1e-6)),
    ],
)
@pytest.mark.parametrize("reinstatements", [(1.0,), None])
def test_when_every_loss_is_total_the_count_decides(frequency, counts, reinstatements):
    layer = Layer(10, 5, reinstatements, aggregate_deductible=20)
    price = price_layer(LossModel(Empirical(np.array([50.0])), frequency), layer)
    n = np.arange(300)
    paid = np.clip(10.0 * n - 20, 0, 20 if reinstatements else None)
    mean = counts.pmf(n) @ paid
    assert price.expected_loss == pytest.approx(mean, rel=1e-5, abs=0)
    assert price.sd == pytest.approx(math.sqrt(counts.pmf(n) @ paid**2 - mean**2), rel=1e-5, abs=0)
    assert price.attachment_probability == pytest.approx(counts.sf(2), rel=1e-5, abs=0)
    if reinstatements:
        assert price.aggregate_exhaustion_probability == pytest.approx(counts.sf(3), rel=1e-5, abs=0)


@pytest.mark.parametrize(("rate", "deductible"), [(2, 0.3), (2, 12), (400, 410)])
@pytest.mark.parametrize("limit", [math.inf, 1000])
def test_a_stop_loss_on_exponential_claims_is_a_gamma_mixture(rate, deductible, limit):
    n = np.arange(1, 900)
    excess = n * special.gammaincc(n + 1, deductible) - deductible * special.gammaincc(n, deductible)
    model = LossModel(Gpd(0.0, 1.0), Frequency(rate))
    price = price_layer(model, Layer(limit, 0, aggregate_deductible=deductible))
    assert price.expected_loss == pytest.approx(stats.poisson.pmf(n, rate) @ excess, rel=1e-4)
    assert not price.notices


def test_the_tilt_keeps_a_heavy_tail_from_wrapping_round():
    lattice = Lattice(0.25, 12_000)
    heights = Gpd(1.0, 1.0).integrals(lattice.claim_edges(math.inf)) / lattice.step
    total = compound(heights, Frequency(10), lattice)
    assert lattice.step * np.argmax(total.survival <= 0.001) == pytest.approx(10_081, abs=1)


@given(st.floats(-0.4, 1.5), st.floats(0.01, 30), st.floats(0.1, 20), st.floats(0, 2), st.floats(1e-3, 1e7))
def test_annual_covers_stack_and_scale_with_the_currency(xi, rate, limit, retention, unit):
    def loss(unit, **terms):
        model = LossModel(Gpd(xi, unit), Frequency(rate))
        return price_layer(model, Layer(limit * unit, retention * unit, **terms)).expected_loss / unit

    first = loss(1.0, aggregate_limit=1.3 * limit)
    rest = loss(unit, aggregate_deductible=1.3 * limit * unit)
    assert first + rest == pytest.approx(loss(1.0), rel=2e-4)


def test_an_infinite_mean_refuses_only_an_unlimited_layer():
    model = LossModel(Pareto(1.0, 1), Frequency(3))
    assert price_layer(model, Layer(5, 5)).expected_loss == pytest.approx(3 * math.log(2))
    with pytest.raises(Refusal, match="give the layer a limit"):
        price_layer(model, Layer(math.inf, 5))


def test_an_infinite_variance_is_reported_as_such():
    model = LossModel(Pareto(1.8, 1), Frequency(3))
    assert price_layer(model, Layer(math.inf, 5, aggregate_deductible=2)).sd == math.inf


def test_beyond_the_end_point_the_price_is_zero_with_a_warning():
    price = price_layer(LossModel(Gpd(-0.5, 1.0), Frequency(3)), Layer(5, 5, (1.0,)))
    assert price.premium == 0
    assert [(each.code, each.subject) for each in price.notices] == [("price.beyond_end_point", "5 xs 5")]
