"""Each row's amount in whole currency units: decimal mark, unit and currency."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.claims.importer.amount_columns import AmountColumns
from engine.claims.importer.body import Body
from engine.claims.importer.cells import slices
from engine.claims.importer.header import currency_above, unit_above
from engine.claims.importer.numbers import BLANK, READ, Numbers, read_numbers
from engine.claims.importer.questions import CHOSEN, Answer, Question, Record
from engine.claims.importer.roles import MONEY_ROLES, Roles
from engine.claims.importer.words import CURRENCIES, fold, named_currency, named_unit
from engine.claims.listing import ImportChoices
from engine.core.arrays import BoolArray, FloatArray
from engine.core.formats import counted, money, plain
from engine.core.notices import Refusal
from engine.core.progress import Progress, part

_UNIT_NAMES = {1.0: "whole units", 1e3: "thousands", 1e6: "millions", 1e9: "billions"}
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True, eq=False)
class Amounts:
    """`states` are those of `numbers`; `currencies` are the codes named in the cells themselves."""

    values: FloatArray
    states: NDArray[np.uint8]
    currencies: NDArray[np.str_]


class MoneyReader:
    """Reads the money columns of one table by the same decimal mark and unit."""

    def __init__(self, body: Body, roles: Roles, choices: ImportChoices, record: Record) -> None:
        if choices.unit is not None and not 0 < choices.unit < 1e15:
            raise Refusal("import.unit", "The unit must be positive: give 1, 1000 or 1000000.", "unit")
        self._body, self._roles, self._choices, self._record = body, roles, choices, record
        self._mark: str | None = None

    def _decimal_mark(self, heading: str, numbers: Numbers, progress: Progress) -> str | None:
        if self._mark:
            return self._mark
        if self._choices.decimal:
            self._mark, reason = self._choices.decimal, CHOSEN
        else:
            marks = set(numbers.marks)
            for other in {*self._roles.all(*MONEY_ROLES)} - {heading}:
                marks |= read_numbers(self._body.cells(other), part(progress, 1, 1)).marks
            if len(marks) == 1:
                self._mark, reason = marks.pop(), "other amounts in the file show it"
            elif not marks and self._body.headers[0].sheet.separator == ",":
                self._mark, reason = ".", "the file is separated by commas"
            else:
                return None
        self._record.decide("decimal", "Decimal mark", _MARK_NAMES[self._mark], reason)
        return self._mark

    def _ask_decimal(self, heading: str, numbers: Numbers) -> Question:
        places = np.flatnonzero(numbers.doubtful)
        text = self._body.cells(heading, places[:1]).texts[0]
        point, comma = plain(numbers.with_point[places[0]]), plain(numbers.with_comma[places[0]])
        return Question(
            "decimal",
            f"'{text}' in '{heading}' can be {point} or {comma}: say which decimal mark the file uses.",
            self._body.quote([heading], places),
            (
                Answer(f"Decimal point: {text} is {point}", ".", replace(self._choices, decimal=".")),
                Answer(f"Decimal comma: {text} is {comma}", ",", replace(self._choices, decimal=",")),
            ),
        )

    def _units(self, heading: str) -> list[float]:
        """One for each sheet."""
        return [named_unit(heading) or unit_above(header) or 1.0 for header in self._body.headers]

    def _values(self, numbers: Numbers, mark: str | None, units: list[float]) -> FloatArray:
        values = numbers.with_comma if mark == "," else numbers.with_point
        return values * np.where(numbers.scaled, 1.0, np.array(units)[self._body.sheets])

    def _column(self, heading: str, units: list[float], progress: Progress) -> Amounts:
        numbers = read_numbers(self._body.cells(heading), progress)
        mark = None
        if numbers.doubtful.any() and not (mark := self._decimal_mark(heading, numbers, progress)):
            raise self._ask_decimal(heading, numbers)
        return Amounts(self._values(numbers, mark, units), numbers.states, numbers.currencies)

    def amounts(self, columns: AmountColumns, progress: Progress) -> Amounts:
        headings, size = columns.headings, len(self._body)
        units = {
            h: [self._choices.unit] * len(self._body.headers) if self._choices.unit else self._units(h)
            for h in headings
        }
        self._record_units(units)
        total = Amounts(np.zeros(size), np.full(size, BLANK, np.uint8), np.zeros(size, "U3"))
        for term in columns.terms:
            waiting = np.ones(size, bool)
            for heading in term:
                done = headings.index(heading)
                column = self._column(
                    heading, units[heading], part(progress, done / len(headings), (done + 1) / len(headings))
                )
                taken = waiting & (column.states != BLANK)
                waiting &= ~taken
                self._add(total, column, taken)
        return total

    def _add(self, total: Amounts, column: Amounts, taken: BoolArray) -> None:
        named = taken & (column.currencies != "")
        clash = named & (total.currencies != "") & (total.currencies != column.currencies)
        if clash.any():
            raise _mixed_columns(self._body.where(int(clash.argmax())))
        total.currencies[named] = column.currencies[named]
        total.values[taken] += column.values[taken]
        earlier = np.where(total.states == BLANK, READ, total.states)
        total.states[taken] = np.maximum(earlier, column.states)[taken]

    def _record_units(self, units: dict[str, list[float]]) -> None:
        sizes = sorted({size for column in units.values() for size in column})
        if self._choices.unit:
            reason = CHOSEN
        elif any(map(named_unit, units)):
            reason = "named in the amount's heading"
        else:
            reason = "none is named" if sizes == [1.0] else "named above the header"
        names = " and ".join(_UNIT_NAMES.get(size, f"units of {money(size)}") for size in sizes)
        self._record.decide("unit", "Unit", names, reason)

    def side_column(self, heading: str, progress: Progress) -> FloatArray:
        """Limits or sums insured, NaN where they cannot be read. They are not worth a question."""
        numbers = read_numbers(self._body.cells(heading), progress)
        usable, mark = numbers.states == READ, None
        if numbers.doubtful.any() and not (mark := self._decimal_mark(heading, numbers, progress)):
            usable &= ~numbers.doubtful
            self._record.warn(
                "doubtful_column",
                f"'{heading}' has {counted(int(numbers.doubtful.sum()), 'value')} left blank because the "
                "decimal mark is in doubt: choose the decimal mark.",
                heading,
            )
        units = self._units(heading)
        if self._choices.unit and not named_unit(heading):
            units = [self._choices.unit] * len(units)
        return np.where(usable, self._values(numbers, mark, units), np.nan)


def _mixed_columns(where: str) -> Refusal:
    return Refusal(
        "import.mixed_columns",
        f"The columns to add are in different currencies ({where}): choose columns in one currency.",
        "amount",
    )


def _codes_in_column(body: Body, heading: str, progress: Progress) -> NDArray[np.str_]:
    """A name that is not known stands for itself, so that it is never added to another currency."""
    texts = body.cells(heading).texts
    codes = np.zeros(len(body), "U8")
    known: dict[str, str] = {}
    for rows in slices(len(body), progress):
        names = texts[rows].tolist()
        for name in set(names).difference(known):
            unnamed = fold(name) in ("", "n a", "no n a")
            known[name] = (
                CURRENCIES.get(name.lower()) or named_currency(name) or ("" if unnamed else name.upper())
            )
        codes[rows] = [known[name] for name in names]
    return codes


def row_currencies(
    body: Body, roles: Roles, columns: AmountColumns, amounts: Amounts, record: Record, progress: Progress
) -> tuple[NDArray[np.str_], str]:
    """Each row's currency, "" if nothing names one, and where it was found."""
    in_headings = sorted(set(filter(None, map(named_currency, columns.headings))))
    if len(in_headings) > 1:
        raise _mixed_columns(" and ".join(in_headings))
    if in_headings:
        other = (amounts.currencies != "") & (amounts.currencies != in_headings[0])
        if other.any():
            record.warn(
                "currency_conflict",
                f"The heading says {in_headings[0]} but {body.where(int(other.argmax()))} is marked "
                f"{amounts.currencies[other][0]}; the heading was followed, so check such rows.",
            )
        return np.full(len(body), in_headings[0]), "named in the amount's heading"
    codes, reason = amounts.currencies, "named beside the amounts"
    if column := roles.first("currency"):
        reason = reason if (codes != "").any() else f"from the column '{column}'"
        codes = np.where(codes != "", codes, _codes_in_column(body, column, progress))
    reason = reason if (codes != "").any() else "named above the header"
    above = np.array([currency_above(header) or "" for header in body.headers])
    return np.where(codes != "", codes, above[body.sheets]), reason


