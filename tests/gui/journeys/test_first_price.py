"""From a dropped listing to a workbook, by mouse and keys; then the same figures everywhere."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

import main
from engine.study.example import example_listing_path
from tests.spreadsheets import assert_recalculates, opened

FIGURES = {"burning_cost": "Burning cost", "expected_loss": "Model loss", "premium": "Pure premium"}


def prices(user):
    return {key: user.column("Layer prices", heading) for key, heading in FIGURES.items()}


def test_from_listing_to_workbook_and_back(user, new_user, tmp_path):
    user.drop(example_listing_path())
    claims = user.study.listing.claims
    assert user.figure("Claims") == len(claims) > 300
    first, last = claims.period
    user.type("Years observed", f"{first}-{last - 1}")
    user.type("Reporting threshold", f"{claims.amounts.min():.0f}")
    user.choose("Price level", "Already indexed")

    user.click("Tail")
    user.drag("Mean excess", "threshold", -20)
    assert user.study.tail.threshold is not None
    user.type("Amount", "1.5m")
    user.choose("Family used for prices", "Pareto")

    user.click("Price")
    user.click("Add layer")
    user.type_cell("Layers", 0, "Layer", "3m xs")
    user.type_cell("Layers", 0, "Layer", "3m xs 2m")
    user.click("Add layer")
    user.type_cell("Layers", 1, "Layer", "5m xs 5m")
    user.type_cell("Layers", 1, "Reinstatements", "2@100%")
    shown = prices(user)

    amounts, years = claims.amounts[claims.years < last], last - first
    large = amounts[amounts > 1.5e6]
    alpha = len(large) / np.log(large / 1.5e6).sum()
    per_claim = 1.5e6**alpha * (2e6 ** (1 - alpha) - 5e6 ** (1 - alpha)) / (alpha - 1)
    assert shown["expected_loss"][0] == pytest.approx(len(large) / years * per_claim, rel=1e-9)
    assert shown["burning_cost"][0] == pytest.approx(np.clip(amounts - 2e6, 0, 3e6).sum() / years)
    assert shown["premium"][1] < shown["expected_loss"][1] < user.column("Layer prices", "90% to")[1]

    user.click("Report")
    user.will_pick(tmp_path / "report.xlsx")
    user.click("Export workbook")
    assert "report.xlsx" in user.message
    user.will_pick(tmp_path / "motor.tailwright")
    user.press("Ctrl+S")
    user.will_answer("cancel")
    user.press("Ctrl+Q")
    assert not user.window.isVisible()

    colleague = new_user()
    colleague.press("Ctrl+O")
    colleague.click("Price")
    assert prices(colleague) == shown

    command = [sys.executable, main.__file__, "run", tmp_path / "motor.tailwright", "--json"]
    layers = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["layers"]
    assert {key: [layer[key] for layer in layers] for key in FIGURES} == shown

    summary = opened((tmp_path / "report.xlsx").read_bytes())["Summary"]
    written = [cell for row in summary.values for cell in row if isinstance(cell, int | float)]
    for figure in (figure for column in shown.values() for figure in column):
        assert any(math.isclose(figure, cell, rel_tol=1e-12) for cell in written)
    assert_recalculates(tmp_path / "report.xlsx")
