"""Exhibits as plain text, with figures formatted as the window formats them."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence

from engine.commands.console import one_line
from engine.core.exhibits import Column, Headline, Table
from engine.core.formats import Kind, money_decimals, text_of
from engine.core.notices import Notice


def _wrapped(text: str, first: str = "") -> str:
    width = max(60, min(110, shutil.get_terminal_size((110, 0)).columns))
    return textwrap.fill(
        one_line(text),
        width,
        initial_indent="  " + first,
        subsequent_indent="  " + " " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _texts(column: Column) -> list[str]:
    cells = [column.cell(row) for row in range(len(column.values))]
    decimals = money_decimals(cell for cell in cells if isinstance(cell, int | float))
    return [one_line(text) for text in (column.heading, *(text_of(c, column.kind, decimals) for c in cells))]


def _aligned(title: str, rows: Sequence[Sequence[str]], right: Sequence[bool], ruled: bool = False) -> str:
    """Rows in columns under a title. With `ruled`, the first row holds the headings."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if ruled:
        rows = [rows[0], ["-" * width for width in widths], *rows[1:]]
    lines = (
        "  ".join(
            text.rjust(width) if right[index] else text.ljust(width)
            for index, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "\n".join([one_line(title), *(f"  {one_line(line)}".rstrip() for line in lines)])


def table_text(table: Table) -> str:
    """Nothing, if the table has no rows."""
    if not len(table):
        return ""
    columns = [_texts(column) for column in table.columns]
    if table.across:
        text = _aligned(table.title, columns, [False, *[True] * len(table)], ruled=True)
    else:
        right = [column.kind is not Kind.TEXT for column in table.columns]
        text = _aligned(table.title, list(zip(*columns, strict=True)), right, ruled=True)
    return f"{text}\n{_wrapped(table.note)}" if table.note else text


def headline_text(title: str, headline: Headline) -> str:
    rows = [(each.caption, text_of(each.value, each.kind), each.detail) for each in headline.figures]
    return _aligned(title, rows, (False, True, False))


def list_text(title: str, sentences: Iterable[str]) -> str:
    """Nothing, if there are no sentences."""
    items = [_wrapped(sentence, "- ") for sentence in sentences]
    return "\n".join([title, *items]) if items else ""


def notices_text(notices: Sequence[Notice]) -> str:
    return joined(
        (
            list_text("Warnings", (notice.text for notice in notices if notice.is_open)),
            list_text("Accepted warnings", (notice.with_reason for notice in notices if notice.reason)),
            list_text("Notes", (notice.text for notice in notices if notice.level == "info")),
        )
    )


def joined(blocks: Iterable[str]) -> str:
    return "\n\n".join(block for block in blocks if block)
