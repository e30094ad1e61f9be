import io
from dataclasses import fields, replace

import numpy as np
import openpyxl
import pytest

from engine.claims.basis import Basis, YearTerms
from engine.core.formats import Missing
from engine.core.notices import Refusal
from engine.pricing.layer import Costs, Layer, Programme
from engine.pricing.renewal_bridge import LayerBridge, matched
from engine.pricing.sensitivity import SensitivityChoices
from engine.report.sheets.registry import SHEETS
from engine.report.workbook import build_workbook
from engine.study.document import Study
from engine.study.renewal import renewal_news, renewed
from engine.study.setting import Setting
from engine.study.steps import model, sensitivity
from tests.engine.tails.studies import pareto_amounts, study_of
from tests.spreadsheets import assert_recalculates

AMOUNTS = pareto_amounts(400)
YEARS = 2011 + np.arange(400) % 10
LOW, HIGH = Layer(5e6, 5e6), Layer(10e6, 10e6)


def study(amounts=AMOUNTS, layers=(LOW, HIGH), threshold=2e6, costs=0.0, **basis):
    return replace(
        study_of(amounts, threshold, "pareto"),
        basis=Basis(**{"price_level": "indexed", **basis}),
        programme=Programme(layers=layers, costs=Costs(costs)),
    )


def by_hand(amounts, threshold=2e6, years=10.0, layer=LOW):
    """The Pareto estimate and its layer integral, with none of the product's code."""
    logs = np.log(amounts[amounts > threshold] / threshold)
    alpha, ends = 1 / logs.mean(), np.array([layer.retention, layer.top]) / threshold
    return len(logs) / years * threshold * float(-np.diff(ends ** (1 - alpha))[0]) / (alpha - 1)


def first_layer(chosen):
    return {each.name: each.figures[0] for each in sensitivity.sensitivity(chosen).rows}


