"""The import panel: the importer's question if it has one, each choice made, and the sheet itself."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from engine.claims.importer import Book, Preview, Question, preview, with_role
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from gui.panels.data.books import open_source, pick_book
from gui.panels.data.import_choices import ChoicesView
from gui.panels.data.question import QuestionCard
from gui.panels.data.sheet_table import SheetTable
from gui.results import Watcher
from gui.session import Session
from gui.source import Source
from gui.widgets.empty_state import EmptyState

Look = tuple[Preview, dict[tuple[str, int], str]]


def await_claims(session: Session, pages: QTabWidget, headline: QWidget, *inputs: QWidget) -> None:
    """Until there are claims, only the first page has anything to say."""

    def follow() -> None:
        ready = session.study.listing is not None
        headline.setHidden(not ready)
        for widget in inputs:
            widget.setEnabled(ready)
        if not ready:
            pages.setCurrentIndex(0)
        for place in range(1, pages.count()):
            pages.setTabEnabled(place, ready)

    session.changed.connect(follow)
    follow()


class SheetView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._listing = session.study.listing
        self.question = QuestionCard()
        self.choices = ChoicesView()
        self.choices.chosen.connect(self._read)
        self.table = SheetTable()
        self.table.role_chosen.connect(lambda name, role: self._read(with_role(self._chosen(), name, role)))
        self.closed = EmptyState("file-search-outline", "", [("Locate the file…", self._locate)])
        lines = QVBoxLayout(self)
        lines.setContentsMargins(0, 8, 0, 0)
        lines.setSpacing(8)
        for widget, share in ((self.question, 0), (self.choices, 0), (self.table, 1), (self.closed, 1)):
            lines.addWidget(widget, share)
        self.closed.hide()
        session.changed.connect(self._drop_stale_question)
        self._watcher = Watcher(session, self, self._look, self._show, depends=lambda study: study.listing)
        session.source_changed.connect(self._watcher.refresh)

    def _chosen(self) -> ImportChoices:
        source, listing = self._session.source, self._session.study.listing
        if source and source.obstacle:
            return source.choices
        return listing.choices if listing else ImportChoices()

    def _look(self, study: Study, progress: Progress) -> Look:
        source = open_source(self._session)
        if source is None:
            name = study.listing.file_name if study.listing else "the listing"
            raise Refusal(
                "source.closed",
                f"The study holds the claims and all their checks, but not {name} itself. "
                "To see the sheet or change how it is read, locate the file or paste the same cells again.",
            )
        sheet = preview(source.book, self._chosen())
        aside = study.listing.set_aside if study.listing and not source.obstacle else ()
        return sheet, {(row.sheet, row.row): row.reason for row in aside}

    def _show(self, look: Look | Refusal) -> None:
        source, listing = open_source(self._session), self._session.study.listing
        self.closed.setVisible(isinstance(look, Refusal))
        self.choices.setHidden(isinstance(look, Refusal))
        self.table.setHidden(isinstance(look, Refusal))
        self._show_question(source)
        if isinstance(look, Refusal):
            self.closed.sentence.setText(look.cause)
            return
        settled = listing.decisions if listing and source and not source.obstacle else ()
        self.choices.show_choices(look[0], self._chosen(), settled)
        self.table.show_sheet(*look)

    def _show_question(self, source: Source | None) -> None:
        obstacle, has_claims = source.obstacle if source else None, self._session.study.listing is not None
        back = ("Keep the previous reading", self._withdraw) if has_claims else None
        meanwhile = " Until then, all figures come from the previous reading." * has_claims
        if isinstance(obstacle, Question):
            answers = [(answer.label, partial(self._read, answer.choices)) for answer in obstacle.answers]
            title = "A question before the claims are read"
            self.question.ask(title, obstacle.cause + meanwhile, obstacle.cells, answers, back)
        elif obstacle:
            self.question.ask("No claims can be read this way", obstacle.cause + meanwhile, (), (), back)
        elif source and not has_claims:
            again = ("Read the claims", partial(self._read, ImportChoices()))
            self.question.ask("The import was undone", f"{source.book.file_name} is still open.", (), [again])
        else:
            self.question.hide()

    def _read(self, choices: ImportChoices) -> None:
        self._session.request("read", choices)

    def _withdraw(self) -> None:
        if (source := self._session.source) and source.obstacle:
            self._session.set_source(replace(source, obstacle=None))

    def _drop_stale_question(self) -> None:
        """After an undo, an open question is about a reading that is gone."""
        if self._session.study.listing is not self._listing:
            self._listing = self._session.study.listing
            self._withdraw()

    def _locate(self) -> None:
        pick_book(self._session, self, "Locate the listing", self._located)

    def _located(self, book: Book) -> None:
        listing = self._session.study.listing
        if listing and listing.sha256 == book.sha256:
            self._session.set_source(Source(book, listing.choices))
        else:
            cause = f"{book.file_name} is not the file that was read, or it has changed since"
            self._session.tell(Refusal("source.other", f"{cause}: locate the original, or import this one."))
