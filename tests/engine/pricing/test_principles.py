import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from engine.core.notices import Refusal, attempt
from engine.distributions.empirical import Empirical
from engine.distributions.frequency import Frequency
from engine.distributions.pot import Pot
from engine.distributions.registry import FAMILIES, make_law
from engine.fitting.model import LossModel
from engine.pricing.layer import Layer
from engine.pricing.principles.claim import ClaimRisk
from engine.pricing.principles.comparison import usual
from engine.pricing.principles.registry import RULES, Principle
from engine.pricing.principles.year import YearRisk

LOMAX = make_law("lomax", alpha=3, scale=10)
UNIT = make_law("exponential", mean=1)
WHOLE = Layer(math.inf, 0)
LAWS = {
    "exponential": {"mean": 4},
    "gamma": {"shape": 0.5, "scale": 8},
    "weibull": {"shape": 0.7, "scale": 4},
    "lognormal": {"mu": 1, "sigma": 1},
    "pareto": {"alpha": 2.5, "min": 2},
    "lomax": {"alpha": 3, "scale": 10},
    "burr": {"alpha": 2, "gamma": 1.5, "scale": 5},
    "loggamma": {"shape": 4, "rate": 3},
    "frechet": {"alpha": 3, "scale": 3},
    "gpd": {"xi": -0.2, "scale": 5, "threshold": 1},
    "exp_mixture": {"weights": [0.8, 0.2], "means": [1, 9]},
    "erlang_mixture": {"weights": [0.6, 0.4], "shapes": [1, 6], "scale": 2},
}


def law_of(family):
    if family in LAWS:
        names = (each.name for each in FAMILIES[family].parameters)
        return make_law(family, **dict(zip(names, LAWS[family].values(), strict=True)))
    return make_law(
        family, **{each.name: 0.6 if each.name == "sigma" else 3 for each in FAMILIES[family].parameters}
    )


def by_definition(principle, values, chances):
    """The premium of a law with a few ascending values, from sums alone."""
    a, z, level = principle.a, principle.z, principle.level
    mean = chances @ values
    variance = chances @ (values - mean) ** 2
    var, median = (values[np.argmax(np.cumsum(chances) >= q - 1e-12)] for q in (level, 0.5))
    at_least, widths = np.cumsum(chances[::-1])[::-1].clip(max=1), np.diff(values, prepend=0)
    low, high = 0.0, 100 * values[-1]
    for _ in range(60 * (principle.key == "swiss")):
        middle = (low + high) / 2
        short = chances @ np.maximum(values - z * middle, 0) ** a > ((1 - z) * middle) ** a
        low, high = (middle, high) if short else (low, middle)
    return {
        "net": lambda: mean,
        "expected_value": lambda: (1 + a) * mean,
        "standard_deviation": lambda: mean + a * variance**0.5,
        "variance": lambda: mean + a * variance,
        "modified_variance": lambda: mean + a * variance / mean,
        "absolute_deviation": lambda: mean + a * chances @ abs(values - median),
        "exponential": lambda: math.log(chances @ np.exp(a * values)) / a,
        "esscher": lambda: np.average(values, weights=chances * np.exp(a * values)),
        "zero_utility": lambda: mean + a - (a * a - variance) ** 0.5,
        "mean_value": lambda: (chances @ values**a) ** (1 / a),
        "swiss": lambda: low,
        "maximal_loss": lambda: a * mean + (1 - a) * values[-1],
        "proportional_hazard": lambda: widths @ at_least ** (1 / a),
        "wang": lambda: widths @ special.ndtr(special.ndtri(at_least) + a),
        "quantile": lambda: var,
        "tvar": lambda: var + chances @ np.maximum(values - var, 0) / (1 - level),
        "cost_of_capital": lambda: mean + a * max(var - mean, 0),
    }[principle.key]()


