"""Opening, saving and exporting. The engine is imported by the jobs, after the window has shown."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QSettings
from PySide6.QtWidgets import QWidget

from engine.claims.listing import ImportChoices, Listing
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part
from engine.study.document import Study
from engine.study.file import SUFFIX, is_study, load_study, save_study
from gui import dialogs
from gui.session import Session
from gui.source import Source

_LISTINGS = "*.xlsx *.xlsm *.csv *.txt *.tsv"
_STUDIES = f"Tailwright studies (*{SUFFIX})"

Read = tuple[Source, Listing | None]


def _read(source: Source, progress: Progress) -> Read:
    from engine.claims.importer import read_listing

    listing = attempt(read_listing, source.book, source.choices, progress)
    if isinstance(listing, Refusal):
        return replace(source, obstacle=listing), None
    hash(listing.claims)  # the digest is taken here, off the GUI thread
    return source, listing


def _open(path: Path, progress: Progress) -> Study | Read:
    if is_study(path):
        study = load_study(path)
        hash(study)
        return study
    from engine.claims.importer import open_book

    book = open_book(path, part(progress, 0, 0.6))
    return _read(Source(book, ImportChoices()), part(progress, 0.6, 1))


def _example(progress: Progress) -> Study:
    from engine.study.example import example_study

    return example_study()


def _export(study: Study, path: Path, progress: Progress) -> None:
    from engine.report.workbook import export_workbook

    export_workbook(study, path, progress)


class Documents(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session = session
        self._window = window

    def new(self) -> None:
        self.when_safe(lambda: self._start(Study()))

    def choose_study(self) -> None:
        self._choose("Open a study", f"{_STUDIES};;All files (*)")

    def choose_listing(self) -> None:
        self._choose("Import claims", f"Claim listings ({_LISTINGS});;All files (*)")

    def open(self, path: Path) -> None:
        """A study or a listing. The open study stays until the new one has been read."""
        self._session.jobs.submit(
            "open",
            lambda progress: _open(path, progress),
            lambda opened: self._opened(opened, path),
            f"Reading {path.name}",
            long=True,
        )

    def open_example(self) -> None:
        self._session.jobs.submit("open", _example, self._opened, "Opening the example")

    def read_again(self, choices: ImportChoices) -> None:
        if source := self._session.source:
            again = Source(source.book, choices)
            self._session.jobs.submit(
                "open", lambda progress: _read(again, progress), self._adopt, "Reading the claims", long=True
            )

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._session.path:
            self._save_to(self._session.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        if path := self._target("Save the study", _STUDIES, SUFFIX, ""):
            self._save_to(path, then)

    def export(self) -> None:
        path = self._target("Export the workbook", "Excel workbooks (*.xlsx)", ".xlsx", " report")
        if path is None:
            return
        study = self._session.study
        self._session.jobs.submit(
            ("export", path),
            lambda progress: _export(study, path, progress),
            lambda failure: self._session.tell(failure or f"The workbook is written: {path}"),
            "Writing the workbook",
            long=True,
        )

    def when_safe(self, proceed: Callable[[], object]) -> None:
        """Go on once unsaved work has been saved or given up."""
        answer = dialogs.ask_to_save(self._window) if self._session.modified else "discard"
        if answer == "save":
            self.save(proceed)
        elif answer == "discard":
            proceed()

    def _start(self, study: Study, path: Path | None = None) -> None:
        self._session.start(study, path)
        self._session.request("show", "data")

    def _opened(self, opened: Study | Read | Refusal, path: Path | None = None) -> None:
        if isinstance(opened, Refusal):
            self._session.tell(opened)
        elif isinstance(opened, Study):
            self.when_safe(lambda: self._start(opened, path))
        else:
            self._imported(opened)

    def _imported(self, read: Read) -> None:
        from engine.claims.importer import Question

        source, _ = read
        current = self._session.study.listing
        if current is None:
            self._adopt(read)
        elif current.sha256 == source.book.sha256:
            self._session.set_source(Source(source.book, current.choices))
            self._session.request("show", "data")
        elif source.obstacle and not isinstance(source.obstacle, Question):
            self._session.tell(source.obstacle)
        else:
            self.when_safe(lambda: self._adopt(read, afresh=True))

    def _adopt(self, read: Read | Refusal, *, afresh: bool = False) -> None:
        if isinstance(read, Refusal):
            self._session.tell(read)
            return
        source, listing = read
        if afresh:
            self._session.start(Study())
        self._session.set_source(source)
        if listing:
            self._session.edit("Import claims", replace(self._session.study, listing=listing))
        self._session.request("show", "data")

    def _save_to(self, path: Path, then: Callable[[], object] | None) -> None:
        study = self._session.study

        def saved(failure: Refusal | None) -> None:
            if failure:
                self._session.tell(failure)
                return
            self._session.mark_saved(study, path)
            if then:
                then()

        self._session.jobs.submit(
            "save", lambda progress: save_study(study, path), saved, "Saving", cancellable=False
        )

    def _folder(self) -> Path:
        return Path(str(QSettings().value("folder", str(Path.home()))))

    def _choose(self, title: str, filters: str) -> None:
        if path := dialogs.file_to_open(self._window, title, self._folder(), filters):
            QSettings().setValue("folder", str(path.parent))
            self.open(path)

    def _target(self, title: str, filters: str, suffix: str, ending: str) -> Path | None:
        listing = self._session.study.listing
        named = self._session.path or self._folder() / (listing.file_name if listing else "Study")
        path = dialogs.file_to_write(
            self._window, title, named.with_name(named.stem + ending + suffix), filters
        )
        if path:
            QSettings().setValue("folder", str(path.parent))
        return path
