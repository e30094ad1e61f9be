"""From development to price: the choices, and the patterns that a price can take from a triangle."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Refusal
from engine.core.typed import percent_text, read_percent, share_items
from engine.reserving.valuations import Valuations

ShareSource = Literal["counts", "selected", "typed", "kept"]


@dataclass(frozen=True)
class PricingUse:
    """What "Use in pricing" hands over. Nothing reaches a price until it is applied."""

    shares: ShareSource = "counts"
    typed: tuple[float, ...] = ()
    """Shares developed, youngest year first. Older years are fully developed."""
    ibner: bool = False
    payments: bool = True
    borrow_from: float | None = None
    """Burning costs take the pattern of the same limit at this lower attachment."""
    used_above: float | None = None
    """The threshold of the count triangle whose shares were last applied."""


def checked_shares(shares: tuple[float, ...]) -> tuple[float, ...]:
    if not all(0 < share <= 1 for share in shares):
        cause = "Each share must be above 0% and at most 100%: leave out a year with nothing known."
    elif any(older < younger for younger, older in pairwise(shares)):
        cause = "The shares fall with age: give the youngest year first, like 30%, 60%, 85%, 100%."
    else:
        return shares
    raise Refusal("reserve.typed_shares", cause, "typed")


def read_shares(text: str) -> tuple[float, ...]:
    """30%, 60%, 85%, 100%"""
    return checked_shares(tuple(read_percent(part) for part in share_items(text)))


def shares_text(shares: tuple[float, ...]) -> str:
    return ", ".join(map(percent_text, shares))


def since_reported(valuations: Valuations) -> Valuations:
    """Each claim stands at 1 from its first amount above 0 onwards, whatever becomes of it."""
    first = np.full(len(valuations.ids), np.iinfo(np.int64).max)
    positive = valuations.incurred > 0
    np.minimum.at(first, valuations.owners[positive], valuations.valued[positive])
    return replace(valuations, incurred=(valuations.valued >= first[valuations.owners]).astype(np.float64))


def ibner_steps(amounts: FloatArray, ages: FloatArray) -> FloatArray:
    """Factors from one age to the next, over the claims above 0 at the first and valued at both.

    `amounts` has a row a claim and a column an age; `ages` is each claim's latest. New claims play no part.
    """
    paired = (amounts[:, :-1] > 0) & (np.arange(1, amounts.shape[1]) <= ages[:, None])
    before = np.where(paired, amounts[:, :-1], 0.0).sum(axis=0)
    after = np.where(paired, amounts[:, 1:], 0.0).sum(axis=0)
    steps: FloatArray = np.divide(after, before, out=np.ones(len(before)), where=before > 0)
    return steps


def yearly_payments(paid: FloatArray, months: FloatArray) -> tuple[float, ...]:
    """Each year's share of the payments, from the shares paid at those ages. A tail takes one more year."""
    ends = np.arange(12.0, months[-1] + 12.0, 12.0)
    reached = np.interp(ends, np.append(0.0, months), np.append(0.0, paid))
    shares = np.diff(reached, prepend=0.0, append=1.0)
    if (shares < -1e-12).any():
        raise Refusal(
            "reserve.payments_fall",
            "The paid pattern falls, and a year's share of the payments cannot be negative: type factors "
            "of 1 or more, or leave the payment pattern as it is.",
            "payments",
        )
    return tuple(np.trim_zeros(np.where(shares > 1e-12, shares, 0.0), "b").tolist())
