"""Getting about by keyboard: the order of the controls, the panes, and the tabs."""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QTabBar,
    QWidget,
)

W = TypeVar("W", bound=QWidget)

# Their children are parts of one control.
_WHOLE = (QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QTabBar)


def _compare(one: QWidget, other: QWidget) -> int:
    first, second = one.geometry(), other.geometry()
    side_by_side = first.top() <= second.bottom() and second.top() <= first.bottom()
    return first.left() - second.left() if side_by_side else first.top() - second.top()


def _walk(root: QWidget) -> Iterator[QWidget]:
    parts = [part for part in root.children() if isinstance(part, QWidget) and part.isVisible()]
    for part in sorted(parts, key=cmp_to_key(_compare)):
        if not part.isWindow():
            yield part
            if not isinstance(part, _WHOLE):
                yield from _walk(part)


def in_view(root: QWidget, kind: type[W]) -> list[W]:
    """In reading order. Qt's own order is that of making, and tabs are made as they are first shown."""
    return [widget for widget in _walk(root) if isinstance(widget, kind)]


def around(widget: QWidget, kind: type[W]) -> W | None:
    parent = widget.parentWidget()
    return parent if parent is None or isinstance(parent, kind) else around(parent, kind)


def tab_stops(root: QWidget) -> list[QWidget]:
    return [
        widget
        for widget in _walk(root)
        if widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
    ]


def step_focus(window: QWidget, forward: bool) -> bool:
    """Move to the next control in reading order; False if the focus is on none of them."""
    focused = window.focusWidget()
    if focused is None or not focused.isVisible() or focused not in (stops := tab_stops(window)):
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    stops[(stops.index(focused) + (1 if forward else -1)) % len(stops)].setFocus(reason)
    return True


def holds_focus(pane: QWidget) -> bool:
    focused = QApplication.focusWidget()
    return focused is not None and pane.isAncestorOf(focused)


def step_pane(panes: Sequence[QWidget], step: int) -> None:
    """Put the focus on the first control of the next pane that has any."""
    entries = [(pane, stops[0]) for pane in panes if (stops := tab_stops(pane))]
    if entries:
        outside = -1 if step > 0 else 0
        now = next((at for at, (pane, _) in enumerate(entries) if holds_focus(pane)), outside)
        first = entries[(now + step) % len(entries)][1]
        first.activateWindow()
        first.setFocus(Qt.FocusReason.TabFocusReason)


def usable_tabs(bar: QTabBar) -> list[int]:
    return [at for at in range(bar.count()) if bar.isTabVisible(at) and bar.isTabEnabled(at)]


def step_tab(bar: QTabBar | None, step: int) -> None:
    if bar is not None and bar.currentIndex() in (places := usable_tabs(bar)):
        bar.setCurrentIndex(places[(places.index(bar.currentIndex()) + step) % len(places)])
