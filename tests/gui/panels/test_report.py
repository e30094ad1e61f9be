from PySide6.QtWidgets import QCheckBox, QLabel

from engine.study.example import example_study
from tests.spreadsheets import named, opened, texts, with_sheets


def test_the_workbook_says_what_the_workspace_showed(user, qtbot, tmp_path):
    def shown():
        return [label.text() for label in user.window.findChildren(QLabel) if label.isVisible()]

    user.window.session.start(with_sheets(example_study(), "Claims", "Model", "Pricing"))
    user.click("Report")
    user.type("Prepared by", "<b>Pricing team</b>")
    qtbot.waitUntil(lambda: "<b>Pricing team</b>" in shown())
    basis = next(text for text in shown() if "as-if; complete from" in text)
    rate = user.column("Layer prices", "Rate on line")[0]
    user.click("Claims")
    user.click("Principles")
    assert user.study.principles.in_workbook
    user.click("Principles")
    user.click("Burning cost")
    assert not user.find(QCheckBox, "Audit", QCheckBox.text).isEnabled()
    user.tab("Burning cost")
    burning = user.column("What each layer would have paid in an average year", "Burning cost (EUR)")[0]
    user.will_pick(tmp_path / "report.xlsx")
    user.click("Export workbook")

    workbook = opened((tmp_path / "report.xlsx").read_bytes())
    assert workbook.sheetnames[:6] == ["Summary", "Inputs", "Burning cost", "Model", "Pricing", "Audit"]
    assert basis in texts(workbook["Summary"])
    assert "<b>Pricing team</b>" in texts(workbook["Summary"])
    assert abs(named(workbook, "Rate_on_line_1").value / rate - 1) < 1e-14
    assert abs(named(workbook, "Burning_cost_1").value / burning - 1) < 1e-14

    user.tab("For sending out")
    premium = user.column("Terms and prices", "Up-front premium")[0]
    user.will_pick(tmp_path / "terms.xlsx")
    user.click("Export for sending out")
    (sheet,) = opened((tmp_path / "terms.xlsx").read_bytes())
    assert abs({row[0]: row[1] for row in sheet.values}["Up-front premium (EUR)"] / premium - 1) < 1e-14
