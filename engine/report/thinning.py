"""A plot without the points that a chart would draw on top of each other: each costs cells to write."""

from dataclasses import replace

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.exhibits import Axis, Band, Line, Plot, Points, Series

_KEPT_WHOLE = 200
_STEPS = 120
"""Across an axis: about the width of a dot each."""


def thinned(plot: Plot) -> Plot:
    """The ends and extremes of each series stay, and so do its gaps."""
    return replace(plot, series=tuple(_thinned(series, plot) for series in plot.series))


def _thinned(series: Series, plot: Plot) -> Series:
    if not isinstance(series, Points | Line | Band) or len(series.x) <= _KEPT_WHOLE:
        return series
    if isinstance(series, Band):
        kept = _distinct((series.x, plot.x), (series.low, plot.y), (series.high, plot.y))
        return replace(series, x=series.x[kept], low=series.low[kept], high=series.high[kept])
    kept = _distinct((series.x, plot.x), (series.y, plot.y))
    if isinstance(series, Points):
        series = replace(series, labels=())
    return replace(series, x=series.x[kept], y=series.y[kept])


def _distinct(*columns: tuple[FloatArray, Axis]) -> IntArray:
    kept = np.zeros(len(columns[0][0]), dtype=bool)
    kept[[0, -1]] = True
    for values, axis in columns:
        places = _places(values, axis)
        drawn = np.isfinite(places)
        if not drawn.any():
            continue
        low, high = np.nanmin(places), np.nanmax(places)
        width = np.diff(_places(np.array(axis.span, dtype=float), axis))[0] if axis.span else np.nan
        width = width if width > 0 else high - low or 1.0
        steps = np.where(drawn, np.floor((places - low) / width * _STEPS), -1)
        kept[1:] |= steps[1:] != steps[:-1]
        kept[:-1] |= drawn[:-1] & ~drawn[1:]
        kept[[np.nanargmin(places), np.nanargmax(places)]] = True
    return np.flatnonzero(kept)


def _places(values: FloatArray, axis: Axis) -> FloatArray:
    """NaN where the axis has no place for the value."""
    usable = np.where(np.isfinite(values) & ((values > 0) | (not axis.log)), values, np.nan)
    return np.log(usable) if axis.log else usable
