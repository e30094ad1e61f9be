"""Properties of every registered family, with parameters drawn from its own declaration.

A family is tried whole or above a threshold, and as either part of a splice.
"""

import math
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate

from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.distributions.empirical import Empirical
from engine.distributions.family import Domain
from engine.distributions.frequency import Frequency
from engine.distributions.registry import FAMILIES, make_law
from engine.distributions.splice import Splice
from engine.fitting.model import LossModel
from engine.pricing.layer import Layer
from engine.pricing.price import price_layer

every_family = pytest.mark.parametrize("key", FAMILIES)
every_law = pytest.mark.parametrize("key", [*FAMILIES, "splice"])
SINGLE_VALUES = {
    Domain.POSITIVE: st.sampled_from([0.5, 1.0, 2.0]) | st.floats(0.4, 6),
    Domain.NOT_NEGATIVE: st.floats(0, 6),
    Domain.REAL: st.sampled_from([0.0, 1.0, 0.5, -1.0, 1e-12, 1 - 1e-12]) | st.floats(-1, 2),
}
OUTSIDE = {Domain.POSITIVE: [0, -1], Domain.NOT_NEGATIVE: [-1], Domain.REAL: [], Domain.WHOLE: [0, 1.5]}
CHANCES = st.floats(0.01, 0.99)
few = settings(max_examples=6)


def values_of(parameter):
    if not parameter.per_component:
        return SINGLE_VALUES[parameter.domain]
    if parameter.domain is Domain.WHOLE:
        return st.lists(st.integers(1, 40), min_size=3, max_size=3)
    lists = st.lists(st.floats(0.01, 100), min_size=3, max_size=3)
    return lists.map(lambda v: np.divide(v, sum(v))) if parameter.kind is Kind.PERCENT else lists


@st.composite
def families(draw, key):
    values = {each.name: draw(values_of(each)) for each in FAMILIES[key].parameters}
    try:
        law = make_law(key, **values)
    except Refusal:  # a condition that ties two parameters together
        reject()
    # A composite with a wide body can put its claims where floating point has no digits.
    assume(law.quantile(0.01) > 1e-60)
    return law


@st.composite
def splices(draw):
    body, tail = (draw(st.sampled_from(list(FAMILIES)).flatmap(families)) for _ in range(2))
    lower, threshold = body.quantile([draw(st.sampled_from([0, 0.2, 0.59])), draw(st.floats(0.6, 0.95))])
    if not 1e-6 < tail.sf(threshold) < 1:
        reject()
    return Splice(lower, threshold, draw(st.floats(0.1, 0.9)), body, tail)


@st.composite
def laws(draw, key):
    law = draw(splices() if key == "splice" else families(key))
    shares = [1, 0.6, 0.01] if law.support[1] < math.inf else [1, 0.6, 0.01, 1, 1e-20]
    share = draw(st.sampled_from(shares))
    threshold = law.isf(share)
    return law.above(threshold) if share < 1 and threshold < 1e30 else law


def valid_values(key):
    lists = {Kind.PERCENT: [0.5, 0.5], Kind.COUNT: [1, 3], Kind.MONEY: [1.0, 3.0]}
    return {each.name: lists[each.kind] if each.per_component else 2.0 for each in FAMILIES[key].parameters}


def quad(curve, law, start, end):
    landmarks = [*law.quantile([0, 1e-6, 1e-3, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97]), *law._kinks]
    breaks = [x for x in landmarks if start < x < end]
    return integrate.quad(curve, start, end, points=breaks, epsabs=0, epsrel=1e-10, full_output=True)[0]


@every_law
@few
@given(data=st.data(), p=CHANCES)
def test_quantiles_invert_the_survival_function(key, data, p):
    law = data.draw(laws(key))
    assert law.cdf(law.quantile(p)) == pytest.approx(p, rel=1e-8)
    assert law.sf(law.isf(p)) == pytest.approx(p, rel=1e-8)
    assert tuple(law.quantile([0, 1])) == pytest.approx(law.support)
    remote = law.isf(1e-200)
    if law.support[1] == math.inf and remote < 1e300:
        assert law.log_sf(remote) == pytest.approx(math.log(1e-200), rel=1e-11)


@every_law
@few
@given(data=st.data())
def test_the_ends_of_the_line_give_no_nan(key, data):
    law = data.draw(laws(key))
    assert law.sf([-math.inf, -1, 0, math.inf]).tolist() == [1, 1, 1, 0]
    assert law.log_pdf([-1, math.inf]).tolist() == [-math.inf, -math.inf]
    assert not np.isnan(law.log_pdf([0, *law.support, 1e300])).any()
    assert law.sf(np.ones((2, 3))).shape == (2, 3)


