"""The Panel menu: the buttons and tabs in view, read off the panel itself so that none is forgotten."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QTabBar, QWidget

from gui.navigation import around, in_view, usable_tabs
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.notice_bar import NoticeBar


def _caption(button: QPushButton) -> str:
    """Several cards may each have a Run button, so a card's button carries its title."""
    card = around(button, ExhibitView)
    title = card.accessibleName().replace("&", "&&") if card else ""
    return f"{button.text()} ({title})" if title else button.text()


def list_panel(menu: QMenu, panel: QWidget) -> None:
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()
    for button in in_view(panel, QPushButton):
        if button.text() and not around(button, NoticeBar):
            action = menu.addAction(_caption(button))
            action.setEnabled(button.isEnabled())
            action.triggered.connect(button.showMenu if button.menu() else button.click)
    menu.addSeparator()
    if bars := in_view(panel, QTabBar):
        tabs = menu.addMenu("Go to &tab")
        for bar in bars:
            tabs.addSeparator()
            for place in usable_tabs(bar):
                action = tabs.addAction(bar.tabText(place), partial(bar.setCurrentIndex, place))
                action.setCheckable(True)
                action.setChecked(place == bar.currentIndex())
