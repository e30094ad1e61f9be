"""Saving and exporting, and the question that stands between unsaved work and its loss."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.file import SUFFIX, save_study
from engine.study.overwriting import spare_listing, spare_other_files
from gui import dialogs
from gui.recent import RecentFiles
from gui.session import Session

STUDIES = f"Tailwright studies (*{SUFFIX})"
WORKBOOKS = "Excel workbooks (*.xlsx)"


def _export(study: Study, path: Path, for_sending: bool, progress: Progress) -> None:
    from engine.report.workbook import export_offer, export_workbook

    spare_listing(study, path)
    (export_offer if for_sending else export_workbook)(study, path, progress)


class Saving(QObject):
    def __init__(self, session: Session, recent: RecentFiles, window: QWidget) -> None:
        super().__init__(window)
        self._session = session
        self._recent = recent
        self._window = window
        self._saves = 0
        self._exports: set[Path] = set()
        self._waiting: Callable[[], object] | None = None

    def save(self) -> None:
        if self._session.path:
            self._save_to(self._session.path)
        else:
            self.save_as()

    def save_as(self) -> None:
        ending = " renewal" if self._session.study.previous and not self._session.path else ""
        if path := self._target("Save the study", STUDIES, SUFFIX, ending):
            self._save_to(path)

    def export(self) -> None:
        self._export_to(self._target("Export the workbook", WORKBOOKS, ".xlsx", " report"), False)

    def export_offer(self) -> None:
        self._export_to(self._target("Export for sending out", WORKBOOKS, ".xlsx", " terms"), True)

    def _export_to(self, path: Path | None, for_sending: bool) -> None:
        if path is None:
            return
        study = self._session.study

        def written(failure: Refusal | None) -> None:
            from engine.report.offer import offer_notices

            self._exports.discard(path)
            caution = "".join(f". {each.text}" for each in offer_notices(study) if for_sending)
            self._session.tell(failure or f"The workbook is written: {path}{caution}")
            self._go_on(failure)

        self._exports.add(path)
        self._session.jobs.submit(
            ("export", path),
            lambda progress: _export(study, path, for_sending, progress),
            written,
            "Writing the workbook",
            long=True,
        )

    def when_safe(self, proceed: Callable[[], object], *, closing: bool = False) -> None:
        """Go on once unsaved work has been saved or given up. A write that fails stops it."""

        def again() -> None:
            self.when_safe(proceed, closing=closing)

        if self._saves or (closing and self._exports):
            self._waiting = again
            if closing:
                self._session.tell("Tailwright will close as soon as the file is written.")
            return
        answer = dialogs.ask_to_save(self._window) if self._session.modified else "discard"
        if answer == "discard":
            proceed()
        elif answer == "save":
            self.save()
            # Asked again afterwards, since the study may be edited while it is being written.
            self._waiting = again if self._saves else None

    def _go_on(self, failure: Refusal | None) -> None:
        waiting, self._waiting = self._waiting, None
        if waiting and not failure:
            waiting()

    def _save_to(self, path: Path) -> None:
        study, is_new = self._session.study, path != self._session.path
        runs_made = self._session.runs_made

        def write(progress: Progress) -> None:
            if is_new:
                spare_other_files(study, path)
            save_study(study, path)

        def saved(failure: Refusal | None) -> None:
            self._saves -= 1
            if failure:
                self._session.tell(failure)
            else:
                self._session.mark_saved(study, path, runs_made)
                self._recent.add(path)
            self._go_on(failure)

        self._saves += 1
        self._session.jobs.in_turn(write, saved, "Saving")

    def _target(self, title: str, filters: str, suffix: str, ending: str) -> Path | None:
        listing = self._session.study.listing
        named = self._session.path or self._recent.folder / (listing.file_name if listing else "Study")
        path = dialogs.file_to_write(
            self._window, title, named.with_name(named.stem + ending + suffix), filters
        )
        if path:
            self._recent.folder = path.parent
        return path
