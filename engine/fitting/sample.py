"""What a law is fitted to: individual claims, or counts of claims in bands."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import BoolArray, FloatArray, read_only
from engine.core.notices import Refusal

_ROWS_NAMED = 5


def refuse_rows(faulty: BoolArray, code: str, fault: str, cure: str) -> None:
    """Refuses if any claim is faulty, naming the first few by their place in the sample."""
    rows = np.flatnonzero(faulty) + 1
    if len(rows):
        named = ", ".join(str(row) for row in rows[:_ROWS_NAMED])
        more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
        raise Refusal(code, f"{fault} (claim{'s' if len(rows) > 1 else ''} {named}{more}): {cure}.")


@dataclass(frozen=True, eq=False)
class Sample:
    """Ground-up amounts, each seen only because it reached its own threshold (0 for none).

    A censored claim is at least its amount. `limits` is the amount at which each claim would have been
    censored (infinite for none), or None if that is not known. Build one with `Sample.of`.
    """

    amounts: FloatArray
    thresholds: FloatArray
    censored: BoolArray
    limits: FloatArray | None = None

    @classmethod
    def of(
        cls,
        amounts: ArrayLike,
        thresholds: ArrayLike = 0.0,
        censored: ArrayLike = False,
        limits: ArrayLike | None = None,
    ) -> "Sample":
        """One value may stand for every claim. A claim that reaches its limit is censored there."""
        values = np.array(amounts, dtype=np.float64).ravel()

        def each(given: ArrayLike) -> FloatArray:
            array = np.asarray(given, dtype=np.float64)
            if array.ndim and array.shape != values.shape:
                raise Refusal("fit.lengths", "Give one threshold, limit and censoring flag for each claim.")
            return np.broadcast_to(array, values.shape).copy()

        flags, caps = each(censored) != 0, None if limits is None else read_only(each(limits))
        if caps is not None:
            flags |= values >= caps
            values = np.minimum(values, caps)
        return cls(read_only(values), read_only(each(thresholds)), read_only(flags), caps)

    def __post_init__(self) -> None:
        amounts, thresholds = self.amounts, self.thresholds
        if not len(amounts):
            raise Refusal("fit.no_claims", "There are no claims to fit: lower the threshold.", "threshold")
        unusable = ~(np.isfinite(amounts) & (amounts > 0))
        refuse_rows(unusable, "fit.amounts", "Amounts must be finite and above 0", "correct or exclude them")
        unusable = ~(np.isfinite(thresholds) & (thresholds >= 0))
        refuse_rows(unusable, "fit.thresholds", "Thresholds must be finite and 0 or more", "correct them")
        refuse_rows(
            amounts < thresholds,
            "fit.below_threshold",
            "Amounts lie below their reporting threshold",
            "add the deductible back, or lower the threshold",
        )

    @property
    def n(self) -> int:
        return len(self.amounts)

    @cached_property
    def exact(self) -> FloatArray:
        """The amounts that are not censored."""
        return read_only(self.amounts[~self.censored])

    @cached_property
    def lower(self) -> float:
        """The smallest threshold: a fit says nothing about claims below it."""
        return float(self.thresholds.min())

    @property
    def common_threshold(self) -> bool:
        return bool(self.thresholds.max() == self.lower)

    def above(self, threshold: float) -> "Sample":
        """The claims strictly above a threshold, truncated there."""
        kept = self.amounts > threshold
        return Sample.of(
            self.amounts[kept],
            np.maximum(self.thresholds[kept], threshold),
            self.censored[kept],
            None if self.limits is None else self.limits[kept],
        )


@dataclass(frozen=True)
class Bands:
    """`counts[j]` claims lie in (edges[j], edges[j + 1]]. The last edge may be infinite.

    Claims outside the edges are taken as not reported, so a finite last edge truncates from above.
    """

    edges: tuple[float, ...]
    counts: tuple[int, ...]

    def __post_init__(self) -> None:
        if not len(self.counts) or len(self.edges) != len(self.counts) + 1:
            raise Refusal("fit.bands", "Each band needs a lower edge, an upper edge and a count.", "bands")
        if not (self.edges[0] >= 0 and all(low < high for low, high in pairwise(self.edges))):
            raise Refusal("fit.bands", "The edges of the bands must ascend from 0 or more.", "bands")
        for band, count in enumerate(self.counts, 1):
            if not (0 <= count < math.inf and count == int(count)):
                raise Refusal("fit.bands", f"Band {band} needs a whole number of claims, 0 or more.", "bands")
        if not sum(self.counts):
            raise Refusal("fit.bands", "The bands hold no claims: check the column of counts.", "bands")
        object.__setattr__(self, "edges", tuple(float(edge) for edge in self.edges))
        object.__setattr__(self, "counts", tuple(int(count) for count in self.counts))

    @property
    def n(self) -> int:
        return sum(self.counts)

    @property
    def lower(self) -> float:
        return self.edges[0]


Data = Sample | Bands
