"""A layer as a row of typed cells, and the layer to offer next."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from typing import Any

from engine.core.formats import short_money
from engine.core.notices import Notice, Refusal, attempt
from engine.core.typed import amount_text, percent_text
from engine.pricing import terms
from engine.pricing.layer import Layer

COVER, REINSTATEMENTS, AGGREGATE_DEDUCTIBLE, AGGREGATE_LIMIT, SHARE, INDEX_CLAUSE, QUOTE = CELLS = range(7)


def row_of(layer: Layer) -> tuple[str, ...]:
    """Reinstatements are blank where they do not apply."""
    reinstated = not layer.unlimited and layer.aggregate_limit is None
    return (
        terms.cover_text(layer),
        terms.reinstatements_text(layer) if reinstated else "",
        amount_text(layer.aggregate_deductible),
        "" if layer.aggregate_limit is None else amount_text(layer.aggregate_limit),
        percent_text(layer.share),
        terms.index_clause_text(layer.index_clause),
        "" if layer.quote is None else amount_text(layer.quote),
    )


def implied(layer: Layer, cell: int) -> str:
    """What a cell that `row_of` leaves blank comes to."""
    if cell == REINSTATEMENTS:
        return "do not apply"
    if cell == QUOTE:
        return "none"
    return "none" if math.isinf(layer.annual_limit) else f"{short_money(layer.annual_limit, 6)} a year"


def _read_cell(cell: int, text: str) -> dict[str, Any]:
    """The fields of `Layer` that a cell sets. The cover's cell may hold the other terms too."""
    if cell == COVER:
        typed, bare = vars(terms.read_layer(text)), vars(Layer(1.0, 0.0))
        given = {name for name in typed if typed[name] != bare[name]} | {"limit", "retention"}
        given |= terms.keyed_fields(text)
        if terms.names_reinstatements(text):
            given |= {"reinstatements", "unlimited_rate"}
        return {name: typed[name] for name in given}
    if cell == REINSTATEMENTS:
        rates, unlimited_rate = terms.read_reinstatements(text)
        return {"reinstatements": rates, "unlimited_rate": unlimited_rate}
    if cell == AGGREGATE_DEDUCTIBLE:
        return {"aggregate_deductible": terms.read_aggregate_deductible(text)}
    if cell == SHARE:
        return {"share": terms.read_share(text)}
    if cell == INDEX_CLAUSE:
        return {"index_clause": terms.read_index_clause(text)}
    if cell == QUOTE:
        return {"quote": terms.read_quote(text)}
    return {"aggregate_limit": terms.read_aggregate_limit(text)}


def read_row(layer: Layer | None, texts: Sequence[str]) -> tuple[Layer | None, dict[int, Refusal]]:
    """The layer with every changed cell that can be taken, and the refusals of the others, by cell.

    A new row, with no `layer` yet, gives none until its cover can be read.
    """
    shown = row_of(layer) if layer else (None, *[""] * len(CELLS[1:]))
    read = {cell: attempt(_read_cell, cell, texts[cell]) for cell in CELLS if texts[cell] != shown[cell]}
    refused = {cell: each for cell, each in read.items() if isinstance(each, Refusal)}
    changes = {cell: each for cell, each in read.items() if not isinstance(each, Refusal)}
    if layer is None:
        if COVER in refused:
            return None, refused
        layer = Layer(**changes.pop(COVER))
    # Together first: dropping the reinstatements and the limit is sound only as one change.
    merged = {name: value for change in changes.values() for name, value in change.items()}
    together = attempt(replace, layer, **merged)
    if isinstance(together, Layer):
        return together, refused
    for cell, change in changes.items():
        try:
            layer = replace(layer, **change)
        except Refusal as refusal:
            refused[cell] = refusal.with_traceback(None)
    return layer, refused


def outdated_selection(before: Layer, after: Layer) -> str:
    """A caution if the cover has changed under a typed selected loss, which does not follow it."""
    amount = after.selection.amount if after.selection else None
    if amount is None or replace(before, share=after.share, quote=after.quote) == after:
        return ""
    return (
        f"{after.name} keeps the selected loss of {short_money(amount)} that was typed for other terms: "
        "check it under Selected."
    )


def untaken_notice(name: str, layer: Layer | None, texts: Sequence[str]) -> Notice:
    """For a row whose `texts` were rejected: which terms its figures are on, if it has any."""
    typed = " and ".join(f"'{text}'" for text in texts)
    if layer is None:
        text = f"{name} is not priced, since {typed} cannot be taken: mend it, or remove the row."
    else:
        text = (
            f"{name} is still priced as {terms.layer_text(layer)}, since {typed} cannot be taken: "
            "mend the cell, or press Escape in it."
        )
    return Refusal("terms.untaken", text).notice(name)


def next_layer(layers: Sequence[Layer], threshold: float) -> Layer:
    """Attaches at the top of the last layer, or at the threshold rounded up, and doubles the height."""
    if not layers:
        start = float(Context(prec=2, rounding=ROUND_CEILING).plus(Decimal(repr(float(threshold)))))
    else:
        start = layers[-1].top if math.isfinite(layers[-1].top) else 2 * layers[-1].retention
    start = float(f"{start:.12g}")
    return Layer(start or 1.0, start)
