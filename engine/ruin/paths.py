"""The claim times of many paths in one flat array, and the sums and maxima within each path."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import BoolArray, FloatArray, IntArray
from engine.core.notices import Refusal

_MOST_PADDING = 4
_BLOCK_CLAIMS = 2**16
_MOST_CLAIMS = 1_000_000


def block_paths(claims_a_path: float) -> int:
    """How many paths are drawn at once. It depends on the model alone, so the digits do too."""
    if claims_a_path > _MOST_CLAIMS:
        raise Refusal(
            "ruin.too_many_claims",
            f"{claims_a_path:,.0f} claims on each path are too many to simulate: shorten the horizon, or "
            "model the large claims only.",
            "horizon",
        )
    return max(1, int(_BLOCK_CLAIMS / max(claims_a_path, 0.25)))


@dataclass(frozen=True, eq=False)
class Paths:
    """`counts` has an entry a path. `times` has one a claim: path after path, ascending within each."""

    counts: IntArray
    times: FloatArray

    @classmethod
    def from_places(cls, places: FloatArray, paths: int, horizon: float) -> "Paths":
        """From ascending places on one line: the path's number plus the share of the horizon gone by."""
        counts = np.diff(np.searchsorted(places, np.arange(paths + 1.0)))
        places = places[: counts.sum()]
        times = np.floor(places)
        np.subtract(places, times, out=times)
        times *= horizon
        return cls(counts, times)

    @cached_property
    def starts(self) -> IntArray:
        """The place of each path's first claim."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def owners(self) -> IntArray:
        """Each claim's path."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def running_sums(self, values: FloatArray) -> FloatArray:
        """Each path's total so far. One long sum would let a huge claim blur every path after it."""
        return _running_sums(values, self.counts)

    def maxima(self, values: FloatArray) -> FloatArray:
        """Each path's largest value, and at least 0."""
        maxima, with_claims = np.zeros(len(self.counts)), self.counts > 0
        maxima[with_claims] = np.maximum.reduceat(values, self.starts[with_claims])
        return np.maximum(maxima, 0.0)


def _running_sums(values: FloatArray, counts: IntArray) -> FloatArray:
    width = int(counts.max(initial=0))
    if width * len(counts) > _MOST_PADDING * len(values) and len(values):
        # A few long paths would make padded rows mostly padding, so they are summed apart.
        sums, long = np.empty_like(values), counts > width // 2
        for rows in (long, ~long & (counts > 0)):
            theirs = np.repeat(rows, counts)
            sums[theirs] = _running_sums(values[theirs], counts[rows])
        return sums
    filled: BoolArray = np.arange(width, dtype=np.int32) < counts.astype(np.int32)[:, None]
    padded = np.zeros(filled.shape)
    padded[filled] = values
    np.cumsum(padded, axis=1, out=padded)
    return padded[filled]
