"""From an opened file to a triangle's source: claims with valuations or transactions, or a ready triangle."""

import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise, takewhile

import numpy as np

from engine.claims.claims import UNDATED
from engine.claims.importer import book_from_text
from engine.claims.importer.amount_columns import AmountColumns, valued_at
from engine.claims.importer.amounts import MoneyReader
from engine.claims.importer.body import Body
from engine.claims.importer.cells import EPOCH, Book
from engine.claims.importer.dates import NO_DAY, read_date, read_dates
from engine.claims.importer.header import find_header
from engine.claims.importer.loss_dates import read_loss_dates, settled_dates
from engine.claims.importer.numbers import BLANK, READ
from engine.claims.importer.questions import Answer, Question, Record
from engine.claims.importer.roles import Roles, find_roles
from engine.claims.importer.side_sheets import filled_sheets, is_total
from engine.claims.importer.words import WORDS, fold, named_currency
from engine.claims.listing import ImportChoices
from engine.core.arrays import BoolArray, DateArray, FloatArray, IntArray
from engine.core.formats import counted
from engine.core.notices import Refusal, attempt, distinct, warning
from engine.core.progress import Progress, part, silent
from engine.reserving.grid_reading import read_grid
from engine.reserving.source import TriangleSource
from engine.reserving.valuations import Cut, Money, Valuations, collect, month_end, month_of

PASTED = "The pasted text"
_FIGURE = re.compile(r"-?(?:0|[1-9]\d*)(?:[.,]\d+)*")
_AMOUNTS = ("incurred", "amount", "paid", "outstanding")


def _spaces_as_tabs(text: str) -> str:
    """For a triangle copied from a report. Only where each row is a figure shorter than the last, since
    spaces cannot show a blank and may stand between thousands."""
    rows = [line.split() for line in text.splitlines() if line.strip()]
    if len(rows) < 3 or len(rows[-1]) > 2 or len(rows[0]) == 1:
        return text
    corner = list(takewhile(str.isalpha, rows[0]))
    ages, body = rows[0][len(corner) :], rows[1:]
    rows[0] = [" ".join(corner), *ages] if corner else ages
    steps = [len(above) - len(below) for above, below in pairwise(body)]
    tapers = steps[-1] == 1 and steps == sorted(steps) and steps[0] >= 0 and len(rows[0]) <= len(body[0]) + 1
    figures = all(_FIGURE.fullmatch(word) for row in (ages, *body) for word in row)
    return "\n".join(map("\t".join, rows)) if tapers and figures else text


def pasted_book(text: str, progress: Progress = silent) -> Book:
    if "\t" not in text:
        text = _spaces_as_tabs(text)
    # A triangle's short rows would outvote its separator, so a tab is declared.
    return book_from_text("sep=\t\n" + text if "\t" in text else text, PASTED, progress)


def pasted(text: str, incremental: bool | None = None) -> TriangleSource:
    sheets = pasted_book(text).content.sheets
    return TriangleSource(PASTED, grid=read_grid(sheets[0]), incremental=incremental)


def read_valuation(text: str) -> date:
    """A typed month end, or a year for its end."""
    day = read_date(text)
    if day.year and text.strip() == str(day.year):
        return date(day.year, 12, 31)
    if day.day_first != NO_DAY:
        typed = EPOCH + timedelta(day.day_first)
        if typed == month_end(month_of(typed)):
            return typed
    raise Refusal("triangle.date", "Type the last day of a month, such as 2025-12-31, or a year.")


def read_source(book: Book, choices: ImportChoices, progress: Progress = silent) -> TriangleSource:
    """Raises a `Question` or another `Refusal`. Of the answers on `repeats`, "sum" means transactions."""
    sheets = [
        sheet
        for sheet in filled_sheets(book)
        if (sheet.visible if choices.sheet is None else sheet.name == choices.sheet)
    ]
    bodies = [Body([find_header(sheet)], book.content.serial_origin) for sheet in sheets]
    if len(bodies) > 1:
        likely = [
            body
            for body in bodies
            if _has_valuations(body, find_roles(body, choices))
            or (not find_roles(body, choices).first("id") and _is_triangle(body))
        ]
        bodies = likely or bodies
    if not bodies:
        raise Refusal("triangle.no_sheet", f"{book.file_name} has no such sheet: choose another.", "sheet")
    if len(bodies) > 1:
        answers = (Answer(body.name, body.name, replace(choices, sheet=body.name)) for body in bodies)
        raise Question("sheet", "Which sheet holds the triangle or the valuations?", (), answers)
    body, roles = bodies[0], find_roles(bodies[0], choices)
    name = book.file_name + (f", {body.name}" if len(filled_sheets(book)) > 1 else "")
    if not roles.first("id"):
        return TriangleSource(name, grid=read_grid(body.headers[0].sheet))
    valuations = _Reader(body, roles, choices, progress).read()
    return TriangleSource(name, valuations, Cut(money=valuations.measures[0]))


