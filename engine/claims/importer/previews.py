"""The top of the chosen sheet with each column's role, to show even when reading asks or refuses."""

from dataclasses import dataclass

import numpy as np

from engine.claims.importer.amount_columns import choose_amount
from engine.claims.importer.cells import Book
from engine.claims.importer.questions import Record
from engine.claims.importer.roles import find_roles
from engine.claims.importer.sheets import Sheets
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal, attempt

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


def preview(book: Book, choices: ImportChoices) -> Preview:
    sheets = Sheets(book)
    chosen = attempt(sheets.choose, choices)
    body = (sheets.candidates + sheets.singles)[0] if isinstance(chosen, Refusal) else chosen[0]
    roles = find_roles(body, choices)
    columns = attempt(choose_amount, body, roles, choices, Record())
    amount = () if isinstance(columns, Refusal) else tuple(columns.headings)
    shown = {heading: role or "other" for heading, role in roles.by_heading.items()}
    shown |= {heading: "amount" for heading in amount if choices.amount or shown[heading] == "other"}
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
    )
