import math
from dataclasses import replace

import numpy as np
import pytest

from engine.core.notices import Refusal
from engine.distributions.frequency import Frequency
from engine.distributions.lomax import Lomax
from engine.distributions.pot import Pot
from engine.fitting.candidates import fit_severity
from engine.fitting.fit import FitOptions
from engine.fitting.model import LossModel, pot_model
from engine.fitting.sample import Sample
from engine.pricing.annual import annual_loss
from engine.pricing.intervals import layer_intervals
from engine.pricing.layer import Layer
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank

Z = 1.6448536269514722
YEARS = 20
CLAIMS = Lomax(2.5, 3.0).sample(np.random.default_rng(2), 1200)
ABOVE = Sample.of(CLAIMS).above(3.0)


def model_of(key, sample=None, **options):
    sample = sample or Sample.of(CLAIMS)
    fit = fit_severity(key, sample, FitOptions(**options))
    return LossModel(fit.law_above, Frequency(fit.n / YEARS), fit.lower, fit=fit, rate_error=fit.n**-0.5)


def with_body(model):
    severity = Pot(CLAIMS, 3.0, model.severity)
    return replace(model, severity=severity, frequency=Frequency(len(CLAIMS) / YEARS), lowest=0.0)


def ends(model, layer, seed=1):
    found = layer_intervals(model, [layer], seed).layers[0]
    return found.lower, found.upper


def log_error(model, layer):
    lower, upper = ends(model, layer)
    return math.log(upper / lower) / (2 * Z)


@pytest.fixture(scope="module")
def tail_model():
    return pot_model(CLAIMS, YEARS, TAIL_FAMILIES["gpd"].fit(rank(CLAIMS), 3.0))


@pytest.mark.parametrize("rate_error", [0.0, 0.2])
def test_the_exponential_matches_its_closed_form(rate_error):
    # The loss is rate m exp(-R / m), and ln m has variance 1 / n.
    model, mean = replace(model_of("exponential"), rate_error=rate_error), CLAIMS.mean()
    error = math.hypot((1 + 4 / mean) / math.sqrt(len(CLAIMS)), rate_error)
    loss = len(CLAIMS) / YEARS * mean * math.exp(-4 / mean)
    assert ends(model, Layer(math.inf, 4.0)) == pytest.approx(
        loss * np.exp([-Z * error, Z * error]), rel=1e-5
    )


def test_a_layer_in_an_empirical_body_has_the_error_of_its_burning_cost():
    losses = np.clip(CLAIMS - 1, 0, 1.5)
    expected = math.sqrt(np.sum(losses**2)) / losses.sum()
    for model in (with_body(model_of("gpd", ABOVE)), model_of("splice", splice_threshold=3.0)):
        assert log_error(model, Layer(1.5, 1.0)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "layer",
    [Layer(5.0, 5.0), Layer(4.0, 2.0), Layer(10.0, 10.0, (1.0,)), Layer(5.0, 5.0, aggregate_deductible=10.0)],
)
@pytest.mark.parametrize(("contagion", "rate_error"), [(0.0, ABOVE.n**-0.5), (15.0, 0.15)])
def test_the_delta_method_and_the_bootstrap_agree_on_a_gpd(tail_model, layer, contagion, rate_error):
    count = {"frequency": Frequency(len(CLAIMS) / YEARS, contagion), "rate_error": rate_error}
    delta, bootstrap = replace(with_body(model_of("gpd", ABOVE)), **count), replace(tail_model, **count)
    # Widths, since the bootstrap's percentiles also carry the bias of the refits.
    assert log_error(delta, layer) == pytest.approx(log_error(bootstrap, layer), rel=0.12)


def test_a_typed_count_takes_its_error_out_of_the_bootstrap(tail_model):
    layer = Layer(0.01, 3.0)  # nearly every tail claim is a full loss, so only the count matters
    assert log_error(tail_model, layer) == pytest.approx(ABOVE.n**-0.5, rel=0.1)
    assert log_error(replace(tail_model, rate_error=0.0), layer) < 1e-3


def test_no_end_passes_the_annual_limit():
    model, layer = replace(model_of("lomax"), rate_error=0.5), Layer(5.0, 5.0, ())
    lower, upper = ends(model, layer)
    assert 0 < lower < annual_loss(model, layer).mean < upper < 5.0


def test_an_unlimited_layer_whose_mean_may_not_exist_has_no_upper_end():
    model = model_of("pareto1", Sample.of(np.linspace(0.01, 0.99, 50) ** -0.9, 1.0))
    found = layer_intervals(model, [Layer(math.inf, 5.0), Layer(5.0, 0.5)]).layers
    assert (found[0].upper, found[0].notices[0].code) == (math.inf, "interval.infinite")
    assert isinstance(found[1], Refusal)


def test_a_model_without_errors_says_why():
    model = model_of("lomax")
    with pytest.raises(Refusal, match="It is typed"):
        layer_intervals(replace(model, fit=None, unfitted="It is typed."), [Layer(5.0, 5.0)])
    with pytest.raises(Refusal, match="no standard errors"):
        layer_intervals(replace(model, fit=replace(model.fit, covariance=None)), [Layer(5.0, 5.0)])