@pytest.mark.parametrize("key", RULES)
def test_observed_claims_by_definition(key):
    amounts = np.sort(np.random.default_rng(1).pareto(1.5, 300)) * 1e6
    risk = ClaimRisk(Empirical(amounts), 4e5, 9e6)
    principle = usual(key, risk.mean, risk.sd)
    expected = by_definition(principle, np.clip(amounts - 4e5, 0, 9e6), np.full(300, 1 / 300))
    assert principle.premium(risk) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("count", "law", "layer"),
    [
        (Frequency(3), stats.poisson(3), Layer(4, 1, (1.0,) * 7, aggregate_deductible=6)),
        (Frequency(3), stats.poisson(3), Layer(4, 1, aggregate_deductible=6)),
        (Frequency(0.01), stats.poisson(0.01), Layer(4, 1)),
        (Frequency.negbin(4, 8), stats.nbinom(4, 0.5), Layer(4, 1)),
        (Frequency.binomial(6, 0.3), stats.binom(6, 0.3), Layer(4, 1)),
    ],
)
def test_a_year_of_total_losses_by_definition(count, law, layer):
    risk = YearRisk(LossModel(Empirical(np.array([9.0])), count), layer)
    counts = np.arange(7.0 if count.contagion < 0 else 150.0)
    for key in RULES:
        principle = usual(key, risk.mean, risk.sd)
        if key == "maximal_loss" and count.contagion >= 0 and layer.reinstatements is None:
            assert attempt(principle.premium, risk).code == "principle.unbounded"
        else:
            expected = by_definition(principle, layer.annual_terms(4 * counts), law.pmf(counts))
            assert principle.premium(risk) == pytest.approx(expected, rel=2e-4), key


@pytest.mark.parametrize("family", FAMILIES)
def test_every_law_against_quadrature(family):
    law = law_of(family)
    layer, whole = ClaimRisk(law, 2.5, 12), ClaimRisk(law)
    hazard = integrate.quad(lambda x: law.sf(x) ** (1 / 1.7), 2.5, 14.5, points=[3])[0]
    mgf = 1 + 0.3 * integrate.quad(lambda t: math.exp(0.3 * t) * law.sf(2.5 + t), 0, 12, points=[0.5])[0]
    assert Principle("proportional_hazard", 1.7).premium(layer) == pytest.approx(hazard, rel=1e-7)
    assert Principle("exponential", 0.3).premium(layer) == pytest.approx(math.log(mgf) / 0.3, rel=1e-7)
    assert Principle("mean_value", 2).premium(whole) ** 2 == pytest.approx(law.layer_moment(0, math.inf, 2))
    light = family in ("exponential", "gamma", "gpd", "exp_mixture", "erlang_mixture")
    assert isinstance(attempt(Principle("esscher", 0.01).premium, whole), float) == light


@pytest.mark.parametrize(
    ("principle", "risk", "expected"),
    [
        (Principle("proportional_hazard", 2.997), ClaimRisk(LOMAX), 10 / (3 / 2.997 - 1)),
        (Principle("wang", 0.5), ClaimRisk(make_law("lognormal", mu=14, sigma=2)), math.exp(17)),
        (Principle("exponential", 0.999), ClaimRisk(UNIT), -math.log(0.001) / 0.999),
        (Principle("esscher", 0.999), ClaimRisk(UNIT), 1000),
        (Principle("esscher", 400), ClaimRisk(make_law("weibull", shape=2, scale=1)), 200 + 1 / 400),
        (Principle("exponential", 1e3), ClaimRisk(LOMAX, 10, 1e4), 1e4 - 3 * math.log(1002) / 1e3),
        (
            Principle("mean_value", 60),
            ClaimRisk(make_law("exponential", mean=1e7)),
            1e7 * math.gamma(61) ** (1 / 60),
        ),
        (Principle("quantile", level=0.75), ClaimRisk(make_law("lomax", alpha=0.5, scale=1)), 15),
        (
            Principle("exponential", 0.5),
            ClaimRisk(Pot(np.array([1.0, 5.0]), 2.0, make_law("gpd", xi=0, scale=1, threshold=2))),
            2 * math.log(math.exp(0.5) / 2 + math.e),
        ),
    ],
)
def test_closed_forms_at_the_edges(principle, risk, expected):
    assert principle.premium(risk) == pytest.approx(expected, rel=1e-7)


