"""Pricing: the bridge from the model's loss to the premium."""

from collections.abc import Callable

from engine.core.formats import Cell, Kind
from engine.core.notices import Refusal, attempt
from engine.pricing.bootstrap import Intervals
from engine.pricing.price import LayerPrice
from engine.pricing.terms import reinstatements_text
from engine.report.cells import live
from engine.report.grid import Grid, GridColumn, grid_of
from engine.report.page import Page
from engine.report.sheets.sheet import NOT_PRICED, Sheet, has_prices
from engine.study.document import Study
from engine.study.steps import price

_BRIDGE_NOTE = (
    "The share left and the reinstatement factor come from the distribution of the annual loss, so they do "
    "not follow a change of terms. The factor is expected reinstatement premium over up-front premium."
)


def _share_left(priced: LayerPrice) -> float:
    return priced.expected_loss / priced.loss_before_terms if priced.loss_before_terms else 1.0


def _bridge(study: Study) -> Grid:
    results, costs = price.layer_results(study), study.programme.costs

    def row(
        heading: str,
        figure: Callable[[LayerPrice], Cell],
        formula: str = "",
        kind: Kind = Kind.MONEY,
        key: str = "",
        name: str = "",
    ) -> GridColumn:
        values = [
            figure(each.price) if isinstance(each.price, LayerPrice) else NOT_PRICED for each in results
        ]
        entries = [live(formula, value) if formula else value for value in values]
        return GridColumn(heading, kind, entries, key, name, strong=key in ("loss", "premium"))

    columns = [
        GridColumn("Layer", Kind.TEXT, [each.name for each in results]),
        GridColumn("Reinstatements", Kind.TEXT, [reinstatements_text(each.layer) for each in results]),
        row("Loss before annual terms", lambda p: p.loss_before_terms, "Closed_form_{n}", key="before"),
        row("Share left after annual terms", _share_left, kind=Kind.PERCENT, key="share"),
        row("Model loss", lambda p: p.expected_loss, "{before}*{share}", key="loss", name="Model_loss_{n}"),
        row("Reinstatement factor", lambda p: p.reinstatement_factor, kind=Kind.PARAMETER, key="factor"),
        row("Less reinstatement premium", lambda p: p.reinstatement_premium, "{factor}*{pure}"),
        row("Pure premium", lambda p: p.premium, "{loss}/(1+{factor})", key="pure"),
        row("Brokerage", lambda p: costs.brokerage * p.commercial_premium, "Brokerage*{premium}"),
        row("Expenses", lambda p: costs.expenses * p.commercial_premium, "Expenses*{premium}"),
        row(
            "Up-front premium",
            lambda p: p.commercial_premium,
            "{pure}/(1-Brokerage-Expenses)",
            key="premium",
            name="Premium_{n}",
        ),
        row("Loss on line", lambda p: p.loss_on_line, "{loss}/Limit_{n}", Kind.PERCENT),
        row(
            "Rate on line",
            lambda p: p.rate_on_line,
            "{premium}/Limit_{n}",
            Kind.PERCENT,
            name="Rate_on_line_{n}",
        ),
        row("Payback (years)", lambda p: p.payback, "Limit_{n}/{premium}", Kind.NUMBER),
    ]
    return Grid(
        "From the model's loss to the premium, a year at 100%", columns, across=True, note=_BRIDGE_NOTE
    )


def _write(page: Page, study: Study) -> None:
    table = price.price_table(study)
    page.grid(_bridge(study))
    details = grid_of(price.detail_table(study)).columns
    # The details open with their own bridge, which is live above.
    first_risk = [column.heading for column in details].index("Standard deviation")
    columns = [details[0], *details[first_risk:]]
    note = ""
    if isinstance(intervals := attempt(price.intervals, study), Intervals):
        level = f"{intervals.level:.0%}"
        columns += [
            GridColumn(f"Model loss, {column.heading}", column.kind, column.cells)
            for column in grid_of(table).columns
            if column.heading.startswith(level)
        ]
        note = (
            f"The {level} interval is from {intervals.method}. It allows for error in the "
            "parameters, not for the choice of threshold or family."
        )
    page.grid(Grid("Risk and uncertainty", columns, across=True, note=note))
    page.notices(table.notices)
    for n, result in enumerate(price.layer_results(study), 1):
        if not isinstance(result.price, Refusal):
            page.book.check(
                f"{result.name}: up-front premium", f"Premium_{n}", result.price.commercial_premium
            )


SHEET = Sheet("Pricing", "From model loss to premium; risk and intervals", _write, has_prices)
