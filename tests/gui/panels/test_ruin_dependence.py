import math
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from engine.fitting.choices import TypedLaw, Value
from engine.ruin.arrivals import Poisson
from engine.ruin.dependence import series_exhibits, walk_exhibits
from engine.ruin.scenario import RuinChoices, Scenario
from engine.study.document import Study
from engine.study.file import load_study, save_study

FIRE = Scenario(
    "Fire",
    capital=4.0,
    severity="typed",
    typed=TypedLaw("exponential", (Value("mean", 1.0),)),
    arrivals=Poisson(5.0),
    loading=0.25,
    paths=5000,
)


@pytest.fixture
def analyst(user):
    scenarios = (FIRE, replace(FIRE, name="Motor"), replace(FIRE, name="Marine"))
    user.window.session.start(Study(ruin=RuinChoices(scenarios)))
    user.click("Ruin")
    return user


def test_a_pasted_series_and_the_models_give_their_coefficients_and_are_saved(analyst, tmp_path):
    analyst.tab("Dependence")
    analyst.choose("Series", "Pasted claims less premium")
    QApplication.clipboard().setText("1\n-1\n-1\n" * 50)
    analyst.click("Paste series")
    analyst.type("Periods in a block", "1")
    assert analyst.column(series_exhibits.ESTIMATE, "Coefficient w")[0] == pytest.approx(math.log(2))
    analyst.tab("ARMA and counts")
    analyst.type("Chance that a claim recurs", "50")
    assert analyst.column(series_exhibits.MODELS, "Coefficient w")[1] == pytest.approx(0.5 * 0.2)
    analyst.tab("Sizes tied to waits")
    tied, independent = analyst.column(walk_exhibits.TIED, "Chance of ruin")
    assert tied > independent
    save_study(analyst.study, tmp_path / "saved")
    assert load_study(tmp_path / "saved").ruin == analyst.study.ruin


def test_ticked_scenarios_are_the_lines(analyst):
    analyst.tab("Several lines")
    analyst.click_cell("Lines", 1, "Use")
    analyst.type("Paths for all lines", "5000")
    assert analyst.column(walk_exhibits.LINES, "Line") == [
        "Fire",
        "Marine",
        "At least one line",
        "Pooled surplus",
    ]
    fire, _, either, pooled = analyst.column(walk_exhibits.LINES, "Chance of ruin")
    assert pooled < fire < either
    analyst.type("Common shocks a year", "6")
    assert "Fire has 5 claims a year" in analyst.view(walk_exhibits.LINES).result.cause
