"""The Ruin workspace: the scenario in view is edited on the left, and each tab answers one question of it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gui.session import Session
from gui.workspace import Layout, tabs

TABS: tuple[tuple[str, Callable[[Session], QWidget]], ...] = (
)


def build(session: Session) -> Layout:
    return Layout(tabs(*((title, partial(make, session)) for title, make in TABS)))
