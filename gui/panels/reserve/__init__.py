"""The Reserve workspace: the triangle's source and the methods on the left, and a tab for each stage."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.reserving.source import open_question
from engine.study.steps import reserving
from gui.panels.reserve.pricing import pricing_tab
from gui.panels.reserve.results import bootstrap_tab, errors_tab, headline, plots_tab, results_tab
from gui.panels.reserve.selection import SelectionTab
from gui.panels.reserve.settings import settings_form
from gui.panels.reserve.source import SourcePanel
from gui.panels.reserve.triangles import FactorsTab, TriangleTab
from gui.session import Session
from gui.widgets.empty_state import EmptyState
from gui.workspace import Dock, Layout, column, tabs

TABS: tuple[tuple[str, Callable[[Session], QWidget]], ...] = (
    ("Triangle", TriangleTab),
    ("Factors", FactorsTab),
    ("Selection", SelectionTab),
    ("Results", results_tab),
    ("Errors", errors_tab),
    ("Bootstrap", bootstrap_tab),
    ("Plots", plots_tab),
    ("Use in pricing", pricing_tab),
)
_INVITATION = "There is no triangle yet. On the left, paste one, or read one or its claims from a file."


def build(session: Session) -> Layout:
    inputs = tabs(("Source", SourcePanel(session)), ("Methods", settings_form(session)))
    stages = tabs(*((title, partial(_stage, session, make)) for title, make in TABS))
    stages.currentChanged.connect(lambda place: inputs.setCurrentIndex(place > 0))
    figures = column(headline(session))

    def follow() -> None:
        study = session.study
        figures.setVisible(reserving.has_triangle(study) and not open_question(study.reserving.source))

    centre = column(figures, (stages, 1), margin=0)
    session.changed.connect(follow)
    follow()
    return Layout(centre, (Dock("inputs", "Triangle and methods", inputs, size=280),))


def _stage(session: Session, make: Callable[[Session], QWidget]) -> QWidget:
    """With one valuation only there is no triangle, and pricing can still take a typed pattern."""
    if make is pricing_tab:
        return make(session)
    stack = QStackedWidget()
    stack.addWidget(EmptyState("triangle-outline", _INVITATION))
    stack.addWidget(make(session))

    def follow() -> None:
        stack.setCurrentIndex(reserving.has_triangle(session.study))

    session.changed.connect(follow)
    follow()
    return stack
