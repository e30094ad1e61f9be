from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton
from pytestqt.qtbot import QtBot

from engine.study.example import example_study
from engine.study.steps import counts
from gui.panels.reserve.pricing import pricing_tab
from gui.session import Session


def test_one_click_develops_the_count_and_one_undo_takes_it_back(qtbot: QtBot) -> None:
    session, before = Session(), example_study()
    session.start(before)
    tab = pricing_tab(session)
    qtbot.addWidget(tab)
    tab.show()
    use = next(each for each in tab.findChildren(QPushButton) if each.text() == "Use in pricing")
    qtbot.waitUntil(use.isEnabled, timeout=20_000)
    assert session.study == before
    QTest.mouseClick(use, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: use.text() == "In use in pricing" and not session.jobs.running, timeout=20_000)
    assert counts.count(session.study).frequency.mean > counts.count(before).frequency.mean
    session.history.undo()
    assert session.study == before
    qtbot.waitUntil(lambda: use.isEnabled() and not session.jobs.running, timeout=20_000)
