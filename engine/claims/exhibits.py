"""What was read from a listing, to tick against the sender's own figures."""

from collections import Counter

import numpy as np

from engine.claims.claims import UNDATED
from engine.claims.listing import Listing
from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, counted
from engine.core.typed import years_text

REASONS = {
    "total": "Total row",
    "error": "Error in the cell",
    "formula": "Formula with no result",
    "blank": "No amount",
    "unreadable": "Unreadable amount",
    "currency": "Other currency, no rate",
    "duplicate": "Duplicate row",
    "superseded": "Superseded",
    "zero": "Zero amount",
    "negative": "Negative amount",
}


def _in_currency(heading: str, listing: Listing) -> str:
    return f"{heading} ({listing.currency})" if listing.currency else heading


def _totals_agree(listing: Listing) -> bool | None:
    return all(check.agrees for check in listing.totals) if listing.totals else None


def listing_headline(listing: Listing) -> Headline:
    claims, unit = listing.claims, listing.currency or ""
    undated = int((~claims.dated).sum())
    verdict = {True: "agrees with the file", False: "the file's total differs", None: ""}[
        _totals_agree(listing)
    ]
    rows = f"{counted(listing.rows_used, 'row')} used, {len(listing.set_aside):,} set aside"
    period = years_text(claims.period) if claims.period else Missing("no dates")
    return Headline(
        (
            Figure("Claims", len(claims), Kind.COUNT, rows),
            Figure(
                "Total", float(claims.amounts.sum()), Kind.MONEY, ", ".join(filter(None, (unit, verdict)))
            ),
            Figure(
                "Largest", float(claims.amounts.max()), Kind.MONEY, claims.name(int(claims.amounts.argmax()))
            ),
            Figure("Years", period, Kind.TEXT, f"{undated:,} undated" if undated else ""),
        ),
        listing.notices,
    )


def reconciliation_table(listing: Listing) -> Table:
    """Rows read = rows used + rows set aside, and each of the file's totals beside the rows above it."""
    lines: list[tuple[str, Cell, Cell]] = [("Rows read", listing.rows_read, None)]
    for reason, count in Counter(row.reason for row in listing.set_aside).items():
        lines.append((f"Set aside: {REASONS[reason].lower()}", count, None))
    lines.append(("Rows used", listing.rows_used, float(listing.claims.amounts.sum())))
    if listing.rows_used != len(listing.claims):
        lines.append(("Claims that they make up", len(listing.claims), None))
    several_sheets = len({check.sheet for check in listing.totals}) > 1
    for check in listing.totals:
        where = f"row {check.row}" + (f" of {check.sheet}" if several_sheets else "")
        lines.append((f"Total in {where}: {'agrees' if check.agrees else 'differs'}", None, check.stated))
        if not check.agrees:
            lines.append((f"Sum of the rows above {where}", None, check.found))
    items, counts, amounts = zip(*lines, strict=True)
    return Table(
        "Reconciliation",
        (
            Column("Item", Kind.TEXT, items),
            Column("Rows", Kind.COUNT, counts),
            Column(_in_currency("Amount", listing), Kind.MONEY, amounts),
        ),
        note="" if listing.totals else "The file has no total to check against.",
    )


def largest_claims_table(listing: Listing, count: int = 10) -> Table:
    claims = listing.claims
    cut = max(len(claims) - count, 0)
    places = np.flatnonzero(claims.amounts >= np.partition(claims.amounts, cut)[cut])
    places = places[np.argsort(-claims.amounts[places], kind="stable")][:count]
    columns = [Column("Claim", Kind.TEXT, claims.ids[places])] if len(claims.ids) else []
    if len(claims.dates):
        columns.append(Column("Date", Kind.DATE, claims.dates[places].tolist()))
    if claims.period and (not len(claims.dates) or np.isnat(claims.dates[places]).any()):
        years = [None if year == UNDATED else year for year in claims.years[places].tolist()]
        columns.append(Column("Year", Kind.YEAR, years))
    columns.append(Column(_in_currency("Amount", listing), Kind.MONEY, claims.amounts[places], strong=True))
    if len(claims.descriptions):
        columns.append(Column("Description", Kind.TEXT, claims.descriptions[places]))
    if len(claims.sheets) and claims.sheets[0] != claims.sheets[-1]:
        columns.append(Column("Sheet", Kind.TEXT, claims.sheets[places]))
    columns.append(Column("Row", Kind.COUNT, claims.rows[places]))
    return Table("Largest claims", tuple(columns))


def set_aside_table(listing: Listing) -> Table:
    rows = listing.set_aside
    return Table(
        "Rows set aside",
        (
            Column("Sheet", Kind.TEXT, [row.sheet for row in rows]),
            Column("Row", Kind.COUNT, [row.row for row in rows]),
            Column("Reason", Kind.TEXT, [REASONS[row.reason] for row in rows]),
            Column("Content", Kind.TEXT, [row.content for row in rows]),
        ),
        note="" if rows else "No row was set aside.",
    )


def decisions_table(listing: Listing) -> Table:
    decisions = listing.decisions
    return Table(
        "How the file was read",
        (
            Column("Choice", Kind.TEXT, [decision.label for decision in decisions]),
            Column("Taken", Kind.TEXT, [decision.value for decision in decisions], strong=True),
            Column("Why", Kind.TEXT, [decision.reason for decision in decisions]),
        ),
    )


def listing_facts(listing: Listing) -> dict[str, object]:
    """The listing in plain values, fit for JSON."""
    claims = listing.claims
    dates = claims.dates[~np.isnat(claims.dates)]
    first_year, last_year = claims.period or (None, None)
    return {
        "count": len(claims),
        "total": float(claims.amounts.sum()),
        "largest": float(claims.amounts.max()),
        "first_date": str(dates.min()) if len(dates) else None,
        "last_date": str(dates.max()) if len(dates) else None,
        "first_year": first_year,
        "last_year": last_year,
        "undated": int((~claims.dated).sum()),
        "set_aside": [[row.row, row.reason] for row in listing.set_aside],
        "totals_agree": _totals_agree(listing),
        "currency": listing.currency,
        "hidden": listing.hidden_rows_used,
    }
