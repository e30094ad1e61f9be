"""Every workspace and tab, in the room that 1920x1080 at 150% leaves under a title bar and a task bar."""

import pytest
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QLineEdit, QTabBar

from gui.help.topics import TOPICS
from gui.navigation import in_view
from gui.widgets.text import button, label
from gui.workspaces import WORKSPACES
from tests.gui.looks import every_tab, faults

ROOM = QSize(1280, 650)


@pytest.mark.parametrize("full", [False, True], ids=["empty", "example"])
@pytest.mark.parametrize("key", [workspace.key for workspace in WORKSPACES])
def test_nothing_is_clipped_unnamed_or_out_of_reach(user, key, full):
    window = user.window
    window.resize(ROOM)
    if full:
        window.documents.open_example()
        user.wait()
    window.show_workspace(key)
    user.wait()
    if full and key == "lab":
        user.click("Add")
    found, main_tabs = {}, {""}
    for way in every_tab(user):
        user.wait()
        # A widget shown before it has a parent is a window, and takes the keyboard with it.
        assert QApplication.activeWindow() is window, way
        wide = [] if window.size() == ROOM else [f"the window grew to {window.size().toTuple()}"]
        for fault in faults(window) + wide:
            found.setdefault(fault, way)
        window.resize(ROOM)
        if in_view(window, QTabBar):
            main_tabs.add(window.main_tabs().tabText(window.main_tabs().currentIndex()))
    assert not found, "\n".join(f"{' > '.join(way)}: {fault}" for fault, way in found.items())
    if full:
        assert set(TOPICS[key]) <= main_tabs


def test_the_check_sees_each_kind_of_fault(user):
    screen = user.window.start_screen
    parts = (label("Far too long"), button("Off the edge", print), QLineEdit())
    for part in parts:
        part.setParent(screen)
        part.show()
    parts[0].resize(20, 20)
    parts[1].move(screen.width() - 10, 0)
    parts[2].setFocusPolicy(parts[0].focusPolicy())
    kinds = sorted(fault.partition(":")[0] for fault in faults(user.window))
    assert kinds == ["clipped", "clipped", "takes no focus", "unnamed"]


def test_only_a_tab_that_is_too_tall_scrolls(user):
    user.click("Try the synthetic example")
    user.click("Price")
    user.window.resize(1280, 560)
    user.wait()
    bar = user.window.page.centralWidget().verticalScrollBar()
    assert (user.window.height(), bar.isVisible()) == (560, True)
    user.tab("Treaties")
    user.wait()
    assert not bar.isVisible()
