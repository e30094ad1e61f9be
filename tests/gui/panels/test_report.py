from PySide6.QtWidgets import QLabel

from engine.study.example import example_study
from tests.spreadsheets import named, opened, texts


def test_the_workbook_says_what_the_workspace_showed(user, tmp_path):
    user.window.session.start(example_study())
    user.click("Report")
    user.type("Prepared by", "<b>Pricing team</b>")
    user.will_pick(tmp_path / "report.xlsx")
    user.click("Export workbook")

    workbook = opened((tmp_path / "report.xlsx").read_bytes())
    shown = [label.text() for label in user.window.findChildren(QLabel) if label.isVisible()]
    assert "<b>Pricing team</b>" in texts(workbook["Summary"])
    assert set(workbook.sheetnames) <= set(shown)
    assert next(text for text in shown if "as-if; complete from" in text) in texts(workbook["Summary"])
    premium = user.column("Layer prices", "Pure premium")[0]
    assert abs(named(workbook, "Premium_1").value / premium - 1) < 1e-14
