"""The "How reliable is this?" actions: each opens the Lab study that judges one of the user's figures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QPushButton

from engine.study.document import Study
from engine.study.steps import lab_studies
from gui.session import Session
from gui.widgets.text import button, plain_tooltip

QUESTION = "How reliable is this?"


@dataclass(frozen=True)
class Judged:
    subject: str
    judging: Callable[[Study], Study]

    def open(self, session: Session) -> None:
        show = partial(session.request, "show", "lab")
        session.edit_later(f"Judge {self.subject}", self.judging, then=show)

    def button(self, session: Session) -> QPushButton:
        action = button(QUESTION, partial(self.open, session), icon="flask-outline")
        action.setToolTip(
            plain_tooltip(
                f"Opens a study of {self.subject} in Lab. It takes your fitted model as the truth, draws "
                "many listings the size of yours, and shows how far their estimates stray."
            )
        )
        return action


TAIL = Judged("the tail fit", lab_studies.judging_tail)
LAYER = Judged("the chosen layer's price", lab_studies.judging_layer)
RUIN = Judged("the ruin estimate", lab_studies.judging_ruin)
