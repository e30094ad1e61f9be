"""Layer prices as tables and plots."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.by_year import claim_points
from engine.claims.claims import UNDATED
from engine.core.exhibits import Axis, Bars, Column, Line, Marker, Plot, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing
from engine.core.notices import Notice, Refusal, distinct, info
from engine.pricing.bootstrap import LEVEL, Interval, Intervals
from engine.pricing.intervals import UNFITTED
from engine.pricing.layer import Costs, Programme
from engine.pricing.price import LayerPrice
from engine.pricing.results import NO_CLAIMS, LayerResult
from engine.pricing.terms import reinstatements_text

_REFUSED = Missing("not priced")
_PENDING = Missing("…")
_TOWER_CLAIMS = 500


def _in_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _priced(results: Sequence[LayerResult], figure: Callable[[LayerPrice], Cell]) -> list[Cell]:
    return [figure(each.price) if isinstance(each.price, LayerPrice) else _REFUSED for each in results]


def _burning_cost(result: LayerResult) -> Cell:
    if isinstance(result.burning_cost, Refusal):
        return Missing("no claims") if result.burning_cost.code == NO_CLAIMS else _REFUSED
    return result.burning_cost.cost


def _ends(
    results: Sequence[LayerResult], intervals: Intervals | Refusal | None
) -> tuple[list[Cell], list[Cell]]:
    def ends(index: int) -> tuple[Cell, Cell]:
        if isinstance(results[index].price, Refusal):
            return _REFUSED, _REFUSED
        if intervals is None:
            return _PENDING, _PENDING
        found = intervals if isinstance(intervals, Refusal) else intervals.layers[index]
        return (found.lower, found.upper) if isinstance(found, Interval) else (Missing("no interval"),) * 2

    pairs = [ends(index) for index in range(len(results))]
    return [lower for lower, _ in pairs], [upper for _, upper in pairs]


def price_notices(
    results: Sequence[LayerResult], intervals: Intervals | Refusal | None
) -> tuple[Notice, ...]:
    """Refusals first, since they explain the gaps in the table."""
    notices = [notice for each in results for notice in each.refusals]
    notices += [notice for each in results for notice in each.notices]
    if isinstance(intervals, Refusal):
        # Typed parameters are the analyst's choice, not a fault to be cured.
        notices.append(info(UNFITTED, intervals.cause) if intervals.code == UNFITTED else intervals.notice())
    elif intervals is not None:
        notices += [
            notice for each in intervals.layers if isinstance(each, Interval) for notice in each.notices
        ]
        notices += [
            found.notice(each.name)
            for each, found in zip(results, intervals.layers, strict=True)
            if isinstance(found, Refusal) and isinstance(each.price, LayerPrice)
        ]
        notices += intervals.notices
    return distinct(notices)


def price_table(
    results: Sequence[LayerResult],
    intervals: Intervals | Refusal | None,
    costs: Costs,
    unit: str,
    model_title: str,
) -> Table:
    """The figures that a price is judged on, one row a layer. `intervals` is None until they are ready."""
    lower, upper = _ends(results, intervals)
    level = f"{intervals.level if isinstance(intervals, Intervals) else LEVEL:.0%}"
    method = intervals.method if isinstance(intervals, Intervals) else "the error in the fitted parameters"
    interval_help = f"The {level} interval of the model loss, from {method}."
    columns = (
        Column("Layer", Kind.TEXT, [each.name for each in results]),
        Column(
            "Burning cost",
            Kind.MONEY,
            [_burning_cost(each) for each in results],
            "What the layer would have paid in an average past year, after annual terms.",
        ),
        Column(
            "Model loss",
            Kind.MONEY,
            _priced(results, lambda price: price.expected_loss),
            "The model's expected loss in a year, after annual terms.",
        ),
        Column(f"{level} from", Kind.MONEY, lower, interval_help),
        Column(f"{level} to", Kind.MONEY, upper, interval_help),
        Column(
            "Premium" if costs.share else "Pure premium",
            Kind.MONEY,
            _priced(results, lambda price: price.commercial_premium),
            "Paid up front. With the expected reinstatement premiums it meets the model loss"
            + (", brokerage and expenses." if costs.share else "."),
            strong=True,
        ),
        Column(
            "Rate on line",
            Kind.PERCENT,
            _priced(results, lambda price: price.rate_on_line),
            "The up-front premium over the limit.",
        ),
    )
    note = f"{model_title}. Yearly figures at 100%, after annual terms." if model_title else ""
    return Table(
        _in_unit("Layer prices", unit), columns, note=note, notices=price_notices(results, intervals)
    )


def detail_table(results: Sequence[LayerResult], costs: Costs, unit: str) -> Table:
    """From the model's loss to the premium, then how the layer behaves."""

    def row(heading: str, kind: Kind, figure: Callable[[LayerPrice], Cell], help: str = "") -> Column:
        return Column(heading, kind, _priced(results, figure), help)

    bridge = [
        row("Loss before annual terms", Kind.MONEY, lambda price: price.loss_before_terms),
        row("Model loss", Kind.MONEY, lambda price: price.expected_loss, "After annual terms."),
        row(
            "Less reinstatements",
            Kind.MONEY,
            lambda price: price.reinstatement_premium,
            "The expected reinstatement premium, before brokerage and expenses.",
        ),
        row("Pure premium", Kind.MONEY, lambda price: price.premium, "Paid up front."),
    ]
    if costs.share:
        bridge += [
            row("Brokerage", Kind.MONEY, lambda price: costs.brokerage * price.commercial_premium),
            row("Expenses", Kind.MONEY, lambda price: costs.expenses * price.commercial_premium),
            row("Premium", Kind.MONEY, lambda price: price.commercial_premium, "Paid up front."),
        ]
    columns = (
        Column("Layer", Kind.TEXT, [each.name for each in results]),
        Column("Reinstatements", Kind.TEXT, [reinstatements_text(each.layer) for each in results]),
        *bridge,
        row("Loss on line", Kind.PERCENT, lambda price: price.loss_on_line, "The model loss over the limit."),
        row("Payback (years)", Kind.NUMBER, lambda price: price.payback, "The limit over the premium."),
        row(
            "Standard deviation", Kind.MONEY, lambda price: price.sd, "Of a year's loss, after annual terms."
        ),
        row("Claims a year to the layer", Kind.NUMBER, lambda price: price.frequency),
        row("Chance of a loss", Kind.PERCENT, lambda price: price.attachment_probability, "In a year."),
        row(
            "Chance of a full-limit claim",
            Kind.PERCENT,
            lambda price: price.exhaustion_probability,
            "That some claim in the year takes the whole limit.",
        ),
        row(
            "Chance of using all cover",
            Kind.PERCENT,
            lambda price: price.aggregate_exhaustion_probability,
        ),
    )
    return Table(_in_unit("Layer details", unit), columns, across=True)


