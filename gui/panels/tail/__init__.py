"""The Tail workspace: choose a threshold and a family, and see what they do."""

from engine.study.steps import model
from gui.panels.tail.blocks import blocks_tab
from gui.panels.tail.diagnostics import Diagnostics, estimates_tab
from gui.panels.tail.inputs import TailInputs
from gui.panels.tail.selectors import selectors_tab
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import Dock, Layout, column, tabs


def build(session: Session) -> Layout:
    pages = tabs(
        ("Plots", Diagnostics(session)),
        ("Estimates", lambda: estimates_tab(session)),
        ("Block maxima", lambda: blocks_tab(session)),
        ("Selectors", lambda: selectors_tab(session)),
    )
    centre = column(Result(session, plainly(model.tail_headline)), (pages, 1))
    return Layout(centre, (Dock("inputs", "Tail fit", TailInputs(session)),))
