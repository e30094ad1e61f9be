"""The table by year as it is typed: each cell's text, what it means when empty, and how it is read."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from engine.claims.basis import Basis, period_of, terms_of, treaty_year_of, with_index, with_year
from engine.claims.claims import Claims
from engine.claims.years import checked_share, exposure_text, positive, share_developed
from engine.core.formats import percent, plain
from engine.core.notices import Refusal, attempt
from engine.core.typed import percent_text, read_amount, read_number, read_percent, read_year

YEAR, USE, EXPOSURE, INDEX, DEVELOPED, DEVELOPMENT, REASON = range(7)


def read_as_at(text: str) -> date:
    """Any form that a listing may use, unless it leaves day and month in doubt."""
    from engine.claims.importer.cells import EPOCH
    from engine.claims.importer.dates import NO_DAY, read_date

    text = text.strip()
    day = read_date(text)
    # A short run of figures is a slip here, not a spreadsheet's serial number.
    if day.day_first == NO_DAY or (len(text) < 8 and text.isdigit()):
        raise Refusal("typed.date", f"'{text}' is not a date: type it like 2025-09-30 or 30 Sep 2025.")
    first, second = (EPOCH + timedelta(days) for days in (day.day_first, day.month_first))
    if first != second:
        raise Refusal("typed.date", f"'{text}' could be {first} or {second}: type the one you mean.")
    return first


def row_years(claims: Claims, basis: Basis) -> list[int]:
    """The years of the period, then the treaty year."""
    first, last = period_of(claims, basis)
    return [*range(first, last + 1), treaty_year_of(claims, basis)]


def row_of(basis: Basis, year: int, is_treaty: bool) -> list[str | bool]:
    terms, value = terms_of(basis, year), dict(basis.index).get(year)
    index = plain(value) if value is not None and basis.price_level == "index" else ""
    exposure = basis.next_exposure if is_treaty else terms.exposure
    exposed = "" if exposure is None else exposure_text(exposure)
    if is_treaty:
        return [f"{year} treaty", "", exposed, index, "", "", ""]
    developed = "" if terms.developed == 1 else percent_text(terms.developed)
    development = "" if terms.development == 1 else plain(terms.development)
    return [str(year), not terms.left_out, exposed, index, developed, development, terms.left_out]


def implied(basis: Basis, years: Sequence[int], row: int) -> dict[int, str]:
    """What the empty cells of a row stand for."""
    is_treaty = row == len(years) - 1
    if not is_treaty and terms_of(basis, years[row]).left_out:
        return {}
    used = [terms for year in years[:-1] if not (terms := terms_of(basis, year)).left_out]
    given = basis.next_exposure is not None or any(terms.exposure is not None for terms in used)
    hints = {EXPOSURE: "needed" if given else "1"}
    if basis.price_level == "index":
        hints[INDEX] = "needed"
    elif years[row] in dict(basis.index):
        hints[INDEX] = "not applied"
    if not is_treaty:
        share = attempt(share_developed, basis, years[row])
        developed = "" if isinstance(share, Refusal) else "100%" if share == 1 else percent(share)
        return hints | {DEVELOPED: developed, DEVELOPMENT: "1"}
    if used and used[-1].exposure is not None:
        hints[EXPOSURE] = f"{exposure_text(used[-1].exposure)} (proposed)"
    return hints


def with_cell(basis: Basis, year: int, is_treaty: bool, cell: int, value: str | bool) -> Basis:
    """An empty cell takes its default. Typing an index makes it the price level."""
    text = str(value).strip()
    if cell == INDEX:
        if not text:
            return with_index(basis, year, None) if basis.price_level == "index" else basis
        return replace(with_index(basis, year, positive(read_number(text), "An index")), price_level="index")
    if cell == EXPOSURE:
        exposure = positive(read_amount(text), "An exposure") if text else None
        if is_treaty:
            return replace(basis, next_exposure=exposure)
        return with_year(basis, year, exposure=exposure)
    if is_treaty:
        if value and cell != USE:
            raise Refusal("basis.treaty_row", "The treaty year takes only an exposure and an index.")
        return basis
    if cell == USE:
        if not value and not terms_of(basis, year).left_out:
            raise Refusal("basis.no_reason", f"Type why {year} is left out, or press Escape to keep it.")
        return with_year(basis, year, left_out="") if value else basis
    if cell == DEVELOPED:
        return with_year(basis, year, developed=checked_share(read_percent(text), "A share") if text else 1.0)
    if cell == DEVELOPMENT:
        return with_year(basis, year, development=positive(read_number(text), "A factor") if text else 1.0)
    return with_year(basis, year, left_out=text)


def keyed_by_year(
    edits: Sequence[tuple[int, int, str | bool]], years: Sequence[int]
) -> list[tuple[int, int, str | bool]] | None:
    """(year, cell, value) if the edits are a pasted block of years and values, perhaps under headings."""
    left = min(cell for _, cell, _ in edits)
    cells = {(row, cell): value for row, cell, value in edits}
    rows = sorted({row for row, _ in cells})
    if {cell for _, cell in cells} != {left, left + 1} or len(rows) < 2:
        return None
    read = {row: attempt(read_year, str(cells.get((row, left), ""))) for row in rows}
    found = {row: year for row, year in read.items() if isinstance(year, int)}
    distinct = set(found.values())
    if not set(rows[1:]) <= set(found) or len(distinct) < len(found) or not distinct & set(years):
        return None
    return [(year, left, cells.get((row, left + 1), "")) for row, year in found.items()]
