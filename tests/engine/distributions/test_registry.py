"""Properties of every registered family, with parameters drawn from its own declaration."""

import math
from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate

from engine.core.formats import Kind
from engine.core.notices import Refusal
from engine.distributions.family import Domain
from engine.distributions.registry import FAMILIES, make_law

every_family = pytest.mark.parametrize("key", FAMILIES)
SINGLE_VALUES = {
    Domain.POSITIVE: st.sampled_from([0.5, 1.0, 2.0]) | st.floats(0.4, 6),
    Domain.NOT_NEGATIVE: st.floats(0, 6),
    Domain.REAL: st.sampled_from([0.0, 1.0, 0.5, -1.0, 1e-12, 1 - 1e-12]) | st.floats(-1, 2),
}
CHANCES = st.floats(0.01, 0.99)


def values_of(parameter):
    if not parameter.per_component:
        return SINGLE_VALUES[parameter.domain]
    lists = st.lists(st.floats(0.01, 100), min_size=3, max_size=3)
    return lists.map(lambda v: np.divide(v, sum(v))) if parameter.kind is Kind.PERCENT else lists


def laws(key):
    values = st.fixed_dictionaries({each.name: values_of(each) for each in FAMILIES[key].parameters})
    return values.map(lambda drawn: make_law(key, **drawn))


def valid_values(key):
    return {each.name: [0.5, 0.5] if each.per_component else 2.0 for each in FAMILIES[key].parameters}


def quad(curve, law, start, end):
    breaks = [x for x in law.quantile([0, 1e-6, 1e-3, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97]) if start < x < end]
    return integrate.quad(curve, start, end, points=breaks, epsabs=0, epsrel=1e-10, full_output=True)[0]


@every_family
@given(data=st.data(), p=CHANCES)
def test_quantiles_invert_the_survival_function(key, data, p):
    law = data.draw(laws(key))
    assert law.cdf(law.quantile(p)) == pytest.approx(p, rel=1e-8)
    assert law.sf(law.isf(p)) == pytest.approx(p, rel=1e-8)
    assert tuple(law.quantile([0, 1])) == pytest.approx(law.support)
    remote = law.isf(1e-200)
    if law.support[1] == math.inf and remote < 1e300:
        assert law.log_sf(remote) == pytest.approx(math.log(1e-200), rel=1e-11)


@every_family
@given(data=st.data())
def test_the_ends_of_the_line_give_no_nan(key, data):
    law = data.draw(laws(key))
    assert law.sf([-math.inf, -1, 0, math.inf]).tolist() == [1, 1, 1, 0]
    assert law.log_pdf([-1, math.inf]).tolist() == [-math.inf, -math.inf]
    assert not np.isnan(law.log_pdf([0, *law.support, 1e300])).any()
    assert law.sf(np.ones((2, 3))).shape == (2, 3)


@every_family
@settings(max_examples=10)
@given(data=st.data())
def test_the_density_integrates_to_the_law(key, data):
    law = data.draw(laws(key))
    area = quad(lambda x: np.exp(law.log_pdf(x)), law, *law.quantile([0.2, 0.9]))
    assert area == pytest.approx(0.7, rel=1e-8)


@every_family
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


@every_family
@settings(max_examples=8)
@given(data=st.data(), p=st.floats(0.05, 0.98), order=st.sampled_from([1, 2, 3, 1.5]))
def test_limited_moments_agree_with_quadrature(key, data, p, order):
    law = data.draw(laws(key))
    limit = float(law.quantile(p))
    expected = quad(lambda x: order * x ** (order - 1) * law.sf(x), law, 0, limit)
    assert_allclose(law.limited_moment([limit, 0, limit], order), [expected, 0, expected], rtol=1e-8)


@every_family
@given(data=st.data(), order=st.sampled_from([1, 2]))
def test_a_thin_remote_layer_keeps_its_digits(key, data, order):
    law = data.draw(laws(key))
    retention = float(law.isf(1e-12 if law.support[1] == math.inf else 0.1))
    width = retention * 1e-14
    assert_allclose(law.layer_moment(retention, width, order), width**order * law.sf(retention), rtol=1e-10)


@every_family
@given(data=st.data(), order=st.sampled_from([1, 2]))
def test_a_moment_is_infinite_from_the_tail_index_on(key, data, order):
    law = data.draw(laws(key))
    moment = law.layer_moment(0, math.inf, order)
    assert moment > 0
    assert math.isinf(moment) == (order >= law.tail_index)


@every_family
@settings(max_examples=10)
@given(data=st.data())
def test_samples_follow_the_law(key, data):
    law = data.draw(laws(key))
    count = 5000
    ranks = law.cdf(np.sort(law.sample(np.random.default_rng(7), count)))
    assert np.abs(ranks - (np.arange(count) + 0.5) / count).max() < 2.2 / math.sqrt(count)


@pytest.mark.parametrize("key", [key for key in FAMILIES if key != "loggamma"])
@given(data=st.data(), p=CHANCES, unit=st.sampled_from([1e-9, 1e-3, 1e6, 1e12]))
def test_a_change_of_unit_only_rescales(key, data, p, unit):
    law = data.draw(laws(key))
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
        outside = {Domain.POSITIVE: [0, -1], Domain.NOT_NEGATIVE: [-1], Domain.REAL: []}[parameter.domain]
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
