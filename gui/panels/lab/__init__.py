"""The Lab workspace: the simulation study in view is edited on the left, and its findings fill the tabs."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gui.named_list import NamedListBar
from gui.panels.lab.editor import study_form
from gui.panels.lab.results import Board
from gui.panels.lab.studies import STUDIES, invitation, presets_button
from gui.session import Session
from gui.workspace import Dock, Layout, column


def build(session: Session) -> Layout:
    bar = NamedListBar(session, STUDIES)
    bar.add_below(presets_button(session))
    editor = STUDIES.unless_empty(session, partial(study_form, session), QWidget())
    return Layout(
        STUDIES.unless_empty(session, partial(Board, session), invitation(session)),
        (Dock("studies", "Lab studies", column(bar, (editor, 1), margin=0), size=270),),
    )
