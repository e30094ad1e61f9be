import sys

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from engine.study.document import Study
from engine.study.example import example_listing_path, example_study
from gui.application import catch_faults
from gui.theme import tokens
from gui.workspaces import WORKSPACES


@pytest.fixture
def analyst(user):
    user.click("Try the synthetic example")
    return user


def test_the_example_is_one_click_from_the_start(analyst):
    assert analyst.study == example_study()
    assert not analyst.window.session.modified


def test_every_workspace_has_a_key(analyst):
    for number, workspace in enumerate(WORKSPACES, 1):
        analyst.press(f"Ctrl+{number}")
        assert analyst.window.workspace == workspace.key


def test_undo_and_redo(analyst):
    analyst.type("Reporting threshold", "1.1m")
    edited = analyst.study
    analyst.press("Ctrl+Z")
    assert analyst.study == example_study() != edited
    analyst.press("Ctrl+Y")
    assert analyst.study == edited


@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04 cut short", b"no,claims\nhere,at all\n"])
@pytest.mark.parametrize("name", ["bad.xlsx", "bad.tailwright"])
def test_a_bad_file_is_named_and_loses_nothing(analyst, tmp_path, name, content):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    analyst.drop(tmp_path / name)
    assert analyst.message
    assert "fault" not in analyst.message
    assert analyst.study == example_study()


def test_unsaved_work_is_not_lost_by_closing_or_opening(analyst, tmp_path):
    analyst.type("Reporting threshold", "1.1m")
    edited = analyst.study
    analyst.will_answer("cancel")
    analyst.press("Ctrl+N")
    analyst.press("Ctrl+Q")
    analyst.will_answer("save")
    analyst.will_pick(tmp_path / "no such folder" / "a.tailwright")
    analyst.press("Ctrl+Q")
    assert "folder does not exist" in analyst.message
    assert analyst.window.isVisible()
    assert analyst.study == edited
    analyst.will_pick(tmp_path / "a.tailwright")
    analyst.press("Ctrl+N")
    assert analyst.study == Study()
    analyst.press("Ctrl+O")
    assert analyst.study == edited


def test_docks_float_move_reset_and_are_remembered(analyst, new_user):
    dock = analyst.window.page.docks[0]
    dock.setFloating(True)
    analyst.click("Tail")
    assert not dock.isVisible()
    analyst.click("Data")
    assert dock.isVisible()
    dock.setFloating(False)
    analyst.window.page.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
    analyst.window.close()

    again = new_user()
    again.drop(example_listing_path())
    page = again.window.page
    assert page.dockWidgetArea(page.docks[0]) == Qt.DockWidgetArea.RightDockWidgetArea
    again.window.commands["reset_layout"].trigger()
    assert page.dockWidgetArea(page.docks[0]) == Qt.DockWidgetArea.LeftDockWidgetArea


def test_the_theme_is_chosen_from_the_menu(window):
    window.commands["theme_dark"].trigger()
    assert tokens().dark
    window.commands["theme_light"].trigger()
    assert QApplication.palette().window().color().lightness() > 200


@pytest.mark.qt_no_exception_capture
def test_a_fault_in_a_slot_is_logged_and_told(user, monkeypatch, qtbot):
    logged = []
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("gui.jobs.log_fault", lambda error: logged.append(error) or "faults.log")
    catch_faults(user.window)
    QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(lambda: "faults.log" in user.message)
    assert isinstance(logged[0], ZeroDivisionError)
