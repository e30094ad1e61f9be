from dataclasses import replace

import pytest

from engine.pricing.layer import Costs
from engine.study.example import example_study
from engine.study.setting import Setting
from engine.study.steps import price


def test_the_table_the_tornado_and_the_bridge_follow_the_form(user):
    last = example_study()
    user.window.session.start(replace(Setting("programme", "costs").put(last, Costs(0.2)), previous=last))
    user.click("Price")
    user.tab("Sensitivity")
    name, priced = last.programme.layer_names[1], price.layer_results(user.study)[1].price
    assert user.column("Sensitivity by layer", name)[0] == priced.commercial_premium
    user.type("Step in inflation", "2")
    assert "Inflation +2 points" in user.column("Sensitivity by layer", "Choice")
    user.choose("Layer plotted", name)
    assert "Inflation +2 points" in user.view(f"What moves {name}").result.y.categories
    user.tab("Since last year")
    assert user.column("Renewal bridge", name)[-2] == pytest.approx(0.2 * priced.commercial_premium)
    user.choose("Figure", "Model loss")
    assert user.column("Renewal bridge", name)[-2:] == [0, priced.expected_loss]
