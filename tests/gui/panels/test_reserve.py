import json
from itertools import pairwise
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel

from engine.reserving.source import TriangleSource
from engine.reserving.valuations import Valuations
from engine.study.steps import reserving
from gui.widgets.triangle_view import Look, TriangleView

CASES = Path(__file__).parents[4] / "shared" / "reference" / "reserving.json"
ZEROS = [(0, 100, 150, 150), (50, 100, 150), (0, 80), (40,)]
LEFT = Qt.MouseButton.LeftButton


def published(first_cell):
    if not CASES.is_file():
        pytest.skip("the published triangles do not lie beside the checkout")
    triangles = (
        case["inputs"]["triangle"] for case in json.loads(CASES.read_text()) if case["kind"] == "mack"
    )
    return next(rows for rows in triangles if rows[0][0] == first_cell and len(rows) == len(rows[0]) == 10)


def paste(user, rows, answer="Cumulative"):
    lines = [["Origin", *(12 * (age + 1) for age in range(len(rows[0])))]]
    lines += [[2001 + place, *row] for place, row in enumerate(rows)]
    QApplication.clipboard().setText("\n".join("\t".join(map(str, line)) for line in lines))
    user.click("Reserve")
    user.click("Paste triangle")
    user.click(answer)


def click(user, name, row, column, twice=False):
    view = user.find(TriangleView, name)
    middle = view.visualRect(view.model().index(row, column)).center()
    QTest.mouseClick(view.viewport(), LEFT, pos=middle)
    if twice:
        QTest.mouseDClick(view.viewport(), LEFT, pos=middle)
    user.wait()
    return view


def entry(user, name, row, column):
    return user.find(TriangleView, name).matrix.entry(row, column)


@pytest.mark.parametrize("answer", ["Cumulative", "Incremental"])
@pytest.mark.parametrize(
    ("first_cell", "figures", "phi", "sd"),
    [
        pytest.param(5012, (52_135, 26_909, 25_182), 983.6, 18_900, id="RAA"),
        pytest.param(357_848, (18_680_856, 2_447_095, 1_778_968), 52_601, 3_005_000, id="Taylor-Ashe"),
    ],
)
def test_a_published_triangle_pasted(user, answer, first_cell, figures, phi, sd):
    rows = published(first_cell)
    if answer == "Incremental":
        rows = [[after - before for before, after in pairwise([0, *row])] for row in rows]
    paste(user, rows, answer)
    shown = [user.figure(caption) for caption in ("IBNR", "Standard error", "One-year error")]
    assert shown == pytest.approx(figures, abs=0.5)
    user.tab("Bootstrap")
    assert user.column("Percentiles of the reserve", "Bootstrap")[1] == pytest.approx(sd, rel=0.04)
    assert reserving.bootstrap(user.study).phi == pytest.approx(phi, rel=1e-4)


def test_a_click_excludes_a_ratio_and_undo_brings_it_back(user):
    paste(user, ZEROS)
    assert user.figure("IBNR") == pytest.approx(336)
    assert entry(user, "Triangle", 0, 0).value == 0
    assert entry(user, "Triangle", 3, 1).look == Look.FUTURE
    user.tab("Factors")
    assert entry(user, "Factors", 6, 0).value == pytest.approx(5.6)
    click(user, "Link ratios", 3, 0)
    assert user.study.reserving.development.excluded == ()
    click(user, "Link ratios", 0, 0)
    assert entry(user, "Link ratios", 0, 0).look == Look.STRUCK
    assert user.figure("IBNR") == pytest.approx(40 + 40 * 3.6 * 1.5 - 40)
    user.press("Ctrl+Z")
    assert user.figure("IBNR") == pytest.approx(336)


def test_factors_and_the_tail_are_typed_pasted_and_deleted(user):
    paste(user, [(100, 200, 300), (100, 200), (100,)])
    user.tab("Factors")
    user.type_cell("Factors", 6, "12-24", "0")
    assert any("above 0" in each.text() for each in user.window.findChildren(QLabel) if each.isVisible())
    user.type_cell("Factors", 6, "12-24", "3")
    user.type_cell("Factors", 6, "Tail", "1.1")
    assert user.figure("Ultimate") == pytest.approx(1.1 * (300 + 300 + 450))
    QTest.keyClick(click(user, "Factors", 6, 0), Qt.Key.Key_Delete)
    user.wait()
    assert user.figure("Ultimate") == pytest.approx(1.1 * 900)
    QApplication.clipboard().setText("1.5\t1.2\t1.1\t1.05")
    QTest.keySequence(click(user, "Factors", 6, 0), QKeySequence.StandardKey.Paste)
    user.wait()
    assert entry(user, "Factors", 6, 2).value == pytest.approx(1.155)
    user.type("Typed pattern", "-, 1.2, 1.1")
    assert entry(user, "Factors", 7, 0).value == pytest.approx(2 * 1.2 * 1.1)


def test_one_origin_takes_another_method(user):
    paste(user, [(100, 200, 300), (100, 200), (100,)])
    user.tab("Selection")
    user.paste("Selection by origin", 0, "Exposure", "1000\n1000\n2000")
    user.type("Prior loss a unit of exposure", "0.3")
    options = user.click_cell("Selection by origin", 2, "Method").findChild(QComboBox).view()
    options.setCurrentIndex(options.model().index(2, 0))
    QTest.keyClick(options, Qt.Key.Key_Return)
    user.wait()
    user.tab("Results")
    assert user.column("Results by origin", "IBNR") == pytest.approx([0, 100, 400, 500])


def test_a_double_click_shows_the_claims_of_a_cell(user):
    records = [("a", 2020, 2020, 10), ("b", 2020, 2021, 30), ("c", 2021, 2021, 5)]
    source = TriangleSource("claims", Valuations.of_years(records))
    user.window.session.start(reserving.with_source(user.study, source))
    user.click("Reserve")
    click(user, "Triangle", 0, 1, twice=True)
    assert user.column("Claims of 2020 at 24 months", "Claim") == ["b", "a"]
