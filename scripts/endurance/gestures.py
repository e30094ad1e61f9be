"""What a hand can do to whatever is in view. Each gesture says what it did, or None if it found nothing."""

from contextlib import suppress
from random import Random
from typing import TypeVar

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLineEdit,
    QTabBar,
    QTableView,
    QWidget,
)
from shiboken6 import isValid

from gui.widgets.plot_view import PlotView
from gui.window import MainWindow

W = TypeVar("W", bound=QWidget)

_LEFT = Qt.MouseButton.LeftButton
_GOOD = ("1", "2", "3", "10", "50", "0.5", "5%", "90%", "250k", "1m", "2.5m", "2018", "2m xs 1m", "1@100%")
_BAD = ("", " ", "0", "-1", "1e308", "1e-300", "nan", "inf", "1,5", "1.000", "100%", "<b>x", "=1/0", "m xs")
_BLOCKS = ("1m\t2m\n3m\t4m", "a\tb\tc\n\n1", "\t12\t24\t36\n2020\t5\t8\t9\n2021\t6\t9\n2022\t7", '"\t\n')


def _pick(window: MainWindow, kind: type[W], random: Random) -> W | None:
    """Dialogs are left alone: they belong to the machine, not to the study."""
    usable = [
        widget
        for area in (window.centralWidget(), window.notices)
        if area
        for widget in area.findChildren(kind)
        if widget.isVisible() and widget.isEnabled() and widget.window() is window
    ]
    return random.choice(usable) if usable else None


def _text(random: Random, present: str) -> str:
    """Often a slip of one digit, which suits the field whatever it holds."""
    digits = [at for at, sign in enumerate(present) if sign.isdigit()]
    if digits and present.isascii() and present.isprintable() and random.random() < 0.5:
        at = random.choice(digits[:4])
        return f"{present[:at]}{random.randrange(10)}{present[at + 1 :]}"
    return random.choice(_GOOD if random.random() < 0.6 else _BAD)


def _enter(editor: QLineEdit, random: Random) -> str:
    text = _text(random, editor.text())
    editor.selectAll()
    QTest.keyClick(editor, Qt.Key.Key_Delete)
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    return text


def type_in_field(window: MainWindow, random: Random) -> str | None:
    if (editor := _pick(window, QLineEdit, random)) is None:
        return None
    name = editor.accessibleName()
    editor.setFocus()
    return f"{name}: {_enter(editor, random)!r}"


def choose(window: MainWindow, random: Random) -> str | None:
    box = _pick(window, QComboBox, random)
    if box is None or not box.count():
        return None
    at = random.randrange(box.count())
    said = f"{box.accessibleName()}: {box.itemText(at)}"
    QTest.mouseClick(box, _LEFT)
    box.view().setCurrentIndex(box.model().index(at, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    return said


def click(window: MainWindow, random: Random) -> str | None:
    button = _pick(window, QAbstractButton, random)
    # A button's menu would wait in an event loop of its own, and a dock's buttons only rearrange it.
    if button is None or getattr(button, "menu", lambda: None)() or button.objectName().startswith("qt_"):
        return None
    said = button.text() or button.accessibleName() or button.toolTip()
    QTest.mouseClick(button, _LEFT, pos=QPoint(8, button.height() // 2))
    return said


def switch_tab(window: MainWindow, random: Random) -> str | None:
    bar = _pick(window, QTabBar, random)
    if bar is None or not bar.count():
        return None
    at = random.randrange(bar.count())
    said = bar.tabText(at)
    QTest.mouseClick(bar, _LEFT, pos=bar.tabRect(at).center())
    return said


def work_in_cell(window: MainWindow, random: Random) -> str | None:
    view = _pick(window, QTableView, random)
    if view is None or not (model := view.model()).rowCount() or not model.columnCount():
        return None
    index = model.index(random.randrange(model.rowCount()), random.randrange(model.columnCount()))
    said = f"{view.accessibleName()} ({index.row()}, {index.column()})"
    editable = bool(index.flags() & Qt.ItemFlag.ItemIsEditable)
    view.scrollTo(index)
    view.setFocus()
    QTest.mouseClick(view.viewport(), _LEFT, pos=view.visualRect(index).center())
    if not editable:
        return said
    if view.state() != QAbstractItemView.State.EditingState:
        if random.random() < 0.25:
            QApplication.clipboard().setText(block := random.choice(_BLOCKS))
            QTest.keySequence(view, QKeySequence(QKeySequence.StandardKey.Paste))
            return f"{said}: paste {block!r}"
        QTest.keyClick(view, Qt.Key.Key_F2)
    editor = view.indexWidget(view.currentIndex())
    if isinstance(editor, QLineEdit):
        return f"{said}: {_enter(editor, random)!r}"
    if isinstance(editor, QComboBox) and editor.count():
        editor.view().setCurrentIndex(editor.model().index(random.randrange(editor.count()), 0))
        QTest.keyClick(editor.view(), Qt.Key.Key_Return)
    return said


def drag(window: MainWindow, random: Random) -> str | None:
    if (plot := _pick(window, PlotView, random)) is None:
        return None
    grips = [marker.handle for marker in plot._markers if marker.handle]
    start = QPoint(int(plot.width() * random.random()), plot.height() // 2)
    if grips:
        with suppress(LookupError):  # the marker is out of view
            start = plot.marker_position(random.choice(grips))
    end = start + QPoint(random.randint(-80, 80), 0)
    QTest.mousePress(plot, _LEFT, pos=start)
    QTest.mouseMove(plot, end)
    QApplication.processEvents()
    # A result that arrives during the drag may take the plot away.
    QTest.mouseRelease(plot if isValid(plot) else window, _LEFT, pos=end)
    return f"from {start.x()} to {end.x()}"