def exchange_rates(
    body: Body,
    roles: Roles,
    columns: AmountColumns,
    amounts: Amounts,
    claims: BoolArray,
    choices: ImportChoices,
    record: Record,
    progress: Progress,
) -> tuple[str | None, FloatArray]:
    """The listing's currency, and each row's rate into it: NaN where none was given."""
    codes, reason = row_currencies(body, roles, columns, amounts, record, progress)
    found: set[str] = set()
    for rows in slices(len(body)):
        found.update(codes[rows][claims[rows]].tolist())
    named = sorted(found - {""})
    chosen = (choices.currency or "").strip().upper()
    if len(named) > 1 and not chosen:
        members = {code: np.flatnonzero(claims & (codes == code)) for code in named}
        named.sort(key=lambda code: -len(members[code]))
        raise Question(
            "currency",
            f"The claims are in {', '.join(named)}, which cannot be added: choose one currency, "
            "and give rates for the others or leave them out.",
            (f"{body.quote(columns.headings, members[code][:1])[0]} ({code})" for code in named),
            (
                Answer(f"{c} ({counted(len(members[c]), 'row')})", c, replace(choices, currency=c))
                for c in named
            ),
        )
    currency = chosen or (named[0] if named else None)
    record.decide(
        "currency",
        "Currency",
        currency or "not stated",
        CHOSEN if chosen else reason if named else "none is named",
    )
    rates = np.where((codes == "") | (codes == (currency or "")), 1.0, np.nan)
    if len(named) == 1 and named[0] != currency:
        codes = np.where(codes == "", named[0], codes)
        rates[codes == named[0]] = np.nan
    for typed, rate in choices.rates:
        code = typed.strip().upper()
        if not (math.isfinite(rate) and rate > 0):
            raise Refusal(
                "import.rate", f"The rate for {code} must be positive: give the value of one {code}.", "rates"
            )
        if code != currency and code in named:
            rates[codes == code] = rate
            record.decide("rates", f"Rate for {code}", f"{plain(rate)} {currency}", CHOSEN)
    return currency, rates
