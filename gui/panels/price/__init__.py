"""The Price workspace: one tab a subject, each with its own inputs beside its results."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gui.panels.price.annual import annual_tab
from gui.panels.price.exposure import exposure_tab
from gui.panels.price.principles import PrinciplesTab
from gui.panels.price.retention import retention_tab
from gui.panels.price.sensitivity import sensitivity_tab
from gui.panels.price.tower import tower_tab
from gui.panels.price.treaties import treaties_tab
from gui.session import Session
from gui.workspace import Layout, tabs

TABS: tuple[tuple[str, Callable[[Session], QWidget]], ...] = (
    ("Tower", tower_tab),
    ("Principles", PrinciplesTab),
    ("Sensitivity", sensitivity_tab),
    ("Annual loss", annual_tab),
    ("High retention", retention_tab),
    ("Treaties", treaties_tab),
    ("Exposure", exposure_tab),
)


def build(session: Session) -> Layout:
    return Layout(tabs(*((title, partial(make, session)) for title, make in TABS)))
