import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu

from gui.navigation import holds_focus, in_view, tab_stops
from gui.widgets.plot_view import PlotView


@pytest.fixture
def at_tail(user):
    user.click("Try the synthetic example")
    user.press("Ctrl+2")
    return user


def test_tab_visits_every_control_once_and_comes_round(at_tail):
    stops = tab_stops(at_tail.window)
    stops[0].setFocus()
    visited = []
    for _ in stops:
        visited.append(QApplication.focusWidget())
        QTest.keyClick(visited[-1], Qt.Key.Key_Tab)
    assert visited == stops
    assert stops[0].hasFocus()
    inputs = [stop for stop in visited if at_tail.window.page.docks[0].isAncestorOf(stop)]
    assert visited[: len(inputs)] == inputs


def test_keys_turn_tabs_and_panes_and_saving_keeps_the_place(at_tail, tmp_path):
    window = at_tail.window
    at_tail.press("Ctrl+PgUp")
    assert window.main_tabs().currentIndex() == window.main_tabs().count() - 1
    field = in_view(window.page.docks[0], QLineEdit)[0]
    field.setFocus()
    at_tail.will_pick(tmp_path / "kept.tailwright")
    at_tail.press("Ctrl+S")
    assert field.hasFocus()
    at_tail.press("F6")
    assert holds_focus(window.page.centralWidget())
    at_tail.press("Shift+F6")
    assert holds_focus(window.page.docks[0])


def test_keys_zoom_pan_and_reset_a_plot_without_editing_the_study(at_tail):
    plot, study = in_view(at_tail.window, PlotView)[0], at_tail.study
    whole = plot.frame.x
    QTest.keyClick(plot, Qt.Key.Key_Plus)
    zoomed = plot.frame.x
    assert zoomed.width == pytest.approx(whole.width / 1.25)
    QTest.keyClick(plot, Qt.Key.Key_Right, Qt.KeyboardModifier.ControlModifier)
    assert plot.frame.x.low > zoomed.low
    QTest.keyClick(plot, Qt.Key.Key_0)
    assert plot.frame.x == whole
    assert at_tail.study is study


def test_the_panel_menu_presses_the_buttons_in_view(user):
    user.press("Ctrl+5")
    menu = user.window.menuBar().findChildren(QMenu)
    panel = next(each for each in menu if each.title() == "&Panel")

    def entries():
        panel.aboutToShow.emit()
        return {action.text(): action for action in panel.actions()}

    assert not entries()["Delete"].isEnabled()
    entries()["Add"].trigger()
    user.wait()
    assert entries()["Delete"].isEnabled()
