from dataclasses import replace

import pytest

from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.pricing.layer import Costs, Programme
from engine.pricing.terms import read_layer
from engine.study.example import example_study
from engine.study.setting import Setting
from engine.study.steps import model, price


def with_layers(*texts):
    return replace(example_study(), programme=Programme(layers=tuple(map(read_layer, texts))))


def test_nothing_is_priced_until_the_price_level_is_confirmed():
    study = Setting("basis", "price_level").put(example_study(), None)
    for step in (model.loss_model, price.price_table):
        with pytest.raises(Refusal) as raised:
            step(study)
        assert raised.value.code == "basis.unconfirmed"


def test_one_refused_layer_leaves_the_others():
    table = price.price_table(with_layers("1k xs 1k", "5m xs 5m 1@100%"))
    low, loss, high = (table.column(name).values for name in ("90% from", "Model loss", "90% to"))
    assert isinstance(loss[0], Missing)
    assert low[1] < loss[1] < high[1]
    assert (table.notices[0].code, table.notices[0].subject) == ("price.below_reporting", "1k xs 1k")


def test_a_refused_fit_leaves_the_burning_cost_and_gives_its_cause_once():
    table = price.price_table(Setting("tail", "threshold").put(example_study(), 1e12))
    assert table.column("Burning cost").cell(0) > 0
    assert isinstance(table.column("Pure premium").cell(0), Missing)
    assert [notice.code for notice in table.notices].count("tail.above_all_claims") == 1


def test_gaps_overlaps_and_unit_slips_are_pointed_out():
    results = price.layer_results(with_layers("2m xs 3m", "5m xs 5m", "5m xs 8m", "5bn xs 50bn"))
    tower = {"price.gap", "price.overlap", "price.far_above"}
    found = [{notice.code for notice in result.notices} & tower for result in results]
    assert found == [set(), set(), {"price.overlap"}, {"price.gap", "price.far_above"}]
    assert all(notice.subject == result.name for result in results for notice in result.notices)


def test_the_details_add_up_to_the_premium():
    study = Setting("programme", "costs").put(example_study(), Costs(0.1, 0.05))
    columns = (*price.risk_table(study).columns, *price.bridge_table(study).columns)
    figure = {column.heading: column.cell(0) for column in columns}
    assert figure["Premium"] == pytest.approx(
        figure["Model loss"] - figure["Less reinstatements"] + figure["Brokerage"] + figure["Expenses"]
    )