@every_law
@few
@given(data=st.data())
def test_the_density_integrates_to_the_law(key, data):
    law = data.draw(laws(key))
    area = quad(lambda x: np.exp(law.log_pdf(x)), law, *law.quantile([0.2, 0.9]))
    assert area == pytest.approx(0.7, rel=1e-8)


@every_law
@few
@given(data=st.data(), chances=st.lists(CHANCES, min_size=3, max_size=3))
def test_layers_add_up(key, data, chances):
    law = data.draw(laws(key))
    low, middle, high = np.sort(law.quantile(chances))
    cells = law.integrals([0, low, middle, high, math.inf])
    assert cells[1] + cells[2] == pytest.approx(law.layer_moment(low, high - low), rel=1e-10, abs=0)
    assert cells.sum() == pytest.approx(law.mean, rel=1e-10)
    # The square of a stack is the squares of its parts, and twice the lower width for each unit above it.
    lower, upper = law.layer_moment(low, middle - low, 2), law.layer_moment(middle, high - middle, 2)
    stacked = lower + upper + 2 * (middle - low) * cells[2]
    assert law.layer_moment(low, high - low, 2) == pytest.approx(stacked, rel=1e-9, abs=0)


@every_law
@few
@given(data=st.data(), p=st.floats(0.05, 0.98), order=st.sampled_from([1, 2, 3, 1.5]))
def test_limited_moments_agree_with_quadrature(key, data, p, order):
    law = data.draw(laws(key))
    limit = float(law.quantile(p))
    expected = quad(lambda x: order * x ** (order - 1) * law.sf(x), law, 0, limit)
    assert_allclose(law.limited_moment([limit, 0, limit], order), [expected, 0, expected], rtol=1e-8)


@every_law
@few
@given(data=st.data(), order=st.sampled_from([1, 2]))
def test_a_thin_remote_layer_keeps_its_digits(key, data, order):
    law = data.draw(laws(key))
    retention = float(law.isf(1e-12 if law.support[1] == math.inf else 0.1))
    width = retention * 1e-14
    assert_allclose(law.layer_moment(retention, width, order), width**order * law.sf(retention), rtol=1e-10)


@every_law
@few
@given(data=st.data(), order=st.sampled_from([1, 2]))
def test_a_moment_is_infinite_from_the_tail_index_on(key, data, order):
    law = data.draw(laws(key))
    moment = law.layer_moment(0, math.inf, order)
    assert moment > 0
    assert math.isinf(moment) == (order >= law.tail_index)


@every_law
@few
@given(data=st.data())
def test_samples_follow_the_law(key, data):
    law = data.draw(laws(key))
    count = 5000
    ranks = law.cdf(np.sort(law.sample(np.random.default_rng(7), count)))
    assert np.abs(ranks - (np.arange(count) + 0.5) / count).max() < 2.2 / math.sqrt(count)


@every_law
@settings(max_examples=3)
@given(data=st.data())
def test_a_layer_with_annual_terms_is_priced_as_simulated(key, data):
    law, rng, years = data.draw(laws(key)), np.random.default_rng(3), 20_000
    retention, top = law.quantile([0.3, 0.8]).tolist()
    limit = top - retention
    layer = Layer(limit, retention, reinstatements=(1.0,), aggregate_deductible=limit / 2)
    price = price_layer(LossModel(law, Frequency(3.0)), layer)
    year_of_claim = np.repeat(np.arange(years), rng.poisson(3.0, years))
    paid = np.clip(law.sample(rng, year_of_claim.size) - retention, 0, limit)
    annual = np.clip(np.bincount(year_of_claim, paid, years) - limit / 2, 0, 2 * limit)
    assert price.expected_loss == pytest.approx(annual.mean(), abs=4.5 * annual.std() / math.sqrt(years))
    assert price.sd == pytest.approx(annual.std(), rel=0.03)


@every_law
@few
@given(data=st.data(), p=CHANCES)
def test_conditioning_divides_by_the_chance_of_the_threshold(key, data, p):
    law = data.draw(laws(key))
    threshold, beyond = law.isf([p, p / 2])
    above = law.above(threshold)
    assert above.sf([threshold / 2, beyond]) == pytest.approx([1, 0.5], rel=1e-8)
    assert above.pdf([threshold / 2, beyond]) == pytest.approx([0, law.pdf(beyond) / p], rel=1e-8)
    for limit, order in [(beyond, 1), (beyond, 2), (math.inf, 1), (math.inf, 2)]:
        expected = law.layer_moment(beyond, limit, order) / p
        assert_allclose(above.layer_moment(beyond, limit, order), expected, rtol=1e-8)


