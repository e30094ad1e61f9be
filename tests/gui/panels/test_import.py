import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QTableView

from engine.pricing.layer import Layer
from gui.panels.data.question import QuestionCard

PLAIN = "Claim no;Year;Paid;Fees;Status\nA1;2020;100;1;Open\nA2;2021;200;2;Open\nA3;2021;tbc;3;Open\n"
DOUBTFUL = "Claim no;Year;Amount\nA1;2020;1,200\nA2;2021;3,400\n"


@pytest.fixture
def listed(user, tmp_path):
    def drop(text, name="claims.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        user.drop(tmp_path / name)
        return tmp_path / name

    return drop


def amounts(user):
    return user.study.listing.claims.amounts.tolist()


def card(user):
    return user.window.findChild(QuestionCard)


def test_a_question_quotes_its_cells_and_undo_leads_back_to_it(user, listed):
    listed(DOUBTFUL)
    assert "Row 2: 1,200" in card(user).cells.text()
    user.click("Decimal point: 1,200 is 1200")
    assert amounts(user) == [1200, 3400]
    assert not card(user).isVisible()
    user.choose("Decimal mark", "Comma: 1.200,50")
    assert amounts(user) == [1.2, 3.4]
    user.press("Ctrl+Z")
    assert user.find(QComboBox, "Decimal mark").currentText() == "Point: 1,200.50"
    user.press("Ctrl+Z")
    user.click("Read the claims")
    assert "1,200" in card(user).cause.text()


def test_columns_are_added_and_roles_changed(user, listed):
    listed(PLAIN)
    assert user.find(QTableView, "Sheet").table.column("Set aside").values == ["", "", "Unreadable amount"]
    user.choose("Amount", "Paid + Fees")
    assert amounts(user) == [101, 202]
    user.choose("Role of Status", "Description")
    assert user.study.listing.claims.descriptions.tolist() == ["Open", "Open"]


def test_a_reading_that_fails_can_be_withdrawn(user, listed):
    listed(PLAIN)
    user.choose("Role of Status", "Amount")
    assert amounts(user) == [100, 200]
    user.click("Keep the previous reading")
    assert user.find(QComboBox, "Role of Status").currentText() == "Status"


def test_another_unit_clears_the_threshold_and_says_so(user, listed):
    listed(PLAIN)
    user.type("Reporting threshold", "50")
    user.choose("Price level", "Already indexed")
    user.choose("Unit", "Thousands")
    assert amounts(user) == [100_000, 200_000]
    assert user.study.basis.reporting_threshold is None
    assert user.study.basis.price_level is None
    assert "unit changed" in user.message
    user.press("Ctrl+Z")
    assert (amounts(user), user.study.basis.reporting_threshold) == ([100, 200], 50)


def test_a_rate_brings_in_another_currency(user, listed):
    listed("Claim no,Year,Amount,Currency\nA1,2020,100,EUR\nA2,2020,50,EUR\nA3,2021,200,USD\n")
    user.click("EUR (2 rows)")
    assert amounts(user) == [100, 50]
    user.type("1 USD in EUR", "0.9")
    assert amounts(user) == [100, 50, 180]


def test_claims_are_pasted_on_the_start_screen_only(user):
    QApplication.clipboard().setText("")
    user.click("Paste claims")
    assert "nothing to paste" in user.message
    QApplication.clipboard().setText("Year\tAmount\n2020\t10\n2021\t20\n")
    user.press("Ctrl+V")
    QApplication.clipboard().setText("Year\tAmount\n2020\t99\n")
    user.press("Ctrl+V")
    assert amounts(user) == [10, 20]


def test_formulas_and_markup_stay_text(user, listed):
    long = "<b>x</b> and enough words to need a tooltip"
    listed(f"Year;Amount;Description;<b>x</b>\n2020;10;=1+1;a\n2021;20;{long};b\n")
    model = user.find(QTableView, "Sheet").model()
    assert [model.index(row, 3).data() for row in (0, 1)] == ["=1+1", long]
    shown = QTextDocument()
    shown.setHtml(model.index(1, 3).data(Qt.ItemDataRole.ToolTipRole))
    assert shown.toPlainText() == long
    shown.setHtml(user.find(QComboBox, "Role of <b>x</b>").toolTip())
    assert "<b>x</b>" in shown.toPlainText()
    assert {each.textFormat() for each in card(user).findChildren(QLabel)} == {Qt.TextFormat.PlainText}


def test_a_reopened_study_finds_its_file_and_no_other(user, new_user, listed, tmp_path):
    path = listed(PLAIN)
    user.will_pick(tmp_path / "study.tailwright")
    user.press("Ctrl+S")
    later = new_user()
    later.drop(tmp_path / "study.tailwright")
    later.tab("Sheet")
    (tmp_path / "other.csv").write_text(DOUBTFUL)
    later.will_pick(tmp_path / "other.csv")
    later.click("Locate the file…")
    assert "not the file" in later.message
    later.will_pick(path)
    later.click("Locate the file…")
    assert len(later.find(QTableView, "Sheet").table) == 3
    assert not later.window.session.modified


def test_index_premium_and_programme_come_from_other_sheets(user, tmp_path):
    book = openpyxl.Workbook()
    for name, rows in {
        "Losses": [("Claim no", "Year", "Incurred"), ("A1", 2020, 3e6), ("A2", 2021, 4e6)],
        "GNPI": [("In EUR 000",), (), ("Year", "Risks", "Premium"), (2020, 7, 100), (2021, 8, 110),
                 ("2022 (est.)", 9, 150), ("Total", 24, 360)],
        "Wages": [("Year", "Index"), (2020, 100), (2021, 110), (2022, 121)],
        "Layers": [("Limit", "Retention", "Reinstatements", "Reinstatement premium (%)"), (5e6, 2e6, 2, 50)],
    }.items():  # fmt: skip
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "renewal.xlsx")
    user.drop(tmp_path / "renewal.xlsx")
    user.tab("Other sheets")
    user.click("Use this index")
    assert user.study.basis.price_level is None
    user.click("Restate by the study's index")
    user.click("Use this premium")
    assert [each.exposure for each in user.study.basis.year_terms] == pytest.approx([121_000, 121_000])
    assert user.study.basis.next_exposure == pytest.approx(150_000)
    user.click("Use this programme")
    assert user.study.programme.layers == (Layer(5e6, 2e6, (0.5, 0.5)),)
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert (user.study.basis.year_terms, user.study.basis.next_exposure) == ((), None)
    assert dict(user.study.basis.index)[2022] == 121
