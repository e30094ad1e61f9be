"""Putting another reading of the same file into a study."""

from dataclasses import replace

import numpy as np

from engine.claims.listing import Listing
from engine.study.document import Study

_RESCALING = {
    "sheet": "sheet",
    "unit": "unit",
    "currency": "currency",
    "decimal": "decimal mark",
    "amount": "amount column",
}


def _taken(listing: Listing, choice: str) -> list[str]:
    return [decision.value for decision in listing.decisions if decision.choice == choice]


def with_reading(study: Study, listing: Listing) -> tuple[Study, str]:
    """The study, and what to tell the user. What was confirmed for other amounts is withdrawn."""
    before, after = study.listing, replace(study, listing=listing)
    if before is None or np.array_equal(before.claims.amounts, listing.claims.amounts):
        return after, ""
    changed = [
        name for choice, name in _RESCALING.items() if _taken(before, choice) != _taken(listing, choice)
    ]
    if not changed:
        return after, ""
    basis = replace(study.basis, reporting_threshold=None, price_level=None)
    cleared = replace(
        after,
        basis=replace(basis, years=None) if "sheet" in changed else basis,
        tail=replace(study.tail, threshold=None),
    )
    if cleared == after:
        return after, ""
    what = "years, thresholds" if "sheet" in changed else "thresholds"
    return cleared, (
        f"The {changed[0]} changed, so the {what} and price level were cleared: "
        "confirm them again and check the layers, or undo."
    )
