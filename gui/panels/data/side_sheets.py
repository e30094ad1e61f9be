"""Index, premium income and programme, each from a sheet of the listing's file or of another."""

from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtWidgets import QCheckBox, QFormLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.claims.importer import Book, Question
from engine.claims.importer.side_sheets import SideChoices, Subject
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.side_sheets import Offer, offer, was_indexed
from gui.panels.data.books import open_source, pick_book
from gui.results import Watcher
from gui.session import Session
from gui.widgets.choice import Choice
from gui.widgets.exhibit_view import ExhibitView
from gui.widgets.text import button, label, link, plain_tooltip
from gui.workspace import column, tiles


class _Wording(NamedTuple):
    title: str
    advice: str
    option: str = ""


_WORDING: dict[Subject, _Wording] = {
    "index": _Wording(
        "Index",
        "For premium, claims or both. Claims that are already indexed must not be indexed again.",
        "Index the claims by it",
    ),
    "premium": _Wording(
        "Premium",
        "Each year's exposure. Premium must be at today's rates: an index corrects for inflation only.",
        "Restate by the study's index",
    ),
    "programme": _Wording(
        "Programme",
        "A row a layer, with limit, retention and annual terms. It replaces the layers under Price.",
    ),
}


class SideSheet(QWidget):
    def __init__(self, session: Session, subject: Subject) -> None:
        super().__init__()
        self._session, self._subject, wording = session, subject, _WORDING[subject]
        self._book: Book | None = None
        self._choices = SideChoices()
        self._taken: tuple[Study, Study] | None = None
        self._use_text = f"Use this {subject}"
        self._file = label("", "muted")
        self._file.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        other = link(
            "Another file…", lambda: pick_book(session, self, f"Read the {subject}", self._take_book)
        )
        other.setAccessibleName(f"{wording.title} file")
        self._form = QFormLayout()
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._sheet = self._list("Sheet", "sheet")
        self._sheet.setPlaceholderText("Choose…")
        self._column = self._list("Column", "column")
        self._decimal = self._list("Decimal mark", "decimal")
        self._decimal.set_options([("Choose…", None), ("Point", "."), ("Comma", ",")])
        self._option = QCheckBox(wording.option)
        self._indexed = was_indexed(session.study, subject)
        self._option.setChecked(self._indexed)
        self._option.toggled.connect(self._set_indexed)
        self.view = ExhibitView(f"{wording.title} read", show_title=False)
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._use = button(self._use_text, self._take_in, accent=True)
        self._use.setEnabled(False)
        file_line = QHBoxLayout()
        file_line.addWidget(self._file, 1)
        file_line.addWidget(other)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(4, 8, 4, 0)
        lines.addWidget(label(f"{wording.title} from a sheet", "heading"))
        lines.addWidget(label(wording.advice, "muted", wrap=True))
        lines.addLayout(file_line)
        lines.addLayout(self._form)
        lines.addWidget(self._option)
        lines.addWidget(self.view, 1)
        lines.addWidget(self._use)
        self._option.setHidden(not wording.option)
        self._watcher = Watcher(session, self, self._look, self._show, self.view.set_stale)
        session.source_changed.connect(self._watcher.refresh)
        session.replaced.connect(self._forget)

    def _list(self, caption: str, choice: str) -> Choice[Any]:
        box = Choice[Any]()
        box.setAccessibleName(f"{_WORDING[self._subject].title} {caption.lower()}")
        box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

        def choose(value: Any) -> None:
            self._choices = replace(SideChoices() if choice == "sheet" else self._choices, **{choice: value})
            self._watcher.refresh()

        box.committed.connect(choose)
        self._form.addRow(caption, box)
        return box

    def _set_indexed(self, ticked: bool) -> None:
        self._indexed = ticked
        self._watcher.refresh()

    def _forget(self) -> None:
        self._book, self._choices = None, SideChoices()
        self._option.setChecked(was_indexed(self._session.study, self._subject))

    def _take_book(self, book: Book) -> None:
        only = book.content.sheets[0].name if len(book.content.sheets) == 1 else None
        self._book, self._choices = book, SideChoices(only)
        self._watcher.refresh()

    def _open_book(self) -> Book | None:
        source = open_source(self._session)
        return self._book or (source.book if source else None)

    def _look(self, study: Study, progress: Progress) -> tuple[Study, Offer]:
        if (book := self._open_book()) is None:
            raise Refusal("source.closed", f"No file is open: choose the one that holds the {self._subject}.")
        return study, offer(study, book, self._subject, self._choices, self._indexed)

    def _show(self, look: tuple[Study, Offer] | Refusal) -> None:
        found = Offer((), None, (), None, look) if isinstance(look, Refusal) else look[1]
        book, outcome = self._open_book(), found.outcome
        self._file.setText(book.file_name if book else "No file")
        self._file.setToolTip(plain_tooltip(self._file.text()))
        for box, names, name in (
            (self._sheet, found.sheets, found.sheet),
            (self._column, found.columns, found.column),
        ):
            box.set_options([(each, each) for each in names])
            box.set_value(name)
            box.setEnabled(bool(names))
        self._decimal.set_value(self._choices.decimal)
        self._form.setRowVisible(self._column, self._subject != "programme")
        self._form.setRowVisible(self._decimal, isinstance(outcome, Question) or bool(self._choices.decimal))
        self.view.show_result(outcome if isinstance(outcome, Refusal) else outcome[0])
        self._taken = (
            None if isinstance(look, Refusal) or isinstance(outcome, Refusal) else (look[0], outcome[1])
        )
        in_use = self._taken is not None and self._taken[0] == self._taken[1]
        self._use.setEnabled(self._taken is not None and not in_use)
        self._use.setText(f"This {self._subject} is in the study" if in_use else self._use_text)

    def _take_in(self) -> None:
        # An offer made to an earlier study would undo what has been edited since.
        if self._taken and self._taken[0] is self._session.study:
            self._session.edit(f"{_WORDING[self._subject].title} from a sheet", self._taken[1])


def other_sheets(session: Session) -> QWidget:
    return column((tiles(*(SideSheet(session, subject) for subject in _WORDING), columns=3), 1), margin=0)
