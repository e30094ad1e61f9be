"""Summary: one page to sign. The Report workspace shows the same content."""

from dataclasses import replace

import numpy as np

from engine.core.acceptance import marked
from engine.core.exhibits import Axis, Bars, Plot, Role, Table
from engine.core.formats import Kind, Missing, in_unit, plain
from engine.core.notices import Notice, Refusal, attempt
from engine.core.progress import Progress, silent
from engine.pricing.exhibits import priced
from engine.pricing.layer import Selection
from engine.pricing.terms import index_clause_text, layer_text
from engine.report import cells
from engine.report.basis import basis
from engine.report.cells import live
from engine.report.charts import Links
from engine.report.grid import Grid, GridColumn, grid_of
from engine.report.page import Page
from engine.report.sheets.reserving.factors import amount_kind
from engine.report.sheets.sheet import Sheet, has_as_if
from engine.reserving.development import METHODS
from engine.reserving.mack import SCALED
from engine.study.document import Study
from engine.study.steps import data, model, price, reserving, ruin_results
from engine.study.steps.warnings import all_notices

OUT_OF_DATE = "Inputs changed: model figures are out of date"
UP_TO_DATE = "All checks agree: the inputs are as exported"

_MOST_WARNINGS = 8
_FOR_THE_SHARE = "For the share"
_NAMES = {
    "Burning cost": "Burning_cost_{n}",
    "Model loss": "Model_loss_{n}",
    "Selected loss": "Selected_{n}",
    "Pure premium": "Premium_{n}",
    "Premium": "Premium_{n}",
    "Rate on line": "Rate_on_line_{n}",
}


def _selection_line(name: str, selection: Selection) -> str:
    blend = f"{plain(100 * selection.weight, 6)}% burning cost, the rest the model"
    return f"{name}: {blend if selection.amount is None else 'typed'}. Reason: {selection.reason}"


def notices(study: Study, progress: Progress = silent) -> tuple[Notice, ...]:
    """Everything that qualifies the prices: refusals and the intervals' notices too."""
    table, fitted = attempt(price.price_table, study, progress), attempt(model.loss_model, study)
    refused = [fitted.notice()] if isinstance(fitted, Refusal) and not study.is_simulation_only else []
    on_prices = () if isinstance(table, Refusal) else table.notices
    return marked((*refused, *on_prices, *all_notices(study)), study.accepted)


def comparison_plot(study: Study, progress: Progress = silent) -> Plot:
    table = price.price_table(study, progress, with_intervals=False)
    places = np.arange(float(len(table)))

    def heights(heading: str) -> Bars:
        values = [value if isinstance(value, float) else np.nan for value in table.column(heading).values]
        is_model = heading == "Model loss"
        role = Role.FITTED if is_model else Role.OBSERVED
        return Bars(
            heading,
            places + (0.2 if is_model else -0.2) * bool(study.listing),
            np.array(values),
            0.38,
            role=role,
        )

    unit = data.unit(study)
    shown = ("Burning cost", "Model loss") if study.listing else ("Model loss",)
    return Plot(
        "Burning cost and model loss" if study.listing else "Model loss",
        Axis("Layer", Kind.TEXT, categories=study.programme.layer_names),
        Axis(in_unit("Loss a year", unit), Kind.MONEY),
        tuple(map(heights, shown)),
    )


def _names(study: Study) -> dict[str, str]:
    """Without claims there is no sheet of burning costs to link to."""
    return {key: name for key, name in _NAMES.items() if has_as_if(study) or key != "Burning cost"}


def _market(study: Study) -> Grid | None:
    """Only where a layer has a share, an index clause or a quote."""
    results, layers = price.layer_results(study), study.programme.layers
    columns = []
    if any(layer.index_clause for layer in layers):
        clauses = [index_clause_text(layer.index_clause) for layer in layers]
        columns.append(GridColumn("Index clause", Kind.TEXT, clauses))
    if any(layer.share != 1 for layer in layers):
        premiums = price.price_table(study, with_intervals=False).column(_FOR_THE_SHARE).values
        columns += [
            GridColumn("Share", Kind.PERCENT, [live("Share_{n}", layer.share) for layer in layers]),
            GridColumn("Its premium", Kind.MONEY, [live("Share_premium_{n}", each) for each in premiums]),
        ]
    if any(layer.quote for layer in layers):
        quotes = [live("Quote_{n}", layer.quote or Missing("no quote")) for layer in layers]
        ratios = [live("Quoted_ratio_{n}", each) for each in priced(results, lambda p: p.quoted_loss_ratio)]
        columns += [
            GridColumn("Quote", Kind.MONEY, quotes),
            GridColumn("Its loss ratio", Kind.PERCENT, ratios),
        ]
    names = GridColumn("Layer", Kind.TEXT, study.programme.layer_names)
    return Grid("Market terms", [names, *columns]) if columns else None


