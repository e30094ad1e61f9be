"""Claims: each claim from its source row to its loss in every layer."""

import math
from dataclasses import dataclass

import numpy as np

from engine.claims.as_if import ibner_factors
from engine.claims.basis import period_of, reporting_threshold_of
from engine.claims.claims import UNDATED
from engine.claims.selection import among, matches
from engine.core.arrays import BoolArray, FloatArray, IntArray
from engine.core.formats import Kind, counted, money
from engine.report.cells import given, label, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.by_year import years_left_out
from engine.report.sheets.settlement import as_paid, at_todays_prices
from engine.report.sheets.sheet import Sheet, has_as_if, year_cell
from engine.study.document import Study
from engine.study.steps import data

MOST_LISTED = 20_000
"""Beyond this, a workbook of formulas is slow to write, to open and to recalculate."""


@dataclass(frozen=True, eq=False)
class Listed:
    """The claims on the sheet, in file order. One that is not used has an as-if amount of 0."""

    positions: IntArray
    used: BoolArray
    as_if: FloatArray
    largest_left_off: float
    """Formulas over the sheet see every claim above this as-if amount."""


def listed(study: Study) -> Listed:
    count, as_if = len(data.listing(study).claims), data.as_if(study)
    amounts, used = np.zeros(count), np.zeros(count, dtype=bool)
    amounts[as_if.positions], used[as_if.positions] = as_if.amounts, True
    order = np.argsort(-amounts, kind="stable")
    positions = np.sort(order[:MOST_LISTED])
    left_off = float(amounts[order[MOST_LISTED]]) if count > MOST_LISTED else -math.inf
    return Listed(positions, used[positions], amounts[positions], left_off)


def _source_columns(study: Study, positions: IntArray) -> list[GridColumn]:
    claims = data.listing(study).claims
    optional = (("Source sheet", claims.sheets), ("Claim", claims.ids))
    columns = [
        GridColumn(name, Kind.TEXT, texts[positions].tolist()) for name, texts in optional if len(texts)
    ]
    rows = GridColumn("Source row", Kind.COUNT, [label(row) for row in claims.rows[positions].tolist()])
    columns.insert(int(bool(len(claims.sheets))), rows)
    if len(claims.dates):
        columns.append(GridColumn("Date of loss", Kind.DATE, claims.dates[positions].tolist()))
    return columns


def _why_not_used(study: Study, shown: Listed) -> list[str]:
    """The user's own choices come before the period, and the reporting threshold last."""
    claims, selection = data.listing(study).claims, study.basis.selection
    first, last = period_of(claims, study.basis)
    left_out, as_at = years_left_out(study), study.basis.as_at
    threshold = reporting_threshold_of(claims, study.basis)
    excluded = {at: e.reason for e in selection.exclusions for at in matches(claims, e.claim).tolist()}
    other_line = among(claims.lines, selection.lines_out, len(claims))
    other_status = among(claims.statuses, selection.statuses_out, len(claims))

    def reason(at: int) -> str:
        year = int(claims.years[at])
        if at in excluded:
            return f"Excluded: {excluded[at]}"
        if other_line[at]:
            return f"Line left out: {claims.lines[at] or 'blank'}"
        if other_status[at]:
            return f"Status left out: {claims.statuses[at] or 'blank'}"
        if year in left_out:
            return f"Year left out: {left_out[year]}"
        if as_at and (year > as_at.year or (len(claims.dates) and claims.dates[at] > np.datetime64(as_at))):
            return "After the as-at date"
        if year != UNDATED and not first <= year <= last:
            return "Outside the period"
        if claims.amounts[at] < threshold:
            return "Under the reporting threshold"
        return "Under the indexed reporting threshold"

    pairs = zip(shown.positions.tolist(), shown.used.tolist(), strict=True)
    return ["" if used else reason(at) for at, used in pairs]


def _remark_columns(study: Study, shown: Listed) -> list[GridColumn]:
    """Only those that some claim has an entry in."""
    claims, as_if = data.listing(study).claims, data.as_if(study)
    columns = []
    if as_if.censored.any():
        censored = np.isin(shown.positions, as_if.positions[as_if.censored])
        columns.append(GridColumn("Censored (1 or 0)", Kind.COUNT, censored.astype(int).tolist()))
    if not shown.used.all():
        columns.append(GridColumn("Why not used", Kind.TEXT, _why_not_used(study, shown)))
    for heading, texts in (
        ("Line", claims.lines),
        ("Status", claims.statuses),
        ("Description", claims.descriptions),
    ):
        if len(texts):
            columns.append(GridColumn(heading, Kind.TEXT, texts[shown.positions].tolist()))
    return columns


