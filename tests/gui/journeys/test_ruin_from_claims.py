"""Fitted arrivals and estimated ruin, by mouse and keys."""

from dataclasses import replace

import pytest

from engine.ruin.arrivals import Hawkes
from engine.ruin.scenario import RuinChoices, Scenario
from engine.study.example import example_study
from engine.study.file import load_study, save_study
from engine.study.steps import data, ruin
from engine.study.steps.model import loss_model


@pytest.fixture
def study():
    return replace(example_study(), ruin=RuinChoices((Scenario(capital=2e7, loading=0.3, paths=1000),)))


def test_a_scenario_takes_fitted_arrivals_for_its_own_claims(user, study, tmp_path):
    user.window.session.start(study)
    user.click("Ruin")
    user.tab("Arrivals")
    user.click("Use in the scenario")
    arrivals = user.study.ruin.scenarios[0].arrivals
    assert isinstance(arrivals, Hawkes)
    assert arrivals.rate == pytest.approx(loss_model(study).frequency.mean)
    save_study(user.study, tmp_path / "kept")
    assert load_study(tmp_path / "kept").ruin == user.study.ruin

    def codes(study):
        return [each.code for each in ruin.model_notices(study)]

    higher = replace(study.basis, reporting_threshold=1.2 * data.as_if(study).complete_above)
    assert "arrivals.other_claims" not in codes(user.study)
    assert "arrivals.other_claims" in codes(replace(user.study, basis=higher))


def test_the_exact_estimate_lies_in_its_bootstrap_interval(user, study):
    user.window.session.start(study)
    user.click("Ruin")
    user.tab("From claims")
    user.type("Resamples", "59")
    assert user.study.ruin.from_claims.resamples == 59
    low, psi, high = (
        user.column("Ruin estimated from the claims", each)[0]
        for each in ("95% low", "Chance of ruin", "95% high")
    )
    assert 0 < low < psi < high <= 1
