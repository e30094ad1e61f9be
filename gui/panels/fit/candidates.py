"""The table of candidates. They are fitted one after another, and each row fills in as its fit ends."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent

from engine.core.exhibits import Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.steps import fit
from gui.jobs import CANCELLED, FAULT
from gui.session import Session
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.text import button


def _whatever_is_chosen(study: Study) -> Study:
    """Choosing a candidate changes none of their figures."""
    model = replace(study.model, family=None, overrides=(), compared=(), criterion="aic", replicates=0)
    return replace(study, tail=replace(study.tail, family=""), model=model)


def _next(key: str, study: Study, progress: Progress) -> fit.PricedCandidate:
    fit.fitted_data(study)  # one refusal for all
    return fit.candidate(study, key, progress)


class Candidates(ExhibitView):
    def __init__(self, session: Session) -> None:
        super().__init__("Candidates", compact=True)
        self._session = session
        self._asked: Study | None = None
        self._finished: dict[str, fit.PricedCandidate] = {}
        self._resume = button("Fit the rest", self._go_on)
        self.add_to_header(self._resume)
        self._resume.hide()
        self.cell_clicked.connect(self._choose)
        session.changed.connect(self._go_on)

    def showEvent(self, event: QShowEvent) -> None:
        self._go_on()

    def hideEvent(self, event: QHideEvent) -> None:
        self._session.jobs.forget(id(self))

    def _go_on(self) -> None:
        if not self.isVisible():
            return
        study, jobs = self._session.study, self._session.jobs
        if (asked := _whatever_is_chosen(study)) != self._asked:
            self._asked, self._finished = asked, {}
            jobs.drop(id(self))
        self._resume.hide()
        self.show_result(attempt(fit.table_of, study, list(self._finished.values())))
        self._mark_chosen()
        waiting = [key for key in fit.candidate_keys(study) if key not in self._finished]
        if waiting and all(job.key != id(self) for job in jobs.running):
            work, done = partial(_next, waiting[0], study), partial(self._done, waiting[0])
            jobs.submit(id(self), work, done, "Fitting candidates", long=True)

    def _mark_chosen(self) -> None:
        study = self._session.study
        keys, chosen = fit.candidate_keys(study), attempt(fit.chosen_key, study)
        if isinstance(self.result, Table) and chosen in keys:
            row = keys.index(str(chosen))
            if self.table_view.selected_lines()[0] != [row]:
                self.table_view.selectRow(row)
                self.table_view.scrollTo(self.table_view.model().index(row, 0))

    def _done(self, key: str, result: fit.PricedCandidate | Refusal) -> None:
        if not isinstance(result, Refusal):
            self._finished[key] = result
        elif result.code == FAULT:
            self._finished[key] = fit.PricedCandidate(key, result, ())
        elif result.code == CANCELLED:
            self._resume.show()
            return
        else:
            self.show_result(result)
            return
        self._go_on()

    def _choose(self, row: int, column: int) -> None:
        study = self._session.study
        self._session.edit("Choose a law", fit.choose(study, fit.candidate_keys(study)[row]))
