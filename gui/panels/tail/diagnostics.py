"""The grid of tail exhibits, which share one threshold marker."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from engine.core.notices import Refusal, attempt
from engine.study.steps import tail
from engine.tails.exhibits.evidence import THRESHOLD_HANDLE
from gui.panels.tail.inputs import THRESHOLD
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import tiles


class Diagnostics(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.views = {key: Result(session, plainly(step)) for key, step in tail.DIAGNOSTICS.items()}
        for view in self.views.values():
            view.dragged.connect(self._move_threshold)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(tiles(*self.views.values()))

    def _move_threshold(self, handle: str, value: float, finished: bool) -> None:
        threshold = attempt(tail.dragged_threshold, self._session.study, value)
        if not isinstance(threshold, Refusal):
            self._session.set("Move threshold", THRESHOLD, threshold, merge=THRESHOLD_HANDLE)
            # The markers follow at once; the fits arrive a moment later.
            for view in self.views.values():
                view.set_marker(handle, threshold)
        if finished:
            self._session.end_gesture()
