"""A broker's workbook priced, reviewed and sent out; its terms changed twice; then renewed a year on."""

from datetime import date, datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from PySide6.QtWidgets import QLineEdit

from tests.spreadsheets import assert_recalculates, opened

MOTOR = Path(__file__).parents[4] / "shared" / "reference" / "workbooks" / "motor-renewal.xlsx"
THRESHOLD = 2.5e6
# Limit, attachment, annual deductible, and reinstatements at 100% (None: unlimited and free).
TOWER = [(2.5e6, 2.5e6, 2.5e6, None), (5e6, 5e6, 0, 3), (15e6, 10e6, 0, 1)]


def by_hand(path, tower):
    """Burning cost, model loss and pure premium from the file itself, without the engine."""
    book = openpyxl.load_workbook(path, data_only=True)
    claims = [(row[1], row[8]) for row in book["Large losses"].values if isinstance(row[1], int)]
    premium, index = ({row[0]: row[1] for row in book[name].values} for name in ("Premium income", "Index"))
    years, amounts = np.array([each for each in claims if each[0] != 2001]).T
    treaty = max(year for year, _ in claims) + 1
    exposure = sum(premium[y] / index[y] for y in set(years)) / (premium[treaty] / index[treaty])
    large = amounts[amounts > THRESHOLD]
    alpha, rate = len(large) / np.log(large / THRESHOLD).sum(), len(large) / exposure
    figures = []
    for limit, attachment, deductible, reinstatements in tower:
        cover = np.inf if reinstatements is None else (reinstatements + 1) * limit
        losses = np.clip(amounts - attachment, 0, limit)
        burnt = sum(np.clip(losses[years == y].sum() - deductible, 0, cover) for y in set(years))
        edges = attachment + (np.arange(1000) + 0.5) * limit / 1000
        chances = -np.diff([1, *(THRESHOLD / edges) ** alpha, 0])
        annual = np.fft.irfft(np.exp(rate * (np.fft.rfft(chances, 2**16) - 1)))
        paid = np.clip(np.arange(2**16) * limit / 1000 - deductible, 0, cover)
        reinstated = annual @ np.minimum(paid / limit, reinstatements or 0)
        figures.append((burnt / exposure, annual @ paid, annual @ paid / (1 + reinstated)))
    return np.array(figures)


def shown(user, premium="Pure premium"):
    return np.array([user.column("Layer prices", each) for each in ("Burning cost", "Model loss", premium)]).T


def a_year_later(path):
    book = openpyxl.load_workbook(MOTOR, data_only=True)
    losses = book["Large losses"]
    losses.delete_rows(376, 3)
    for n, amount in enumerate((1.4e6, 3.1e6, 8.4e6), 1):
        day = datetime(2002, n, 15)
        losses.append((f"M02/{n}", 2002, day, day, "Van", "Open", 0, amount, amount))
    book["Premium income"].append((2003, 1.3e9, 3.7e6, "Estimate"))
    book["Index"].append((2003, 155))
    book.save(path)
    return path


def numbers(sheet):
    return [cell for row in sheet.values for cell in row if isinstance(cell, int | float)]


@pytest.mark.skipif(not MOTOR.exists(), reason="needs the motor renewal workbook")
def test_motor_renewal(user, tmp_path):
    user.drop(MOTOR)
    assert (user.figure("Claims"), user.figure("Total")) == (371, 827_577_453)
    user.type("As-at date", "31 December 2001")
    assert user.study.basis.as_at == date(2001, 12, 31)
    user.choose("Price level", "Already indexed")
    user.tab("Other sheets")
    for step in ("Use this index", "Restate by the study's index", "Use this premium", "Use this programme"):
        user.click(step)
    user.tab("As-if")
    user.type_cell("Years", 13, "Why left out", "Most claims are still to emerge")
    user.click("Tail")
    user.type("Amount", "2.5m")
    user.choose("Family used for prices", "Pareto")
    user.click("Price")
    assert shown(user) == pytest.approx(by_hand(MOTOR, TOWER), rel=1e-4)

    user.type_cell("Layers", 1, "Reinstatements", "1@100%")
    tower = [TOWER[0], (5e6, 5e6, 0, 1), TOWER[2]]
    assert shown(user) == pytest.approx(by_hand(MOTOR, tower), rel=1e-4)
    user.type_cell("Layers", 2, "Layer", "10m xs 10m")
    tower[2] = (10e6, 10e6, 0, 1)
    expected = by_hand(MOTOR, tower)
    assert shown(user) == pytest.approx(expected, rel=1e-4)

    user.will_pick(tmp_path / "terms.xlsx")
    user.click("Report")
    user.click("Export for sending out")
    assert "pure premiums" in user.message
    user.click("Price")
    user.tab("Premium")
    user.type("Brokerage", "10%")
    quoted = shown(user, "Premium")[:, 2]
    assert quoted == pytest.approx(expected[:, 2] / 0.9, rel=1e-4)

    user.click("Report")
    user.type("Reviewed by", "Chief actuary")
    user.click("Export for sending out")
    assert "pure premiums" not in user.message
    (sent,) = opened((tmp_path / "terms.xlsx").read_bytes())
    terms = {0, 2.5e6, 5e6, 10e6, 20e6}
    rates = quoted / [limit for limit, *_ in tower]
    assert [cell for cell in numbers(sent) if cell not in terms] == pytest.approx([*quoted, *rates])
    user.will_pick(tmp_path / "report.xlsx")
    user.click("Export workbook")
    report = opened((tmp_path / "report.xlsx").read_bytes())
    assert all(pytest.approx(each) in numbers(report["Summary"]) for each in quoted)
    assert_recalculates(tmp_path / "report.xlsx")

    user.click("Data")
    user.type("Treaty year", "next")
    user.will_pick(later := a_year_later(tmp_path / "2003.xlsx"))
    user.window.documents.renew()
    user.wait()
    assert user.find(QLineEdit, "Treaty year").text() == ""
    user.tab("Other sheets")
    user.click("Use this index")
    user.click("Use this premium")  # restated, as last year, without being told again
    user.click("Price")
    renewed = shown(user, "Premium")
    assert renewed == pytest.approx(by_hand(later, tower) / [1, 1, 0.9], rel=1e-4)
    user.tab("Sensitivity")
    user.tab("Since last year")
    for name, before, now in zip(("2.5m xs 2.5m", "5m xs 5m"), quoted, renewed[:, 2], strict=False):
        first, *steps, last = user.column("Renewal bridge", name)
        assert (first, first + sum(steps), last) == pytest.approx((before, now, now))