def _prices(study: Study, table: Table) -> Grid:
    columns = [
        replace(column, cells=[live(_NAMES[column.heading], entry.value) for entry in column.entries()])
        if column.heading in _names(study)
        else column
        for column in grid_of(table).columns[1:]
        if column.heading != _FOR_THE_SHARE
    ]
    layers = GridColumn(
        "Layer",
        Kind.TEXT,
        [
            layer_text(replace(layer, quote=None, share=1.0, index_clause=None))
            for layer in study.programme.layers
        ],
    )
    note = (
        "Yearly figures at 100%, after annual terms. The interval is of the model loss, for parameter error."
    )
    return Grid("Layer prices", [layers, *columns], note=note)


def _reconciliation(study: Study) -> str:
    listing = study.listing
    if listing is None:
        return "There is no listing, so the figures have no check against experience."
    rows = (
        f"{listing.rows_read:,} rows read, {listing.rows_used:,} used, {len(listing.set_aside):,} set aside."
    )
    if not listing.totals:
        return f"{rows} The file has no total to check against."
    agreed = all(total.agrees for total in listing.totals)
    return f"{rows} The file's own totals {'agree' if agreed else 'do NOT all agree: see Audit'}."


def _write_reserve(page: Page, study: Study) -> None:
    found, errors = attempt(reserving.reserves, study), attempt(reserving.errors, study)
    if isinstance(found, Refusal):
        page.heading("Reserve")
        page.refusal(found, "No reserve")
        return
    latest, ultimate, reserve = (
        found.selected.latest.sum(),
        found.selected.ultimates.sum(),
        found.selected.reserve,
    )
    kind = amount_kind(found.triangle)
    methods = ", ".join(METHODS[each] for each in dict.fromkeys(found.methods))
    error = Missing("see Reserving") if isinstance(errors, Refusal) else errors.total_se
    columns = [
        GridColumn("Method", Kind.TEXT, [methods]),
        GridColumn("Latest", kind, [live("SUM(Latest_amount)", float(latest))]),
        GridColumn("Ultimate", kind, [live("Ultimate_total", float(ultimate))]),
        GridColumn(found.triangle.reserve_name, kind, [live("Reserve_total", reserve)], strong=True),
        GridColumn("Standard error", kind, [error]),
    ]
    scaled = not isinstance(errors, Refusal) and errors.scaled
    page.grid(Grid("Reserve", columns, note=f"Not discounted. The error is Mack's{f', {SCALED}' * scaled}."))


def write_status(page: Page) -> None:
    status = live(f'IF(Checks_failed=0,"{UP_TO_DATE}","{OUT_OF_DATE}")', UP_TO_DATE)
    page.alarm(status, "Checks_failed<>0", "Workbook")


def _write(page: Page, study: Study) -> None:
    page.one_page = True
    table, plot = attempt(price.price_table, study), None
    links: Links = {}
    if isinstance(table, Refusal) and study.ruin.scenarios and not study.programme.layers:
        compared = attempt(ruin_results.comparison_table, study, page.progress)
        page.exhibits([compared if isinstance(compared, Refusal) else replace(compared, notices=())])
    elif isinstance(table, Refusal):
        if study.programme.layers or not reserving.has_triangle(study):
            page.heading("Layer prices")
            page.refusal(table, "Nothing is priced")
    else:
        page.grid(_prices(study, table))
        if market := _market(study):
            page.grid(market)
        plot = comparison_plot(study)
        numbers = range(1, len(table) + 1)
        links = {heading: [name.format(n=n) for n in numbers] for heading, name in _names(study).items()}
    if reserving.has_triangle(study):
        _write_reserve(page, study)
    with page.beside(plot, links):
        page.heading("Basis")
        for caption, line in basis(study):
            page.text(line, caption=caption)
        for name, layer in zip(study.programme.layer_names, study.programme.layers, strict=True):
            if layer.selection:
                page.text(_selection_line(name, layer.selection), caption="Selected loss")
        page.heading("Checks")
        page.text(_reconciliation(study), caption="Data")
        write_status(page)
        if left_out := study.report.sheets_left_out:
            page.text(
                f"{', '.join(left_out)}. Formulas that would read them are values.", caption="Sheets left out"
            )
    page.heading("Warnings")
    warnings = [notice for notice in notices(study) if notice.level == "warning"]
    for notice in warnings[:_MOST_WARNINGS]:
        page.text(notice.with_reason, (("font_color", cells.WARNING),) if notice.is_open else cells.NOTE)
    if len(warnings) > _MOST_WARNINGS:
        page.text(f"Audit lists {len(warnings) - _MOST_WARNINGS} more.", cells.STRONG)
    elif not warnings:
        page.note("None.")
    page.heading("Sign-off")
    report = study.report
    if report.comment:
        page.text(report.comment, caption="Comment")
    for caption, name in (("Prepared by", report.prepared_by), ("Reviewed by", report.reviewed_by)):
        page.text(name or "_" * 36, () if name else cells.NOTE, caption)


SHEET = Sheet("Summary", "Prices, basis, warnings and checks on one page", _write, required=True)
