"""The annual loss against series, enumeration and other methods."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.distributions.frequency import Frequency
from engine.distributions.gpd import Gpd
from engine.fitting.model import LossModel
from engine.pricing.annual_choices import METHODS, PolicyGroup, read_levels, read_points, read_policies
from engine.pricing.annual_law import GROUND_UP, annual_law
from engine.pricing.annual_methods import annual_figures
from engine.pricing.annual_simulation import simulated_years
from engine.pricing.layer import Layer
from engine.pricing.policies import policy_figures

EXPONENTIAL = Gpd(0.0, 2.0)
COUNTS = np.arange(1, 2000)


@pytest.mark.parametrize(
    ("method", "frequency", "count"),
    [
        ("fft", Frequency(4), stats.poisson(4)),
        ("fft", Frequency(900), stats.poisson(900)),
        ("panjer", Frequency.negbin(4, 10), stats.nbinom(8 / 3, 0.4)),
        ("panjer", Frequency.binomial(6, 0.9), stats.binom(6, 0.9)),
    ],
)
def test_exponential_claims_give_a_series_of_gamma_laws(method, frequency, count):
    weights = count.pmf(COUNTS)

    def above(x):
        return weights @ stats.gamma.sf(x, COUNTS, scale=2)

    var = optimize.brentq(lambda x: above(x) - 0.01, 0, 1e4)
    tvar = (weights * 2 * COUNTS) @ stats.gamma.sf(var, COUNTS + 1, scale=2) / 0.01
    figures = annual_figures(LossModel(EXPONENTIAL, frequency), GROUND_UP, method, [0.99], [0.0])
    assert figures.quantiles[0] == pytest.approx(var, rel=2e-4)
    assert figures.tvars[0] == pytest.approx(tvar, rel=2e-4)
    assert figures.cdfs[0] == pytest.approx(count.pmf(0), abs=1e-12)


def test_panjer_survives_an_underflowing_start():
    model = LossModel(EXPONENTIAL, Frequency(1200))
    fft, panjer = (annual_figures(model, GROUND_UP, m, [0.9], [2400], step=1.0) for m in ("fft", "panjer"))
    assert panjer.quantiles == fft.quantiles
    assert panjer.cdfs == pytest.approx(fft.cdfs, abs=1e-8)
    assert 0.4 < panjer.cdfs[0] < 0.6


def test_an_infinite_mean_leaves_the_quantiles():
    model = LossModel(Gpd(1.0, 1.0), Frequency(10))
    figures = annual_figures(model, GROUND_UP, "fft", [0.5, 0.999])
    assert figures.quantiles[1] == pytest.approx(10_081, abs=1.5)
    assert (figures.mean, figures.sd, *figures.tvars) == (math.inf,) * 4
    assert not figures.notices
    simulated = annual_figures(model, GROUND_UP, "simulation", [0.5], years=20_000)
    assert abs(simulated.quantiles[0] - figures.quantiles[0]) < 4 * simulated.errors.quantiles[0]
    assert simulated.tvars == (math.inf,)
    assert isinstance(simulated.errors.mean, Missing)
    for method in ("normal", "normal_power"):
        with pytest.raises(Refusal, match="this tail has none"):
            annual_figures(model, GROUND_UP, method, [0.9])


@pytest.mark.parametrize(
    "layer",
    [Layer(10, 5), Layer(10, 5, (1.0,), aggregate_deductible=3), Layer(math.inf, 5, aggregate_deductible=4)],
)
def test_the_simulation_and_the_fft_agree_on_annual_terms(layer):
    model = LossModel(Gpd(0.2, 4.0), Frequency.negbin(5, 9))
    exact, drawn = (annual_figures(model, layer, m, [0.2, 0.8, 0.99], [0, 6]) for m in ("fft", "simulation"))
    for name in ("quantiles", "tvars", "cdfs", "stop_losses"):
        gaps = np.abs(np.subtract(getattr(exact, name), getattr(drawn, name)))
        assert np.all(gaps <= 4 * np.array(getattr(drawn.errors, name)) + 1e-9), name


def test_the_normal_power_follows_its_formula():
    figures = annual_figures(LossModel(EXPONENTIAL, Frequency(50)), GROUND_UP, "normal_power", [0.99], [150])
    z, skew = stats.norm.ppf(0.99), 50 * 48 / 20**3
    assert figures.quantiles[0] == pytest.approx(100 + 20 * (z + skew * (z * z - 1) / 6))
    assert figures.cdfs[0] == pytest.approx(stats.norm.cdf(math.sqrt(9 / skew**2 + 15 / skew + 1) - 3 / skew))


@pytest.mark.parametrize("method", METHODS)
def test_a_layer_that_no_claim_reaches_loses_nothing(method):
    figures = annual_figures(LossModel(Gpd(-0.5, 1.0), Frequency(3)), Layer(5, 10), method, [0.99], [1.0])
    assert (figures.mean, figures.sd, figures.quantiles, figures.cdfs) == (0, 0, (0,), (1,))


def test_memory_does_not_grow_with_the_claims():
    def peak(claims):
        tracemalloc.start()
        totals = simulated_years(LossModel(EXPONENTIAL, Frequency(claims)), GROUND_UP, 100, 1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert totals.mean() == pytest.approx(2 * claims, rel=0.02)
        return most

    assert peak(200_000) < 2 * peak(2_000)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(
        st.builds(
            PolicyGroup,
            st.integers(1, 4),
            st.sampled_from([0.013, 0.37, 1.0]),
            st.sampled_from([0.1, 2.5, 7.0]),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_the_individual_model_matches_enumeration(groups):
    claims = np.array(list(itertools.product(*(range(each.count + 1) for each in groups))))
    totals = np.round(claims @ [each.amount for each in groups], 9)
    chances = stats.binom.pmf(claims, [g.count for g in groups], [g.probability for g in groups]).prod(axis=1)
    figures = policy_figures(groups, "individual", [0.95], [2.5, 500.0])
    assert figures.cdfs == pytest.approx((chances[totals <= 2.5].sum(), 1), abs=1e-8)
    assert figures.stop_losses == pytest.approx((chances @ np.maximum(totals - 2.5, 0), 0), abs=1e-7)
    assert figures.quantiles[0] == pytest.approx(min(x for x in totals if chances[totals <= x].sum() >= 0.95))


def test_the_collective_model_of_like_policies_is_poisson():
    figures = policy_figures([PolicyGroup(200, 0.02, 5e4)], "collective", [0.995], [2e5])
    assert figures.quantiles[0] == pytest.approx(5e4 * stats.poisson.ppf(0.995, 4))
    assert (figures.sd, figures.cdfs[0]) == pytest.approx((1e5, stats.poisson.cdf(4, 4)))


def test_amounts_with_no_common_unit_go_on_a_refined_grid():
    groups = [PolicyGroup(1, 0.5, math.pi), PolicyGroup(1, 0.5, math.e)]
    assert policy_figures(groups, "individual", [0.6]).quantiles[0] == pytest.approx(math.pi, rel=3e-4)


def test_typed_choices():
    assert read_levels("99.5%, 90%; 99") == (0.9, 0.99, 0.995)
    assert read_points("2,500,000; 1m 2m") == (1e6, 2e6, 2.5e6)
    with pytest.raises(Refusal, match="level"):
        read_levels("100%")
    rows = [["n", "q", "sum"], ["10", "3%", "5k"], ["2", "0.03", "1m"]]
    assert read_policies(rows) == ((PolicyGroup(10, 0.03, 5e3), PolicyGroup(2, 0.03, 1e6)), {})
    groups, refused = read_policies([*rows, ["1", "3", "5"], ["x", "1%", "5"]])
    assert (groups, set(refused)) == ((), {(3, 1), (4, 0)})


def test_a_simulation_that_sees_no_loss_says_so():
    figures = annual_figures(LossModel(EXPONENTIAL, Frequency(1)), Layer(5, 60), "simulation", [0.9])
    assert [each.code for each in figures.notices] == ["annual.few_losses"]


def test_an_annual_limit_beyond_the_grid_still_caps_the_tvar():
    model, layer = LossModel(Gpd(0.8, 1.0), Frequency(2)), Layer(math.inf, 0, None, 0, 2, 2000)
    far = annual_law(model, layer, [0.9])
    whole = annual_law(model, layer, [0.9], [2000])
    assert far.reach < whole.reach == 2000
    assert far.tvar(0.9) == pytest.approx(whole.tvar(0.9), rel=1e-4)
