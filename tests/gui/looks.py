"""What a careful eye would object to in the window as it stands."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QTabBar,
    QToolBar,
    QWidget,
)

from gui.navigation import in_view, tab_stops, usable_tabs
from gui.widgets.plot_view import PlotView

FIELDS = (QLineEdit, QComboBox, QAbstractSpinBox, QPlainTextEdit, QAbstractItemView, PlotView)
SLACK = 2
# The centre may scroll under a task bar, but must fit the whole of 1080 pixels at 150%.
SCREEN_HEIGHT = 720


def name_of(widget):
    return widget.accessibleName() or (widget.text() if isinstance(widget, QAbstractButton | QLabel) else "")


def _cut_by_a_parent(widget):
    """What lies beyond a scrolling area is within reach, in the directions in which it scrolls."""
    box, part = widget.rect(), widget
    while (parent := part.parentWidget()) is not None:
        box = box.translated(part.pos())
        if isinstance(area := parent.parentWidget(), QScrollArea) and parent is area.viewport():
            scrolls = area.horizontalScrollBarPolicy() != Qt.ScrollBarPolicy.ScrollBarAlwaysOff
            return not scrolls and box.right() > parent.width() + SLACK
        if not parent.rect().adjusted(-SLACK, -SLACK, SLACK, SLACK).contains(box):
            return True
        part = parent
    return False


def _too_small(widget):
    if isinstance(widget, QLabel) and widget.wordWrap():
        room = QRect(0, 0, widget.contentsRect().width(), 10_000)
        needed = widget.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, widget.text())
        return needed.height() > widget.height() + SLACK or needed.width() > widget.width() + SLACK
    if isinstance(widget.parent(), QToolBar):
        return widget.fontMetrics().horizontalAdvance(widget.text()) > widget.width() - 4 * SLACK
    # A label that asks for no width shortens its own text, and has the whole of it as a tooltip.
    needed = widget.minimumSizeHint()
    too_low = widget.fontMetrics().height() > widget.height() + SLACK
    return too_low or needed.width() > widget.width() + SLACK


def faults(window):
    found, stops = [], tab_stops(window)
    for widget in in_view(window, QWidget):
        if isinstance(widget, QHeaderView) or widget.objectName().startswith("qt_"):
            continue
        what = f"{type(widget).__name__} {name_of(widget)[:60]!r}"
        control = isinstance(widget, (*FIELDS, QAbstractButton))
        worded = isinstance(widget, QLabel | QAbstractButton) and widget.text()
        if (worded and _too_small(widget)) or ((worded or control) and _cut_by_a_parent(widget)):
            found.append(f"clipped: {what}")
        if control and not name_of(widget):
            found.append(f"unnamed: {what} in {type(widget.parent()).__name__}")
        has_shortcut = widget.parent() is window.rail or widget.text() == "Reset view" if worded else False
        if control and widget.isEnabled() and widget not in stops and not has_shortcut:
            found.append(f"takes no focus: {what}")
    if window.page:
        area = window.page.centralWidget()
        across, down = area.horizontalScrollBar().maximum(), area.verticalScrollBar().maximum()
        if across or window.height() + down > SCREEN_HEIGHT:
            found.append(f"the centre scrolls {across} across and {down} down")
    return found


def every_tab(user, done=()):
    """Brings each tab to the front, and each tab within it, and gives the way there."""
    bar = next((bar for bar in in_view(user.window, QTabBar) if bar not in done), None)
    if bar is None:
        yield ()
        return
    beside = [other for other in in_view(user.window, QTabBar) if other is not bar and other not in done]
    first = bar.currentIndex()
    for place in usable_tabs(bar):
        bar.setCurrentIndex(place)
        user.wait()
        for way in every_tab(user, (*done, bar, *(() if place == first else beside))):
            yield (bar.tabText(place), *way)
    bar.setCurrentIndex(first)