def tower_plot(as_if: AsIf, programme: Programme, unit: str, name_of: Callable[[int], str]) -> Plot:
    """The largest claims by year, beside the layers. `name_of` names a claim by its place in the listing."""
    places = np.argsort(-as_if.amounts, kind="stable")[:_TOWER_CLAIMS]
    name = "Claims" if len(places) == len(as_if.amounts) else f"Largest {len(places)} claims"
    points, categories = claim_points(as_if, places, name, name_of)
    series: list[Series] = [points]
    ends = [end for layer in programme.layers for end in (layer.retention, layer.top) if np.isfinite(end)]
    ceiling = 1.15 * max([float(as_if.amounts.max()), *ends])
    width = max(1.0, round(len(categories) / 6))
    centre = len(categories) + width / 2
    for slot, (name, layer) in enumerate(zip(programme.layer_names, programme.layers, strict=True)):
        base, top = np.array([layer.retention]), np.array([min(layer.top, ceiling)])
        series.append(Bars(name, np.array([centre]), top, width, base, Role.FITTED, slot))
    series += [
        Marker("", retention, "y") for retention in sorted({layer.retention for layer in programme.layers})
    ]
    return Plot(
        "Claims and the tower",
        Axis("Year", Kind.YEAR, categories=categories, span=(-0.5, centre + width / 2 + 0.5)),
        Axis(_in_unit("As-if claim", unit), Kind.MONEY),
        tuple(series),
        "Few claims reach a high layer, so its price rests on the model and not on experience.",
    )


def yearly_plot(result: LayerResult, unit: str) -> Plot:
    """Each year's loss to one layer, against the model's mean."""
    burning = result.burning_cost
    if isinstance(burning, Refusal):
        raise burning.with_traceback(None)
    columns = np.arange(float(len(burning.years)))
    across = np.array([-0.5, len(columns) - 0.5])
    series: list[Series] = [
        Bars(result.name, columns, burning.losses_after_terms),
        Line("Burning cost", across, np.full(2, burning.cost), Role.REFERENCE),
    ]
    if isinstance(result.price, LayerPrice):
        series.append(Line("Model loss", across, np.full(2, result.price.expected_loss)))
    years = tuple("No year" if year == UNDATED else str(year) for year in burning.years)
    return Plot(
        "Loss by year",
        Axis("Year", Kind.YEAR, categories=years),
        Axis(_in_unit("Layer loss", unit), Kind.MONEY),
        tuple(series),
        "Losses are after annual terms. Look for a trend, or one year that makes the whole burning cost.",
    )
