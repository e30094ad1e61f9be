"""The bar that offers work left by a window that never closed."""

from functools import partial

from PySide6.QtWidgets import QFrame, QHBoxLayout

from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.file import load_study
from gui.autosave import Autosave
from gui.copies import Abandoned, claim_abandoned
from gui.saving import Saving
from gui.session import Session
from gui.widgets.text import IconLabel, button, label


def _load(offer: Abandoned, progress: Progress) -> Study:
    study = load_study(offer.copy.file)
    hash(study)  # the digest is taken here, off the GUI thread
    return study


class RecoveryBar(QFrame):
    def __init__(self, session: Session, saving: Saving, autosave: Autosave) -> None:
        super().__init__()
        self._session = session
        self._saving = saving
        self._autosave = autosave
        self._offers: list[Abandoned] = []
        self.setObjectName("recovery")
        self.setStyleSheet(
            "#recovery { background: palette(base); border-bottom: 2px solid palette(highlight); }"
        )
        self.text = label("", wrap=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 4, 8, 4)
        row.addWidget(IconLabel("history", "accent", 20))
        row.addWidget(self.text, 1)
        row.addWidget(button("Recover", self._recover, accent=True))
        row.addWidget(button("Discard", self._discard))
        row.addWidget(button("Later", self.put_off))
        self.hide()
        session.jobs.in_turn(lambda _: claim_abandoned(), self._offer, "Looking for unsaved work")

    def put_off(self) -> None:
        """The copies stay, for the next start."""
        for offer in self._offers:
            offer.copy.release()
        self._offer([])

    def _offer(self, offers: list[Abandoned] | Refusal) -> None:
        self._offers = [] if isinstance(offers, Refusal) else offers
        self.setVisible(bool(self._offers))
        if self._offers:
            first, count = self._offers[0], len(self._offers)
            self.text.setText(
                f"Tailwright stopped with unsaved work on {first.name}. "
                f"It kept a copy on {first.written:%d %b %Y at %H:%M}."
                + " The study's own file has been saved since then." * first.overtaken
                + f" This is the newest of {count} copies." * (count > 1)
            )

    def _discard(self) -> None:
        offer, *rest = self._offers
        self._session.jobs.in_turn(lambda _: offer.copy.remove(), lambda _: None, "Tidying up")
        self._offer(rest)

    def _recover(self) -> None:
        offer = self._offers[0]
        self._session.jobs.submit("open", partial(_load, offer), partial(self._loaded, offer), "Recovering")

    def _loaded(self, offer: Abandoned, study: Study | Refusal) -> None:
        if isinstance(study, Refusal):
            self._session.tell(study)
        else:
            self._saving.when_safe(partial(self._start, offer, study))

    def _start(self, offer: Abandoned, study: Study) -> None:
        if offer in self._offers:
            self._offer([other for other in self._offers if other is not offer])
            self._session.start(study, offer.origin, unsaved=True)
            self._autosave.continue_in(offer.copy)
            self._session.request("show", "data")