def _write(page: Page, study: Study) -> None:
    claims, shown = data.listing(study).claims, listed(study)
    amounts = claims.amounts[shown.positions]
    if left_off := len(claims) - len(amounts):
        page.text(
            f"Only the {len(amounts):,} largest as-if claims of {len(claims):,} are listed. The other "
            f"{counted(left_off, 'claim')}, of {money(shown.largest_left_off)} or less as-if, total "
            f"{money(float(claims.amounts.sum() - amounts.sum()))} in the listing. Prices use them all; a "
            "figure that needs them is an engine value instead of a formula."
        )
    years = [given(year_cell(year)) for year in claims.years[shown.positions].tolist()]
    as_if = "{used}*{amount}*IFERROR(INDEX(Amount_factor,MATCH({year},Period_year,0)),Undated_factor)"
    on_open = []
    if study.basis.ibner:
        as_if += "*{ibner}"
        factors = [given(x) for x in ibner_factors(claims, study.basis)[shown.positions].tolist()]
        on_open.append(GridColumn("IBNER factor", Kind.PARAMETER, factors, "ibner"))
    totals = [
        ("Amount of the claims listed", "SUM(Claim_amount)", float(amounts.sum()), Kind.MONEY),
        ("Listed claims used", "SUM(Claim_used)", int(shown.used.sum()), Kind.COUNT),
        ("As-if amount of the claims listed", "SUM(Claim_as_if)", float(shown.as_if.sum()), Kind.MONEY),
    ]
    amount_total, used_total, as_if_total = (live(formula, value) for _, formula, value, _ in totals)
    columns = [
        *_source_columns(study, shown.positions),
        GridColumn("Year", Kind.YEAR, years, "year", "Claim_year", total="Total"),
        GridColumn(
            "Amount",
            Kind.MONEY,
            [given(x) for x in amounts.tolist()],
            "amount",
            "Claim_amount",
            total=amount_total,
        ),
        GridColumn(
            "Used (1 or 0)",
            Kind.COUNT,
            [given(int(x)) for x in shown.used],
            "used",
            "Claim_used",
            total=used_total,
        ),
        *on_open,
        GridColumn(
            "As-if amount",
            Kind.MONEY,
            [live(as_if, amount) for amount in shown.as_if.tolist()],
            "as_if",
            "Claim_as_if",
            total=as_if_total,
        ),
    ]
    programme = study.programme
    for n, (name, layer) in enumerate(zip(programme.layer_names, programme.layers, strict=True), 1):
        page.progress(0.0)
        losses = programme.growth * programme.at_todays_prices(layer).claim_losses(shown.as_if)
        formula = as_paid(
            at_todays_prices(f"MIN(MAX({{as_if}}-Attach_{n},0),Limit_{n})", programme), programme
        )
        entries = [live(formula, loss) for loss in losses.tolist()]
        total = live(f"SUM(Claim_loss_{n})", float(losses.sum()))
        columns.append(
            GridColumn(f"Loss to {name}", Kind.MONEY, entries, name=f"Claim_loss_{n}", total=total)
        )
    columns += _remark_columns(study, shown)
    note = (
        "The as-if amount is the amount times its year's factor on Inputs, or their mean if it has no year."
    )
    if on_open:
        note += " An open claim is also multiplied by its IBNER factor."
    if programme.growth != 1:
        note += " Layer losses include the inflation until they are paid, and any index clause."
    if data.as_if(study).censored.any():
        note += (
            " A censored claim counts as at least its amount in the fit, and at its amount in burning cost."
        )
    page.grid(Grid("", columns, note=note), freeze=True)
    for check in totals:
        page.book.check(*check)
    years_total = int(claims.years[shown.positions][claims.dated[shown.positions]].sum())
    page.book.check("Sum of the claims' years", "SUM(Claim_year)", years_total, Kind.COUNT)


SHEET = Sheet("Claims", "Each claim's source row, as-if amount and layer losses", _write, has_as_if)
