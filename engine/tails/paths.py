"""An estimate followed across thresholds, and the ranks at which a plot shows it."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray, IntArray

_ALL_OF_THE_TOP = 500
_SPREAD_OVER_THE_REST = 1500


@dataclass(frozen=True, eq=False)
class ThresholdPath:
    """`counts` are the claims that each value rests on. NaN is a gap."""

    thresholds: FloatArray
    counts: IntArray
    values: FloatArray
    low: FloatArray
    high: FloatArray


def drawn_ranks(count: int) -> IntArray:
    """Ranks from 1 to `count`: every one of the largest claims, then a geometric selection."""
    if count <= _ALL_OF_THE_TOP + _SPREAD_OVER_THE_REST:
        return np.arange(1, count + 1)
    rest = np.geomspace(_ALL_OF_THE_TOP + 1, count, _SPREAD_OVER_THE_REST).round().astype(np.int64)
    return np.concatenate((np.arange(1, _ALL_OF_THE_TOP + 1), np.unique(rest)))


def excess_sums(spacings: FloatArray) -> FloatArray:
    """Entry k is the sum of the k largest values' excesses over the next one, from 0 for k = 0.

    `spacings` are the gaps between values in descending order. No term is negative, so no digits cancel.
    """
    return np.concatenate(([0.0], np.cumsum(np.arange(1, len(spacings) + 1) * spacings)))
