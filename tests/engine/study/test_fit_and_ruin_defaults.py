"""What a user meets without changing a default, and what is shown of a simulation."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

from engine.core.notices import Refusal
from engine.fitting.choices import ModelChoices, TypedCount, TypedLaw, Value
from engine.fitting.fit import FitOptions
from engine.fitting.mixtures.splice import fit_splice
from engine.fitting.sample import Sample
from engine.ruin.finite import Estimate
from engine.ruin.finite_exhibits import rounded
from engine.ruin.scenario import RuinChoices
from engine.study.document import Study
from engine.study.example import example_study
from engine.study.steps import data, judging, model, ruin_details, ruin_scenarios


@pytest.mark.parametrize(
    ("found", "shown"),
    [
        ((643_218_777.3, 612.4e6, 677.1e6), (640e6, 610e6, 680e6)),
        ((1.23456, 1.2291, 1.2402), (1.235, 1.229, 1.241)),
        ((872.0, 431.0, math.inf), (900.0, 400.0, math.inf)),
        ((0.2, 0.0, 8.5), (1.0, 0.0, 9.0)),
        ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0)),
    ],
)
def test_simulated_capital_keeps_the_digits_that_its_error_allows(found, shown):
    assert astuple(rounded(Estimate(*found))) == shown


def test_a_splice_chooses_its_own_join_when_the_threshold_leaves_no_body():
    study = example_study()
    as_if = data.as_if(study)
    study = replace(
        study,
        tail=replace(study.tail, threshold=as_if.complete_above),
        model=ModelChoices("all", "splice"),
    )
    spliced = model.loss_model(study)
    assert np.sum(as_if.amounts > spliced.law.threshold) == max(len(as_if.amounts) // 10, 30)
    assert "fit.splice_default" in [each.code for each in spliced.notices]


def test_a_short_listing_is_spliced_at_its_middle():
    amounts = (1 - (np.arange(24) + 0.5) / 24) ** -0.6
    assert fit_splice(Sample.of(amounts, 1.0), FitOptions()).law.threshold == amounts[11]


def typed(family, **values):
    law = TypedLaw(family, tuple(Value(*pair) for pair in values.items()))
    choices = ModelChoices("typed", typed=law, typed_count=TypedCount(5.0), replicates=499)
    return replace(example_study(), model=choices)


def test_a_typed_law_has_the_p_value_of_the_textbook_test():
    study = typed("pareto1", alpha=2.0, min=2e6)
    amounts = data.as_if(study).amounts
    expected = stats.kstest(amounts[amounts > 2e6], stats.pareto(2.0, scale=2e6).cdf)
    distance, p = (each.cell(0) for each in judging.goodness_table(study).columns[1:3])
    assert distance == pytest.approx(expected.statistic)
    assert p == pytest.approx(expected.pvalue, abs=0.06)
    assert judging.survival_plot(study, lambda done: None).series[-1].name == "Typed Pareto"


def test_a_typed_law_beyond_every_claim_cannot_be_tested():
    with pytest.raises(Refusal, match="No claim is above"):
        judging.goodness_table(typed("pareto1", alpha=2.0, min=1e12))


def test_a_new_scenario_has_a_best_share():
    assert 2 / 3 < ruin_details.best(ruin_scenarios.added(Study()), "share").best <= 1


def test_a_new_scenario_keeps_to_the_claims_before_their_prices_are_confirmed():
    study = example_study()
    study = replace(study, basis=replace(study.basis, price_level=None), ruin=RuinChoices())
    assert ruin_scenarios.scenario(ruin_scenarios.added(study)).severity == "fitted"
