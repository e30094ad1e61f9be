"""The sheets beside a listing: which one is meant, its columns of figures, and a series by year."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.claims.importer.amount_columns import AmountColumns
from engine.claims.importer.amounts import Amounts, MoneyReader
from engine.claims.importer.body import Body
from engine.claims.importer.cells import Book, Sheet
from engine.claims.importer.dates import YEAR
from engine.claims.importer.header import find_header, top_rows
from engine.claims.importer.numbers import BLANK, READ
from engine.claims.importer.questions import Record
from engine.claims.importer.roles import Roles, holds_dates
from engine.claims.importer.words import SIDE_WORDS, WORDS, fold, heading_roles
from engine.claims.listing import ImportChoices
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import silent

Subject = Literal["premium", "index", "programme"]

MOST_ROWS = 1000


@dataclass(frozen=True)
class SideChoices:
    """None takes the proposal."""

    sheet: str | None = None
    column: str | None = None
    decimal: Literal[".", ","] | None = None


@dataclass(frozen=True)
class Series:
    values: tuple[tuple[int, float], ...]
    notices: tuple[Notice, ...] = ()


def filled_sheets(book: Book) -> list[Sheet]:
    return [sheet for sheet in book.content.sheets if len(sheet.rows)]


def side_sheet(book: Book, subject: Subject, name: str | None) -> Sheet:
    """The sheet named; else the first whose name, or failing that whose header, speaks of the subject."""
    sheets, words = filled_sheets(book), SIDE_WORDS[subject]
    visible = [sheet for sheet in sheets if sheet.visible]
    if name is not None:
        found = [sheet for sheet in sheets if sheet.name == name]
    else:
        found = [sheet for sheet in visible if words.search(fold(sheet.name))] or [
            sheet
            for sheet in visible
            if any(words.search(fold(text)) for row in top_rows(sheet)[:6] for text in row.texts.values())
        ]
    if not found:
        raise Refusal(
            "side.sheet", f"No sheet looks like the {subject}: choose one, or another file.", "sheet"
        )
    return found[0]


def require_short(body: Body) -> None:
    if len(body) > MOST_ROWS:
        raise Refusal("side.long", f"{body.name} has over {MOST_ROWS:,} rows: choose another sheet.", "sheet")


def figures(body: Body, heading: str, choices: SideChoices, unit: float | None = None) -> Amounts:
    """A column read as a listing's amounts are. Raises a `Question` if the decimal mark is in doubt."""
    roles = Roles(dict.fromkeys(filter(body.is_numeric, body.headings), "amount"), ())
    reader = MoneyReader(body, roles, ImportChoices(unit=unit, decimal=choices.decimal), Record())
    return reader.amounts(AmountColumns(((heading,),), ""), silent)


def is_total(texts: tuple[str, ...]) -> bool:
    return any(WORDS["total"].search(fold(text)) for text in texts)


class YearTable:
    """A sheet with a row a year. `columns` hold figures; the likeliest for the subject comes first."""

    def __init__(self, book: Book, sheet: Sheet, subject: Subject) -> None:
        body = self._body = Body([find_header(sheet)], book.content.serial_origin)
        self._subject = subject
        require_short(body)
        years = [name for name in body.headings if "date" in heading_roles(name) and self._has_years(name)]
        years += [name for name in body.headings if holds_dates(body, name)]
        self.columns = sorted(
            (name for name in body.headings if name not in years[:1] and body.is_numeric(name)),
            key=lambda name: not SIDE_WORDS[subject].search(fold(name)),
        )
        if not years or not self.columns:
            raise Refusal(
                "side.no_series",
                f"{sheet.name} has no years beside figures: choose a sheet with a row a year.",
                "sheet",
            )
        self._years = years[0]

    def _has_years(self, heading: str) -> bool:
        texts = self._body.sample(heading).texts.tolist()
        return 2 * sum(bool(YEAR.search(text)) for text in texts) > len(texts)

    def series(self, column: str, choices: SideChoices) -> Series:
        body = self._body
        amounts = figures(body, column, choices, 1.0 if self._subject == "index" else None)
        rows = body.texts(np.arange(len(body)))
        named = [name for name in body.headings if heading_roles(name)[:1] == ["currency"]]
        codes = set(amounts.currencies.tolist()).union(*(body.cells(name).texts.tolist() for name in named))
        if len(codes - {""}) > 1:
            raise Refusal("side.currency", f"'{column}' is in several currencies: convert it to one first.")
        values: dict[int, float] = {}
        notices = []
        for place, text in enumerate(body.cells(self._years).texts.tolist()):
            years, state = [int(match[0]) for match in YEAR.finditer(text)], amounts.states[place]
            if is_total((text,) if years else rows[place]) or (state == BLANK and not years):
                continue
            if len(years) != 1 or state != READ or amounts.values[place] <= 0:
                fault = "no single year" if len(years) != 1 else f"no positive figure for {years[0]}"
                where = body.where(place)
                notices.append(
                    warning("side.row", f"Passed over {where}, which has {fault}: check it.", where)
                )
            elif years[0] in values:
                raise Refusal(
                    "side.repeated",
                    f"{years[0]} comes again in {body.where(place)}: choose a sheet with one row a year.",
                )
            else:
                values[years[0]] = float(amounts.values[place])
        if not values:
            raise Refusal(
                "side.empty", f"'{column}' has no positive figure for any year: choose another column."
            )
        return Series(tuple(sorted(values.items())), tuple(notices))
