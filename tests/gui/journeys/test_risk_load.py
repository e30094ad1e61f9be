import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTableView

from engine.pricing.layer import Layer, Programme
from engine.pricing.principles.registry import Principle
from engine.report.workbook import export_workbook
from engine.study.example import example_study
from engine.study.setting import Setting
from engine.study.steps import price

SD, EXPONENTIAL, HAZARD = 2, 6, 12


def open_tab(user):
    layers = (Layer(5e6, 5e6, (1.0,)), Layer(float("inf"), 1e7))
    programme = Programme(layers=layers, payment_pattern=(0.5, 0.5), future_inflation=0.04)
    user.window.session.start(Setting("programme").put(example_study(), programme))
    user.click("Price")
    user.tab("Principles")
    return user.find(QTableView, "Principles")


def test_a_ticked_row_loads_the_programme(user, tmp_path):
    view = open_tab(user)
    user.type_cell("Principles", SD, "a", "0.35")
    cell = view.visualRect(view.model().index(SD, 0))
    QTest.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(cell.left() + 16, cell.center().y())
    )
    user.wait()
    assert user.study.programme.costs.loading == Principle("standard_deviation", 0.35)
    loaded = user.figure("With the risk load")
    assert loaded == pytest.approx(user.figure("Expected loss") + 0.35 * user.figure("Standard deviation"))
    tower = price.layer_results(user.study)[0].price
    assert tower.expected_loss + tower.risk_load == pytest.approx(loaded)

    report = Setting("report", "sheets_left_out").put(user.study, ("Tail", "Sensitivity", "Annual loss"))
    export_workbook(report, tmp_path / "book.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "book.xlsx")["Principles"].iter_rows(values_only=True)
    assert pytest.approx(loaded) in next(row for row in rows if "in use" in row)

    user.type_cell("Principles", SD, "a", "0.1")
    assert user.study.programme.costs.loading.a == 0.1


def test_bad_text_and_refusals_give_their_reasons(user):
    model = open_tab(user).model()
    before = user.study
    user.type_cell("Principles", HAZARD, "a", "-2")
    assert user.study == before
    assert "0 or more" in model.index(HAZARD, 2).data(Qt.ItemDataRole.ToolTipRole)
    user.choose("Layer", "unl xs 10m")
    assert model.index(EXPONENTIAL, 5).data() == "infinite"
    assert "limit" in model.index(EXPONENTIAL, 5).data(Qt.ItemDataRole.ToolTipRole)
