"""The files and the folder last used, and the two places that list them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from gui.widgets.text import empty_layout, label, link, plain_tooltip

_KEPT = 10
_ON_START_SCREEN = 5
_WIDEST = 440


class RecentFiles(QObject):
    """No file is looked at until it is chosen: a network drive that is away would stall the window."""

    changed = Signal()

    @property
    def paths(self) -> list[Path]:
        stored = QSettings().value("recent")
        # QSettings gives a list of one back as its only entry.
        return [
            Path(name) for name in (stored if isinstance(stored, list) else [stored]) if isinstance(name, str)
        ]

    @property
    def folder(self) -> Path:
        return Path(str(QSettings().value("folder", str(Path.home()))))

    @folder.setter
    def folder(self, folder: Path) -> None:
        QSettings().setValue("folder", str(folder))

    def add(self, path: Path) -> None:
        self._keep(list(dict.fromkeys([path.absolute(), *self.paths])))

    def remove(self, path: Path) -> None:
        self._keep([other for other in self.paths if other != path.absolute()])

    def clear(self) -> None:
        self._keep([])

    def _keep(self, paths: list[Path]) -> None:
        QSettings().setValue("recent", [str(path) for path in paths[:_KEPT]])
        self.changed.emit()


def _caption(path: Path, widget: QWidget) -> str:
    text = f"{path.name}  ({path.parent.name or path.parent})"
    return widget.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _WIDEST)


def list_recent(menu: QMenu, recent: RecentFiles, open_file: Callable[[Path], None]) -> None:
    menu.clear()
    menu.setToolTipsVisible(True)
    for path in recent.paths:
        action = menu.addAction(_caption(path, menu).replace("&", "&&"), partial(open_file, path))
        action.setToolTip(plain_tooltip(str(path)))
    menu.addSeparator()
    menu.addAction("&Clear the list", recent.clear).setEnabled(bool(recent.paths))


class RecentLinks(QWidget):
    def __init__(self, recent: RecentFiles, open_file: Callable[[Path], None]) -> None:
        super().__init__()
        self._recent = recent
        self._open_file = open_file
        self._lines = QVBoxLayout(self)
        self._lines.setContentsMargins(0, 24, 0, 0)
        self._lines.setSpacing(4)
        recent.changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        empty_layout(self._lines)
        centre = Qt.AlignmentFlag.AlignHCenter
        if paths := self._recent.paths[:_ON_START_SCREEN]:
            self._lines.addWidget(label("Recent files", "muted"), alignment=centre)
        for path in paths:
            entry = link(_caption(path, self), partial(self._open_file, path))
            entry.setToolTip(plain_tooltip(str(path)))
            self._lines.addWidget(entry, alignment=centre)
