"""One workspace on screen: its centre and docks, arranged as the user left them."""

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from gui.workspace import Layout

_AREAS = {
    "left": (Qt.DockWidgetArea.LeftDockWidgetArea, Qt.Orientation.Horizontal, 290),
    "right": (Qt.DockWidgetArea.RightDockWidgetArea, Qt.Orientation.Horizontal, 340),
    "bottom": (Qt.DockWidgetArea.BottomDockWidgetArea, Qt.Orientation.Vertical, 190),
}


class _Squeezable(QVBoxLayout):
    """A scroll area gives wrapped text, and the plots beside it, the height they like, not their least."""

    def hasHeightForWidth(self) -> bool:
        return False


def _scrolling(centre: QWidget) -> QScrollArea:
    """Where even its least size does not fit, the centre scrolls: the window never outgrows the screen."""
    holder = QWidget()
    layout = _Squeezable(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(centre)
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder)
    return area


class Page(QMainWindow):
    def __init__(self, key: str, layout: Layout) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.docks: list[QDockWidget] = []
        self._plan = layout.docks
        self._setting = f"docks/{key}"
        self._arranged = False
        self._floating: list[QDockWidget] = []
        self.centre = layout.centre
        self.setCentralWidget(_scrolling(layout.centre))
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        for planned in layout.docks:
            dock = QDockWidget(planned.title, self)
            dock.setObjectName(f"{key}.{planned.key}")
            dock.setWidget(planned.widget)
            self.docks.append(dock)
        self._place_docks()

    def reset_layout(self) -> None:
        self._place_docks()
        self._size_docks()

    def remember_layout(self) -> None:
        if self.isVisible():
            QSettings().setValue(self._setting, self.saveState())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._arranged:
            self._arranged = True
            state = QSettings().value(self._setting)
            if not (isinstance(state, QByteArray) and self.restoreState(state)):
                self._size_docks()
        while self._floating:
            self._floating.pop().show()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        # A floating dock is a window of its own, and would stay over the next workspace.
        if not event.spontaneous():
            self._floating = [dock for dock in self.docks if dock.isFloating() and dock.isVisible()]
            for dock in self._floating:
                dock.hide()

    def _place_docks(self) -> None:
        for planned, dock in zip(self._plan, self.docks, strict=True):
            dock.setFloating(False)
            self.addDockWidget(_AREAS[planned.area][0], dock)
            dock.show()

    def _size_docks(self) -> None:
        for planned, dock in reversed(list(zip(self._plan, self.docks, strict=True))):
            _, direction, usual = _AREAS[planned.area]
            size = planned.size or usual
            if planned.area == "bottom":
                size = max(size, size * self.window().height() // 768)
            self.resizeDocks([dock], [size], direction)
