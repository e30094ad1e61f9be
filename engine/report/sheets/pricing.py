"""Pricing: the bridge from the model's loss to the premium."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.core.formats import Cell, Kind, plain
from engine.core.notices import Refusal, attempt
from engine.core.progress import part
from engine.pricing.bootstrap import Intervals
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import LayerPrice
from engine.pricing.terms import reinstatements_text
from engine.report.cells import Entry, live
from engine.report.grid import Grid, GridColumn, grid_of
from engine.report.page import Page
from engine.report.sheets.sheet import NOT_PRICED, Sheet, has_prices
from engine.study.document import Study
from engine.study.steps import model, price

_BRIDGE_NOTE = (
    "Grey figures come from the distribution of the annual loss, so they do not follow a change of terms. "
    "The reinstatement factor is expected reinstatement premium over up-front premium."
)
_SELECTION_NOTE = " The risk load and the factor move in proportion to a selected loss."


@dataclass(frozen=True)
class _Priced:
    """`modelled` is the price on the model's own loss, and `final` the one on the selected loss."""

    layer: Layer
    modelled: LayerPrice
    final: LayerPrice


class _Rows:
    """Makes rows with a cell for each layer."""

    def __init__(self, study: Study) -> None:
        modelled = price.layer_prices(study, attempt(model.loss_model, study))
        self._layers = [
            _Priced(each.layer, own, each.price)
            if isinstance(own, LayerPrice) and isinstance(each.price, LayerPrice)
            else None
            for each, own in zip(price.layer_results(study), modelled, strict=True)
        ]

    def __call__(
        self,
        heading: str,
        figure: Callable[[_Priced], Cell],
        formula: str | Callable[[_Priced], str] = "",
        kind: Kind = Kind.MONEY,
        key: str = "",
        name: str = "",
    ) -> GridColumn:
        def cell(each: _Priced) -> Cell | Entry:
            text = formula if isinstance(formula, str) else formula(each)
            return live(text, figure(each)) if text else figure(each)

        entries = [cell(each) if each else NOT_PRICED for each in self._layers]
        return GridColumn(heading, kind, entries, key, name, strong=key in ("selected", "premium"))


def _share_left(each: _Priced) -> float:
    before = each.final.loss_before_terms
    return each.final.expected_loss / before if before else 1.0


def _load_rate(each: _Priced) -> float:
    return each.final.risk_load / each.final.selected_loss if each.final.selected_loss else 0.0


def _selected(each: _Priced) -> str:
    selection = each.layer.selection
    if selection is None:
        return "{loss}"
    is_typed = selection.amount is not None
    return "Typed_loss_{n}" if is_typed else "Weight_{n}*Burning_cost_{n}+(1-Weight_{n})*{loss}"


def _moved_factor(each: _Priced) -> str:
    """It cannot pass the price of all the reinstatements together."""
    if not each.modelled.expected_loss:
        return ""
    moved, rates = "{own}*{selected}/{loss}", each.layer.reinstatements
    return moved if rates is None else f"MIN({moved},{plain(float(sum(rates)), 15)})"


def _losses(row: _Rows) -> list[GridColumn]:
    return [
        row("Loss before annual terms", lambda p: p.final.loss_before_terms, "Closed_form_{n}", key="before"),
        row("Share left after annual terms", _share_left, kind=Kind.PERCENT, key="share"),
        row(
            "Model loss",
            lambda p: p.final.expected_loss,
            "{before}*{share}",
            key="loss",
            name="Model_loss_{n}",
        ),
        row("Selected loss", lambda p: p.final.selected_loss, _selected, key="selected", name="Selected_{n}"),
        row("Risk load, as a share of it", _load_rate, kind=Kind.PERCENT, key="rate"),
        row("Risk load", lambda p: p.final.risk_load, "{rate}*{selected}", key="load"),
    ]


def _factors(row: _Rows, is_selected: bool) -> list[GridColumn]:
    def factor(formula: str | Callable[[_Priced], str]) -> GridColumn:
        return row(
            "Reinstatement factor", lambda p: p.final.reinstatement_factor, formula, Kind.PARAMETER, "factor"
        )

    if not is_selected:
        return [factor("")]
    own = row(
        "Factor on the model loss", lambda p: p.modelled.reinstatement_factor, "", Kind.PARAMETER, "own"
    )
    return [own, factor(_moved_factor)]


def _premiums(row: _Rows, programme: Programme) -> list[GridColumn]:
    costs = programme.costs
    return [
        row("Less reinstatement premium", lambda p: p.final.reinstatement_premium, "{factor}*{net}"),
        row("Premium before costs", lambda p: p.final.premium, "({selected}+{load})/(1+{factor})", key="net"),
        row("Brokerage", lambda p: costs.brokerage * p.final.commercial_premium, "Brokerage*{premium}"),
        row("Expenses", lambda p: costs.expenses * p.final.commercial_premium, "Expenses*{premium}"),
        row(
            "Up-front premium",
            lambda p: p.final.commercial_premium,
            "{net}/(1-Brokerage-Expenses)",
            key="premium",
            name="Premium_{n}",
        ),
        row(
            "Premium for the share",
            lambda p: p.layer.share * p.final.commercial_premium,
            "Share_{n}*{premium}",
            name="Share_premium_{n}",
        ),
    ]


def _rates(row: _Rows, programme: Programme) -> list[GridColumn]:
    rates: list[tuple[str, Callable[[_Priced], Cell], str, str]] = [
        ("Loss on line", lambda p: p.final.loss_on_line, "{selected}/Limit_{n}", ""),
        ("Rate on line", lambda p: p.final.rate_on_line, "{premium}/Limit_{n}", "Rate_on_line_{n}"),
    ]
    if programme.subject_premium:
        rates.append(
            ("Rate on subject premium", lambda p: p.final.rate_on_subject, "{premium}/Subject_premium", "")
        )
    if any(layer.quote for layer in programme.layers):
        ratio = "{selected}/(Quote_{n}*(1+{factor}))"
        rates.append(
            ("Loss ratio at the quote", lambda p: p.final.quoted_loss_ratio, ratio, "Quoted_ratio_{n}")
        )
    return [
        *(row(heading, figure, formula, Kind.PERCENT, name=name) for heading, figure, formula, name in rates),
        row("Payback (years)", lambda p: p.final.payback, "Limit_{n}/{premium}", Kind.NUMBER),
    ]


def _bridge(study: Study) -> Grid:
    programme, row = study.programme, _Rows(study)
    is_selected = any(layer.selection for layer in programme.layers)
    columns = [
        GridColumn("Layer", Kind.TEXT, programme.layer_names),
        GridColumn("Reinstatements", Kind.TEXT, [reinstatements_text(each) for each in programme.layers]),
        *_losses(row),
        *_factors(row, is_selected),
        *_premiums(row, programme),
        *_rates(row, programme),
    ]
    note = _BRIDGE_NOTE + _SELECTION_NOTE * is_selected
    return Grid("From the model's loss to the premium, a year at 100%", columns, across=True, note=note)


def _write(page: Page, study: Study) -> None:
    table = price.price_table(study, part(page.progress, 0.0, 0.3))
    details = grid_of(price.risk_table(study, part(page.progress, 0.3, 0.9))).columns
    page.grid(_bridge(study))
    # The table opens with the losses, which are live above.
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
