import io
from dataclasses import replace

import openpyxl
import pytest

from engine.report.workbook import build_workbook
from engine.study.steps import tail_risk
from tests.engine.tails.studies import pareto_amounts, study_of
from tests.spreadsheets import with_sheets


def test_the_model_sheet_has_the_return_levels_of_the_window_with_their_intervals():
    study = study_of(pareto_amounts(60), 1.1e6)
    study = replace(
        study, basis=replace(study.basis, price_level="indexed"), tail=replace(study.tail, level=0.9)
    )
    sheet = openpyxl.load_workbook(io.BytesIO(build_workbook(with_sheets(study, "Model"))), data_only=True)[
        "Model"
    ]
    rows = list(sheet.values)
    first = [row[0] for row in rows].index("Return period (years)")
    assert [row[0] for row in rows[first + 2 : first + 4]] == ["90% from (EUR)", "90% to (EUR)"]
    for row, column in zip(rows[first + 1 : first + 4], tail_risk.risk_table(study).columns[1:], strict=True):
        assert row[1:7] == pytest.approx(column.values[2:])
