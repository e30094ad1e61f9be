"""Future inflation and index clauses on Inputs, and the names by which other sheets read their effect."""

import re

from engine.core.formats import Kind
from engine.pricing.layer import Programme
from engine.pricing.settlement import IndexClause
from engine.pricing.terms import index_clause_text
from engine.report.cells import Entry, given, label, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.sheet import UNLIMITED, limit_cell

_FACTOR = "SUM(Share_paid)/SUMPRODUCT(Share_paid/{index})"


def is_inflated(programme: Programme) -> bool:
    return bool(programme.payment_pattern and programme.future_inflation)


def at_todays_prices(formula: str, programme: Programme) -> str:
    """A formula over the attachment and the limit, made to read those that apply to as-if amounts."""
    if not is_inflated(programme):
        return formula
    return re.sub(r"\b(Attach|Limit)_", lambda found: f"As_if_{found[1].lower()}_", formula)


def as_paid(formula: str, programme: Programme) -> str:
    """A loss at the treaty year's prices, with the inflation until it is paid."""
    return f"Claim_growth*({formula})" if is_inflated(programme) else formula


def _counted(clause: IndexClause, n: int) -> str:
    if clause.kind == "full":
        return "{index}"
    beyond = "{index}" if clause.kind == "franchise" else f"{{index}}/(1+Margin_{n})"
    return f"IF({{index}}<=(1+Margin_{n})*(1+1E-12),1,{beyond})"


def _payments(programme: Programme) -> Grid:
    years = range(len(programme.payment_pattern))
    levels = [(1 + programme.future_inflation) ** year for year in years]
    shares = [given(share) for share in programme.payment_pattern]
    index = [live("(1+Future_inflation)^{year}", level) for level in levels]
    columns = [
        GridColumn("Years after the treaty year", Kind.COUNT, [label(year) for year in years], "year"),
        GridColumn("Share paid", Kind.PERCENT, shares, name="Share_paid"),
        GridColumn("Price index", Kind.PARAMETER, index, "index", "Future_index"),
    ]
    for n, (name, layer) in enumerate(zip(programme.layer_names, programme.layers, strict=True), 1):
        if clause := layer.index_clause:
            counted = [live(_counted(clause, n), clause.counted(level)) for level in levels]
            columns.append(GridColumn(f"Counted for {name}", Kind.PARAMETER, counted, name=f"Counted_{n}"))
    return Grid("Payments", columns)


def _indexed_terms(programme: Programme) -> Grid:
    layers = programme.layers
    today = [programme.at_todays_prices(layer) for layer in layers]
    factors: list[Entry] = [
        live(_FACTOR.format(index="Counted_{n}"), programme.index_factor(layer.index_clause))
        if layer.index_clause
        else given(1.0)
        for layer in layers
    ]
    margins = [given(c.margin) if (c := layer.index_clause) and c.margin else None for layer in layers]
    limit = f'IF(ISNUMBER(Limit_{{n}}),Limit_{{n}}*Clause_{{n}}/Claim_growth,"{UNLIMITED}")'
    limits = [live(limit, limit_cell(layer.limit)) for layer in today]
    attachments = [live("Attach_{n}*Clause_{n}/Claim_growth", layer.retention) for layer in today]
    columns = [
        GridColumn("Layer", Kind.TEXT, programme.layer_names),
        GridColumn("Index clause", Kind.TEXT, [index_clause_text(layer.index_clause) for layer in layers]),
        GridColumn("Margin", Kind.PERCENT, margins, name="Margin_{n}"),
        GridColumn("Clause factor", Kind.PARAMETER, factors, name="Clause_{n}"),
        GridColumn("As-if limit", Kind.MONEY, limits, name="As_if_limit_{n}"),
        GridColumn("As-if attachment", Kind.MONEY, attachments, name="As_if_attach_{n}"),
    ]
    note = (
        "A clause multiplies the attachment and the limit by its factor. Divided by the growth, they apply "
        "to as-if claims; the loss is then multiplied by the growth."
    )
    return Grid("Terms at the treaty year's prices", columns, note=note)


def write_settlement(page: Page, programme: Programme) -> None:
    if not is_inflated(programme):
        if any(layer.index_clause for layer in programme.layers):
            page.note("The index clauses have no effect without a payment pattern and future inflation.")
        return
    growth = live(_FACTOR.format(index="Future_index"), programme.growth)
    rate = given(programme.future_inflation)
    columns = [
        GridColumn("Future inflation", Kind.PERCENT, [rate], name="Future_inflation"),
        GridColumn("Growth of a claim until paid", Kind.PARAMETER, [growth], name="Claim_growth"),
    ]
    page.grid(Grid("Settlement", columns))
    page.grid(_payments(programme))
    page.grid(_indexed_terms(programme))
    page.book.check("Growth of a claim until paid", "Claim_growth", programme.growth, Kind.PARAMETER)
    for n, (name, layer) in enumerate(zip(programme.layer_names, programme.layers, strict=True), 1):
        factor = programme.index_factor(layer.index_clause)
        page.book.check(f"{name}: clause factor", f"Clause_{n}", factor, Kind.PARAMETER)
