"""The rules in their order, from an opened file to a listing."""

from collections import Counter

import numpy as np

from engine.claims.claims import UNDATED, Claims
from engine.claims.importer import numbers
from engine.claims.importer.amount_columns import choose_amount, uncalculated_refusal
from engine.claims.importer.amounts import MoneyReader, exchange_rates
from engine.claims.importer.body import Body
from engine.claims.importer.cells import STRINGS, Book, slices
from engine.claims.importer.loss_dates import LossDates, read_loss_dates
from engine.claims.importer.questions import CHOSEN, Record
from engine.claims.importer.repeats import settle_repeats
from engine.claims.importer.roles import MONEY_ROLES, ROLES, Roles, find_roles
from engine.claims.importer.rows import FATE, FATES, find_layout, find_totals
from engine.claims.importer.sheets import Sheets
from engine.claims.listing import ImportChoices, Listing, SetAside, TotalCheck
from engine.core.arrays import FloatArray, IntArray, TextArray
from engine.core.formats import counted, money
from engine.core.notices import Refusal, distinct
from engine.core.progress import Progress, part, silent

_USED = FATE["used"]
_FAULTS = {
    numbers.ERROR: "error",
    numbers.FORMULA: "formula",
    numbers.BLANK: "blank",
    numbers.UNREADABLE: "unreadable",
}
_SIDE_ROLES = ("id", "description", "line", "status", "event", "limit", "sum_insured")


def read_listing(book: Book, choices: ImportChoices, progress: Progress = silent) -> Listing:
    """Every row is used, set aside with a reason, or layout. Raises a `Question` or another `Refusal`."""
    record, sheets = Record(), Sheets(book)
    body, reason = sheets.choose(choices)
    if not len(body):
        raise Refusal(
            "import.no_claims",
            f"{body.name} has no rows beneath its headings: choose another sheet or file.",
            "sheet",
        )
    roles = find_roles(body, choices)
    _record_table(body, reason, record)
    columns = choose_amount(body, roles, choices, record)
    reader = MoneyReader(body, roles, choices, record)
    amounts = reader.amounts(columns, part(progress, 0.0, 0.3))
    dates = read_loss_dates(body, roles, choices, record, part(progress, 0.3, 0.45))
    id_heading = roles.first("id")
    has_id = body.filled(id_heading) if id_heading else np.zeros(len(body), bool)

    money_columns = roles.all(*MONEY_ROLES) + columns.headings
    layout = find_layout(body, money_columns, has_id, dates, amounts, part(progress, 0.45, 0.5))
    totals, checks = find_totals(body, id_heading, has_id, dates, amounts, layout, part(progress, 0.5, 0.6))
    fates = np.full(len(body), _USED)
    for state, fault in _FAULTS.items():
        fates[amounts.states == state] = FATE[fault]
    fates[totals], fates[layout] = FATE["total"], FATE["layout"]
    currency, rates = exchange_rates(
        body, roles, columns, amounts, fates == _USED, choices, record, part(progress, 0.6, 0.65)
    )
    fates[(fates == _USED) & np.isnan(rates)] = FATE["currency"]

    years = _years(body, sheets, dates, record)
    owners = np.arange(len(body))
    if id_heading:
        valuation = roles.first("valuation")
        owners = settle_repeats(
            body, id_heading, years, valuation, fates, choices, record, part(progress, 0.65, 0.8)
        )
    values = _claim_amounts(amounts.values * rates, owners, fates, record)
    used = fates == _USED
    places = np.flatnonzero(used & (owners == np.arange(len(body))))
    if not len(places):
        raise _nothing_usable(columns.name, fates)

    claims = _claims(
        body, roles, reader, places, values, rates, years, dates, record, part(progress, 0.8, 0.9)
    )
    set_aside = _set_aside(body, fates, part(progress, 0.9, 1.0))
    hidden = int((used & body.hidden).sum())
    _warn(claims, set_aside, checks, hidden, record)
    progress(1.0)
    return Listing(
        claims,
        book.file_name,
        book.sha256,
        currency,
        choices,
        tuple(record.decisions),
        rows_read=int(used.sum()) + len(set_aside),
        rows_used=int(used.sum()),
        hidden_rows_used=hidden,
        set_aside=set_aside,
        totals=tuple(checks),
        notices=distinct(record.notices),
    )


def _record_table(body: Body, reason: str, record: Record) -> None:
    record.decide("sheet", "Sheet", body.name, reason)
    rows = [str(row.number) for row in body.headers[0].rows]
    if rows:
        where = f"row{'s' if rows[1:] else ''} {' and '.join(rows)}"
        record.decide("", "Header", where, "the row of text with the most known headings")
    else:
        record.decide("", "Header", "none", "the table starts with figures")


def _years(body: Body, sheets: Sheets, dates: LossDates, record: Record) -> IntArray:
    if dates.headings:
        return dates.years
    named = np.array([sheets.year_in_name(header) or UNDATED for header in body.headers])
    record.decide(
        "roles", "Loss year", "the sheet's name" if named.any() else "none", "no column gives a loss date"
    )
    return named[body.sheets]


