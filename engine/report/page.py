"""One sheet, laid out from top to bottom. Sizes are settled at the end, when all its content is known."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from engine.core.acceptance import marked
from engine.core.exhibits import Exhibit, Headline, Plot, Table
from engine.core.formats import Kind, money_decimals
from engine.core.notices import Notice, Refusal
from engine.core.progress import Progress, silent
from engine.report import cells, charts
from engine.report.book import Book
from engine.report.cells import Entry, Look, Origin
from engine.report.grid import Grid, GridColumn, grid_of, with_unit

# Widths are in characters, heights in points.
_NARROWEST, _WIDEST, _WIDEST_WORDS, _PAGE_WIDTH = 13.0, 50.0, 22.0, 158.0
_LINE, _ROW, _TALLEST = 14.5, 16.5, 409.0
_CHART_ROWS = 14
_PAPER_RATIO = 0.66
"""Height over width of the printed part of a landscape A4 page."""


@dataclass(frozen=True)
class _Address:
    cell: str
    column: str

    def __format__(self, spec: str) -> str:
        return self.column if spec == "all" else self.cell


class Page:
    """`progress` is called often enough to cancel a long table."""

    def __init__(
        self, book: Book, sheet: Any, title: str, progress: Progress = silent, legend: bool = True
    ) -> None:
        self.book = book
        self.sheet = sheet
        self.progress = progress
        self.one_page = False
        self._widths: dict[int, float] = {}
        self._heights: dict[int, float] = {0: 26.0}
        self._wrapped: list[tuple[int, int, str]] = []
        self._prose: list[tuple[int, int, Entry, Look]] = []
        self._charts: list[tuple[int, list[Any]]] = []
        self._asides: list[tuple[range, Any]] = []
        self._blocks: list[int] = []
        self._new_pages: set[int] = set()
        self._header_row: int | None = None
        book.writer.write(sheet, 0, 0, cells.label(title), Kind.TEXT, cells.TITLE)
        book.writer.write(sheet, 1, 0, cells.label(book.subtitle), Kind.TEXT, cells.NOTE)
        for column, origin in enumerate((Origin.INPUT, Origin.FORMULA, Origin.ENGINE) if legend else ()):
            look = (("font_size", 9), ("align", "center"), ("border", 1), ("border_color", cells.RULE))
            self._cell(2, column, Entry(origin.value, origin), Kind.TEXT, look)
        self.row = 3

    def heading(self, text: str) -> None:
        self._blocks.append(self.row)
        self._heights[self.row] = 28.0 if text else 8.0
        self.book.writer.write(self.sheet, self.row, 0, cells.label(text), Kind.TEXT, cells.HEADING)
        self.row += 1

    def new_page(self) -> None:
        """The next heading starts a printed page, unless the whole sheet fits on one."""
        self._new_pages.add(self.row)

    def text(self, text: str | Entry, look: Look = (), caption: str = "") -> None:
        """A paragraph across the page, after its caption if it has one."""
        if caption:
            self._cell(self.row, 0, cells.label(caption), Kind.TEXT, cells.PROSE + cells.STRONG)
        self._prose.append((self.row, int(bool(caption)), cells.entry_of(text, Kind.TEXT), look))
        self.row += 1

    def note(self, text: str) -> None:
        if text:
            self.text(text, cells.NOTE)

    def notices(self, notices: Iterable[Notice]) -> None:
        for notice in marked(notices, self.book.accepted):
            if notice.reason:
                self.note(f"Warning: {notice.with_reason}")
            elif notice.is_open:
                self.text(f"Warning: {notice.text}", (("font_color", cells.WARNING),))
            else:
                self.note(f"Note: {notice.text}")

    def refusal(self, refusal: Refusal, subject: str = "Not available") -> None:
        self.text(f"{subject}: {refusal.cause}", (("font_color", cells.ERROR),))

    def alarm(self, text: Entry, condition: str, caption: str) -> None:
        """A paragraph that turns red while the formula `condition` holds."""
        red = self.book.workbook.add_format({"font_color": "#FFFFFF", "bg_color": cells.ERROR})
        rule = {"type": "formula", "criteria": f"={condition}", "format": red}
        self.sheet.conditional_format(self.row, 1, self.row, 1, rule)
        self.text(text, (*cells.STRONG, ("font_color", cells.GOOD)), caption)

    def exhibits(self, results: Iterable[Exhibit | Refusal]) -> None:
        """Any exhibits, in order; plots that follow each other stand two abreast."""
        waiting: list[Plot] = []
        for result in results:
            if isinstance(result, Plot):
                waiting.append(result)
                continue
            self.plots(waiting)
            waiting = []
            if isinstance(result, Refusal):
                self.heading("")
                self.refusal(result)
                continue
            self.grid(grid_of(result) if isinstance(result, Table) else _grid_of_figures(result))
            self.notices(result.notices)
        self.plots(waiting)

    def plots(
        self, plots: Sequence[Plot], links: Mapping[Plot, charts.Links] | None = None, heading: str = ""
    ) -> None:
        drawn = [(plot, charts.draw(self.book, plot, (links or {}).get(plot, {}))) for plot in plots]
        for start in range(0, len(drawn), 2):
            pair = drawn[start : start + 2]
            self.heading("" if start else heading)
            if shown := [chart for _, chart in pair if chart is not None]:
                self._charts.append((self.row, shown))
                self.row += _CHART_ROWS
            for plot, chart in pair:
                text = plot.help if chart is not None else "There is nothing to plot."
                self.note(text and f"{plot.title}. {text}")
            self.notices(notice for plot, _ in pair for notice in plot.notices)

    @contextmanager
    def beside(self, plot: Plot | None, links: charts.Links) -> Iterator[None]:
        """Paragraphs written meanwhile take the left of the page, and the plot the right."""
        top = self.row
        yield
        if plot is not None and (chart := charts.draw(self.book, plot, links)) is not None:
            self.row = max(self.row, top + 10)
            self._asides.append((range(top, self.row), chart))

    def grid(self, grid: Grid, freeze: bool = False) -> None:
        """With `freeze`, the headings stay in view and are printed on every page."""
        self.heading(grid.title)
        if not len(grid):
            self.note(grid.note or "None.")
            return
        top, count, decimals = self.row, len(grid), grid.decimals()
        has_total = any(column.total is not None for column in grid.columns)
        if freeze:
            self._header_row = top
            self._heights[top] = 3 * _LINE + 2  # the filter buttons take the last line

        def place(index: int, record: int) -> tuple[int, int]:
            return (top + index, record + 1) if grid.across else (top + record + 1, index)

        keys = {column.key: index for index, column in enumerate(grid.columns) if column.key}
        spans = {key: xl_range_abs(*place(i, 0), *place(i, count - 1)) for key, i in keys.items()}
        for index, column in enumerate(grid.columns):
            is_text = column.kind is Kind.TEXT and not grid.across
            side = cells.LEFT if index == 0 and not grid.across else cells.INDENT if is_text else cells.RIGHT
            is_header = grid.across and index == 0
            look = cells.HEADER if is_header else cells.BODY + (cells.STRONG if column.strong else ())
            heading = cells.label(with_unit(column.heading, column.kind, self.book.unit))
            heading_look = look + cells.LEFT if grid.across else cells.HEADER + side
            heading_look += (("valign", "top"),) if freeze else ()
            widest = _WIDEST if grid.across else _NARROWEST + 3
            self._cell(*place(index, -1), heading, Kind.TEXT, heading_look, widest=widest)
            entries = column.entries() + [cells.entry_of(column.total, column.kind)] * has_total
            for record, entry in enumerate(entries):
                if record % 1000 == 0:
                    self.progress((index + record / len(entries)) / len(grid.columns))
                if "{" in entry.formula:
                    near = {
                        key: _Address(xl_rowcol_to_cell(*place(i, record)), spans[key])
                        for key, i in keys.items()
                        if "{" + key in entry.formula
                    }
                    entry = replace(entry, formula=entry.formula.format(n=record + 1, **near))
                style = (cells.TOTAL if record == count and not is_header else look) + side
                widest = _WIDEST if is_text else _WIDEST_WORDS
                kind = column.kinds[record] if record < len(column.kinds) else column.kind
                self._cell(*place(index, record), entry, kind, style, decimals, widest)
            if "{n}" in column.name:
                for record in range(count):
                    self._name(column.name.format(n=record + 1), place(index, record), place(index, record))
            elif column.name:
                self._name(column.name, place(index, 0), place(index, count - 1))
            if column.total_name:
                self._name(column.total_name, place(index, count), place(index, count))
        self.row += len(grid.columns) if grid.across else count + 1 + has_total
        if freeze:
            self.sheet.autofilter(top, 0, top + count, len(grid.columns) - 1)
        self.note(grid.note)

    def _name(self, name: str, first: tuple[int, int], last: tuple[int, int]) -> None:
        self.book.define(name, f"{quote_sheetname(self.sheet.name)}!{xl_range_abs(*first, *last)}")

    def _cell(
        self,
        row: int,
        column: int,
        entry: Entry,
        kind: Kind,
        look: Look,
        decimals: int = 0,
        widest: float = _WIDEST,
    ) -> None:
        value = cells.stored(entry.value, kind)
        if kind is Kind.MONEY and isinstance(value, float) and 0 < abs(value) < 10.0**-decimals:
            decimals = money_decimals([value])  # a small loss must not read as none
        width = cells.shown_length(value, kind, decimals) + 3.0
        if isinstance(value, str) and (width > widest or "\n" in value):
            width, look = min(width, widest), look + cells.WRAP
            self._wrapped.append((row, column, value))
        if width > self._widths.get(column, 0.0):
            self._widths[column] = width
        self.book.writer.write(self.sheet, row, column, entry, kind, look, decimals)

    def finish(self) -> None:
        widths = [
            max(self._widths.get(column, 0.0), _NARROWEST)
            for column in range(max(self._widths, default=0) + 1)
        ]
        if (spare := _PAGE_WIDTH - sum(widths)) > 0:
            extra = min(spare / len(widths), 8.0)
            widths = [width + extra for width in widths]
            if (spare := _PAGE_WIDTH - sum(widths)) > 1:
                widths.append(spare)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        # On a wide sheet, paragraphs and charts stay within the first screen.
        reach = sum(widths) if self.one_page else _PAGE_WIDTH
        last = next((i for i, edge in enumerate(accumulate(widths)) if edge >= reach - 1), len(widths) - 1)
        for row, column, text in self._wrapped:
            self._make_room(row, text, widths[column] - 2)
        middle = min(range(1, last), key=lambda i: abs(sum(widths[: i + 1]) - 0.62 * reach), default=last)
        for row, first, entry, look in self._prose:
            end = middle if any(row in rows for rows, _ in self._asides) else last
            if end > first:
                self.sheet.merge_range(row, first, row, end, "", self.book.writer.format(cells.PROSE + look))
            self.book.writer.write(self.sheet, row, first, entry, Kind.TEXT, cells.PROSE + look)
            self._make_room(row, str(entry.value), 1.08 * sum(widths[first : end + 1]))
        for row in range(self.row):
            self.sheet.set_row(row, self._heights.get(row, _ROW))
        for row, shown in self._charts:
            width = int(7 * sum(widths[: last + 1])) // len(shown)
            for index, chart in enumerate(shown):
                self._place(chart, row, 0, (index * width, 0), width - 8, _CHART_ROWS * _ROW)
        for rows, chart in self._asides:
            height = min(sum(self._heights.get(row, _ROW) for row in rows), 320.0) - 9
            self._place(
                chart, rows.start, middle + 1, (12, 12), 7 * sum(widths[middle + 1 : last + 1]) - 12, height
            )
        self._set_up_printing(widths)

    def _place(
        self, chart: Any, row: int, column: int, offset: tuple[int, int], width: float, points: float
    ) -> None:
        """`offset` and `width` are in pixels."""
        chart.set_size({"width": int(width), "height": int(points * 4 / 3) - 8})
        self.sheet.insert_chart(
            row, column, chart, {"x_offset": offset[0], "y_offset": offset[1], "object_position": 2}
        )

    def _make_room(self, row: int, text: str, width: float) -> None:
        lines = sum(len(textwrap.wrap(line, int(width))) or 1 for line in text[:4000].split("\n"))
        self._heights[row] = min(max(self._heights.get(row, _ROW), lines * _LINE + 2), _TALLEST)

    def _set_up_printing(self, widths: list[float]) -> None:
        sheet = self.sheet
        sheet.hide_gridlines(2)
        sheet.freeze_panes(3 if self._header_row is None else self._header_row + 1, 0)
        if self._header_row is not None:
            sheet.repeat_rows(self._header_row)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_margins(0.5, 0.5, 0.5, 0.6)
        sheet.set_footer("&L&8&F&C&8&A&R&8Page &P of &N", {"margin": 0.3})
        sheet.print_area(0, 0, self.row - 1, len(widths) - 1)
        paper = _PAPER_RATIO * 5.25 * (sum(widths) + 0.7 * len(widths))
        height = sum(self._heights.get(row, _ROW) for row in range(self.row))
        one_page = self.one_page or height < 1.4 * paper  # a little shrinking beats a nearly empty page
        sheet.fit_to_pages(1, int(one_page))
        if not one_page and self._header_row is None:
            sheet.set_h_pagebreaks(self._page_breaks(paper))

    def _page_breaks(self, paper: float) -> list[int]:
        """Break before a table or chart that would be cut, unless no page could hold it."""
        tops = [0.0, *accumulate(self._heights.get(row, _ROW) for row in range(self.row))]
        breaks, start = [], 0.0
        for first, end in zip(self._blocks, [*self._blocks[1:], self.row], strict=False):
            kept_together = end if tops[end] - tops[first] <= paper else min(first + 5, end)
            if (tops[kept_together] - start > paper or first in self._new_pages) and first > 3:
                breaks.append(first)
                start = tops[first]
            for row in range(kept_together, end):
                if tops[row + 1] - start > paper:
                    breaks.append(row)
                    start = tops[row]
        return breaks


def _grid_of_figures(headline: Headline) -> Grid:
    columns = []
    for figure in headline.figures:
        detail = cells.label(figure.detail) if figure.detail else None
        columns.append(GridColumn(figure.caption, figure.kind, [figure.value, detail], strong=True))
    return Grid("", columns)