def test_geometric_sum_of_exponentials():
    """S(x) = 0.8 exp(-x / 5)"""
    risk = YearRisk(LossModel(UNIT, Frequency.negbin(4, 20)), WHOLE)
    assert Principle("proportional_hazard", 3).premium(risk) == pytest.approx(15 * 0.8 ** (1 / 3), rel=1e-4)
    assert Principle("tvar", level=0.99).premium(risk) == pytest.approx(5 * math.log(80) + 5, rel=1e-5)
    assert Principle("exponential", 0.1).premium(risk) == pytest.approx(10 * math.log(1.8))
    assert attempt(Principle("exponential", 0.21).premium, risk).code == "principle.no_mgf"


@pytest.mark.parametrize("alpha", [1.3, 3])
def test_a_year_of_one_heavy_claim_is_that_claim(alpha):
    law = make_law("lomax", alpha=alpha, scale=10)
    year = YearRisk(LossModel(law, Frequency.binomial(1, 1)), WHOLE)
    for principle in (
        Principle("proportional_hazard", 0.95 * alpha),
        Principle("wang", 0.5),
        Principle("swiss", 1.2, z=0.7),
        Principle("tvar", level=0.999),
        Principle("absolute_deviation", 1),
    ):
        assert principle.premium(year) == pytest.approx(principle.premium(ClaimRisk(law)), rel=3e-4)


def test_an_annual_limit_tames_an_infinite_mean():
    model = LossModel(make_law("lomax", alpha=0.5, scale=1), Frequency.binomial(1, 1))
    assert YearRisk(model, Layer(math.inf, 0, aggregate_limit=15)).mean == pytest.approx(6, rel=1e-4)
    assert YearRisk(model, WHOLE).sd == math.inf


def test_a_lognormal_year_goes_on_as_its_claim():
    year = YearRisk(LossModel(make_law("lognormal", mu=0, sigma=2), Frequency.binomial(1, 1)), WHOLE)
    assert Principle("mean_value", 4).premium(year) == pytest.approx(math.exp(8), rel=1e-3)


def test_the_year_is_not_the_rate_times_the_claim():
    hazard = Principle("proportional_hazard", 1.6)
    assert hazard.premium(YearRisk(LossModel(LOMAX, Frequency(10)), Layer(10, 10))) == pytest.approx(
        11.0134, 1e-4
    )
    assert hazard.premium(ClaimRisk(LOMAX, 10, 10)) == pytest.approx(1.861177)


@pytest.mark.parametrize(
    ("key", "a", "cause"),
    [
        ("variance", 0.1, "variance is infinite"),
        ("zero_utility", 99, "variance is infinite"),
        ("swiss", 2, "alpha of 2.000"),
        ("proportional_hazard", 0.5, "under 1"),
        ("esscher", 1e-9, "heavy"),
        ("maximal_loss", 0.5, "no largest loss"),
        ("wang", -1, "0 or more"),
        ("dutch", 1, "no premium principle"),
    ],
)
def test_refusals_name_the_condition(key, a, cause):
    with pytest.raises(Refusal, match=cause):
        Principle(key, a).premium(ClaimRisk(make_law("lomax", alpha=2, scale=1)))


@pytest.mark.parametrize("key", RULES)
def test_a_layer_that_is_never_reached_costs_nothing(key):
    law = Empirical(np.array([1.0]))
    for risk in (ClaimRisk(law, 2, 3), YearRisk(LossModel(law, Frequency(2)), Layer(3, 2))):
        assert usual(key, 0, 0).premium(risk) == 0


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sampled_from(list(RULES)), st.floats(0, 200), st.floats(0.1, 200), st.floats(0.5, 1e6))
def test_growth_is_a_larger_risk_and_no_load_is_negative(key, retention, limit, growth):
    grown = ClaimRisk(make_law("lomax", alpha=3, scale=10 * growth), retention * growth, limit * growth)
    principle = usual(key, grown.mean, grown.sd)
    premium = principle.premium(grown)
    assert principle.premium(ClaimRisk(LOMAX, retention, limit), growth) == pytest.approx(premium, rel=1e-6)
    assert key == "quantile" or premium >= grown.mean * (1 - 1e-9)
