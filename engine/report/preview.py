"""What a sheet will say, as exhibits and paragraphs, from the same code that writes it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from engine.core.exhibits import Column, Plot, Table
from engine.core.formats import Cell, Kind, text_of
from engine.core.progress import Progress, part, silent
from engine.report import cells
from engine.report.book import Book
from engine.report.cells import Entry, Look
from engine.report.charts import Links
from engine.report.grid import Grid, GridColumn, with_unit
from engine.report.page import Page
from engine.report.sheets.registry import SHEETS, sheets_for
from engine.report.workbook import book_for, forwards, write_sheet
from engine.study.document import Study

Tone = Literal["plain", "muted", "warning", "error"]
_TONES: dict[object, Tone] = {cells.MUTED: "muted", cells.WARNING: "warning", cells.ERROR: "error"}


@dataclass(frozen=True)
class Paragraph:
    caption: str
    text: str
    tone: Tone


@dataclass(frozen=True)
class Passage:
    heading: str
    paragraphs: list[Paragraph] = field(default_factory=list)


Block = Table | Passage | tuple[Plot, ...]
"""The plots of a tuple stand abreast."""


def sheet_preview(study: Study, name: str, progress: Progress = silent) -> tuple[Block, ...]:
    book, sheet = book_for(study), next(each for each in SHEETS if each.name == name)
    # The last sheet lists the checks that the others register.
    earlier = [each for each in sheets_for(study)[:-1] if each.checks] if sheet is SHEETS[-1] else []
    count = len(earlier) + 1
    for n, each in enumerate((*earlier, sheet)):
        page = _Recorder(book, each.name, forwards(part(progress, n / count, (n + 1) / count)))
        write_sheet(each, page, study)
    return tuple(block for block in page.blocks if not isinstance(block, Passage) or block.paragraphs)


class _Recorder(Page):
    def __init__(self, book: Book, name: str, progress: Progress) -> None:
        super().__init__(book, book.workbook.add_worksheet(name), name, progress)
        self.blocks: list[Block] = []

    def heading(self, text: str) -> None:
        self.blocks.append(Passage(text))

    def text(self, text: str | Entry, look: Look = (), caption: str = "") -> None:
        last = self.blocks[-1] if self.blocks else None
        if not isinstance(last, Passage):
            self.blocks.append(last := Passage(""))
        words = text if isinstance(text, str) else str(text.value)
        last.paragraphs.append(Paragraph(caption, words, _TONES.get(dict(look).get("font_color"), "plain")))

    def grid(self, grid: Grid, freeze: bool = False) -> None:
        self.progress(0.0)
        if not len(grid):
            self.heading(grid.title)
            self.note(grid.note or "None.")
            return
        has_total = any(column.total is not None for column in grid.columns)
        columns = tuple(self._column(column, has_total) for column in grid.columns)
        self.blocks.append(Table(grid.title, columns, grid.across, grid.note))

    def plots(
        self, plots: Sequence[Plot], links: Mapping[Plot, Links] | None = None, heading: str = ""
    ) -> None:
        self.blocks += [tuple(plots[start : start + 2]) for start in range(0, len(plots), 2)]

    @contextmanager
    def beside(self, plot: Plot | None, links: Links) -> Iterator[None]:
        yield
        self.plots([plot] if plot else [])

    def _column(self, column: GridColumn, has_total: bool) -> Column:
        values: list[Cell] = [
            cell.value if isinstance(cell, Entry) else cell
            for cell in (*column.cells, *[column.total] * has_total)
        ]
        for place, kind in enumerate(column.kinds):
            values[place] = text_of(values[place], kind)
        heading = with_unit(column.heading, column.kind, self.book.unit)
        return Column(heading, Kind.NUMBER if column.kinds else column.kind, values, strong=column.strong)
