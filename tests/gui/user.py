"""Someone at the window, who finds things by what they are called and works with mouse and keys."""

import re

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QTabBar, QTableView

from engine.core.exhibits import Headline
from gui import dialogs
from gui.widgets.exhibit_view import ExhibitView

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, window, settle, monkeypatch):
        self.window = window
        self.wait = lambda: settle(window)
        self._monkeypatch = monkeypatch
        window.activateWindow()
        self.wait()

    @property
    def study(self):
        return self.window.session.study

    def find(self, kind, name, name_of=lambda widget: widget.accessibleName()):
        seen = [widget for widget in self.window.findChildren(kind) if widget.isVisible()]
        found = [widget for widget in seen if name_of(widget) == name]
        assert found, f"no {kind.__name__} called {name!r} among {[name_of(widget) for widget in seen]}"
        # The rail comes first: Report has a tick for each sheet, named like the workspaces.
        return min(found, key=lambda widget: widget.parent() is not self.window.rail)

    def click(self, text):
        """A button, or a workspace on the rail."""
        QTest.mouseClick(self.find(QAbstractButton, text, lambda button: button.text()), LEFT)
        self.wait()

    def tab(self, text):
        bars = [bar for bar in self.window.findChildren(QTabBar) if bar.isVisible()]
        found = [(bar, at) for bar in bars for at in range(bar.count()) if bar.tabText(at) == text]
        assert found, f"no tab called {text!r}"
        bar, at = found[0]
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())
        self.wait()

    def press(self, keys):
        QTest.keySequence(self.window, QKeySequence(keys))
        self.wait()

    def type(self, caption, text):
        editor = self.find(QLineEdit, caption)
        QTest.mouseClick(editor, LEFT)
        editor.selectAll()
        QTest.keyClick(editor, Qt.Key.Key_Delete)
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def choose(self, caption, option):
        box = self.find(QComboBox, caption)
        wanted = box.findText(option)
        assert wanted >= 0, [box.itemText(at) for at in range(box.count())]
        QTest.mouseClick(box, LEFT)
        box.view().setCurrentIndex(box.model().index(wanted, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.window.activateWindow()
        self.wait()

    def click_cell(self, grid, row, heading):
        view = self.find(QTableView, grid)
        model = view.model()
        headings = [model.headerData(at, Qt.Orientation.Horizontal) for at in range(model.columnCount())]
        index = model.index(row, headings.index(heading))
        view.scrollTo(index)
        QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        return view

    def type_cell(self, grid, row, heading, text):
        view = self.click_cell(grid, row, heading)
        QTest.keyClicks(view, text[0])
        editor = view.viewport().focusWidget()
        QTest.keyClicks(editor, text[1:])
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def paste(self, grid, row, heading, block):
        QApplication.clipboard().setText(block)
        QTest.keySequence(self.click_cell(grid, row, heading), QKeySequence.StandardKey.Paste)
        self.wait()

    def drag(self, title, handle, pixels):
        plot = self.view(title).plot_view
        grip = plot.marker_position(handle)
        QTest.mousePress(plot, LEFT, pos=grip)
        QTest.mouseMove(plot, grip + QPoint(pixels, 0))
        QTest.mouseRelease(plot, LEFT, pos=grip + QPoint(pixels, 0))
        self.wait()

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPointF(400, 300), *rest))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(400, 300), *rest))
        self.wait()

    def will_pick(self, path):
        """The answer to the next file dialogs."""
        self._monkeypatch.setattr(dialogs, "file_to_open", lambda *_: path)
        self._monkeypatch.setattr(dialogs, "file_to_write", lambda *_: path)

    def will_answer(self, answer):
        """The answer to "save changes?"."""
        self._monkeypatch.setattr(dialogs, "ask_to_save", lambda _: answer)

    def view(self, title):
        """By its title, with or without the currency."""
        return self.find(
            ExhibitView, title, lambda view: re.sub(r" \([A-Z]{3}\)$", "", view.accessibleName())
        )

    def column(self, title, heading):
        return list(self.view(title).result.column(heading).values)

    def figure(self, caption):
        shown = [view.result for view in self.window.findChildren(ExhibitView) if view.isVisible()]
        figures = [figure for result in shown if isinstance(result, Headline) for figure in result.figures]
        return {figure.caption: figure.value for figure in figures}[caption]

    @property
    def message(self):
        return self.window.message.text.text() if self.window.message.isVisible() else ""
