"""What a subject gives the window: a centre, and the docks around it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QSplitter, QTabWidget, QVBoxLayout, QWidget


@dataclass(frozen=True)
class Dock:
    """`size` is the first width, or the height at the bottom."""

    key: str
    title: str
    widget: QWidget
    area: Literal["left", "bottom", "right"] = "left"
    size: int = 0


@dataclass(frozen=True)
class Layout:
    centre: QWidget
    docks: tuple[Dock, ...] = ()


def column(*parts: QWidget | tuple[QWidget, int], margin: int = 8) -> QWidget:
    """Widgets one above another; a pair gives a widget its share of the spare height."""
    box = QWidget()
    layout = QVBoxLayout(box)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(8)
    for part in parts:
        layout.addWidget(*(part if isinstance(part, tuple) else (part, 0)))
    return box


def tiles(*parts: QWidget, columns: int = 2) -> QWidget:
    """Widgets in equal cells, row by row."""
    box = QWidget()
    layout = QGridLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(8)
    for place, part in enumerate(parts):
        row, across = divmod(place, columns)
        layout.addWidget(part, row, across)
        layout.setRowStretch(row, 1)
        layout.setColumnStretch(across, 1)
    return box


def split(*parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Widgets with their shares of the room, which the user can change."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    # No stretch factors: they live in a part's size policy, which an exhibit replaces as it is shown.
    for part, _ in parts:
        splitter.addWidget(part)
    splitter.setSizes([1000 * share for _, share in parts])
    return splitter


class Later(QWidget):
    """Makes its content when it is first shown."""

    def __init__(self, make: Callable[[], QWidget]) -> None:
        super().__init__()
        self._make: Callable[[], QWidget] | None = make
        self._holder = QVBoxLayout(self)
        self._holder.setContentsMargins(0, 0, 0, 0)

    def hideEvent(self, event: QHideEvent) -> None:
        """A tall tab that is out of sight must not make the one in front scroll."""
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)

    def showEvent(self, event: QShowEvent) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        make, self._make = self._make, None
        if make:
            content = make()
            self._holder.addWidget(content)
            content.show()


def tabs(*pages: tuple[str, QWidget | Callable[[], QWidget]]) -> QTabWidget:
    """Only the page in front computes. Give a function for a page, and it is made when first shown."""
    book = QTabWidget()
    book.setDocumentMode(True)
    for title, page in pages:
        book.addTab(page if isinstance(page, QWidget) else Later(page), title)
    return book
