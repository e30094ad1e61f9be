"""Each layer's bridge to its premium, its risk and its place in the market, one column a layer."""

from collections.abc import Callable, Sequence

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, in_unit, percent
from engine.pricing.exhibits import priced
from engine.pricing.layer import Costs, Programme
from engine.pricing.price import LayerPrice
from engine.pricing.results import LayerResult
from engine.pricing.terms import index_clause_text

_Row = tuple[str, Kind, Callable[[LayerPrice], Cell], str]

_RISK: tuple[_Row, ...] = (
    ("Claims a year", Kind.NUMBER, lambda p: p.frequency, "That reach the layer."),
    ("Chance of a loss", Kind.PERCENT, lambda p: p.attachment_probability, "In a year."),
    (
        "…of a full-limit claim",
        Kind.PERCENT,
        lambda p: p.exhaustion_probability,
        "That some claim in the year takes the whole limit.",
    ),
    ("…of using all cover", Kind.PERCENT, lambda p: p.aggregate_exhaustion_probability, "In a year."),
)


def _columns(results: Sequence[LayerResult], *rows: _Row) -> list[Column]:
    return [Column(heading, kind, priced(results, figure), help) for heading, kind, figure, help in rows]


def _table(title: str, results: Sequence[LayerResult], columns: Sequence[Column], unit: str) -> Table:
    names = Column("Layer", Kind.TEXT, [each.name for each in results])
    return Table(in_unit(title, unit), (names, *columns), across=True)


def _bridge(results: Sequence[LayerResult], costs: Costs) -> list[Column]:
    columns = _columns(
        results,
        ("Selected loss", Kind.MONEY, lambda p: p.selected_loss, "The model's, unless another is selected."),
        (
            "Risk load",
            Kind.MONEY,
            lambda p: p.risk_load,
            "What the principle adds to a year's expected loss.",
        ),
        ("Expenses", Kind.MONEY, lambda p: costs.expenses * p.commercial_premium, ""),
        ("Brokerage", Kind.MONEY, lambda p: costs.brokerage * p.commercial_premium, ""),
        (
            "Less reinstatements",
            Kind.MONEY,
            lambda p: p.reinstatement_premium,
            "The expected reinstatement premium, before brokerage and expenses.",
        ),
    )
    premiums = priced(results, lambda price: price.commercial_premium)
    return [*columns, Column(costs.premium_title, Kind.MONEY, premiums, "Paid up front.", strong=True)]


def _market(results: Sequence[LayerResult], programme: Programme) -> list[Column]:
    rows: list[_Row] = [
        ("Loss on line", Kind.PERCENT, lambda p: p.loss_on_line, "The selected loss over the limit."),
        ("Payback (years)", Kind.NUMBER, lambda p: p.payback, "The limit over the premium."),
    ]
    if programme.subject_premium:
        rows.append(("Rate on subject", Kind.PERCENT, lambda p: p.rate_on_subject, "Of the subject premium."))
    if any(layer.quote for layer in programme.layers):
        help = "The selected loss over the quote with its expected reinstatement premiums."
        rows.append(("Loss ratio at quote", Kind.PERCENT, lambda p: p.quoted_loss_ratio, help))
    return _columns(results, *rows)


def _risk(results: Sequence[LayerResult], one_in_200: Sequence[Cell]) -> list[Column]:
    return [
        *_columns(
            results,
            ("Standard deviation", Kind.MONEY, lambda p: p.sd, "Of a year's loss, after annual terms."),
        ),
        Column("1-in-200 loss", Kind.MONEY, one_in_200, "A year's loss stays within this 99.5% of the time."),
        *_columns(results, *_RISK),
    ]


def _losses(results: Sequence[LayerResult]) -> list[Column]:
    return _columns(
        results,
        ("Before annual terms", Kind.MONEY, lambda p: p.loss_before_terms, "The model's expected loss."),
        ("Model loss", Kind.MONEY, lambda p: p.expected_loss, "After annual terms."),
    )


def bridge_table(results: Sequence[LayerResult], programme: Programme, unit: str) -> Table:
    columns = [*_bridge(results, programme.costs), *_market(results, programme)]
    return _table("From loss to premium", results, columns, unit)


def risk_table(results: Sequence[LayerResult], one_in_200: Sequence[Cell], unit: str) -> Table:
    return _table("Risk by the model", results, [*_losses(results), *_risk(results, one_in_200)], unit)


def settlement_table(programme: Programme, unit: str) -> Table:
    """The terms by the time that claims are paid."""
    layers = programme.layers
    factors = [programme.index_factor(layer.index_clause) for layer in layers]
    pairs = list(zip(layers, factors, strict=True))
    columns = (
        Column("Layer", Kind.TEXT, programme.layer_names),
        Column("Index clause", Kind.TEXT, [index_clause_text(layer.index_clause) for layer in layers]),
        Column("Index factor", Kind.PARAMETER, factors),
        Column("Attachment", Kind.MONEY, [layer.retention * factor for layer, factor in pairs]),
        Column("Limit", Kind.MONEY, [layer.limit * factor for layer, factor in pairs]),
    )
    note = f"Claims change by {percent(programme.growth - 1)} before they are paid."
    return Table(in_unit("Terms at settlement", unit), columns, across=True, note=note)
