"""How any notice bar, wherever it stands in the window, reaches the study's accepted warnings."""

from PySide6.QtCore import QObject, Qt, Signal

from engine.core.acceptance import Acceptance
from engine.core.notices import Notice


class Acceptances(QObject):
    """Serves every widget inside its parent, so that no panel has to pass it down."""

    changed = Signal()
    decided = Signal(Notice, str)
    """A warning and the reason for accepting it. No reason reopens it."""

    def __init__(self, parent: QObject | None) -> None:
        super().__init__(parent)
        self.accepted: tuple[Acceptance, ...] = ()

    def show(self, accepted: tuple[Acceptance, ...]) -> None:
        if accepted != self.accepted:
            self.accepted = accepted
            self.changed.emit()


def acceptances_around(widget: QObject) -> Acceptances | None:
    ancestor = widget.parent()
    while ancestor is not None:
        if found := ancestor.findChild(Acceptances, options=Qt.FindChildOption.FindDirectChildrenOnly):
            return found
        ancestor = ancestor.parent()
    return None
