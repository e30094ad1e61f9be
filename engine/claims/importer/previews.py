"""The top of the chosen sheet with each column's role, to show even when reading asks or refuses."""

from dataclasses import dataclass

import numpy as np

from engine.claims.importer.amount_columns import AmountColumns, choose_amount
from engine.claims.importer.amounts import MoneyReader, row_currencies
from engine.claims.importer.body import Body
from engine.claims.importer.cells import Book, slices
from engine.claims.importer.numbers import READ
from engine.claims.importer.questions import Record
from engine.claims.importer.roles import Roles, find_roles
from engine.claims.importer.sheets import Sheets
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal, attempt
from engine.core.progress import silent

_ROWS = 200


@dataclass(frozen=True)
class Preview:
    """`roles` are keys of `ROLES`, one a heading. `amount` names the amount's columns, if settled.

    Each of `sheet_names` can be `ImportChoices.sheet`. `rows` are the first of `row_count` in the table.
    """

    sheet_names: tuple[str, ...]
    sheet: str
    headings: tuple[str, ...]
    roles: tuple[str, ...]
    amount: tuple[str, ...]
    row_numbers: tuple[int, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    row_sheets: tuple[str, ...]
    numeric: tuple[str, ...]
    added: tuple[str, ...]
    """`amount` without the earlier valuations that only stand in for a blank."""
    currencies: tuple[str, ...]
    """Those that the rows name, once the user has chosen one."""


def _currencies(body: Body, roles: Roles, columns: AmountColumns, choices: ImportChoices) -> tuple[str, ...]:
    amounts = MoneyReader(body, roles, choices, Record()).amounts(columns, silent)
    codes, _ = row_currencies(body, roles, columns, amounts, Record(), silent)
    read = amounts.states == READ
    return tuple(
        sorted({code for rows in slices(len(body)) for code in codes[rows][read[rows]].tolist()} - {""})
    )


def preview(book: Book, choices: ImportChoices) -> Preview:
    sheets = Sheets(book)
    chosen = attempt(sheets.choose, choices)
    body = (sheets.candidates + sheets.singles)[0] if isinstance(chosen, Refusal) else chosen[0]
    roles = find_roles(body, choices)
    columns = attempt(choose_amount, body, roles, choices, Record())
    amount = () if isinstance(columns, Refusal) else tuple(columns.headings)
    shown = {heading: role or "other" for heading, role in roles.by_heading.items()}
    shown |= {heading: "amount" for heading in amount if choices.amount or shown[heading] == "other"}
    settled = None if isinstance(columns, Refusal) else columns
    currencies = attempt(_currencies, body, roles, settled, choices) if settled and choices.currency else ()
    places = np.arange(min(len(body), _ROWS))
    return Preview(
        sheets.names,
        body.name,
        body.headings,
        tuple(shown.values()),
        amount,
        tuple(body.rows[places].tolist()),
        tuple(body.texts(places)),
        len(body),
        tuple(map(body.sheet_name, places.tolist())),
        tuple(filter(body.is_numeric, body.headings)),
        tuple(term[0] for term in settled.terms) if settled else (),
        () if isinstance(currencies, Refusal) else currencies,
    )
