"""Programmes side by side."""

from collections.abc import Callable, Sequence

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing, in_unit
from engine.core.notices import Refusal, distinct
from engine.pricing.exhibits import NOT_PRICED
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import LayerPrice
from engine.pricing.results import LayerResult
from engine.pricing.terms import layer_text

_ABSENT = Missing("none")


def comparison_table(
    programmes: Sequence[Programme], results: Sequence[Sequence[LayerResult]], in_use: str, unit: str
) -> Table:
    """Totals, then each layer. A total that lacks a layer is not given."""

    def total(heading: str, figure: Callable[[Layer, LayerPrice], float], strong: bool = False) -> Column:
        cells: list[Cell] = []
        for layers in results:
            parts = [figure(each.layer, each.price) for each in layers if isinstance(each.price, LayerPrice)]
            cells.append(float(sum(parts)) if len(parts) == len(layers) else NOT_PRICED)
        return Column(heading, Kind.MONEY, cells, "The sum over the layers.", strong)

    def burning(layers: Sequence[LayerResult]) -> Cell:
        costs = [each.burning_cost.cost for each in layers if not isinstance(each.burning_cost, Refusal)]
        return float(sum(costs)) if len(costs) == len(layers) else NOT_PRICED

    def premium(result: LayerResult) -> Cell:
        return result.price.commercial_premium if isinstance(result.price, LayerPrice) else NOT_PRICED

    names = [f"{each.name} (in use)" if each.name == in_use else each.name for each in programmes]
    columns = [
        Column("Programme", Kind.TEXT, names),
        total("Up-front premium", lambda _, price: price.commercial_premium, strong=True),
        total("Premium for the shares", lambda layer, price: layer.share * price.commercial_premium),
        total("Reinstatement premium", lambda _, price: price.reinstatement_premium),
        total("Selected loss", lambda _, price: price.selected_loss),
        Column("Burning cost", Kind.MONEY, [burning(layers) for layers in results]),
    ]
    for place in range(max(map(len, results))):
        row = [layers[place] if place < len(layers) else None for layers in results]
        columns += [
            Column(f"Layer {place + 1}", Kind.TEXT, [layer_text(r.layer) if r else _ABSENT for r in row]),
            Column(f"Premium of layer {place + 1}", Kind.MONEY, [premium(r) if r else _ABSENT for r in row]),
        ]
    return Table(
        in_unit("Programmes compared", unit),
        tuple(columns),
        across=True,
        note="Yearly figures at 100%, except the premium for the shares.",
        notices=distinct(notice for layers in results for each in layers for notice in each.refusals),
    )
