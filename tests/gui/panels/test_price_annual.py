"""The Annual loss tab by mouse and keys, and the same figures in the saved study and the workbook."""

from dataclasses import replace

import openpyxl
import pytest
from scipy import stats

from engine.report.sheets.registry import SHEETS, sheets_for
from engine.report.workbook import export_workbook
from engine.study.example import example_study_path
from engine.study.file import load_study, save_study
from engine.study.steps import price


def test_a_layer_by_each_method_and_a_pasted_table_of_policies(user, tmp_path):
    user.drop(example_study_path())
    user.click("Price")
    user.tab("Annual loss")
    assert "Annual loss" not in [sheet.name for sheet in sheets_for(user.study)]
    mean = user.figure("Mean annual loss")
    assert mean == pytest.approx(
        price.price_table(user.study, with_intervals=False).column("Model loss").cell(0)
    )
    user.choose("Method", "Simulation")
    assert user.figure("Mean annual loss") == pytest.approx(mean, rel=0.02)
    assert user.figure("Mean annual loss") != mean

    user.choose("Annual loss of", "A table of policies")
    user.paste("Policies", 0, "Policies", "Count\tChance\tAmount\n200\t2%\t50k")
    user.type("Levels", "95%")
    var = 5e4 * stats.binom.ppf(0.95, 200, 0.02)
    assert user.figure("VaR 95%") == pytest.approx(var)
    user.tab("Methods compared")
    assert user.column("Methods compared", "VaR 95%") == pytest.approx(
        [var, 5e4 * stats.poisson.ppf(0.95, 4)]
    )

    save_study(user.study, tmp_path / "saved.tailwright")
    study = load_study(tmp_path / "saved.tailwright")
    assert study.annual == user.study.annual
    others = tuple(sheet.name for sheet in SHEETS if sheet.name != "Annual loss")
    export_workbook(replace(study, report=replace(study.report, sheets_left_out=others)), tmp_path / "b.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "b.xlsx")["Annual loss"].iter_rows(values_only=True)
    assert next(row for row in rows if row[0] == "95%")[2] == pytest.approx(var)
