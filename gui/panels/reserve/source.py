"""Where the triangle comes from: a file or the clipboard, the questions about it, and which cut to take."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from engine.claims.importer import Book, Question, open_book
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal
from engine.core.progress import Progress, part
from engine.core.typed import amount_text, read_amount, read_year
from engine.reserving.reading import pasted_book, read_source, read_valuation
from engine.reserving.source import SourceQuestion, TriangleSource, open_question
from engine.reserving.triangle import PERIODS
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps.reserving import with_source
from gui import dialogs
from gui.form import Form
from gui.session import Session
from gui.widgets.text import button, empty_layout, label, link, plain_tooltip

Action = tuple[str, Callable[[], object]]
Opener = Callable[[Progress], Book]

_LONGEST_QUOTE = 60


def _source(study: Study) -> TriangleSource:
    return study.reserving.source


class _SourceSetting:
    """A part of the source. Changing it drops the choices that were made for the old triangle's cells."""

    def __init__(self, *path: str) -> None:
        self._setting: Setting[Any] = Setting("reserving", "source", *path)

    def get(self, study: Study) -> Any:
        return self._setting.get(study)

    def put(self, study: Study, value: Any) -> Study:
        source = _source(self._setting.put(study, value))
        return with_source(study, source)


class _Card(QFrame):
    """A question, narrow enough for a dock."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "warning-notice")
        self._lines = QVBoxLayout(self)

    def ask(self, cause: str, answers: Sequence[Action], cells: Sequence[str] = ()) -> None:
        empty_layout(self._lines)
        self._lines.addWidget(label(cause, wrap=True))
        if cells:
            quoted = (text[:_LONGEST_QUOTE] + "…" * (len(text) > _LONGEST_QUOTE) for text in cells[:3])
            self._lines.addWidget(label("\n".join(quoted), "quote", wrap=True))
        for text, act in answers:
            answer = button(text, act)
            answer.setToolTip(plain_tooltip(text))
            answer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._lines.addWidget(answer)


class SourcePanel(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._reading: tuple[Book, Question] | None = None
        self._asked: object = self
        buttons = QWidget()
        line = QHBoxLayout(buttons)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(button("From a file…", self.pick_file))
        line.addWidget(button("Paste triangle", self.paste))
        self.add(buttons)
        self._name = self.note("")
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._card = self.add(_Card())
        self._add_cut()
        self._add_grid()
        remove = self.add(
            link("Remove the triangle", lambda: self._take(TriangleSource(), "Remove triangle"))
        )
        self.show_when(lambda study: not _source(study).is_empty, remove)
        self.follow(self._follow)
        session.replaced.connect(self._give_up)

    def pick_file(self) -> None:
        folder = Path(str(QSettings().value("folder", str(Path.home()))))
        if path := dialogs.file_to_open(self, "Read a triangle or valuations", folder, "All files (*)"):
            self._read(partial(open_book, path), ImportChoices())

    def paste(self) -> None:
        self._read(partial(pasted_book, QApplication.clipboard().text()), ImportChoices())

    def _add_cut(self) -> None:
        cut = partial(_SourceSetting, "cut")
        money = self.choice("Amounts", cut("money"), [("Incurred", "incurred"), ("Paid", "paid")])
        counts = self.choice(
            "Triangle of", cut("counts"), [("Amounts", False), ("Claim counts", True)],
            "Counts are of claims strictly above the attachment at each valuation.",
        )  # fmt: skip
        attachment = self.field(
            "Attachment", cut("attachment"), read_amount, amount_text, optional=True, placeholder="Gross",
            help="The layer is applied to each claim at each valuation.",
        )  # fmt: skip
        limit = self.field(
            "Limit", cut("limit"), read_amount, amount_text, optional=True, placeholder="Unlimited"
        )
        self._first = self.field(
            "First origin", cut("first_origin"), read_year, str, optional=True,
            help="Check this: a first year with no claims leaves no trace in the file.",
        )  # fmt: skip
        self._valuation = self.field(
            "Valuation date", cut("valuation"), read_valuation, date.isoformat, optional=True,
            help="The end of a month, or a year. Later records are set aside.",
        )  # fmt: skip
        periods = self.choice(
            "Period", cut("months"), [(name.capitalize(), n) for n, name in PERIODS.items()]
        )
        self.show_when(
            lambda study: _source(study).valuations is not None,
            money, counts, attachment, self._first, self._valuation, periods,
        )  # fmt: skip
        self.show_when(
            lambda study: _source(study).valuations is not None and not _source(study).cut.counts, limit
        )

    def _add_grid(self) -> None:
        layout = self.choice(
            "Figures are", _SourceSetting("incremental"), [("Cumulative", False), ("Incremental", True)]
        )
        measure = self.choice(
            "Figures hold",
            _SourceSetting("measure"),
            [("Incurred", "incurred"), ("Paid", "paid"), ("Claim counts", "count")],
        )
        blanks = self.choice(
            "Blanks are", _SourceSetting("blanks"), [("Zero", "zero"), ("Missing", "missing")]
        )
        decimal = self.choice("Decimal mark", _SourceSetting("decimal"), [("Point", "."), ("Comma", ",")])
        self.show_when(lambda study: _source(study).grid is not None, measure)
        self.show_when(lambda study: _source(study).incremental is not None, layout)
        self.show_when(lambda study: _source(study).blanks is not None, blanks)
        self.show_when(lambda study: _source(study).decimal is not None, decimal)

    def _read(self, opener: Opener, choices: ImportChoices) -> None:
        def work(progress: Progress) -> TriangleSource | tuple[Book, Question]:
            book = opener(part(progress, 0.0, 0.5))
            try:
                return read_source(book, choices, part(progress, 0.5, 1.0))
            except Question as question:
                return book, question.with_traceback(None)

        self._session.jobs.submit(self, work, self._arrived, "Reading the triangle", long=True)

    def _arrived(self, outcome: TriangleSource | tuple[Book, Question] | Refusal) -> None:
        self._reading = outcome if isinstance(outcome, tuple) else None
        if isinstance(outcome, Refusal):
            self._session.tell(outcome)
        elif isinstance(outcome, TriangleSource):
            self._take(outcome, "Read triangle")
        self.refresh()

    def _take(self, source: TriangleSource, text: str) -> None:
        self._session.set(text, _SourceSetting(), source)

    def _give_up(self) -> None:
        self._reading = None
        self.refresh()

    def _follow(self, study: Study) -> None:
        source = _source(study)
        self._name.setText(
            source.name
            or "A triangle with origins down and ages across, or claims with valuations or transactions."
        )
        if source.valuations is not None:
            self._first.editor.setPlaceholderText(f"{source.valuations.first_year}, the first loss")
            self._valuation.editor.setPlaceholderText(f"{source.valuations.last_date}, the last record")
        if (self._reading, source) == self._asked:
            return
        self._asked = (self._reading, source)
        question = None if self._reading else open_question(source)
        if self._reading:
            self._ask_of_file(*self._reading)
        elif question:
            self._ask_of_source(question)
        self._rows[self._card].setVisible(bool(self._reading or question))

    def _ask_of_file(self, book: Book, question: Question) -> None:
        answers: list[Action] = [
            (answer.label, partial(self._read, lambda _: book, answer.choices)) for answer in question.answers
        ]
        self._card.ask(question.cause, [*answers, ("Cancel", self._give_up)], question.cells)

    def _ask_of_source(self, question: SourceQuestion) -> None:
        answer = partial(self._session.set, "Answer", _SourceSetting())
        self._card.ask(question.cause, [(text, partial(answer, source)) for text, source in question.answers])
