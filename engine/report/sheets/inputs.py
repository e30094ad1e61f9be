"""Inputs: the terms, loadings and table by year that the other sheets' formulas read."""

import math

from engine.core.formats import Cell, Kind
from engine.pricing.layer import Layer
from engine.pricing.terms import reinstatements_text
from engine.report.cells import Entry, given, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.by_year import write_basis
from engine.report.sheets.sheet import UNLIMITED, Sheet
from engine.study.document import Study


def _limit(amount: float) -> Cell:
    return UNLIMITED if math.isinf(amount) else amount


def _annual_limit(layer: Layer) -> Entry:
    if layer.reinstatements is None:
        return given(_limit(layer.annual_limit))
    return live("(Reinstatements_{n}+1)*Limit_{n}", layer.annual_limit)


def _count(layer: Layer) -> Entry | None:
    return None if layer.reinstatements is None else given(len(layer.reinstatements))


def _write_terms(page: Page, study: Study) -> None:
    programme = study.programme
    layers = programme.layers
    terms = [
        ("Limit", "Limit_{n}", [given(_limit(layer.limit)) for layer in layers]),
        ("Attachment", "Attach_{n}", [given(layer.retention) for layer in layers]),
        ("Annual deductible", "Deductible_{n}", [given(layer.aggregate_deductible) for layer in layers]),
        ("Annual limit", "Annual_limit_{n}", [_annual_limit(layer) for layer in layers]),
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
    ]
    page.grid(Grid("Layers", columns, note="Every layer sees the ground-up claim. Terms are at 100%."))
    for index, layer_name in enumerate(programme.layer_names):
        for heading, name, entries in terms:
            page.book.check(
                f"{layer_name}: {heading.lower()}", name.format(n=index + 1), entries[index].value
            )
    loadings = [
        GridColumn("Brokerage", Kind.PERCENT, [given(programme.costs.brokerage)], name="Brokerage"),
        GridColumn("Expenses", Kind.PERCENT, [given(programme.costs.expenses)], name="Expenses"),
    ]
    page.grid(Grid("Loadings", loadings, note="Each is a share of the final up-front premium."))


def _write(page: Page, study: Study) -> None:
    if study.programme.layers:
        _write_terms(page, study)
    if study.listing is not None:
        write_basis(page, study)


SHEET = Sheet("Inputs", "Layer terms, loadings, index and exposure by year", _write, required=True)
