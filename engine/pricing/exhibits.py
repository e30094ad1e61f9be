"""Layer prices as tables and plots."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.claims.as_if import AsIf
from engine.claims.by_year import claim_points
from engine.claims.claims import UNDATED
from engine.core.exhibits import Axis, Bars, Column, Line, Marker, Plot, Points, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, in_unit
from engine.core.notices import Notice, Refusal, distinct, info
from engine.pricing.bootstrap import LEVEL, Interval, Intervals
from engine.pricing.intervals import UNFITTED
from engine.pricing.layer import Costs, Programme
from engine.pricing.price import LayerPrice
from engine.pricing.results import NO_CLAIMS, LayerResult

NOT_PRICED = Missing("not priced")
_PENDING = Missing("…")
_TOWER_CLAIMS = 500


def priced(results: Sequence[LayerResult], figure: Callable[[LayerPrice], Cell]) -> list[Cell]:
    return [figure(each.price) if isinstance(each.price, LayerPrice) else NOT_PRICED for each in results]


def _burning_cost(result: LayerResult) -> Cell:
    if isinstance(result.burning_cost, Refusal):
        return Missing("no claims") if result.burning_cost.code == NO_CLAIMS else NOT_PRICED
    return result.burning_cost.cost


def _ends(
    results: Sequence[LayerResult], intervals: Intervals | Refusal | None
) -> tuple[list[Cell], list[Cell]]:
    def ends(index: int) -> tuple[Cell, Cell]:
        if isinstance(results[index].price, Refusal):
            return NOT_PRICED, NOT_PRICED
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


def _selected(results: Sequence[LayerResult]) -> list[Column]:
    if not any(each.layer.selection for each in results):
        return []
    losses = priced(results, lambda price: price.selected_loss)
    return [Column("Selected loss", Kind.MONEY, losses, "The loss that the premium is built on.")]


def _shares(results: Sequence[LayerResult]) -> list[Column]:
    if all(each.layer.share == 1 for each in results):
        return []
    premiums: list[Cell] = [
        each.layer.share * each.price.commercial_premium if isinstance(each.price, LayerPrice) else NOT_PRICED
        for each in results
    ]
    return [Column("For the share", Kind.MONEY, premiums, "The up-front premium times the layer's share.")]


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
            priced(results, lambda price: price.expected_loss),
            "The model's expected loss in a year, after annual terms.",
        ),
        Column(f"{level} from", Kind.MONEY, lower, interval_help),
        Column(f"{level} to", Kind.MONEY, upper, interval_help),
        *_selected(results),
        Column(
            costs.premium_title,
            Kind.MONEY,
            priced(results, lambda price: price.commercial_premium),
            "Paid up front. With the expected reinstatement premiums it meets the selected loss and any "
            "loadings.",
            strong=True,
        ),
        Column(
            "Rate on line",
            Kind.PERCENT,
            priced(results, lambda price: price.rate_on_line),
            "The up-front premium over the limit.",
        ),
        *_shares(results),
    )
    note = f"{model_title}. Yearly figures at 100%, after annual terms." if model_title else ""
    return Table(in_unit("Layer prices", unit), columns, note=note, notices=price_notices(results, intervals))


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
        Axis(in_unit("As-if claim", unit), Kind.MONEY),
        tuple(series),
        "Few claims reach a high layer, so its price rests on the model and not on experience.",
    )


def on_line_plot(results: Sequence[LayerResult], unit: str) -> Plot:
    """Each limited layer's loss and premium for a unit of limit, against the middle of the layer."""
    limited = sorted(
        (each for each in results if not each.layer.unlimited),
        key=lambda each: each.layer.retention + each.layer.limit / 2,
    )
    middles = np.array([each.layer.retention + each.layer.limit / 2 for each in limited])

    def points(name: str, amounts: Sequence[Cell], role: Role, slot: int = 0) -> Points:
        kept = [(at, amount) for at, amount in enumerate(amounts) if isinstance(amount, float) and amount > 0]
        rates = np.array([amount / limited[at].layer.limit for at, amount in kept])
        places = [at for at, _ in kept]
        return Points(name, middles[places], rates, role, slot, [limited[at].name for at in places])

    loss = points("Loss on line", priced(limited, lambda price: price.selected_loss), Role.FITTED)
    if not len(loss.x):
        raise Refusal("price.no_line", "Loss on line needs a priced layer that has a limit and a loss.")
    others = (
        points("Rate on line", priced(limited, lambda price: price.commercial_premium), Role.FITTED, 1),
        points("Quote", [each.layer.quote and float(each.layer.quote) for each in limited], Role.FITTED, 2),
        points("Burning cost", [_burning_cost(each) for each in limited], Role.OBSERVED),
    )
    return Plot(
        "Loss on line",
        Axis(in_unit("Layer midpoint", unit), Kind.MONEY, log=True),
        Axis("Of the limit", Kind.PERCENT, log=True),
        (Line("", loss.x, loss.y), loss, *(each for each in others if len(each.x))),
        "A power tail puts the layers near a straight line: look for one off it. Zeros are left out.",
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
        Axis(in_unit("Layer loss", unit), Kind.MONEY),
        tuple(series),
        "Losses are after annual terms. Look for a trend, or one year that makes the whole burning cost.",
    )
