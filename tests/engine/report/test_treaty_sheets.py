from dataclasses import replace
from io import BytesIO

import pytest
from openpyxl import load_workbook

from engine.pricing.exposure.rating import ExposureChoices, RiskBand
from engine.pricing.treaties.registry import TreatyChoices, TreatyEntry
from engine.report.sheets.registry import SHEETS, sheets_for
from engine.report.workbook import build_workbook
from engine.study.example import example_study
from engine.study.steps import exposure, price, treaties

NAMES = {"Treaties", "Exposure"}


def test_the_sheets_appear_with_their_work_and_hold_its_figures():
    study = example_study()
    assert not NAMES & {sheet.name for sheet in sheets_for(study)}
    study = replace(
        study,
        programme=replace(study.programme, layers=study.programme.layers[:1]),
        treaties=TreatyChoices((TreatyEntry("risk_xl", "tower"),), 1000),
        exposure=ExposureChoices((RiskBand(2e7, 1e7),), k=5.0),
        report=replace(study.report, sheets_left_out=tuple({sheet.name for sheet in SHEETS} - NAMES)),
    )
    book = load_workbook(BytesIO(build_workbook(study)))
    for name, figure in (
        ("Treaties", price.layer_results(study)[0].burning_cost.cost),
        ("Treaties", treaties.simulated_years(study).net.mean()),
        ("Exposure", exposure.rating(study, 0).blend),
    ):
        assert pytest.approx(figure) in [cell for row in book[name].values for cell in row]