@pytest.mark.parametrize("key", [key for key in FAMILIES if key != "loggamma"])
@few
@given(data=st.data(), p=CHANCES, unit=st.sampled_from([1e-9, 1e-3, 1e6, 1e12]))
def test_a_change_of_unit_only_rescales(key, data, p, unit):
    law = data.draw(families(key))
    values = {
        each.name: np.multiply(getattr(law, each.name), unit if each.kind is Kind.MONEY else 1)
        for each in law.parameters
    }
    if key == "lognormal":
        values["mu"] += math.log(unit)
    scaled, x = make_law(key, **values), float(law.quantile(p))
    assert_allclose(scaled.quantile(p), unit * x, rtol=1e-10)
    assert_allclose(scaled.log_pdf(unit * x) + math.log(unit), law.log_pdf(x), atol=1e-8)
    for limit, order in [(x, 1), (x, 2), (math.inf, 1), (math.inf, 2)]:
        expected = unit**order * law.layer_moment(x, limit, order)
        assert_allclose(scaled.layer_moment(unit * x, unit * limit, order), expected, rtol=1e-9)


@every_family
def test_a_family_declares_its_fields_and_is_a_value(key):
    assert [each.name for each in FAMILIES[key].parameters] == [each.name for each in fields(FAMILIES[key])]
    assert len({make_law(key, **valid_values(key)), make_law(key, **valid_values(key))}) == 1


@every_family
def test_bad_and_missing_parameters_are_refused_by_name(key):
    for parameter in FAMILIES[key].parameters:
        outside = OUTSIDE[parameter.domain]
        others = {name: value for name, value in valid_values(key).items() if name != parameter.name}
        bad = [math.nan, math.inf, "two", None, *outside]
        trials = [{parameter.name: [each, 1] if parameter.per_component else each} for each in bad]
        for trial in [{}, {parameter.name: []}, *trials]:
            with pytest.raises(Refusal, match=parameter.label) as refused:
                make_law(key, **others, **trial)
            assert refused.value.field == parameter.name


@pytest.mark.parametrize(
    ("ask", "field"),
    [
        (lambda law: make_law("normal"), "family"),
        (lambda law: make_law("exponential", mean=1, rate=1), "rate"),
        (lambda law: make_law("exp_mixture", weights=[0.5, 0.4], means=[1, 2]), "weights"),
        (lambda law: make_law("exp_mixture", weights=[0.5, 0.5], means=[1]), "means"),
        (lambda law: make_law("erlang_mixture", weights=[0.5, 0.5], shapes=[1], scale=1), "shapes"),
        (lambda law: make_law("lognormal_lomax", theta=1, sigma=1, alpha=1, scale=-1), "scale"),
        (lambda law: law.above(-1), "threshold"),
        (lambda law: make_law("gpd", xi=-0.5, scale=1, threshold=0).above(2), "threshold"),
        (lambda law: Splice(0, 1, 0.5, Empirical(np.ones(3)), law), "body"),
        (lambda law: Splice(-1, 1, 0.5, law, law), "lower"),
        (lambda law: Splice(1, 1, 0.5, law, law), "threshold"),
        (lambda law: Splice(0, 1, 1.0, law, law), "weight"),
        (lambda law: Splice(0, 1, 0.5, make_law("pareto1", alpha=1, min=2), law), "body"),
        (lambda law: Splice(0, 3, 0.5, law, make_law("gpd", xi=-0.5, scale=1, threshold=0)), "tail"),
        (lambda law: law.quantile([0.5, 1.1]), "probability"),
        (lambda law: law.isf(math.nan), "probability"),
        (lambda law: law.layer_moment(-1, 1), "retention"),
        (lambda law: law.layer_moment(1, math.nan), "limit"),
        (lambda law: law.layer_moment(1, 1, 0), "order"),
        (lambda law: law.limited_moment([1, -1]), "limit"),
        (lambda law: law.integrals([0, 2, 1]), "edges"),
    ],
)
def test_a_question_without_meaning_is_refused(ask, field):
    with pytest.raises(Refusal) as refused:
        ask(make_law("exponential", mean=1))
    assert refused.value.field == field
