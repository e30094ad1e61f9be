import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from engine.core.notices import Refusal
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd
from engine.fitting.model import LossModel, pot_model
from engine.pricing.annual import annual_loss
from engine.pricing.bootstrap import bootstrap_intervals
from engine.pricing.intervals import layer_intervals
from engine.pricing.layer import Layer
from engine.pricing.profile import profile_intervals
from engine.pricing.region import binomial_share, poisson_factor
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank

DROP = stats.chi2.ppf(0.9, 1) / 2
YEARS, THRESHOLD = 10, 3.0
CLAIMS = Gpd(0.4, 1.0, 1.0).sample(np.random.default_rng(4), 300)


def model_of(family="gpd", claims=CLAIMS, censored=None):
    return pot_model(claims, YEARS, TAIL_FAMILIES[family].fit(rank(claims, censored), THRESHOLD))


def ends(model, layer):
    found = profile_intervals(model, [layer]).layers[0]
    return found.lower, found.upper


def searched(model, layer):
    """The same ends by a general constrained search, on scipy's likelihood and the pricing's own loss."""
    tail = model.tail

    def unpack(v):
        scale = v[0] * THRESHOLD if tail.family == "pareto" else math.exp(v[2])
        return v[0], scale, tail.count * math.exp(v[1])

    def height(v):
        xi, scale, mean = unpack(v)
        law, (values, exact) = stats.genpareto(xi, scale=scale), (tail.excesses.values, tail.excesses.exact)
        sizes = law.logpdf(values[exact]).sum() + law.logsf(values[~exact]).sum()
        return sizes + tail.count * math.log(mean) - mean

    def log_loss(v, side):
        xi, scale, mean = unpack(v)
        moved = LossModel(Gpd(xi, scale, THRESHOLD), Frequency(mean / YEARS))
        return -side * math.log(annual_loss(moved, layer).mean)

    start = np.array([tail.xi, 0.0, math.log(tail.scale)])
    inside = {"type": "ineq", "fun": lambda v: height(v) - height(start) + DROP}
    bounds = [(0.25 if tail.family == "pareto" else -0.02, 1.5), (-0.5, 0.5), (0, 2)]
    found = (
        optimize.minimize(log_loss, start, (side,), "SLSQP", bounds=bounds, constraints=inside)
        for side in (-1, 1)
    )
    return [math.exp(-side * each.fun) for side, each in zip((-1, 1), found, strict=True)]


@pytest.mark.parametrize("family", ["gpd", "pareto"])
@pytest.mark.parametrize(
    "layer", [Layer(5.0, 5.0), Layer(50.0, 50.0), Layer(4.0, 4.0, (1.0,), aggregate_deductible=3.0)]
)
def test_the_ends_match_a_general_constrained_search(family, layer):
    model = model_of(family)
    assert ends(model, layer) == pytest.approx(searched(model, layer), rel=2e-3)


def test_censored_claims_count_as_lower_bounds():
    model = model_of(claims=np.minimum(CLAIMS, 9.0), censored=CLAIMS > 9.0)
    assert ends(model, Layer(5.0, 8.0)) == pytest.approx(searched(model, Layer(5.0, 8.0)), rel=2e-3)


def test_a_layer_that_every_claim_exhausts_has_the_interval_of_a_poisson_count():
    roots = [
        optimize.brentq(lambda m: m - 300 - 300 * math.log(m / 300) - DROP, *bracket) * 0.5 / YEARS
        for bracket in ((200, 300), (300, 400))
    ]
    assert ends(model_of(), Layer(0.5, 0.25)) == pytest.approx(roots, rel=1e-4)


@pytest.mark.parametrize("rate_error", [0.0, 0.25])
def test_a_layer_across_the_threshold_agrees_with_the_bootstrap_under_any_count(rate_error):
    model, layer = replace(model_of(), rate_error=rate_error), Layer(2.0, 2.0, aggregate_deductible=2.0)
    drawn = bootstrap_intervals(model, [layer]).layers[0]
    assert ends(model, layer) == pytest.approx((drawn.lower, drawn.upper), rel=0.08)


def test_an_unlimited_layer_has_no_upper_end_once_xi_may_be_one():
    heavy = model_of(claims=Gpd(0.6, 1.0, 3.0).sample(np.random.default_rng(1), 60))
    found = profile_intervals(heavy, [Layer(math.inf, 5.0)]).layers[0]
    assert heavy.tail.xi < 1
    assert 0 < found.lower < found.upper == math.inf
    assert [each.code for each in found.notices] == ["interval.infinite"]


def test_rounding_noise_is_not_passed_off_as_an_interval():
    found = profile_intervals(model_of(), [Layer(5.0, 5.0, aggregate_deductible=90.0)]).layers[0]
    assert found.code == "interval.remote"


def test_the_bootstrap_serves_by_choice_and_for_a_tail_that_ends_abruptly():
    layers = [Layer(1.0, 3.2)]
    assert "profile" in layer_intervals(model_of(), layers).method
    assert layer_intervals(model_of(), layers, method="bootstrap").resamples == 1000
    abrupt = model_of(claims=Gpd(-0.7, 1.0, 3.0).sample(np.random.default_rng(1), 200))
    assert "interval.irregular" in [each.code for each in layer_intervals(abrupt, layers).notices]
    with pytest.raises(Refusal, match="bootstrap"):
        profile_intervals(abrupt, layers)


@pytest.mark.parametrize("count", [2, 30, 998])
def test_signed_roots_give_their_drop_in_likelihood(count):
    roots = np.linspace(-3.3, 3.3, 13)
    for law, moved, best in (
        (stats.poisson.logpmf, (count * poisson_factor(roots, count**-0.5),), (count,)),
        (stats.binom.logpmf, (1000, binomial_share(roots, count, 1000)), (1000, count / 1000)),
    ):
        assert law(count, *best) - law(count, *moved) == pytest.approx(roots**2 / 2, rel=1e-4, abs=1e-9)
        assert (np.diff(moved[-1]) > 0).all()
