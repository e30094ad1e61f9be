"""The part of an axis that is in view. A position is a value, or its log10 on a log axis."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Bars, Marker, Plot, Series

PADDING = 0.04
LARGEST_ZOOM = 10_000
LARGEST_DECADE = 300.0


def positions(axis: Axis, values: ArrayLike) -> FloatArray:
    """On a log axis, zero and below lie at minus infinity."""
    numbers = np.asarray(values, dtype=float)
    if not axis.log:
        return numbers
    with np.errstate(divide="ignore"):
        return np.asarray(np.log10(np.maximum(numbers, 0.0)))


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    def fractions(self, values: ArrayLike) -> FloatArray:
        """How far along the view each value lies: 0 at its start, 1 at its end."""
        return (positions(self.axis, values) - self.low) / self.width

    def value_at(self, fraction: float) -> float:
        position = self.low + fraction * self.width
        return 10.0 ** min(position, LARGEST_DECADE) if self.axis.log else position

    def round_value_at(self, fraction: float, pixels: float) -> float:
        """The value with no more digits than a pixel can tell apart."""
        value = self.value_at(fraction)
        step = abs(self.value_at(fraction + 1 / pixels) - value)
        return round(value, -math.floor(math.log10(step))) if step else value

    def zoomed(self, factor: float, about: float, whole: "Scale") -> "Scale":
        """Narrower by `factor`, holding still the point at fraction `about`."""
        width = min(max(self.width / factor, whole.width / LARGEST_ZOOM), whole.width)
        return self._within(whole, self.low + about * (self.width - width), width)

    def shifted(self, fraction: float, whole: "Scale") -> "Scale":
        return self._within(whole, self.low + fraction * self.width, self.width)

    def _within(self, whole: "Scale", low: float, width: float) -> "Scale":
        low = max(min(low, whole.high - width), whole.low)
        return replace(self, low=low, high=low + width)


def bar_bases(bars: Bars) -> FloatArray:
    return np.zeros(len(bars.x)) if bars.base is None else bars.base


def first_view(plot: Plot) -> tuple[Scale, Scale]:
    """Each axis's span, or else the range of the data that lie within the other axis's span."""
    across, up = _outline(plot)
    return (
        _fitted(plot, "x", across[_inside(plot.y, up)]),
        _fitted(plot, "y", up[_inside(plot.x, across)]),
    )


def whole_view(plot: Plot) -> tuple[Scale, Scale]:
    """As far as the user can zoom out: the first view, and all data beyond it."""
    bare = replace(plot, x=replace(plot.x, span=None), y=replace(plot.y, span=None))
    x, y = (
        Scale(first.axis, min(first.low, data.low), max(first.high, data.high))
        for first, data in zip(first_view(plot), first_view(bare), strict=True)
    )
    return x, y


def _inside(axis: Axis, values: FloatArray) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
    low, high = axis.span or (-math.inf, math.inf)
    return ~((values < low) | (values > high))


def _outline(plot: Plot) -> tuple[FloatArray, FloatArray]:
    pairs = [(np.empty(0), np.empty(0)), *(_corners(series) for series in plot.series)]
    return np.concatenate([x for x, _ in pairs]), np.concatenate([y for _, y in pairs])


def _corners(series: Series) -> tuple[FloatArray, FloatArray]:
    match series:
        case Marker():
            value, nowhere = np.array([series.value], dtype=float), np.array([np.nan])
            return (value, nowhere) if series.axis == "x" else (nowhere, value)
        case Band():
            return np.tile(series.x, 2), np.concatenate([series.low, series.high])
        case Bars():
            along = np.concatenate([series.x - series.width / 2, series.x + series.width / 2])
            ends = np.concatenate([bar_bases(series), series.y])
            return (ends, along) if series.horizontal else (along, ends)
        case _:
            return series.x, series.y


def _fitted(plot: Plot, side: str, values: FloatArray) -> Scale:
    axis = plot.x if side == "x" else plot.y
    if axis.span is not None:
        low, high = positions(axis, axis.span).tolist()
        if math.isfinite(high - low) and high > low:
            return Scale(axis, low, high)
    if axis.categories:
        return Scale(axis, -0.6, len(axis.categories) - 0.4)
    places = positions(axis, values)
    places = places[np.isfinite(places)]
    if not len(places):
        return Scale(axis, 0.0, 1.0)
    low, high = float(places.min()), float(places.max())
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        if axis.log:
            return Scale(axis, low - 0.5, high + 0.5)
        room = abs(low) / 10 or 1.0
        return Scale(axis, low and low - room, high + room)
    room = PADDING * (high - low)
    has_bars = any(isinstance(bars, Bars) and bars.horizontal == (side == "x") for bars in plot.series)
    stands_on_zero = has_bars and low == 0 and not axis.log
    return Scale(axis, low if stands_on_zero else low - room, high + room)
