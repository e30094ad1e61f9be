from dataclasses import replace

import numpy as np
import pytest

from engine.core.notices import Refusal
from engine.core.typed import Doubt
from engine.fitting.choices import ModelChoices, TypedCount, TypedLaw, Value
from engine.pricing import terms
from engine.pricing.layer import Costs, Layer, Programme, Selection
from engine.pricing.principles.registry import Principle
from engine.pricing.settlement import IndexClause
from engine.study.document import Study
from engine.study.example import example_study
from engine.study.steps import alternatives, data, price

PATTERN = (0.2, 0.0, 0.3, 0.5)


def pareto_study(programme, start=100.0):
    law = TypedLaw("pareto1", (Value("alpha", 1.5), Value("min", start)))
    return Study(model=ModelChoices("typed", typed=law, typed_count=TypedCount(3.0)), programme=programme)


def first_price(study):
    return price.layer_results(study)[0].price


def test_all_terms_are_read_and_written_back():
    layer = terms.read_layer("5m xs 5m 2@100%, Quote 900k INDEX severe 10 share 25% aad 1m")
    assert layer == Layer(5e6, 5e6, (1.0, 1.0), 0.0, 1e6, None, 0.25, IndexClause("severe", 0.1), 9e5)
    assert terms.read_layer(terms.layer_text(layer)) == layer


@pytest.mark.parametrize(
    "term", ["share 101%", "share 0", "quote 0", "index severe", "index full 5%", "index x", "share"]
)
def test_bad_terms_are_refused(term):
    with pytest.raises(Refusal):
        terms.read_layer(f"5m xs 5m {term}")


def test_patterns_and_selections_as_typed():
    assert terms.read_payment_pattern("20%, 0; 30 50 %") == PATTERN
    assert terms.read_payment_pattern("2 years") == (0, 0, 1)
    for text in ("20% 30%", "120% -20%", "500 years", "soon"):
        with pytest.raises(Refusal):
            terms.read_payment_pattern(text)
    weighted = Selection("Long record", weight=0.3)
    assert terms.read_selection(terms.selection_text(weighted), "Long record") == weighted
    with pytest.raises(Doubt):
        terms.read_selection("0.3", "Long record")
    with pytest.raises(Refusal, match="needs a reason"):
        terms.read_selection("30%", " ")


@pytest.mark.parametrize(
    ("clause", "counted"),
    [
        (IndexClause(), (1.21, 1.331)),
        (IndexClause("franchise", 0.21), (1.0, 1.331)),
        (IndexClause("severe", 0.25), (1.0, 1.331 / 1.25)),
    ],
)
def test_index_factors(clause, counted):
    factor = Programme(payment_pattern=PATTERN, future_inflation=0.1).index_factor(clause)
    assert factor == pytest.approx(1 / (0.2 + 0.3 / counted[0] + 0.5 / counted[1]))


@pytest.mark.parametrize("loading", [Principle("variance", 0.001), Principle("zero_utility", 2000.0)])
def test_late_payment_equals_larger_claims_on_indexed_terms(loading):
    layer = Layer(200, 200, (1.0, 0.5), aggregate_deductible=50, index_clause=IndexClause("severe", 0.1))
    late = Programme("", (layer,), Costs(0.1, 0.0, loading), None, PATTERN, 0.1)
    factor = late.index_factor(layer.index_clause)
    indexed = replace(layer, limit=200 * factor, retention=200 * factor, index_clause=None)
    study, direct = pareto_study(late), pareto_study(Programme("", (indexed,), late.costs), 100 * late.growth)
    for name in ("expected_loss", "sd", "risk_load", "commercial_premium", "frequency"):
        assert getattr(first_price(study), name) == pytest.approx(
            getattr(first_price(direct), name), rel=3e-4
        )
    assert price.one_in_200(study) == pytest.approx(price.one_in_200(direct), rel=3e-4)


def test_burning_cost_grows_with_the_claims_and_takes_its_weight():
    layer = Layer(5e6, 5e6, selection=Selection("Long record", weight=0.25))
    programme = Programme(layers=(layer,), payment_pattern=(0.0, 1.0), future_inflation=0.1)
    study = replace(example_study(), programme=programme)
    as_if, result = data.as_if(study), price.layer_results(study)[0]
    cost = np.clip(1.1 * as_if.amounts - 5e6, 0, 5e6).sum() / as_if.years_observed
    assert result.burning_cost.cost == pytest.approx(cost)
    assert result.price.premium == pytest.approx(0.25 * cost + 0.75 * result.price.expected_loss)
    assert all(notice.text.startswith("5m xs 5m") for notice in result.notices)


def test_the_bridge_adds_up_on_a_selected_loss():
    layer = Layer(200, 200, None, 1.0, quote=80.0, selection=Selection("Exposure rate", amount=100.0))
    costs = Costs(0.15, 0.05, Principle("expected_value", 0.2))
    priced = first_price(pareto_study(Programme("", (layer,), costs, subject_premium=1000.0)))
    # Unlimited paid reinstatements of a loss of half the limit cost half the premium again.
    assert (priced.risk_load, priced.reinstatement_premium) == pytest.approx((20, 40))
    assert (priced.commercial_premium, priced.rate_on_subject) == pytest.approx((100, 0.1))
    assert priced.quoted_loss_ratio == pytest.approx(100 / 120)


@pytest.mark.parametrize("selection", [Selection("No claims", 0.5), Selection("Too much", amount=401.0)])
def test_a_selection_that_cannot_hold_is_refused(selection):
    layer = Layer(200, 200, (1.0,), selection=selection)
    assert first_price(pareto_study(Programme(layers=(layer,)))).code == "price.selection"


def test_a_total_that_lacks_a_layer_is_not_given():
    study = alternatives.duplicated(pareto_study(Programme(layers=(Layer(200, 200),))))
    loaded = replace(study.programme, layers=(Layer(200, 200), Layer(np.inf, 400)))
    loaded = replace(loaded, costs=Costs(loading=Principle("standard_deviation", 0.1)))
    table = alternatives.comparison(replace(study, programme=loaded))
    whole, lacking = table.column("Up-front premium").values
    assert whole == pytest.approx(3 * 2000 * (200**-0.5 - 400**-0.5))
    assert not isinstance(lacking, float)
    assert "variance is infinite" in table.notices[0].text
