"""Claims sorted once, largest first, so that a new threshold costs a search and a slice."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import BoolArray, FloatArray, IntArray, read_only
from engine.core.formats import counted
from engine.core.notices import Refusal

ENOUGH_CLAIMS = 30


@dataclass(frozen=True, eq=False)
class Ranked:
    """`positions` lead back to the amounts as given. A `censored` claim costs at least its amount."""

    amounts: FloatArray
    positions: IntArray
    censored: BoolArray

    def __len__(self) -> int:
        return len(self.amounts)

    @property
    def largest(self) -> float:
        return float(self.amounts[0])

    def counts_above(self, thresholds: ArrayLike) -> IntArray:
        """Claims strictly above each threshold."""
        at_or_below = np.searchsorted(self.amounts[::-1], np.atleast_1d(thresholds), side="right")
        return np.asarray(len(self) - at_or_below, dtype=np.int64)

    def count_above(self, threshold: float) -> int:
        return int(self.counts_above(threshold)[0])

    def threshold_for(self, count: int) -> float:
        """The claim that follows the `count` largest. Fewer lie above it if claims tie there."""
        if not 1 <= count < len(self):
            cure = f"type a number from 1 to {len(self) - 1:,}" if len(self) > 1 else "import more claims"
            raise Refusal(
                "tail.count_out_of_range",
                f"The threshold is the claim after those counted, of {counted(len(self), 'claim')}: {cure}.",
                "threshold",
            )
        return float(self.amounts[count])


def rank(amounts: ArrayLike, censored: ArrayLike | None = None) -> Ranked:
    """Among equal amounts, censored claims rank higher."""
    values = np.asarray(amounts, dtype=np.float64)
    if not len(values):
        raise Refusal("tail.no_claims", "There are no claims to study: import a listing or widen the years.")
    if unusable := int(np.count_nonzero(~np.isfinite(values))):
        raise Refusal(
            "tail.not_finite",
            f"The amount is missing or infinite for {counted(unusable, 'claim')}: correct the listing.",
        )
    flags = np.zeros(len(values), dtype=bool) if censored is None else np.asarray(censored, dtype=bool)
    ascending = np.lexsort((flags, values)) if flags.any() else np.argsort(values)
    # Reversed views: searching needs the ascending order, and finds it contiguous without a copy.
    return Ranked(
        read_only(values[ascending][::-1]),
        read_only(ascending.astype(np.int64)[::-1]),
        read_only(flags[ascending][::-1]),
    )


def default_threshold(ranked: Ranked) -> float:
    """Leaves the top tenth of the claims, or 30 if that is more; of 30 or fewer, all but the smallest."""
    return float(ranked.amounts[min(max(len(ranked) // 10, ENOUGH_CLAIMS), len(ranked) - 1)])
