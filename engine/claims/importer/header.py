"""Finding a sheet's header among its titles and notes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.claims.importer.cells import TEXT, Sheet
from engine.claims.importer.dates import read_date
from engine.claims.importer.numbers import ERROR_TEXT, read_number
from engine.claims.importer.words import fold, heading_roles, named_currency, named_unit

SEARCHED_ROWS = 50
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class TopRow:
    """One of a sheet's first rows. It is `wordy` if it holds no number and no date."""

    number: int
    texts: Mapping[int, str]
    wordy: bool

    @property
    def known(self) -> int:
        return sum(len(text) < _LONGEST_HEADING and bool(heading_roles(text)) for text in self.texts.values())


@dataclass(frozen=True, eq=False)
class Header:
    """`headings` are distinct, by column. The table starts at position `start` among the sheet's rows."""

    sheet: Sheet
    rows: tuple[TopRow, ...]
    headings: Mapping[int, str]
    lines_above: tuple[str, ...]
    start: int


def _is_word(text: str) -> bool:
    if ERROR_TEXT.fullmatch(text):
        return False
    return not any(map(str.isdigit, text)) or not (read_number(text) or read_date(text).year)


def top_rows(sheet: Sheet) -> list[TopRow]:
    positions = np.arange(min(len(sheet.rows), SEARCHED_ROWS + 10))
    texts: list[dict[int, str]] = [{} for _ in positions]
    wordy = [True] * len(positions)
    for column in sheet.columns:
        cells = sheet.cells(column, positions)
        for place in np.flatnonzero(cells.filled):
            texts[place][column] = text = str(cells.texts[place])
            wordy[place] = wordy[place] and cells.kinds[place] == TEXT and _is_word(text)
    return [TopRow(int(sheet.rows[place]), texts[place], bool(wordy[place])) for place in positions]


def header_score(rows: Sequence[TopRow], index: int) -> tuple[int, bool, int] | None:
    """Higher for a likelier header: most known headings, then figures just beneath, then width."""
    row, below = rows[index], rows[index + 1 :]
    if not row.wordy or index >= SEARCHED_ROWS:
        return None
    widths = [len(other.texts) for other in below if not other.wordy]
    if len(row.texts) == 1 and (not widths or np.median(widths) > 1):
        return None  # a title or a note
    above_figures = bool(below) and not below[0].wordy
    first_of_table = above_figures and sum(not other.wordy for other in rows[:index]) < 2
    return (row.known, above_figures, len(row.texts)) if row.known or first_of_table else None


def best_header(rows: Sequence[TopRow]) -> int | None:
    scores = {index: score for index in range(len(rows)) if (score := header_score(rows, index))}
    return max(scores, key=scores.__getitem__, default=None)


def _continues(row: TopRow, header: TopRow) -> bool:
    if abs(row.number - header.number) != 1 or not row.wordy or len(row.texts) < 2:
        return False
    # A first claim such as "A17 | tbc" is all text too, and must not vanish into the header.
    return row.number < header.number or not any(
        any(map(str.isdigit, text))
        and not named_unit(text)
        and "id" in heading_roles(header.texts.get(column, ""))
        for column, text in row.texts.items()
    )


def _spread(sheet: Sheet, row: TopRow, lowest: TopRow) -> dict[int, str]:
    """An upper row's texts, each over all the columns that it heads."""
    texts = dict(row.texts)
    for column in sorted(lowest.texts.keys() - texts.keys()):
        if sheet.merges is None:
            source = max((other for other in row.texts if other < column), default=None)
        else:
            source = next(
                (
                    merge.first_column
                    for merge in sheet.merges
                    if merge.first_row == row.number and merge.first_column < column <= merge.last_column
                ),
                None,
            )
        if source is not None and source in row.texts:
            texts[column] = row.texts[source]
    return texts


def _headings(sheet: Sheet, rows: Sequence[TopRow], start: int) -> dict[int, str]:
    layers = [row.texts if row is rows[-1] else _spread(sheet, row, rows[-1]) for row in rows]
    headed = {column for layer in layers for column in layer}
    headings = {}
    for column in sheet.columns:
        if column in headed:
            headings[column] = " ".join(" ".join(layer.get(column, "") for layer in layers).split())
        elif 10 * sheet.filled(column)[start:].sum() > max(len(sheet.rows) - start, 10 * bool(rows)):
            headings[column] = f"Column {column + 1}"
    uses = Counter(map(fold, headings.values()))
    return {
        column: text if uses[fold(text)] == 1 else f"{text} [{column + 1}]"
        for column, text in headings.items()
    }


def find_header(sheet: Sheet) -> Header:
    top = top_rows(sheet)
    best = best_header(top)
    if best is None:
        first = start = next((index for index, row in enumerate(top) if not row.wordy), 0)
    else:
        first = best - (best > 0 and _continues(top[best - 1], top[best]))
        start = best + 1 + (best + 1 < len(top) and _continues(top[best + 1], top[best]))
    rows = tuple(top[first:start])
    lines = tuple(" | ".join(row.texts.values()) for row in top[:first])
    return Header(sheet, rows, _headings(sheet, rows, start), lines, start)


def unit_above(header: Header) -> float | None:
    return next(filter(None, map(named_unit, reversed(header.lines_above))), None)


def currency_above(header: Header) -> str | None:
    return next(filter(None, map(named_currency, reversed(header.lines_above))), None)