def _is_triangle(body: Body) -> bool:
    grid = attempt(read_grid, body.headers[0].sheet)
    return not isinstance(grid, Refusal) and min(grid.values.shape) > 1


def _dated_columns(body: Body, roles: Roles) -> dict[str, dict[str, int]]:
    """By role, the columns of amounts whose headings hold a date, with the month of each."""
    found: dict[str, dict[str, int]] = {}
    for heading, role in roles.by_heading.items():
        if role in _AMOUNTS and (valued := valued_at(heading)):
            day = np.datetime64(valued[1][1], "D")
            found.setdefault(role, {})[heading] = int(day.astype("datetime64[M]").astype(int)) + 12 * 1970
    return {role: columns for role, columns in found.items() if len(set(columns.values())) > 1}


def _has_valuations(body: Body, roles: Roles) -> bool:
    return bool(roles.first("id") and (roles.all("valuation", "other_date") or _dated_columns(body, roles)))


def _months(years: IntArray, dates: DateArray, month_of_year: int) -> IntArray:
    exact = dates.astype("datetime64[M]").astype(np.int64) + 12 * 1970
    return np.where(np.isnat(dates), 12 * years + month_of_year, exact)


@dataclass
class _Reader:
    body: Body
    roles: Roles
    choices: ImportChoices
    progress: Progress

    def __post_init__(self) -> None:
        self._record = Record()
        self._money = MoneyReader(self.body, self.roles, self.choices, self._record)
        self._unreadable = np.zeros(len(self.body), bool)
        self._currencies: set[str] = set()

    def read(self) -> Valuations:
        body, roles = self.body, self.roles
        ids = body.cells(roles.first("id") or "").texts
        losses = read_loss_dates(body, roles, self.choices, self._record, part(self.progress, 0.0, 0.2))
        if not losses.headings:
            raise Refusal("triangle.no_origin", f"{body.name} has no loss date or year: add that column.")
        origins, by_year = _months(losses.years, losses.dates, 0), np.isnat(losses.dates)
        usable = (ids != "") & (losses.years != UNDATED)
        days, transactions = None, False
        if columns := _dated_columns(body, roles):
            places, valued, parts = self._side_by_side(columns)
        else:
            places, (valued, dates) = np.arange(len(body)), self._valuation_dates()
            days, transactions = dates.astype(np.int64), self._are_transactions()
            usable &= valued >= 12
            by_year |= np.isnat(dates)
            parts = {role: self._column(name) for role in _AMOUNTS if (name := self._only(role))}
        amounts = _measures(parts)
        figures = np.nan_to_num(np.array(list(amounts.values())))
        given = ~np.isnan(np.array(list(amounts.values()))).all(axis=0)
        # A column dated before the loss is padded with zeros, which are no record.
        kept = usable[places] & given & (figures.any(axis=0) | (valued >= origins[places]))
        if not kept.any():
            raise Refusal("triangle.empty", f"No row of {body.name} has a claim, its dates and an amount.")
        lost = self._unreadable.copy()
        lost[places[given & ~usable[places]]] = True
        self._one_currency(usable)
        self.progress(0.9)
        rows = places[kept]
        valuations = collect(
            ids[rows], origins[rows], valued[kept], {name: each[kept] for name, each in amounts.items()},
            transactions, bool(by_year[rows].any()), None if days is None else days[kept],
        )  # fmt: skip
        self._warn_of(lost)
        if transactions and "outstanding" in parts and "incurred" not in parts:
            self._record.warn(
                "outstanding",
                "Outstanding amounts were added as movements: if they are balances, use paid amounts.",
            )
        return replace(valuations, notices=distinct(self._record.notices))

    def _column(self, heading: str) -> FloatArray:
        amounts = self._money.amounts(AmountColumns(((heading,),), ""), part(self.progress, 0.5, 0.5))
        self._unreadable |= ~np.isin(amounts.states, (READ, BLANK))
        self._currencies |= {*np.unique(amounts.currencies).tolist(), named_currency(heading) or ""}
        return np.where(amounts.states == READ, amounts.values, np.nan)

    def _only(self, role: str) -> str | None:
        headings = self.roles.preferred(role)
        headings = [name for name in headings if not WORDS["net"].search(fold(name))] or headings
        if role == "amount" and self.roles.all("incurred", "paid"):
            return None
        if len(headings) > 1:
            raise self._ask_column(f"Several columns could be the {role}: choose one.", headings, role)
        return headings[0] if headings else None

    def _ask_column(self, cause: str, headings: list[str], role: str) -> Question:
        answers = (
            Answer(name, name, replace(self.choices, roles=(*self.choices.roles, (name, role))))
            for name in headings
        )
        return Question("roles", cause, self.body.quote(headings, np.arange(len(self.body))), answers)

    def _side_by_side(
        self, columns: dict[str, dict[str, int]]
    ) -> tuple[IntArray, IntArray, dict[str, FloatArray]]:
        months = sorted({month for dated in columns.values() for month in dated.values()})
        size, parts = len(self.body), {}
        for role, dated in columns.items():
            values = np.full((len(months), size), np.nan)
            gross = [name for name in dated if not WORDS["net"].search(fold(name))] or list(dated)
            if len({dated[name] for name in gross}) < len(gross):
                raise Refusal(
                    "triangle.columns",
                    f"Two columns of {role} amounts fall in one month: delete one of them.",
                )
            for heading in gross:
                values[months.index(dated[heading])] = self._column(heading)
            parts[role] = values.ravel()
        return np.tile(np.arange(size), len(months)), np.repeat(months, size), parts

    def _valuation_dates(self) -> tuple[IntArray, DateArray]:
        body, headings = self.body, self.roles.preferred("valuation")
        if len(headings) != 1:
            if others := headings or self.roles.all("other_date"):
                raise self._ask_column("Which column dates each row's amount?", others, "valuation")
            raise Refusal(
                "triangle.one_valuation",
                f"{body.name} has one amount a claim, which makes no triangle: "
                "it needs a column of valuation or transaction dates, or a column for each valuation.",
            )
        days = read_dates(body.cells(headings[0]), body.serial_origin, part(self.progress, 0.2, 0.4))
        dates = settled_dates(body, headings[0], days, self.choices, self._record)
        # The importer keeps only the year of "2024-09", but here the month decides the diagonal.
        texts = body.cells(headings[0]).texts
        for text in np.unique(texts[np.isnat(dates) & (days.years != UNDATED)]).tolist():
            if not text.isdigit() and (valued := valued_at(text)):
                dates = np.where(texts == text, np.datetime64(valued[1][1], "D"), dates)
        return _months(days.years, dates, 11), dates

    def _are_transactions(self) -> bool:
        if self.choices.repeats is None:
            raise Question(
                "repeats",
                "Does each row give the claim's total at that date, or a movement to add to earlier rows?",
                self.body.quote(self.body.headings, np.arange(len(self.body))),
                (
                    Answer("Totals to date", "last", replace(self.choices, repeats="last")),
                    Answer("Transactions", "sum", replace(self.choices, repeats="sum")),
                ),
            )
        return self.choices.repeats == "sum"

    def _one_currency(self, usable: BoolArray) -> None:
        for heading in self.roles.all("currency"):
            self._currencies |= set(
                np.unique(np.strings.upper(self.body.cells(heading).texts[usable])).tolist()
            )
        if len({named_currency(code) or code for code in self._currencies} - {""}) > 1:
            raise Refusal("triangle.currency", "The amounts are in several currencies: convert them to one.")

    def _warn_of(self, lost: BoolArray) -> None:
        places = np.flatnonzero(lost)
        rows = zip(places.tolist(), self.body.texts(places), strict=True)
        if faulty := [place for place, texts in rows if not is_total(texts) and texts != self.body.headings]:
            self._record.notices.append(
                warning(
                    "triangle.rows",
                    f"Passed over amounts in {counted(len(faulty), 'row')} with no claim, date or readable "
                    f"figure, the first in {self.body.where(faulty[0])}: correct them in the file.",
                )
            )


def _measures(parts: dict[str, FloatArray]) -> dict[Money, FloatArray]:
    amounts: dict[Money, FloatArray] = {}
    if "incurred" in parts:
        amounts["incurred"] = parts["incurred"]
    elif "paid" in parts and "outstanding" in parts:
        both = np.array([parts["paid"], parts["outstanding"]])
        amounts["incurred"] = np.where(np.isnan(both).all(axis=0), np.nan, np.nansum(both, axis=0))
    elif "amount" in parts:
        amounts["incurred"] = parts["amount"]
    if "paid" in parts:
        amounts["paid"] = parts["paid"]
    if not amounts:
        raise Refusal("triangle.no_amount", "No column is headed incurred, paid or amount: rename one.")
    return amounts
