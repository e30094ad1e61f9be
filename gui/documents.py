"""Opening, importing and renewing. The engine is imported by the jobs, after the window has shown."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from engine.claims.listing import ImportChoices, Listing
from engine.core.notices import Refusal, attempt
from engine.core.progress import Progress, part
from engine.study.document import Study
from engine.study.file import is_study, load_study
from engine.study.renewal import read_as_before, renewal_news, renewed, with_listing
from engine.study.rereading import with_reading
from gui import dialogs
from gui.recent import RecentFiles
from gui.saving import STUDIES, Saving
from gui.session import Session
from gui.source import Source

_LISTINGS = "*.xlsx *.xlsm *.xls *.ods *.csv *.txt *.tsv *.htm *.html"
_LISTING_FILTERS = f"Claim listings ({_LISTINGS});;All files (*)"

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


def _paste(text: str, progress: Progress) -> Read:
    from engine.claims.importer import book_from_text

    book = book_from_text(text, "Pasted claims", part(progress, 0, 0.6))
    return _read(Source(book, ImportChoices()), part(progress, 0.6, 1))


def _example(progress: Progress) -> Study:
    from engine.study.example import example_study

    return example_study()


def _renewal(path: Path, before: ImportChoices, progress: Progress) -> Read:
    from engine.claims.importer import open_book

    if is_study(path):
        raise Refusal("renew.study", f"{path.name} is a study: to renew, choose this year's claim listing.")
    book = open_book(path, part(progress, 0, 0.6))
    choices, listing = read_as_before(book, before, part(progress, 0.6, 1))
    if isinstance(listing, Refusal):
        return Source(book, choices, listing), None
    hash(listing.claims)
    return Source(book, choices), listing


class Documents(QObject):
    def __init__(self, session: Session, saving: Saving, recent: RecentFiles, window: QWidget) -> None:
        super().__init__(window)
        self._session = session
        self._saving = saving
        self._recent = recent
        self._window = window

    def new(self) -> None:
        self._saving.when_safe(lambda: self._start(Study()))

    def choose_study(self) -> None:
        if path := self._choose("Open a study", f"{STUDIES};;All files (*)"):
            self.open(path)

    def choose_listing(self) -> None:
        if path := self._choose("Import claims", _LISTING_FILTERS):
            self.open(path)

    def open(self, path: Path) -> None:
        """A study or a listing. The open study stays until the new one has been read."""
        self._session.jobs.submit(
            "open",
            lambda progress: _open(path, progress),
            lambda opened: self._opened(opened, path),
            f"Reading {path.name}",
            long=True,
        )

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip():
            cause = "There is nothing to paste: copy the claims, with their headings, from a spreadsheet."
            self._session.tell(Refusal("import.empty", cause))
            return
        self._session.jobs.submit(
            "open", lambda progress: _paste(text, progress), self._opened, "Reading the claims", long=True
        )

    def open_example(self) -> None:
        self._session.jobs.submit("open", _example, self._opened, "Opening the example")

    def read_again(self, choices: ImportChoices) -> None:
        if source := self._session.source:
            again = Source(source.book, choices)
            self._session.jobs.submit(
                "open", lambda progress: _read(again, progress), self._adopt, "Reading the claims", long=True
            )

    def renew(self) -> None:
        """The open study's choices on a new listing, as a new study."""
        study = self._session.study
        if study.listing is None:
            self._session.tell(Refusal("renew.no_claims", "To renew, open last year's study first."))
        elif path := self._choose("Renew: choose this year's listing", _LISTING_FILTERS):
            self._session.jobs.submit(
                "open",
                partial(_renewal, path, study.listing.choices),
                self._renewal_read,
                f"Reading {path.name}",
                long=True,
            )

    def _renewal_read(self, read: Read | Refusal) -> None:
        from engine.claims.importer import Question

        if isinstance(read, Refusal):
            self._session.tell(read)
        elif read[0].obstacle and not isinstance(read[0].obstacle, Question):
            self._session.tell(read[0].obstacle)
        else:
            self._saving.when_safe(partial(self._start_renewal, read))

    def _start_renewal(self, read: Read) -> None:
        study = renewed(self._session.study)
        self._session.start(study, unsaved=True)
        self._adopt(read)

    def _start(self, study: Study, path: Path | None = None) -> None:
        self._session.start(study, path)
        self._session.request("show", "data")

    def _opened(self, opened: Study | Read | Refusal, path: Path | None = None) -> None:
        if path and not isinstance(opened, Refusal):
            self._recent.add(path)
        if isinstance(opened, Refusal):
            if path and opened.code == "file.missing":
                self._recent.remove(path)
            self._session.tell(opened)
        elif isinstance(opened, Study):
            self._saving.when_safe(lambda: self._start(opened, path))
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
            self._saving.when_safe(lambda: self._adopt(read, afresh=True))

    def _adopt(self, read: Read | Refusal, *, afresh: bool = False) -> None:
        if isinstance(read, Refusal):
            self._session.tell(read)
            return
        source, listing = read
        if afresh:
            self._session.start(Study())
        self._session.set_source(source)
        if listing:
            before = self._session.study
            study, news = with_reading(before, listing)
            if before.previous and before.listing is None:
                study = with_listing(replace(study, listing=None), listing)
                news = renewal_news(study)
            self._session.edit("Import claims", study)
            if news:
                self._session.tell(news)
        self._session.request("show", "data")

    def _choose(self, title: str, filters: str) -> Path | None:
        path = dialogs.file_to_open(self._window, title, self._recent.folder, filters)
        if path:
            self._recent.folder = path.parent
        return path
