from dataclasses import replace

import pytest

from engine.pricing.layer import Layer, Programme
from engine.pricing.retention.estimators import ph_premium
from engine.study.example import example_study
from engine.study.steps import tail


def test_typed_choices_reach_the_premiums_and_the_study(user):
    user.window.session.start(example_study())
    user.click("Price")
    user.tab("High retention")
    user.type("Claims above it, k", "60")
    user.type("Distortion p", "1.1")
    expected = ph_premium(tail.ranked(user.study), "pot", 1.1, count=60)
    title = "Proportional hazard premium per claim, p = 1.1"
    assert user.column(title, "Premium")[0] == pytest.approx(expected.premium)
    assert user.column(title, "Upper 95%")[0] == pytest.approx(expected.interval[1])
    user.tab("Net premium")
    user.type("Limit of the net premium", "2m")
    assert "a limit of 2m" in user.view("Net premium per claim against retention").result.help
    user.click("Include in the workbook")
    assert user.study.high_retention.in_workbook


def test_the_bootstrap_can_be_chosen_in_place_of_the_profile(user):
    study = example_study()
    user.window.session.start(replace(study, programme=Programme(layers=(Layer(5e6, 5e6),))))
    user.click("Price")
    assert "profile likelihood" in user.view("Layer prices").result.column("90% to").help
    user.tab("Risk")
    user.choose("Intervals of a Pareto or GPD tail", "Bootstrap")
    assert user.study.interval_method == "bootstrap"
    assert "simulated listings" in user.view("Layer prices").result.column("90% to").help
