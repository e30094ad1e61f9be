"""The "How reliable is this?" actions: each opens the Lab study that judges one of the user's figures."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from PySide6.QtWidgets import QPushButton

from engine.study.document import Study
from gui.session import Session
from gui.widgets.text import button, plain_tooltip

QUESTION = "How reliable is this?"


@dataclass(frozen=True)
class Judged:
    subject: str
    figure: Literal["tail", "layer", "ruin"]

    def judging(self, study: Study) -> Study:
        # The menu is built before the first window, and this module brings most of the engine with it.
        from engine.study.steps.lab_studies import judging_layer, judging_ruin, judging_tail

        return {"tail": judging_tail, "layer": judging_layer, "ruin": judging_ruin}[self.figure](study)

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


TAIL = Judged("the tail fit", "tail")
LAYER = Judged("the chosen layer's price", "layer")
RUIN = Judged("the ruin estimate", "ruin")
