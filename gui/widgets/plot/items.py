"""Series as pyqtgraph items, in positions (see `scale`)."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from engine.core.arrays import FloatArray
from engine.core.exhibits import Band, Bars, Line, Points
from gui.widgets.plot.scale import Scale, bar_bases, positions
from gui.widgets.plot.style import Drawn, brush_of, pen_of, symbol_of

_BACK_TO_FRONT = (Band, Bars, Points, Line)


def new_item(series: Drawn) -> Any:
    item: Any
    if isinstance(series, Points):
        item = pg.ScatterPlotItem(pen=None, antialias=True)
    elif isinstance(series, Line):
        item = pg.PlotCurveItem(antialias=True)
    else:
        item = QGraphicsPathItem()
        item.setPen(QPen(Qt.PenStyle.NoPen))
    item.setZValue(_BACK_TO_FRONT.index(type(series)))
    return item


def fill_item(item: Any, series: Drawn, x: Scale, y: Scale, pixel_ratio: float) -> None:
    """`x` and `y` are the widest view: whatever is infinite is drawn to beyond their edge."""
    if isinstance(series, Band | Bars):
        item.setPath(_band_path(series, x, y) if isinstance(series, Band) else _bars_path(series, x, y))
        item.setBrush(brush_of(series))
        return
    across, up = positions(x.axis, series.x), positions(y.axis, series.y)
    shown = np.isfinite(across) & np.isfinite(up)
    if isinstance(series, Points):
        _fill_dots(item, series, across[shown], up[shown])
    else:
        pen = pen_of(series)
        # A cosmetic pen ignores the zoom, but is measured in the device's own pixels.
        pen.setCosmetic(True)
        if not series.jagged:
            pen.setWidthF(pen.widthF() * pixel_ratio)
        joined_to_next = np.append(shown[1:], False)[: len(shown)][shown]
        item.setData(x=across[shown], y=up[shown], connect=joined_to_next, pen=pen, antialias=True)


def _fill_dots(item: Any, points: Points, across: FloatArray, up: FloatArray) -> None:
    """Dots are the slowest series to set, and mostly stay as they are while a marker is dragged."""
    (symbol, size), brush = symbol_of(points), brush_of(points)
    same_look = (item.opts["symbol"], item.opts["size"], item.opts["brush"]) == (symbol, size, brush)
    if not (same_look and all(map(np.array_equal, item.getData(), (across, up)))):
        item.setData(x=across, y=up, symbol=symbol, size=size, brush=brush, pen=None)


def _bounded(scale: Scale, values: FloatArray) -> FloatArray:
    return np.clip(positions(scale.axis, values), scale.low - scale.width, scale.high + scale.width)


def _band_path(band: Band, x: Scale, y: Scale) -> QPainterPath:
    across, low, high = positions(x.axis, band.x), _bounded(y, band.low), _bounded(y, band.high)
    known = np.flatnonzero(np.isfinite(across + low + high))
    path = QPainterPath()
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(run) > 1:
            back = run[::-1]
            path.addPath(pg.arrayToQPath(np.r_[across[run], across[back]], np.r_[low[run], high[back]]))
    return path


def _bars_path(bars: Bars, x: Scale, y: Scale) -> QPainterPath:
    along, ends = (y, x) if bars.horizontal else (x, y)
    sides = [_bounded(along, bars.x - bars.width / 2), _bounded(along, bars.x + bars.width / 2)]
    tips = [_bounded(ends, bar_bases(bars)), _bounded(ends, bars.y)]
    edges = np.column_stack(tips + sides if bars.horizontal else sides + tips)
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for left, right, bottom, top in edges[np.isfinite(edges).all(axis=1)].tolist():
        path.addRect(left, bottom, right - left, top - bottom)
    return path
