"""The form for sending out: terms and final prices, as values.

It is built from nothing, not by stripping the full workbook, so only what is named here can leave.
"""

from collections.abc import Callable

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.pricing.layer import Layer
from engine.pricing.price import LayerPrice
from engine.pricing.terms import index_clause_text, reinstatements_text
from engine.report.book import Book
from engine.report.cells import label
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.sheet import NOT_PRICED, limit_cell
from engine.study.document import Study
from engine.study.steps import data, price

TITLE = "Terms and prices"


def offer_notices(study: Study) -> tuple[Notice, ...]:
    """For the sender's eyes: they are never written to the file."""
    if study.programme.costs.premium_title != "Pure premium":
        return ()
    text = "These are pure premiums, with no risk load, expenses or brokerage: set them in Price, Premium."
    return (warning("report.pure_premium", text),)


def offer_table(study: Study, progress: Progress = silent) -> Table:
    """A refused layer gives no reason here, since reasons quote the claims and the model."""
    results = price.layer_results(study, progress)
    if not any(isinstance(each.price, LayerPrice) for each in results):
        cause = f" {results[0].price}" if results else " Add a layer, such as 5m xs 5m."
        raise Refusal("report.no_prices", f"There is no price to send out.{cause}")

    def term(heading: str, kind: Kind, cell: Callable[[Layer], Cell]) -> Column:
        return Column(heading, kind, [cell(each.layer) for each in results])

    def figure(heading: str, kind: Kind, cell: Callable[[LayerPrice], Cell]) -> Column:
        values = [cell(each.price) if isinstance(each.price, LayerPrice) else NOT_PRICED for each in results]
        return Column(heading, kind, values, strong=True)

    columns = [
        Column("Layer", Kind.TEXT, [each.name for each in results]),
        term("Limit", Kind.MONEY, lambda layer: limit_cell(layer.limit)),
        term("Attachment", Kind.MONEY, lambda layer: layer.retention),
        term("Annual deductible", Kind.MONEY, lambda layer: layer.aggregate_deductible),
        term("Annual limit", Kind.MONEY, lambda layer: limit_cell(layer.annual_limit)),
        term("Reinstatements", Kind.TEXT, reinstatements_text),
        term("Index clause", Kind.TEXT, lambda layer: index_clause_text(layer.index_clause)),
        figure("Up-front premium", Kind.MONEY, lambda priced: priced.commercial_premium),
        figure("Rate on line", Kind.PERCENT, lambda priced: priced.rate_on_line),
    ]
    if study.programme.subject_premium:
        columns.append(figure("Rate on subject premium", Kind.PERCENT, lambda priced: priced.rate_on_subject))
    if any(each.layer.share != 1 for each in results):
        shares = [
            each.layer.share * each.price.commercial_premium
            if isinstance(each.price, LayerPrice)
            else NOT_PRICED
            for each in results
        ]
        columns += [
            term("Share", Kind.PERCENT, lambda layer: layer.share),
            Column("Premium for the share", Kind.MONEY, shares, strong=True),
        ]
    unit = data.unit(study)
    note = f"Amounts are {f'in {unit}, ' if unit else ''}for one year, and at 100% unless they say otherwise."
    return Table(TITLE, tuple(columns), across=True, note=note, notices=offer_notices(study))


def build_offer(study: Study, progress: Progress = silent) -> bytes:
    table, unit = offer_table(study, progress), data.unit(study)
    book = Book(unit, study.report.cedant)
    book.workbook.set_properties({"title": TITLE})
    page = Page(book, book.workbook.add_worksheet(TITLE), TITLE, legend=False)
    page.one_page = True
    columns = [
        GridColumn(each.heading, each.kind, [label(cell) for cell in each.values], strong=each.strong)
        for each in table.columns
    ]
    page.grid(Grid("", columns, across=True, note=table.note))
    page.finish()
    return book.close()
