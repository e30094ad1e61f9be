"""Inputs: the terms, loadings and table by year that the other sheets' formulas read."""

from engine.core.formats import Kind
from engine.pricing.layer import Layer, Programme
from engine.pricing.terms import reinstatements_text
from engine.report.cells import Entry, given, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.by_year import write_basis
from engine.report.sheets.settlement import is_inflated, write_settlement
from engine.report.sheets.sheet import Sheet, limit_cell
from engine.study.document import Study


def _annual_limit(layer: Layer, programme: Programme) -> Entry:
    if layer.reinstatements is None:
        return given(limit_cell(layer.annual_limit))
    indexed = "*Clause_{n}" if is_inflated(programme) else ""
    amount = layer.annual_limit * programme.index_factor(layer.index_clause)
    return live("(Reinstatements_{n}+1)*Limit_{n}" + indexed, amount)


def _count(layer: Layer) -> Entry | None:
    return None if layer.reinstatements is None else given(len(layer.reinstatements))


def _write_terms(page: Page, programme: Programme) -> None:
    layers = programme.layers
    terms = [
        ("Limit", "Limit_{n}", [given(limit_cell(layer.limit)) for layer in layers]),
        ("Attachment", "Attach_{n}", [given(layer.retention) for layer in layers]),
        ("Annual deductible", "Deductible_{n}", [given(layer.aggregate_deductible) for layer in layers]),
        ("Annual limit", "Annual_limit_{n}", [_annual_limit(layer, programme) for layer in layers]),
    ]
    money = [GridColumn(heading, Kind.MONEY, entries, name=name) for heading, name, entries in terms]
    columns = [
        GridColumn("Layer", Kind.TEXT, programme.layer_names),
        *money[:3],
        GridColumn("Reinstatements", Kind.TEXT, [reinstatements_text(layer) for layer in layers]),
        GridColumn(
            "Number reinstated", Kind.COUNT, [_count(each) for each in layers], name="Reinstatements_{n}"
        ),
        money[3],
        GridColumn("Share", Kind.PERCENT, [given(layer.share) for layer in layers], name="Share_{n}"),
    ]
    if any(layer.quote for layer in layers):
        quotes = [given(layer.quote) if layer.quote else None for layer in layers]
        columns.append(GridColumn("Quoted premium", Kind.MONEY, quotes, name="Quote_{n}"))
    note = "Every layer sees the ground-up claim. Terms are at 100%."
    if is_inflated(programme):
        note += " An annual limit set by reinstatements includes the clause factor below."
    page.grid(Grid("Layers", columns, note=note))
    for index, layer_name in enumerate(programme.layer_names):
        for heading, name, entries in terms:
            page.book.check(
                f"{layer_name}: {heading.lower()}", name.format(n=index + 1), entries[index].value
            )


def _write_selections(page: Page, programme: Programme) -> None:
    chosen = [layer.selection for layer in programme.layers]
    if not any(chosen):
        return
    weights = [given(each.weight) if each and each.amount is None else None for each in chosen]
    amounts = [given(each.amount) if each and each.amount is not None else None for each in chosen]
    columns = [
        GridColumn("Layer", Kind.TEXT, programme.layer_names),
        GridColumn("Weight on burning cost", Kind.PERCENT, weights, name="Weight_{n}"),
        GridColumn("Typed loss", Kind.MONEY, amounts, name="Typed_loss_{n}"),
    ]
    page.grid(Grid("Selected losses", columns, note="A layer with neither is priced on the model's loss."))
    for n, (name, each) in enumerate(zip(programme.layer_names, chosen, strict=True), 1):
        if each is None:
            continue
        page.text(each.reason, caption=name)
        if each.amount is None:
            page.book.check(f"{name}: weight on burning cost", f"Weight_{n}", each.weight, Kind.PERCENT)
        else:
            page.book.check(f"{name}: typed loss", f"Typed_loss_{n}", each.amount)


def _write_loadings(page: Page, programme: Programme) -> None:
    columns = [
        GridColumn("Brokerage", Kind.PERCENT, [given(programme.costs.brokerage)], name="Brokerage"),
        GridColumn("Expenses", Kind.PERCENT, [given(programme.costs.expenses)], name="Expenses"),
    ]
    if programme.costs.loading.key != "net":
        columns.append(GridColumn("Risk load", Kind.TEXT, [programme.costs.loading.label]))
    if subject := programme.subject_premium:
        columns.append(GridColumn("Subject premium", Kind.MONEY, [given(subject)], name="Subject_premium"))
    note = "Brokerage and expenses are shares of the final up-front premium."
    page.grid(Grid("Loadings", columns, note=note))
    page.book.check("Brokerage and expenses", "Brokerage+Expenses", programme.costs.share, Kind.PERCENT)


def _write(page: Page, study: Study) -> None:
    if study.programme.layers:
        for write in (_write_terms, _write_selections, _write_loadings, write_settlement):
            write(page, study.programme)
    if study.listing is not None:
        write_basis(page, study)
    elif not study.programme.layers:
        page.note("There are no layers or claims. The other sheets hold their own inputs.")


SHEET = Sheet("Inputs", "Layer terms, loadings, index and exposure by year", _write, required=True)
