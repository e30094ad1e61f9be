"""The one threshold that every plot shows, moved by mouse or by arrow keys."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from engine.core.notices import Refusal, attempt
from engine.study.steps import tail
from engine.tails.exhibits.evidence import COUNT_HANDLE, THRESHOLD_HANDLE
from gui.session import Session
from gui.threshold_form import THRESHOLD
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.plot_view import PlotView

_DIRECTIONS: dict[int, int] = {
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: -1,
}
_SHIFTED_SHARE = 0.1


class LinkedThreshold(QObject):
    """An arrow key moves the marker by one claim, and with Shift by a tenth of those above it."""

    def __init__(self, session: Session, parent: QWidget, views: list[ExhibitView]) -> None:
        super().__init__(parent)
        self._session = session
        self._views = views
        for view in views:
            view.dragged.connect(self._drag)
            view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.WindowDeactivate, QEvent.Type.Hide):
            self._session.end_gesture()  # the release of a held key will go elsewhere
        if not (isinstance(event, QKeyEvent) and isinstance(watched, QWidget)):
            return False
        plot = watched.focusWidget()
        if event.key() not in _DIRECTIONS or not (isinstance(plot, PlotView) and plot.handle):
            return False
        if event.type() == QEvent.Type.KeyPress:
            more = _DIRECTIONS[event.key()] * (1 if plot.handle == COUNT_HANDLE else -1)
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._move(attempt(self._stepped, more, shifted))
            return True
        if event.type() == QEvent.Type.KeyRelease and not event.isAutoRepeat():
            self._session.end_gesture()
        return False

    def _stepped(self, more: int, shifted: bool) -> float:
        study = self._session.study
        if shifted:
            more *= max(round(_SHIFTED_SHARE * tail.ranked(study).count_above(tail.threshold(study))), 1)
        return tail.stepped_threshold(study, more)

    def _drag(self, handle: str, value: float, finished: bool) -> None:
        usable = tail.counted_threshold if handle == COUNT_HANDLE else tail.dragged_threshold
        self._move(attempt(usable, self._session.study, value))
        if finished:
            self._session.end_gesture()

    def _move(self, threshold: float | Refusal) -> None:
        if isinstance(threshold, Refusal):
            return
        count = tail.ranked(self._session.study).count_above(threshold)
        self._session.set("Move threshold", THRESHOLD, threshold, merge=THRESHOLD_HANDLE)
        # The markers follow at once; the fits arrive a moment later.
        for view in self._views:
            view.set_marker(THRESHOLD_HANDLE, threshold)
            view.set_marker(COUNT_HANDLE, count)