def test_each_row_is_the_price_worked_out_by_hand():
    found, count = first_layer(study()), int((AMOUNTS > 2e6).sum())
    expected = {
        "As chosen": by_hand(AMOUNTS),
        "Threshold up": by_hand(AMOUNTS, AMOUNTS[count // 2]),
        "Threshold down": by_hand(AMOUNTS, AMOUNTS[2 * count]),
        "Largest claim removed": by_hand(AMOUNTS[1:]),
        "Largest claim repeated": by_hand(np.r_[AMOUNTS[0], AMOUNTS]),
        "Young years out": by_hand(AMOUNTS[YEARS < 2019], years=8),
        "Generalised Pareto": first_layer(Setting("tail", "family").put(study(), "gpd"))["As chosen"],
    }
    for sign, rate in (("+", 1.01), ("-", 0.99)):
        threshold = round(2e6 * rate ** (2021 - YEARS[:count]).mean(), -3)
        expected[f"Inflation {sign}1 point"] = by_hand(AMOUNTS * rate ** (2021 - YEARS), threshold)
    assert found == pytest.approx(expected, rel=1e-9)


def test_a_flat_index_moves_as_a_rate_does():
    flat = study(price_level="index", index=tuple((year, 100.0) for year in range(2011, 2022)))
    assert first_layer(flat) == pytest.approx(first_layer(study()), rel=1e-9)


def test_leaving_out_young_years_keeps_next_years_exposure():
    terms = tuple(YearTerms(year, exposure=year - 2010.0) for year in range(2011, 2021))
    found = first_layer(study(year_terms=terms))["Young years out"]
    assert found == pytest.approx(by_hand(AMOUNTS[YEARS < 2019], years=36 / 10))


def test_a_row_that_cannot_be_priced_says_why_and_the_tornado_sorts_the_rest():
    chosen = replace(study(), sensitivity=SensitivityChoices(young_years=10))
    table, plot = sensitivity.sensitivity_table(chosen), sensitivity.tornado_plot(chosen)
    assert table.columns[2].values[-1] == Missing("not priced")
    assert any("No year would be left" in each.text for each in table.notices)
    bars = sorted(pair for each in plot.series for pair in zip(each.x, each.y, strict=True))
    assert [size for _, size in bars] == sorted(table.columns[3].values[1:-1], key=abs)


def test_what_ifs_leave_the_studys_own_model_remembered():
    chosen = study(threshold=2.1e6)
    before = model.loss_model(chosen)
    sensitivity.sensitivity_table(chosen)
    assert model.loss_model(chosen) is before


def renewal():
    last = study(years=(2011, 2019), price_level="rate", inflation=0.02, layers=(LOW, HIGH))
    terms = tuple(YearTerms(year, exposure=100.0) for year in range(2011, 2021))
    layers = (Layer(4e6, 6e6), Layer(5e6, 30e6))
    basis = {"price_level": "rate", "inflation": 0.03, "year_terms": terms, "next_exposure": 110.0}
    return replace(study(layers=layers, threshold=2.5e6, costs=0.1, **basis), previous=last)


def test_each_step_of_the_bridge_is_worked_out_by_hand_and_they_add_up():
    old, new = AMOUNTS * 1.02 ** (2020 - YEARS), AMOUNTS * 1.03 ** (2021 - YEARS)
    on_terms = 1.1 * by_hand(new, 2.5e6, layer=Layer(4e6, 6e6))
    levels = [
        by_hand(old[YEARS < 2020], years=9),
        by_hand(old),
        by_hand(new),
        1.1 * by_hand(new),
        1.1 * by_hand(new, 2.5e6),
        on_terms,
        on_terms / 0.9,
    ]
    continued, added, dropped = bridges = sensitivity.bridges(renewal())
    assert continued.amounts == pytest.approx([levels[0], *np.diff(levels), levels[-1]], rel=1e-9)
    assert (added.amounts[:5], dropped.amounts[-1], dropped.name) == ((0,) * 5, 0, "10m xs 10m (dropped)")
    for each in bridges:
        assert sum(each.amounts[:-1]) == pytest.approx(each.amounts[-1], abs=1e-8)


def test_an_index_that_stopped_last_year_is_chained_on():
    def indexed(last_year, base):
        index = tuple((year, base * 1.02 ** (year - 2011)) for year in range(2011, last_year + 2))
        return study(years=(2011, last_year), price_level="index", index=index)

    last = Setting("basis", "treaty_year").put(indexed(2018, 100.0), 2019)
    bridge = sensitivity.bridges(replace(indexed(2020, 1.0), previous=last))[0]
    assert bridge.levels[1] == pytest.approx(by_hand(AMOUNTS * 1.02 ** (2019 - YEARS)))


def test_a_step_without_a_price_is_counted_with_the_next():
    bridge = LayerBridge("", "", (10.0, Refusal("", "No fit."), 14.0, 14.0, 11.0, 11.0, 12.0))
    assert bridge.amounts == (10, Missing("with next"), 4, 0, -3, 0, 1, 12)
    assert "No fit." in bridge.notices[0].text


def test_layers_are_matched_by_cover_and_not_by_place():
    assert matched((LOW, HIGH), (Layer(3e6, 2e6), Layer(12e6, 9e6), LOW)) == {1: 1, 2: 0}


def test_a_renewal_carries_and_names_sections_that_it_does_not_know():
    last = replace(study(), sensitivity=SensitivityChoices("loss"), alternatives=(Programme("B"),))
    marked = {each.name: object() for each in fields(Study)[8:] if each.name not in ("model", "reserving")}
    carried = renewed(replace(last, **marked))
    assert all(getattr(carried, name) is mark for name, mark in marked.items())
    assert "the choices for sensitivity" in renewal_news(renewed(last))


def test_the_sheet_has_live_changes_that_recalculate():
    others = tuple(sheet.name for sheet in SHEETS if sheet.name != "Sensitivity")
    content = build_workbook(Setting("report", "sheets_left_out").put(renewal(), others))
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Sensitivity"]
    assert sum(cell.data_type == "f" for row in sheet.iter_rows() for cell in row) == 2 * 8 + 2 * 7
    assert_recalculates(content)
