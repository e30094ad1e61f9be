"""HTML tables, which claims systems often export under the name of a workbook. Nothing is fetched or run."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import PurePath

from engine.claims.importer.cells import Merge, Sheet, SheetBuilder, Workbook
from engine.claims.importer.readers.delimited import encoding_of
from engine.claims.importer.readers.refusals import damaged
from engine.core.progress import Progress, part

_START = re.compile(r"\s*<[a-z!?]", re.IGNORECASE)
_ROW = re.compile(rb"<\0?t\0?r\b", re.IGNORECASE)
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_UNSHOWN = ("script", "style", "title", "xml")
_BREAKS = ("br", "p", "div", "h1", "h2", "h3", "h4", "li", "caption")
_CHUNK = 1 << 15
_WIDEST_SPAN = 1000
_TITLE_ROWS = 10


def recognises(content: bytes) -> bool:
    start = content[:4096]
    return bool(_START.match(start.decode(encoding_of(start), "replace")) and _ROW.search(content))


@dataclass
class _Table:
    """`rows` are numbered through the whole page. `caption` is the text between it and the table before."""

    caption: str
    rows: dict[int, dict[int, str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    width: int = 0

    def is_continued_by(self, other: "_Table") -> bool:
        """After a block of titles, or a page break."""
        if len(self.rows) <= _TITLE_ROWS and self.width <= 2 and self.width < other.width:
            return True
        first = next(iter(other.rows.values()))
        has_figures = any(text[:1].isdigit() for text in first.values())
        return self.width == other.width and (has_figures or first in self.rows.values())


def _span(text: str | None) -> int:
    return max(1, min(int(text), _WIDEST_SPAN)) if text and re.fullmatch(r"[0-9]{1,6}", text) else 1


class _Page(HTMLParser):
    """End tags of rows and cells may be left out, as HTML allows."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.hidden: set[int] = set()
        self.depth = 0
        self._table: _Table | None = None
        self._row = self._column = 0
        self._cell: list[str] | None = None
        self._outside: list[str] = []
        self._taken_until: dict[int, int] = {}
        self._unshown = ""
        self._width = 1

    def _end_cell(self) -> None:
        if self._cell is not None and self._table is not None:
            if text := " ".join("".join(self._cell).split()):
                self._table.rows.setdefault(self._row, {})[self._column] = text
            self._column += self._width
            self._table.width = max(self._table.width, self._column)
        self._cell = None

    def end_table(self) -> None:
        self._end_cell()
        table, self._table, self._taken_until = self._table, None, {}
        if table is None or not table.rows:
            self._outside.insert(0, f"{table.caption} " if table else "")
        elif self.tables and self.tables[-1].is_continued_by(table):
            last = self.tables[-1]
            last.caption += f" {table.caption}" if last.width < table.width else ""
            last.rows |= table.rows
            last.merges += table.merges
            last.width = table.width
        else:
            self.tables.append(table)

    def _start_row(self) -> _Table:
        self._end_cell()
        if self._table is None:
            self._table, self._outside = _Table(" ".join("".join(self._outside).split())), []
        self._row, self._column = self._row + 1, 0
        return self._table

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        self._end_cell()
        table = self._table or self._start_row()
        while self._taken_until.get(self._column, 0) >= self._row:
            self._column += 1
        self._cell, self._width = [], _span(attributes.get("colspan"))
        last_row, end = self._row + _span(attributes.get("rowspan")) - 1, self._column + self._width
        if last_row > self._row:
            self._taken_until |= dict.fromkeys(range(self._column, end), last_row)
        if self._width > 1:
            table.merges.append(Merge(self._row, last_row, self._column, end - 1))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag == "tr":
            self._start_row()
            if any(key == "hidden" or _HIDDEN.search(value or "") for key, value in attrs):
                self.hidden.add(self._row)
        elif tag == "table":
            self.end_table()
            self.depth += 1
        elif tag in _UNSHOWN:
            self._unshown = tag
        elif tag in _BREAKS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr"):
            self._end_cell()
        elif tag in ("table", "body", "html"):
            self.end_table()
            self.depth = max(self.depth - 1, 0) if tag == "table" else 0
        elif tag in (self._unshown, "head"):
            self._unshown = ""

    def handle_data(self, data: str) -> None:
        if self._cell is not None and not self._unshown:
            self._cell.append(data)
        elif not self._unshown and self._table is None:
            self._outside.append(data)


def _sheet(table: _Table, name: str, hidden: set[int], progress: Progress) -> Sheet:
    builder = SheetBuilder()
    # The text above a table may name the unit. It is no row of the table, so it takes the number 0.
    builder.add_row(0, {0: table.caption})
    for count, (number, cells) in enumerate(table.rows.items()):
        if count % 512 == 0:
            progress(count / len(table.rows))
        builder.add_row(number, cells, number in hidden)
    return builder.sheet(name, merges=tuple(table.merges))


def read(content: bytes, name: str, progress: Progress) -> Workbook:
    text, page = content.decode(encoding_of(content), "replace"), _Page()
    try:
        for start in range(0, len(text), _CHUNK):
            progress(0.8 * start / len(text))
            page.feed(text[start : start + _CHUNK])
        page.close()
    except (AssertionError, ValueError) as error:  # how the parser rejects malformed markup
        raise damaged(name) from error
    if page.depth:  # cut short, so claims may be missing
        raise damaged(name)
    page.end_table()
    several = len(page.tables) > 1
    return Workbook(
        tuple(
            _sheet(
                table, f"Table {n}" if several else PurePath(name).stem, page.hidden, part(progress, 0.8, 1)
            )
            for n, table in enumerate(page.tables, 1)
        )
    )
