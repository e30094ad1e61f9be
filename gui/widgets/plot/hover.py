"""The read-out for whatever lies under the mouse."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF

from engine.core.arrays import FloatArray
from engine.core.exhibits import Axis, Band, Bars, Line, Marker, Plot, Points
from engine.core.formats import text_of
from gui.widgets.plot.frame import Frame
from gui.widgets.plot.scale import bar_bases
from gui.widgets.plot.style import Drawn

REACH = 14.0
# Dots win over a line that runs through them, and both over the area behind.
_HANDICAP = {Points: 0.0, Line: 5.0, Bars: REACH - 2, Band: REACH - 1}


@dataclass(frozen=True)
class Readout:
    """The first line names the point."""

    at: QPointF
    lines: tuple[str, ...]


def value_text(axis: Axis, value: float) -> str:
    if axis.categories and np.isfinite(value) and 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    return text_of(float(value), axis.kind)


def readout_at(plot: Plot, frame: Frame, mouse: QPointF) -> Readout | None:
    if not frame.area.contains(mouse):
        return None
    best, least = None, REACH
    for series in plot.series:
        if isinstance(series, Marker) or not len(series.x):
            continue
        with np.errstate(invalid="ignore"):
            distances = np.nan_to_num(_distances(series, frame, mouse), nan=np.inf, posinf=np.inf)
        index = int(distances.argmin())
        if (distance := distances[index] + _HANDICAP[type(series)]) <= least:
            best, least = (series, index), distance
    return None if best is None else _describe(*best, frame, mouse)


def _between(pixel: float, first: FloatArray, second: FloatArray) -> FloatArray:
    """0 where the pixel lies between the two, and infinite elsewhere."""
    return np.where((np.minimum(first, second) <= pixel) & (pixel <= np.maximum(first, second)), 0.0, np.inf)


def _distances(series: Drawn, frame: Frame, mouse: QPointF) -> FloatArray:
    """Pixels from the mouse to each element of the series."""
    if isinstance(series, Bars):
        along, ends = (frame.down, frame.across) if series.horizontal else (frame.across, frame.down)
        side, tip = (mouse.y(), mouse.x()) if series.horizontal else (mouse.x(), mouse.y())
        beside = _between(side, along(series.x - series.width / 2), along(series.x + series.width / 2))
        return beside + _between(tip, ends(bar_bases(series)), ends(series.y))
    across = frame.across(series.x) - mouse.x()
    if isinstance(series, Band):
        inside = _between(mouse.y(), frame.down(series.low), frame.down(series.high))
        gaps = np.nan_to_num(np.abs(across), nan=np.inf)
        return np.where(gaps == min(gaps.min(), 2 * REACH), inside, np.inf)
    return np.hypot(across, frame.down(series.y) - mouse.y())


def _describe(series: Drawn, index: int, frame: Frame, mouse: QPointF) -> Readout:
    turned = isinstance(series, Bars) and series.horizontal
    along, ends = (frame.y.axis, frame.x.axis) if turned else (frame.x.axis, frame.y.axis)
    place = series.x[index]
    if isinstance(series, Band):
        values = [series.low[index], series.high[index]]
        at = QPointF(float(frame.across(place)), mouse.y())
    else:
        values = [series.y[index]]
        x, y = (values[0], place) if turned else (place, values[0])
        at = QPointF(float(frame.across(x)), float(frame.down(y)))
        if isinstance(series, Bars) and series.base is not None:
            values.insert(0, series.base[index])
    name = series.labels[index] if isinstance(series, Points) and index < len(series.labels) else series.name
    figures = (
        (along.title, value_text(along, place)),
        (ends.title, " to ".join(value_text(ends, value) for value in values)),
    )
    lines = (name or series.name, *(f"{title}: {text}" if title else text for title, text in figures))
    return Readout(at if frame.area.contains(at) else mouse, lines)