def _claim_amounts(values: FloatArray, owners: IntArray, fates: IntArray, record: Record) -> FloatArray:
    """Each row's claim's amount. Marks the rows of zero and negative claims in `fates`."""
    used = fates == _USED
    sums = np.bincount(owners[used], values[used], len(values)).astype(np.float64)
    turnover = np.bincount(owners[used], np.abs(values[used]), len(values))
    # Transactions that cancel leave a rounding residue, which is no claim.
    sums[np.abs(sums) <= 1e-12 * turnover] = 0.0
    if (sums < 0).any() and not (sums > 0).any():
        sums = -sums
        record.decide("", "Signs", "reversed", "no amount is positive")
        record.warn(
            "signs",
            "No amount is positive, so all signs were reversed: check that these are losses.",
        )
    amounts: FloatArray = sums[owners]
    fates[used & (amounts == 0)] = FATE["zero"]
    fates[used & (amounts < 0)] = FATE["negative"]
    return amounts


def _tally(reasons: Counter[str]) -> str:
    return ", ".join(f"{count:,} {reason}" for reason, count in reasons.most_common())


def _nothing_usable(amount: str, fates: IntArray) -> Refusal:
    reasons = Counter(
        {FATES[code]: int(n) for code, n in enumerate(np.bincount(fates)) if n and code > FATE["layout"]}
    )
    if set(reasons) - {"total", "blank"} == {"formula"}:
        return uncalculated_refusal()
    if "currency" in reasons:
        return Refusal(
            "import.no_claims",
            "No claim is in the chosen currency: choose another, or give exchange rates.",
            "currency",
        )
    found = f" (rows set aside: {_tally(reasons)})" if reasons else ""
    return Refusal(
        "import.no_claims",
        f"'{amount}' gives no usable claim{found}: choose another column, sheet or file.",
        "amount",
    )


def _claims(
    body: Body,
    roles: Roles,
    reader: MoneyReader,
    places: IntArray,
    values: FloatArray,
    rates: FloatArray,
    years: IntArray,
    dates: LossDates,
    record: Record,
    progress: Progress,
) -> Claims:
    headings = {role: heading for role in _SIDE_ROLES if (heading := roles.first(role))}
    for role, heading in headings.items():
        record.decide(
            "roles", ROLES[role], heading, CHOSEN if heading in roles.chosen else "from its heading"
        )

    def texts(role: str) -> TextArray:
        progress(0.0)
        return body.cells(headings[role], places).texts if role in headings else np.zeros(0, STRINGS)

    def figures(role: str) -> FloatArray:
        if role not in headings:
            return np.zeros(0)
        return (reader.side_column(headings[role], part(progress, 0.5, 0.5)) * rates)[places]

    names = np.array([header.sheet.name for header in body.headers], STRINGS)
    sheet_names = np.zeros(len(places), STRINGS)
    for rows in slices(len(places)):
        sheet_names[rows] = names[body.sheets[places[rows]]]
    days = dates.dates[places]
    return Claims(
        amounts=values[places],
        years=years[places],
        rows=body.rows[places],
        sheets=sheet_names,
        dates=days[:0] if np.isnat(days).all() else days,
        ids=texts("id"),
        descriptions=texts("description"),
        lines=texts("line"),
        statuses=texts("status"),
        events=texts("event"),
        limits=figures("limit"),
        sums_insured=figures("sum_insured"),
    )


def _set_aside(body: Body, fates: IntArray, progress: Progress) -> tuple[SetAside, ...]:
    places = np.flatnonzero(fates > FATE["layout"])
    return tuple(
        SetAside(
            body.sheet_name(place),
            int(body.rows[place]),
            FATES[fates[place]],
            " | ".join(filter(None, texts)),
        )
        for rows in slices(len(places), progress)
        for place, texts in zip(places[rows].tolist(), body.texts(places[rows]), strict=True)
    )


def _warn(
    claims: Claims, set_aside: tuple[SetAside, ...], checks: list[TotalCheck], hidden: int, record: Record
) -> None:
    if wrong := [check for check in checks if not check.agrees]:
        others = f" ({len(wrong):,} totals disagree in all)" if wrong[1:] else ""
        record.warn(
            "total_disagrees",
            f"The total in row {wrong[0].row} of {wrong[0].sheet} is {money(wrong[0].stated)} "
            f"but the rows above add up to {money(wrong[0].found)}{others}: "
            "ask whether claims are missing or the total is out of date.",
        )
    lost = Counter(
        row.reason for row in set_aside if row.reason in (*_FAULTS.values(), "currency", "negative")
    )
    if lost:
        record.warn(
            "set_aside",
            f"{counted(lost.total(), 'row')} could not be used ({_tally(lost)}): "
            "look through the rows set aside, as one may be a large loss.",
        )
    if hidden:
        record.warn(
            "hidden",
            f"The claims include {counted(hidden, 'row')} hidden or filtered in the file: "
            "delete any there that should not count.",
        )
    if undated := int((~claims.dated).sum()):
        record.warn(
            "undated",
            f"No loss date or year could be read for {counted(undated, 'claim')}, kept as undated: "
            "choose the date column or complete it in the file.",
        )
