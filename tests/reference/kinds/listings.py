from pathlib import Path

from engine.claims.exhibits import listing_facts
from engine.claims.importer import Question, open_book, read_listing
from engine.claims.listing import ImportChoices

_AS_GIVEN = ("sheet", "unit", "decimal", "day_first", "swap_dates", "repeats", "currency")


def import_(inputs):
    amount = inputs.get("amount") or ()
    choices = ImportChoices(
        amount=(amount,) if isinstance(amount, str) else tuple(amount),
        rates=tuple(inputs.get("rates", {}).items()),
        **{name: inputs.get(name) for name in _AS_GIVEN},
    )
    try:
        return listing_facts(read_listing(open_book(Path(inputs["file"])), choices))
    except Question as question:
        return {"ask": question.field}
